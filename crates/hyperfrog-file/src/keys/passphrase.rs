//! A hybrid identity file under a passphrase: an age file whose only stanza is `scrypt`.

use std::io::{Read, Write};

use age::armor::{ArmoredWriter, Format};
use age::secrecy::SecretString;
use age::{DecryptError, Encryptor, scrypt};
use zeroize::Zeroizing;

use crate::age::{Decryptor, decryption_error, stream_error};
use crate::{Error, Kind, Password, text};

/// log2 of scrypt's cost when sealing, which takes 256 MiB as Go's age does.
const WORK_FACTOR: u8 = 18;
/// The most that is opened, which takes 4 GiB and is also Go's age's limit.
const MAX_WORK_FACTOR: u8 = 22;

#[derive(Clone)]
pub(super) struct Sealed {
    bytes: Vec<u8>,
    work_factor: u8,
}

impl Sealed {
    /// `None` for an age file that is encrypted to keys instead of a passphrase.
    pub(super) fn parse(kind: Kind, bytes: &[u8]) -> Result<Option<Self>, Error> {
        let bytes = if kind == Kind::ArmoredAge { tidy_armor(bytes) } else { bytes.to_vec() };
        let Some(work_factor) = Decryptor::new(&bytes[..])?.scrypt_work_factor() else {
            return Ok(None);
        };
        if !(1..=MAX_WORK_FACTOR.into()).contains(&work_factor) {
            return Err(Error::malformed(format!(
                "the passphrase's scrypt work factor is {work_factor}; the limit is {MAX_WORK_FACTOR}"
            )));
        }
        Ok(Some(Self { bytes, work_factor: work_factor as u8 }))
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn seal(text: &[u8], password: &Password) -> Result<Self, Error> {
        let mut recipient = scrypt::Recipient::new(passphrase(password)?);
        recipient.set_work_factor(WORK_FACTOR);
        check_memory(WORK_FACTOR)?;
        let encryptor = Encryptor::with_recipients([&recipient as _].into_iter())
            .map_err(|error| Error::malformed(error.to_string()))?;
        let write = || {
            let armor = ArmoredWriter::wrap_output(Vec::new(), Format::AsciiArmor)?;
            let mut writer = encryptor.wrap_output(armor)?;
            writer.write_all(text)?;
            writer.finish()?.finish()
        };
        Ok(Self { bytes: write().map_err(Error::Write)?, work_factor: WORK_FACTOR })
    }

    pub(super) fn open(&self, password: &Password) -> Result<Zeroizing<Vec<u8>>, Error> {
        let mut identity = scrypt::Identity::new(passphrase(password)?);
        identity.set_max_work_factor(MAX_WORK_FACTOR);
        check_memory(self.work_factor)?;
        let reader = Decryptor::new(&self.bytes[..])?.inner.decrypt([&identity as _].into_iter());
        let mut reader = reader.map_err(|error| match error {
            DecryptError::DecryptionFailed => Error::WrongPassword,
            other => decryption_error(other),
        })?;
        // The plaintext is shorter than the file, so this buffer never moves.
        let mut text = Zeroizing::new(Vec::with_capacity(self.bytes.len()));
        reader.read_to_end(&mut text).map_err(stream_error)?;
        Ok(text)
    }
}

fn passphrase(password: &Password) -> Result<SecretString, Error> {
    let text = str::from_utf8(password.as_bytes());
    text.map(SecretString::from).map_err(|_| {
        Error::UnusablePassword("a hybrid key's password must be UTF-8 or UTF-16 text")
    })
}

/// scrypt aborts the process when its allocation fails, so ask for as much beforehand.
fn check_memory(work_factor: u8) -> Result<(), Error> {
    let bytes = 1024u64 << work_factor;
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    std::hint::black_box(&probe);
    reserved.map_err(|_| Error::OutOfMemory(bytes >> 20))
}

/// Armor as age writes it, from armor as people save it. The result is plain ASCII, so tidying
/// it again changes nothing.
fn tidy_armor(bytes: &[u8]) -> Vec<u8> {
    let mut armor = Vec::new();
    for line in text::lines(&text::decode(bytes)) {
        let kept: Vec<u8> =
            line.iter().copied().filter(|byte| matches!(byte, b' '..=b'=' | b'?'..=b'~')).collect();
        if let line @ [_, ..] = kept.trim_ascii() {
            armor.extend([line, b"\n"].concat());
        }
    }
    armor
}
