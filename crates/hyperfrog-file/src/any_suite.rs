//! Encrypted files for one key of either suite.

use std::io::{Read, Seek, Write};

use hyperfrog::Engine;

use crate::age::{self, Encoding};
use crate::{Error, PublicKey, SecretKey, hfct};

impl PublicKey {
    /// Encrypts all of `input` in the binary file format of this key's suite.
    pub fn encrypt(
        &self,
        input: impl Read,
        output: impl Write + Seek + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        match self {
            Self::Paper(key) => hfct::encrypt(key, input, output, engine),
            Self::Hybrid(key) => {
                age::encrypt(std::slice::from_ref(key), Encoding::Binary, input, output, engine)
            }
        }
    }
}

impl SecretKey {
    /// Decrypts a file of this key's suite in one pass, writing plaintext **before it is verified**.
    ///
    /// Nobody may see `staging` until this returns `Ok`, and on an error it must be discarded.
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
