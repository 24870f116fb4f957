//! Encrypted files for keys of any suite.

use std::io::{Read, Seek, Write};

use hyperfrog::Engine;

use crate::age::{self, Encoding, Recipient};
use crate::{Error, PublicKey, SecretKey, hfct};

/// Encrypts all of `input` as one age file, to hybrid keys and to age's own post-quantum keys.
///
/// # Errors
///
/// If there is no recipient, if there are too many or one is a paper-suite key, or if a stream
/// fails.
pub fn encrypt(
    recipients: &[PublicKey],
    encoding: Encoding,
    input: impl Read,
    output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    let recipients = recipients.iter().map(|key| match key {
        PublicKey::Hybrid(key) => Ok(Recipient::Hybrid(key)),
        PublicKey::AgePq(key) => Ok(Recipient::Pq(key)),
        PublicKey::Paper(_) => Err(Error::malformed(
            "a paper-suite key cannot be mixed with other recipients or armored, because its file \
             format has room for one key and is not age",
        )),
    });
    age::encrypt_to(&recipients.collect::<Result<Vec<_>, _>>()?, encoding, input, output, engine)
}

impl PublicKey {
    /// Encrypts all of `input` in the binary file format of this key's suite.
    ///
    /// # Errors
    ///
    /// If a stream fails, or if the input is too long for a paper-suite file.
    pub fn encrypt(
        &self,
        input: impl Read,
        output: impl Write + Seek + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        match self {
            Self::Paper(key) => hfct::encrypt(key, input, output, engine),
            _ => encrypt(std::slice::from_ref(self), Encoding::Binary, input, output, engine),
        }
    }
}

impl SecretKey {
    /// Decrypts a file of this key's suite, and writes only plaintext that has verified.
    ///
    /// A paper-suite file verifies only as a whole, so it is read twice.
    ///
    /// # Errors
    ///
    /// If the key does not fit, the file is damaged, or a stream fails. What was written by then is
    /// an authentic but incomplete start of the plaintext.
    pub fn decrypt(
        &self,
        mut input: impl Read + Seek,
        output: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        match self {
            Self::Paper(key) => hfct::Header::read(&mut input)?.decrypt(
                std::slice::from_ref(key),
                input,
                output,
                engine,
            ),
            Self::Hybrid(key) => age::Decryptor::new(input)?.decrypt([key], output, engine),
        }
    }

    /// Decrypts a file of this key's suite in one pass, writing plaintext **before it is verified**.
    ///
    /// Nobody may see `staging` until this returns `Ok`, and on an error it must be discarded.
    ///
    /// # Errors
    ///
    /// If the key does not fit, the file is damaged, or a stream fails.
    pub fn decrypt_unverified(
        &self,
        mut input: impl Read,
        staging: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        match self {
            Self::Paper(key) => {
                hfct::Header::read(&mut input)?.decrypt_unverified(key, input, staging, engine)
            }
            Self::Hybrid(key) => age::Decryptor::new(input)?.decrypt([key], staging, engine),
        }
    }
}
