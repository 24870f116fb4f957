//! Standard age v1 files (<https://age-encryption.org/v1>) for hybrid keys, in constant memory.

mod decrypt;
mod source;
mod stanza;

use std::collections::HashSet;
use std::io::{self, BufWriter, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use age::armor::{ArmoredWriter, Format};
use age::secrecy::ExposeSecret;
use age::{EncryptError, Encryptor};
use age_core::format::FileKey;
use hyperfrog::{Engine, hybrid};

pub use self::decrypt::Decryptor;
pub(crate) use self::decrypt::{decryption_error, stream_error};
pub use self::stanza::Stanza;
use crate::Error;
use crate::primitives::scrubbed;
use crate::relay::relay;

/// The most recipients of one file, when writing and when reading.
pub const MAX_RECIPIENTS: usize = 64;

/// How an age file is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As bytes.
    Binary,
    /// As PEM-like ASCII text.
    Armored,
}

/// Encrypts all of `input`, so that each of the recipients can read it.
pub fn encrypt(
    recipients: &[hybrid::PublicKey],
    encoding: Encoding,
    input: impl Read,
    mut output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    if !(1..=MAX_RECIPIENTS).contains(&recipients.len()) {
        return Err(Error::RecipientCount(recipients.len()));
    }
    let format = if encoding == Encoding::Armored { Format::AsciiArmor } else { Format::Binary };
    let recipients: Vec<_> = recipients.iter().map(|key| Recipient { key, engine }).collect();
    scrubbed(|| {
        let encryptor = Encryptor::with_recipients(recipients.iter().map(|r| r as _))
            .map_err(|error| Error::malformed(error.to_string()))?;
        let sealed = Shared::default();
        // The buffer saves taking the lock for each line of armor.
        let mut writer = (ArmoredWriter::wrap_output(BufWriter::new(&sealed), format))
            .and_then(|armor| encryptor.wrap_output(Whole(armor)))
            .map_err(Error::Write)?;
        relay(input, &mut output, engine, |plaintext, ciphertext| {
            writer.write_all(plaintext).map(|()| std::mem::swap(ciphertext, &mut sealed.bytes()))
        })?;
        (writer.finish().and_then(|armor| armor.0.finish()))
            .and_then(|mut buffer| buffer.flush())
            .and_then(|()| output.write_all(&sealed.bytes()))
            .and_then(|()| output.flush())
            .map_err(Error::Write)
    })
}

/// Collects ciphertext where it can be taken while the crate's writer is still at work.
#[derive(Default)]
struct Shared(Mutex<Vec<u8>>);

impl Shared {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Never writes short, which the crate's header writer would take for a failure.
struct Whole<W>(W);

impl<W: Write> Write for Whole<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

struct Recipient<'a> {
    key: &'a hybrid::PublicKey,
    engine: Engine,
}

impl age::Recipient for Recipient<'_> {
    fn wrap_file_key(
        &self,
        file_key: &FileKey,
    ) -> Result<(Vec<age_core::format::Stanza>, HashSet<String>), EncryptError> {
        let stanza = Stanza::wrap(self.key, file_key.expose_secret(), self.engine)
            .map_err(io::Error::other)?;
        let (tag, args, body) = (Stanza::TAG.into(), vec![stanza.argument()], stanza.body());
        Ok((vec![age_core::format::Stanza { tag, args, body }], [Stanza::LABEL.into()].into()))
    }
}
