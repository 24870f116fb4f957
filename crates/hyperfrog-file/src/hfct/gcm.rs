//! One AES-256-GCM message (NIST SP 800-38D), streamed.
//!
//! The associated data comes last here, because format 0A's includes the payload length and
//! format 07 has two candidates. GHASH is a polynomial in its key H, so the hash of a prefix
//! can be added afterwards, multiplied by H once for each block that follows it.

use aes::Aes256;
use aes::cipher::{BlockCipherEncrypt, KeyInit, KeyIvInit, StreamCipher};
use ghash::GHash;
use ghash::universal_hash::UniversalHash;
use zeroize::Zeroizing;

pub(super) type Block = [u8; 16];

/// The counter-mode half, which both encrypts and decrypts.
pub(super) struct Keystream(ctr::Ctr32BE<Aes256>);

/// The GHASH half, fed with ciphertext.
#[derive(Clone)]
pub(super) struct Authenticator {
    hash_key: Zeroizing<Block>,
    tag_mask: Zeroizing<Block>,
    hash: GHash,
    length: u64,
}

pub(super) fn start(key: &[u8; 32], nonce: &[u8; 12]) -> (Keystream, Authenticator) {
    let counter_block = |counter: u8| {
        let mut block = [0; 16];
        block[..12].copy_from_slice(nonce);
        block[15] = counter;
        block
    };
    let cipher = Aes256::new(key.into());
    let encrypted = |mut block: Block| {
        cipher.encrypt_block((&mut block).into());
        Zeroizing::new(block)
    };
    let (hash_key, tag_mask) = (encrypted([0; 16]), encrypted(counter_block(1)));
    let hash = GHash::new((&*hash_key).into());
    let keystream = Keystream(ctr::Ctr32BE::new(key.into(), &counter_block(2).into()));
    (keystream, Authenticator { hash_key, tag_mask, hash, length: 0 })
}

impl Keystream {
    /// The caller keeps the total within [`MAX_PAYLOAD_BYTES`](super::MAX_PAYLOAD_BYTES).
    pub(super) fn apply(&mut self, bytes: &mut [u8]) {
        self.0.apply_keystream(bytes);
    }
}

impl Authenticator {
    /// Only the last piece may end inside a block.
    pub(super) fn update(&mut self, ciphertext: &[u8]) {
        debug_assert!(self.length.is_multiple_of(16) || ciphertext.is_empty());
        self.hash.update_padded(ciphertext);
        self.length += ciphertext.len() as u64;
    }

    /// A secret digest of the ciphertext so far.
    pub(super) fn checkpoint(&self) -> Block {
        self.hash.clone().finalize().into()
    }

    pub(super) fn tag(&self, associated: &[u8]) -> Block {
        let mut body = self.hash.clone();
        let bit_lengths =
            (u128::from(8 * associated.len() as u64) << 64) | u128::from(8 * self.length);
        body.update_padded(&bit_lengths.to_be_bytes());
        let body: Block = body.finalize().into();

        let mut prefix = hash(&self.hash_key, associated);
        let (mut power, mut following) = (*self.hash_key, self.length.div_ceil(16) + 1);
        while following > 0 {
            if following % 2 == 1 {
                prefix = hash(&power, &prefix);
            }
            power = hash(&power, &power);
            following /= 2;
        }
        std::array::from_fn(|i| body[i] ^ prefix[i] ^ self.tag_mask[i])
    }
}

/// GHASH of padded bytes. For a single block, that is its product with the key.
fn hash(key: &Block, bytes: &[u8]) -> Block {
    let mut hash = GHash::new(key.into());
    hash.update_padded(bytes);
    hash.finalize().into()
}

#[cfg(test)]
mod tests {
    use aes_gcm::{AeadInOut, Aes256Gcm, KeyInit};

    #[test]
    fn matches_the_aes_gcm_crate() {
        let (key, nonce) = ([3; 32], [5; 12]);
        for length in (0..70).chain([4095, 4096, 4097, 100_001]) {
            for associated in [0, 1, 16, 29, 32].map(|length| vec![9; length]) {
                let mut expected: Vec<u8> = (0..length).map(|i| (i * 7) as u8).collect();
                let mut streamed = expected.clone();
                let tag = Aes256Gcm::new(&key.into())
                    .encrypt_inout_detached(
                        &nonce.into(),
                        &associated,
                        expected[..].as_mut().into(),
                    )
                    .unwrap();
                let (mut keystream, mut authenticator) = super::start(&key, &nonce);
                for piece in streamed.chunks_mut(48) {
                    keystream.apply(piece);
                    authenticator.update(piece);
                }
                assert_eq!((streamed, authenticator.tag(&associated)), (expected, tag.into()));
            }
        }
    }

    #[test]
    fn the_keystream_reaches_the_payload_limit() {
        use aes::cipher::StreamCipherSeek;
        let (mut keystream, _) = super::start(&[3; 32], &[5; 12]);
        keystream.0.seek(crate::hfct::MAX_PAYLOAD_BYTES - 16);
        let mut block = [0; 16];
        keystream.apply(&mut block);
        assert_ne!(block, [0; 16]);
    }
}
