//! One chunk of an age payload: ChaCha20-Poly1305 (RFC 8439) without associated data.
//!
//! It is composed here because HyperFrog's ChaCha20 kernel is several times as fast as that of the
//! `chacha20poly1305` crate. A test holds the result to that crate's.

use age_core::primitives::hkdf_into;
use ctutils::CtEq;
use hyperfrog::Engine;
use hyperfrog::for_files::{apply_keystream, reveal};
use poly1305::Poly1305;
use poly1305::universal_hash::{KeyInit, UniversalHash};
use zeroize::Zeroizing;

/// The plaintext of every chunk but the last.
pub(super) const CHUNK_BYTES: usize = 64 * 1024;
pub(super) const TAG_BYTES: usize = 16;

/// Where a chunk stands in its file. This is its nonce, so chunks cannot be moved or dropped.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    /// The number of chunks before it.
    pub index: u64,
    /// Whether the file ends with it.
    pub is_last: bool,
}

impl Position {
    fn nonce(self) -> [u8; 12] {
        let mut nonce = [0; 12];
        nonce[3..11].copy_from_slice(&self.index.to_be_bytes());
        nonce[11] = self.is_last.into();
        nonce
    }
}

/// Seals and opens the chunks of one file. Whoever calls it scrubs the stack afterwards.
#[allow(missing_debug_implementations, reason = "it holds a key")]
pub struct ChunkCipher {
    key: Box<Zeroizing<[u8; 32]>>,
    engine: Engine,
}

impl ChunkCipher {
    /// Derives the payload key from the file key and the nonce that follows the header.
    pub fn new(file_key: &[u8; 16], nonce: &[u8; 16], engine: Engine) -> Self {
        let mut key = Box::new(Zeroizing::new([0; 32]));
        hkdf_into(nonce, b"payload", file_key, &mut key);
        Self { key, engine }
    }

    /// Encrypts in place, and returns the tag.
    pub fn seal(&self, position: Position, text: &mut [u8]) -> [u8; TAG_BYTES] {
        apply_keystream(self.engine, &self.key, &position.nonce(), 1, text);
        self.tag(position, text)
    }

    /// Decrypts in place if the tag verifies. Otherwise it returns false and changes nothing.
    pub fn open(&self, position: Position, text: &mut [u8], tag: &[u8; TAG_BYTES]) -> bool {
        // Declassified: whether a chunk is authentic, which decides whether it is released.
        let authentic = reveal(self.tag(position, text).ct_eq(tag));
        if authentic {
            apply_keystream(self.engine, &self.key, &position.nonce(), 1, text);
        }
        authentic
    }

    fn tag(&self, position: Position, ciphertext: &[u8]) -> [u8; TAG_BYTES] {
        let mut one_time_key = Zeroizing::new([0; 32]);
        apply_keystream(self.engine, &self.key, &position.nonce(), 0, &mut *one_time_key);
        let mut mac = Poly1305::new((&*one_time_key).into());
        mac.update_padded(ciphertext);
        // The lengths of the associated data and of the ciphertext.
        mac.update_padded([0, ciphertext.len() as u64].map(u64::to_le_bytes).as_flattened());
        mac.finalize().into()
    }
}

#[cfg(test)]
mod tests {
    use chacha20poly1305::{AeadInOut, ChaCha20Poly1305};
    use hyperfrog::Backend;

    use super::*;

    #[test]
    fn matches_the_chacha20poly1305_crate_on_every_back_end() {
        for backend in Backend::available() {
            let engine = Engine::default().with_backend(backend).unwrap();
            let cipher = ChunkCipher::new(&[3; 16], &[5; 16], engine);
            for length in (0..70).chain([255, 256, 257, 1023, 1024, 1025, 65_535, CHUNK_BYTES]) {
                let position = Position { index: (length as u64) << 30, is_last: length % 2 == 0 };
                let plaintext: Vec<u8> = (0..length).map(|i| (i * 7) as u8).collect();
                let mut expected = plaintext.clone();
                let expected_tag = ChaCha20Poly1305::new((&**cipher.key).into())
                    .encrypt_inout_detached(&position.nonce().into(), &[], (&mut *expected).into())
                    .unwrap();

                let mut text = plaintext.clone();
                let tag = cipher.seal(position, &mut text);
                assert!(text == expected && tag == *expected_tag);
                let elsewhere = Position { is_last: !position.is_last, ..position };
                assert!(!cipher.open(elsewhere, &mut text, &tag) && text == expected);
                assert!(cipher.open(position, &mut text, &tag) && text == plaintext);
            }
        }
    }
}
