//! A hybrid identity file under a password: an age file whose only stanza is `scrypt`.

use std::io::Read;

use age::scrypt;
use age::secrecy::SecretString;
use hyperfrog::Engine;
use zeroize::Zeroizing;

use crate::age::{Decryptor, Encoding, Tidy, encrypt_with};
use crate::{Error, Kind, Password, scan, text};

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
    /// `None` for an age file that is encrypted to keys instead of a password.
    pub(super) fn parse(bytes: &[u8]) -> Result<Option<Self>, Error> {
        let is_binary = Kind::of_binary(bytes).is_some();
        let bytes = if is_binary { bytes.to_vec() } else { strict_armor(bytes)? };
        let Some(work_factor) = Decryptor::new(&bytes[..])?.scrypt_work_factor() else {
            return Ok(None);
        };
        if !(1..=MAX_WORK_FACTOR.into()).contains(&work_factor) {
            return Err(Error::malformed(format!(
                "the password's scrypt work factor is {work_factor}; the limit is {MAX_WORK_FACTOR}"
            )));
        }
        Ok(Some(Self { bytes, work_factor: work_factor as u8 }))
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn seal(mut text: &[u8], password: &Password) -> Result<Self, Error> {
        let mut recipient = scrypt::Recipient::new(as_text(password)?);
        recipient.set_work_factor(WORK_FACTOR);
        check_memory(WORK_FACTOR)?;
        let mut bytes = Vec::new();
        encrypt_with(&recipient, Encoding::Armored, &mut text, &mut bytes, one_thread())?;
        Ok(Self { bytes, work_factor: WORK_FACTOR })
    }

    pub(super) fn open(&self, password: &Password) -> Result<Zeroizing<Vec<u8>>, Error> {
        let mut identity = scrypt::Identity::new(as_text(password)?);
        identity.set_max_work_factor(MAX_WORK_FACTOR);
        check_memory(self.work_factor)?;
        // The plaintext is shorter than the file, so this buffer never moves.
        let mut text = Zeroizing::new(Vec::with_capacity(self.bytes.len()));
        Decryptor::new(&self.bytes[..])?.decrypt_with(&identity, &mut *text, one_thread())?;
        Ok(text)
    }
}

fn one_thread() -> Engine {
    Engine::default().with_threads(1)
}

fn as_text(password: &Password) -> Result<SecretString, Error> {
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

/// Armor as age writes it, from a key file as people save it, with comments anywhere.
fn strict_armor(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let text = scan::without_comments(&text::decode(bytes));
    let mut armor = Vec::new();
    Tidy::new(&text[..]).read_to_end(&mut armor).map_err(Error::reading)?;
    Ok(armor)
}
