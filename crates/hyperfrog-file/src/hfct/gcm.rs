//! One AES-256-GCM message (NIST SP 800-38D), in pieces that can be worked on in any order.
//!
//! GHASH is a polynomial in its key H. So the hashes of two pieces give the hash of both: multiply
//! the first by H once for each block of the second, and add the second. The associated data is
//! added last in the same way, because format 0A's includes the payload length and format 07 has
//! two candidates.

use aes::Aes256;
use aes::cipher::{BlockCipherEncrypt, InnerIvInit, KeyInit, StreamCipher, StreamCipherSeek};
use ghash::GHash;
use ghash::universal_hash::UniversalHash;
use zeroize::Zeroizing;

pub(super) type Block = [u8; 16];

/// The keys of one message.
pub(super) struct Gcm {
    cipher: Aes256,
    nonce: [u8; 12],
    hash_key: Zeroizing<Block>,
}

/// The GHASH of a run of ciphertext, which is as secret as the key.
#[derive(Clone, Default)]
pub(super) struct Digest {
    pub(super) hash: Zeroizing<Block>,
    length: u64,
}

impl Gcm {
    pub(super) fn new(key: &[u8; 32], nonce: &[u8; 12]) -> Self {
        let cipher = Aes256::new(key.into());
        let mut hash_key = Zeroizing::new([0; 16]);
        cipher.encrypt_block((&mut *hash_key).into());
        Self { cipher, nonce: *nonce, hash_key }
    }

    fn counter_block(&self, counter: u8) -> Block {
        let mut block = [0; 16];
        block[..12].copy_from_slice(&self.nonce);
        block[15] = counter;
        block
    }

    /// Encrypts or decrypts the piece that starts at `offset`. The caller keeps its end within
    /// [`MAX_PAYLOAD_BYTES`](super::MAX_PAYLOAD_BYTES).
    pub(super) fn apply_keystream(&self, offset: u64, piece: &mut [u8]) {
        let core = ctr::CtrCore::inner_iv_init(self.cipher.clone(), &self.counter_block(2).into());
        let mut keystream = ctr::Ctr32BE::from_core(core);
        keystream.seek(offset);
        keystream.apply_keystream(piece);
    }

    pub(super) fn digest(&self, ciphertext: &[u8]) -> Digest {
        Digest { hash: hash(&self.hash_key, ciphertext).into(), length: ciphertext.len() as u64 }
    }

    /// Makes `whole` the digest of its ciphertext followed by `next`'s. Each piece is padded to
    /// whole blocks, so only the payload's last may end inside one.
    pub(super) fn append(&self, whole: &mut Digest, next: &Digest) {
        // Square and multiply. The exponent is a length, which is public.
        let mut power = *self.hash_key;
        let mut exponent = next.length.div_ceil(16);
        while exponent > 0 {
            if exponent % 2 == 1 {
                *whole.hash = hash(&power, &*whole.hash);
            }
            power = hash(&power, &power);
            exponent /= 2;
        }
        *whole.hash = xor(&whole.hash, &next.hash);
        whole.length += next.length;
    }

    pub(super) fn tag(&self, associated: &[u8], payload: &Digest) -> Block {
        let bit_lengths = [8 * associated.len() as u64, 8 * payload.length].map(u64::to_be_bytes);
        let mut all = self.digest(associated);
        self.append(&mut all, payload);
        self.append(&mut all, &self.digest(bit_lengths.as_flattened()));
        let mut mask = self.counter_block(1);
        self.cipher.encrypt_block((&mut mask).into());
        xor(&all.hash, &mask)
    }
}

/// GHASH of padded bytes. For a single block, that is its product with the key.
fn hash(key: &Block, bytes: &[u8]) -> Block {
    let mut hash = GHash::new(key.into());
    hash.update_padded(bytes);
    hash.finalize().into()
}

fn xor(left: &Block, right: &Block) -> Block {
    std::array::from_fn(|i| left[i] ^ right[i])
}

#[cfg(test)]
mod tests {
    use aes_gcm::{AeadInOut, Aes256Gcm, KeyInit};

    use super::{Digest, Gcm};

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
                let gcm = Gcm::new(&key, &nonce);
                let mut whole = Digest::default();
                for (piece, offset) in streamed.chunks_mut(48).zip((0..).step_by(48)) {
                    gcm.apply_keystream(offset, piece);
                    gcm.append(&mut whole, &gcm.digest(piece));
                }
                assert_eq!((streamed, gcm.tag(&associated, &whole)), (expected, tag.into()));
            }
        }
    }

    #[test]
    fn the_keystream_reaches_the_payload_limit() {
        let gcm = Gcm::new(&[3; 32], &[5; 12]);
        let mut block = [0; 16];
        gcm.apply_keystream(crate::hfct::MAX_PAYLOAD_BYTES - 16, &mut block);
        assert_ne!(block, [0; 16]);
        gcm.apply_keystream(crate::hfct::MAX_PAYLOAD_BYTES, &mut []);
    }
}
