//! `identity-v1`: unwrapping file keys.

use std::collections::BTreeMap;
use std::io;

use age_core::format::Stanza as Command;
use hyperfrog::Engine;
use hyperfrog_file::age::{MAX_RECIPIENTS, Stanza};

use crate::protocol::{self, Client, Complaint, accepted};

pub fn run(client: &mut Client) -> io::Result<()> {
    let engine = Engine::default();
    // No command has an empty name.
    let [identities, stanzas, ..] =
        protocol::receive(client, ["add-identity", "recipient-stanza", "", ""])?;
    let request =
        protocol::identities(identities, engine).and_then(|keys| Ok((keys, by_file(stanzas)?)));
    client.bidir_send(|mut answers| {
        let (keys, files) = match request {
            Ok(request) => request,
            Err(complaint) => return complaint.send(&mut answers),
        };
        for (index, commands) in files {
            match our_stanzas(index, &commands) {
                Err(complaint) => complaint.send(&mut answers)?,
                // For a file that is not for these keys, nothing is sent.
                Ok(stanzas) => {
                    if let Some(file_key) =
                        keys.iter().find_map(|key| Stanza::open_any(&stanzas, key, engine))
                    {
                        accepted(answers.send("file-key", &[&index.to_string()], &*file_key))?;
                    }
                }
            }
        }
        Ok(())
    })
}

/// `recipient-stanza` commands under their first argument, which is the index of a file.
fn by_file(commands: Vec<Command>) -> Result<BTreeMap<usize, Vec<Command>>, Complaint> {
    let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for command in commands {
        let index = match &command.args[..] {
            [index, _tag, ..] => index.parse().ok(),
            _ => None,
        };
        let invalid =
            || Complaint::new("internal", "recipient-stanza takes a file's index and a stanza");
        files.entry(index.ok_or_else(invalid)?).or_default().push(command);
    }
    Ok(files)
}

/// The `hyperfrog` stanzas of one file, all of which must be valid.
fn our_stanzas(file: usize, commands: &[Command]) -> Result<Vec<Stanza>, Complaint> {
    let mut stanzas = Vec::new();
    for (index, command) in commands.iter().enumerate().filter(|(_, c)| c.args[1] == Stanza::TAG) {
        let invalid = |message: String| Complaint::new(format!("stanza {file} {index}"), message);
        if stanzas.len() == MAX_RECIPIENTS {
            return Err(invalid(format!(
                "the plugin takes 1 to {MAX_RECIPIENTS} recipients of HyperFrog; open this file \
                 with `hyperfrog decrypt --max-recipients N`"
            )));
        }
        let stanza = Stanza::parse(&command.args[2..], &command.body);
        stanzas.push(stanza.map_err(|error| invalid(error.to_string()))?);
    }
    Ok(stanzas)
}
