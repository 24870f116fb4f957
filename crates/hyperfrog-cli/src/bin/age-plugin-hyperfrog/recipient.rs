//! `recipient-v1`: wrapping file keys.

use std::io;

use age_core::format::Stanza as Command;
use hyperfrog::{Engine, hybrid};
use hyperfrog_file::age::{MAX_RECIPIENTS, Stanza};
use hyperfrog_file::{Error, PublicKey};
use zeroize::Zeroizing;

use crate::protocol::{self, Answers, Client, Complaint, accepted};

const NO_LABELS: &str = "this age client cannot keep out recipients that are not post-quantum. \
    If the file has one, a quantum computer can open it";

pub fn run(client: &mut Client) -> io::Result<()> {
    let names = ["add-recipient", "add-identity", "wrap-file-key", "extension-labels"];
    let [recipients, identities, file_keys, labels] = protocol::receive(client, names)?;
    let file_keys: Vec<_> =
        file_keys.into_iter().map(|command| Zeroizing::new(command.body)).collect();
    let wrapped = wrap(&recipients, identities, &file_keys);
    client.bidir_send(|mut answers| match wrapped {
        Ok(files) => send(&mut answers, &files, !labels.is_empty()),
        Err(complaint) => complaint.send(&mut answers),
    })
}

/// The stanzas of each file.
fn wrap(
    recipients: &[Command],
    identities: Vec<Command>,
    file_keys: &[Zeroizing<Vec<u8>>],
) -> Result<Vec<Vec<Stanza>>, Complaint> {
    let engine = Engine::default();
    let count = recipients.len() + identities.len();
    if !(1..=MAX_RECIPIENTS).contains(&count) {
        return Err(Complaint::new("internal", Error::RecipientCount(count)));
    }
    let mut keys = Vec::new();
    for (index, command) in recipients.iter().enumerate() {
        let invalid = |message| Complaint::new(format!("recipient {index}"), message);
        keys.push(public_key(command).map_err(invalid)?);
    }
    keys.extend(
        protocol::identities(identities, engine)?.iter().map(|key| key.public_key().clone()),
    );

    let wrap_for_all = |file_key: &Zeroizing<Vec<u8>>| {
        let file_key =
            file_key.as_array().ok_or(Complaint::new("internal", "a file key has 16 bytes"))?;
        let stanzas = keys.iter().map(|key| Stanza::wrap(key, file_key, engine));
        stanzas.collect::<Result<_, _>>().map_err(|error| Complaint::new("internal", error))
    };
    file_keys.iter().map(wrap_for_all).collect()
}

fn public_key(command: &Command) -> Result<hybrid::PublicKey, String> {
    let [text] = &command.args[..] else { return Err("add-recipient takes one argument".into()) };
    match &PublicKey::parse_all(text.as_bytes()).map_err(|error| error.to_string())?[..] {
        [PublicKey::Hybrid(key)] => Ok(key.clone()),
        _ => Err("not a HyperFrog key".into()),
    }
}

fn send(answers: &mut Answers<'_>, files: &[Vec<Stanza>], knows_labels: bool) -> io::Result<()> {
    let is_labelled = knows_labels && answers.send("labels", &[Stanza::LABEL], &[])?.is_ok();
    if !is_labelled {
        // A client without a screen answers `fail`, which is no reason to stop.
        let _ = answers.send("msg", &[], NO_LABELS.as_bytes())?;
    }
    for (index, stanzas) in files.iter().enumerate() {
        for stanza in stanzas {
            let arguments = [&index.to_string(), Stanza::TAG, &stanza.argument()];
            accepted(answers.send("recipient-stanza", &arguments, &stanza.body()))?;
        }
    }
    Ok(())
}
