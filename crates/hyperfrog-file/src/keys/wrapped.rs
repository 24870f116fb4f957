//! A paper-suite secret key under a password: Argon2id, then an AEAD.

use aes_gcm::{AeadInOut, Aes256Gcm, KeyInit};
use argon2::{Algorithm, Argon2, Block, Params, Version};
use chacha20poly1305::XChaCha20Poly1305;
use hyperfrog::{Shape, paper};
use zeroize::Zeroizing;

use super::protection::Protection;
use crate::format::{field, last_part};
use crate::kind::SECRET_KEY_MAGIC;
use crate::primitives::{random, sha3};
use crate::{Error, Format, Password};

/// The protection flag of a key with a password.
pub(super) const WRAPPED: u8 = 1;
const AES_GCM: u8 = 1;
const XCHACHA: u8 = 2;
const TAG_BYTES: usize = 16;
const ARGON2_PASSES: u32 = 3;

#[derive(Clone)]
pub(super) struct Wrapped {
    pub(super) format: Format,
    salt: [u8; 16],
    nonce: [u8; 24],
    aead: u8,
    ciphertext: Vec<u8>,
    tag: [u8; TAG_BYTES],
}

impl Wrapped {
    /// The salt, the nonce, the AEAD id, the length and the tag.
    pub(super) const OVERHEAD_BYTES: usize = 16 + 24 + 1 + 4 + TAG_BYTES;

    /// Parses what follows the protection flag.
    pub(super) fn parse(format: Format, mut bytes: &[u8]) -> Result<Self, Error> {
        let input = &mut bytes;
        let (salt, nonce) = (field(input, "salt")?, field(input, "nonce")?);
        let [aead] = field(input, "AEAD id")?;
        if !matches!((format, aead), (_, AES_GCM) | (Format::V07, XCHACHA)) {
            return Err(Error::malformed(format!("unknown AEAD id {aead} in format {format}")));
        }
        let stated = u32::from_le_bytes(field(input, "length")?);
        let key_bytes = Shape::BYTES + format.public_key_bytes();
        let length = key_bytes + TAG_BYTES;
        if stated as usize != length {
            return Err(Error::malformed(format!(
                "the key file is damaged: its sealed length is {stated}, not {length}"
            )));
        }
        let (ciphertext, mut tag) = last_part(bytes, length, "sealed key")?.split_at(key_bytes);
        let (ciphertext, tag) = (ciphertext.to_vec(), field(&mut tag, "tag")?);
        Ok(Self { format, salt, nonce, aead, ciphertext, tag })
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let fields = self.fields(self.ciphertext.len() + TAG_BYTES);
        [SECRET_KEY_MAGIC, &fields, &self.ciphertext, &self.tag].concat()
    }

    pub(super) fn protection(&self) -> Protection {
        if self.aead == AES_GCM { Protection::Argon2idAesGcm } else { Protection::Argon2idXChaCha }
    }

    pub(super) fn seal(key: &paper::SecretKey, password: &Password) -> Result<Self, Error> {
        let mut body = key.to_bytes();
        let mut wrapped = Self {
            format: Format::of(key.public_key()),
            salt: random()?,
            nonce: random()?,
            aead: AES_GCM,
            ciphertext: vec![0; body.len()],
            tag: [0; TAG_BYTES],
        };
        let (nonce, associated) = (wrapped.gcm_nonce().into(), wrapped.associated_data());
        wrapped.tag = Aes256Gcm::new((&*wrapped.wrapping_key(password)?).into())
            .encrypt_inout_detached(nonce, &associated, body.as_mut_slice().into())
            .map_err(|_| Error::TooLarge)?
            .into();
        wrapped.ciphertext.copy_from_slice(&body);
        Ok(wrapped)
    }

    pub(super) fn open(&self, password: &Password) -> Result<paper::SecretKey, Error> {
        let key = self.wrapping_key(password)?;
        let (key, tag, associated) = ((&*key).into(), (&self.tag).into(), self.associated_data());
        let mut body = Zeroizing::new(self.ciphertext.clone());
        let buffer = body.as_mut_slice().into();
        let opened = if self.aead == AES_GCM {
            Aes256Gcm::new(key).decrypt_inout_detached(
                self.gcm_nonce().into(),
                &associated,
                buffer,
                tag,
            )
        } else {
            let nonce = (&self.nonce).into();
            XChaCha20Poly1305::new(key).decrypt_inout_detached(nonce, &associated, buffer, tag)
        };
        opened.map_err(|_| Error::WrongPassword)?;
        Ok(paper::SecretKey::from_bytes(&body)?)
    }

    /// The fields between the magic and the sealed key.
    fn fields(&self, length: usize) -> Vec<u8> {
        let (version, length) = ([self.format.byte(), WRAPPED], (length as u32).to_le_bytes());
        [&version[..], &self.salt, &self.nonce, &[self.aead], &length].concat()
    }

    fn associated_data(&self) -> Vec<u8> {
        match self.format {
            Format::V07 => Vec::new(),
            // With the size before sealing, not the one that the file states.
            Format::V0A => sha3(&[b"HF_SK_AAD_V1", &self.fields(self.ciphertext.len())]).to_vec(),
        }
    }

    fn gcm_nonce(&self) -> &[u8; 12] {
        &self.nonce.as_chunks().0[0]
    }

    fn wrapping_key(&self, password: &Password) -> Result<Zeroizing<[u8; 32]>, Error> {
        let mebibytes: u32 = match self.format {
            Format::V07 => 256,
            Format::V0A => 64,
        };
        let params = Params::new(1024 * mebibytes, ARGON2_PASSES, 1, None)
            .expect("these parameters are valid");
        // The crate would neither wipe memory of its own nor survive a failure to allocate it.
        let mut memory = Memory(Vec::new());
        let reserved = memory.0.try_reserve_exact(params.block_count());
        reserved.map_err(|_| Error::OutOfMemory(mebibytes.into()))?;
        memory.0.resize(params.block_count(), Block::new());

        let mut key = Zeroizing::new([0; 32]);
        Argon2::new(Algorithm::Argon2id, Version::V0x13, params)
            .hash_password_into_with_memory(
                password.as_bytes(),
                &self.salt,
                &mut *key,
                &mut memory.0,
            )
            .expect("the password, the salt and the key have valid lengths");
        Ok(key)
    }
}

/// Argon2's memory, from which the password could be guessed cheaply. Wiped on drop.
struct Memory(Vec<Block>);

impl Drop for Memory {
    fn drop(&mut self) {
        self.0.fill(Block::new());
        zeroize::optimization_barrier(&*self.0);
    }
}
