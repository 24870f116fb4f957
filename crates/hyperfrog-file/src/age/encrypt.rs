//! Writing an age file.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{self, BufWriter, Read, Write};

use age::armor::{ArmoredWriter, Format};
use age::secrecy::ExposeSecret;
use age::{EncryptError, Encryptor, Recipient as _};
use age_core::format::FileKey;
use hyperfrog::{Engine, hybrid};

use super::armor::Encoding;
use super::chunk::ChunkCipher;
use super::header::{MAX_RECIPIENTS, MAX_STANZAS};
use super::payload;
use super::pq::PqRecipient;
use super::stanza::Stanza;
use crate::buffer::BATCH_BYTES;
use crate::primitives::scrubbed;
use crate::{Error, cores};

/// Encrypts all of `input`, so that each of the recipients can read it. To add age's own
/// post-quantum recipients, use [`encrypt`](crate::encrypt).
///
/// # Errors
///
/// If there are no recipients or more than [`MAX_RECIPIENTS`], or if a stream fails.
pub fn encrypt(
    recipients: &[hybrid::PublicKey],
    encoding: Encoding,
    input: impl Read,
    output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    let recipients: Vec<_> = recipients.iter().map(Recipient::Hybrid).collect();
    encrypt_to(&recipients, encoding, input, output, engine)
}

#[derive(Clone, Copy)]
pub(crate) enum Recipient<'a> {
    Hybrid(&'a hybrid::PublicKey),
    Pq(&'a PqRecipient),
}

pub(crate) fn encrypt_to(
    recipients: &[Recipient<'_>],
    encoding: Encoding,
    mut input: impl Read,
    mut output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    let ours = recipients.iter().filter(|key| matches!(key, Recipient::Hybrid(_))).count();
    if recipients.is_empty() || ours > MAX_RECIPIENTS {
        return Err(Error::RecipientCount(ours));
    }
    // The crate adds one stanza, which other clients count.
    if recipients.len() >= MAX_STANZAS {
        return Err(Error::malformed(format!(
            "a file takes fewer than {MAX_STANZAS} recipients of all types, not {}",
            recipients.len()
        )));
    }
    encrypt_with(&Everybody { recipients, engine }, encoding, &mut input, &mut output, engine)
}

/// Encrypts to any of the `age` crate's recipients.
pub(crate) fn encrypt_with(
    recipient: &dyn age::Recipient,
    encoding: Encoding,
    input: &mut dyn Read,
    output: &mut (dyn Write + Send),
    engine: Engine,
) -> Result<(), Error> {
    scrubbed(|| {
        let (header, cipher) = start(recipient, engine)?;
        let mut write_file = |output: &mut (dyn Write + Send)| {
            output.write_all(&header).and_then(|()| output.flush()).map_err(Error::Write)?;
            payload::seal(&cipher, &mut *input, output, engine)
        };
        if encoding == Encoding::Binary {
            return write_file(output);
        }
        let buffered = BufWriter::with_capacity(2 * BATCH_BYTES, output);
        let mut armor =
            ArmoredWriter::wrap_output(buffered, Format::AsciiArmor).map_err(Error::Write)?;
        write_file(&mut armor)?;
        armor.finish().and_then(|mut buffered| buffered.flush()).map_err(Error::Write)
    })
}

/// A new header, which ends with the payload's nonce, and the cipher for that payload.
fn start(recipient: &dyn age::Recipient, engine: Engine) -> Result<(Vec<u8>, ChunkCipher), Error> {
    let witness = Witness { recipient, file_key: OnceCell::new() };
    let encryptor = Encryptor::with_recipients([&witness as _].into_iter())
        .map_err(|error| Error::malformed(error.to_string()))?;
    let mut header = Vec::new();
    // The writer that this returns is the crate's slower one.
    encryptor.wrap_output(&mut header).map_err(Error::Write)?;
    let file_key = witness.file_key.get().expect("the crate has wrapped its file key");
    let nonce = header.last_chunk().expect("the crate has written a nonce");
    let cipher = ChunkCipher::new(file_key.expose_secret(), nonce, engine);
    Ok((header, cipher))
}

type Wrapped = Result<(Vec<age_core::format::Stanza>, HashSet<String>), EncryptError>;

/// Keeps the file key that the crate chooses, and does not give out.
struct Witness<'a> {
    recipient: &'a dyn age::Recipient,
    file_key: OnceCell<FileKey>,
}

impl age::Recipient for Witness<'_> {
    fn wrap_file_key(&self, file_key: &FileKey) -> Wrapped {
        let copy = || FileKey::init_with_mut(|bytes| *bytes = *file_key.expose_secret());
        self.recipient.wrap_file_key(self.file_key.get_or_init(copy))
    }
}

/// All recipients as one, so that they can share the cores.
struct Everybody<'a> {
    recipients: &'a [Recipient<'a>],
    engine: Engine,
}

impl age::Recipient for Everybody<'_> {
    fn wrap_file_key(&self, file_key: &FileKey) -> Wrapped {
        let mut stanzas = Vec::new();
        let wrap =
            |recipient: &Recipient<'_>, engine| scrubbed(|| recipient.wrap(file_key, engine));
        for wrapped in cores::map(self.engine, self.recipients, wrap) {
            stanzas.extend(wrapped?);
        }
        Ok((stanzas, [Stanza::LABEL.into()].into()))
    }
}

impl Recipient<'_> {
    fn wrap(self, file_key: &FileKey, engine: Engine) -> io::Result<Vec<age_core::format::Stanza>> {
        match self {
            Self::Hybrid(key) => {
                let stanza = Stanza::wrap(key, file_key.expose_secret(), engine)
                    .map_err(io::Error::other)?;
                let tag = Stanza::TAG.into();
                let args = vec![stanza.argument()];
                Ok(vec![age_core::format::Stanza { tag, args, body: stanza.body() }])
            }
            Self::Pq(key) => match key.inner().wrap_file_key(file_key) {
                Ok((stanzas, _labels)) => Ok(stanzas),
                Err(error) => Err(io::Error::other(error.to_string())),
            },
        }
    }
}
