//! The `hyperfrog` stanza, which carries an age file key to one recipient.
//!
//! It is independent of the `age` crate's types, so that a plugin can use it too.

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use chacha20poly1305::{AeadInOut, ChaCha20Poly1305, KeyInit};
use hyperfrog::{Engine, SharedKey, hybrid};
use zeroize::Zeroizing;

use crate::primitives::scrubbed;
use crate::{Error, cores};

/// Each shared key seals one file key, so the nonce may be fixed.
const NONCE: [u8; 12] = [0; 12];

/// A file key, sealed for one hybrid key.
#[derive(Clone, Debug)]
pub struct Stanza {
    ciphertext: hybrid::Ciphertext,
    sealed_key: [u8; 16],
    tag: [u8; 16],
}

impl Stanza {
    /// The stanza's type. Stanzas with other tags are for other programs.
    pub const TAG: &str = "hyperfrog";
    /// The label that stops age from mixing in recipients that a quantum computer would break.
    pub const LABEL: &str = "postquantum";
    /// The bytes that each stanza adds to a file's header.
    pub const ENCODED_BYTES: usize = 39_952;

    /// Seals a file key.
    ///
    /// # Errors
    ///
    /// If the system has no randomness.
    pub fn wrap(
        key: &hybrid::PublicKey,
        file_key: &[u8; 16],
        engine: Engine,
    ) -> Result<Self, Error> {
        let (ciphertext, shared) = key.encapsulate(engine)?;
        scrubbed(|| {
            let mut sealed_key = *file_key;
            let tag = cipher(&shared)
                .encrypt_inout_detached(&NONCE.into(), &[], sealed_key.as_mut_slice().into())
                .map_err(|_| Error::TooLarge)?;
            Ok(Self { ciphertext, sealed_key, tag: tag.into() })
        })
    }

    /// Decodes a stanza with this tag.
    ///
    /// # Errors
    ///
    /// If the stanza has the wrong form, which makes the whole header invalid.
    pub fn parse(arguments: &[impl AsRef<str>], body: &[u8]) -> Result<Self, Error> {
        let invalid = |what| Error::malformed(format!("invalid header: a hyperfrog stanza {what}"));
        let [argument] = arguments else {
            return Err(invalid("must have exactly one argument"));
        };
        let ciphertext = (BASE64_STANDARD_NO_PAD.decode(argument.as_ref()))
            .map_err(|_| invalid("is not in canonical, unpadded Base64"))?;
        let ciphertext = hybrid::Ciphertext::from_bytes(&ciphertext)
            .map_err(|_| invalid("must have a ciphertext of 29,920 bytes"))?;
        let (&[sealed_key, tag], []) = body.as_chunks() else {
            return Err(invalid("must have a body of 32 bytes"));
        };
        Ok(Self { ciphertext, sealed_key, tag })
    }

    /// The file key, or `None` when the stanza is for another key.
    pub fn open(&self, key: &hybrid::SecretKey, engine: Engine) -> Option<Zeroizing<[u8; 16]>> {
        let shared = key.decapsulate(&self.ciphertext, engine);
        scrubbed(|| {
            let mut file_key = Zeroizing::new(self.sealed_key);
            let buffer = file_key.as_mut_slice().into();
            cipher(&shared)
                .decrypt_inout_detached(&NONCE.into(), &[], buffer, &self.tag.into())
                .ok()?;
            Some(file_key)
        })
    }

    /// The file key of the first of `stanzas` that is for this key. They are tried on all cores.
    pub fn open_any(
        stanzas: &[Self],
        key: &hybrid::SecretKey,
        engine: Engine,
    ) -> Option<Zeroizing<[u8; 16]>> {
        // Boxed, so that moving a result leaves no copy of it.
        let open = |stanza: &Self, engine| scrubbed(|| stanza.open(key, engine).map(Box::new));
        cores::find_map(engine, stanzas, open).map(|file_key| Zeroizing::clone(&file_key))
    }

    /// The only argument: the KEM ciphertext in Base64.
    pub fn argument(&self) -> String {
        BASE64_STANDARD_NO_PAD.encode(self.ciphertext.as_bytes())
    }

    /// The body: the sealed file key.
    pub fn body(&self) -> Vec<u8> {
        [self.sealed_key, self.tag].concat()
    }
}

fn cipher(key: &SharedKey) -> ChaCha20Poly1305 {
    ChaCha20Poly1305::new(key.as_bytes().into())
}
