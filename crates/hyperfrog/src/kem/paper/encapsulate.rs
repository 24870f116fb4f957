//! Encapsulation. Each message bit is hidden under a noisy sum of 64 secret rows of `(A, b)`.

use std::sync::{Mutex, OnceLock, PoisonError};

use sha3::{Digest, Sha3_256};

use super::{
    CIPHERTEXT_BYTES, COLUMNS, Ciphertext, HALF, MESSAGE_BITS, PublicKey, U_WORDS, row_sums, tag_of,
};
use crate::hash::sha3;
use crate::kernel::{chacha, matrix};
use crate::secret::{Buffer, scrubbed};
use crate::{Engine, SharedKey};

/// Bits whose noise one thread adds at a time, while another hashes the bits before.
const BITS_PER_BATCH: usize = 4;

impl PublicKey {
    /// Encapsulates the message μ. **For test vectors**: whoever knows μ knows the shared key.
    pub fn encapsulate_deterministic(
        &self,
        message: &[u8; 32],
        engine: Engine,
    ) -> (Ciphertext, SharedKey) {
        scrubbed(|| {
            let (ciphertext, key) = self.encrypt(message, engine);
            (Ciphertext::publish(ciphertext), key)
        })
    }

    pub(super) fn encrypt(&self, message: &[u8; 32], engine: Engine) -> (Buffer<u16>, SharedKey) {
        let coins = sha3(&[b"R_GEN", message, &self.fingerprint()]);
        let picks = row_sums::pick_rows(&coins, engine);

        let mut ciphertext = Buffer::zeroed(CIPHERTEXT_BYTES / 2);
        let (u, rest) = ciphertext.split_at_mut(U_WORDS);
        let (v, tag) = rest.split_at_mut(MESSAGE_BITS);
        row_sums::of_a(self.matrix_seed(), &picks, u, engine);
        row_sums::of_b(&self.b(), &picks, v, engine);
        for (bit, v) in v.iter_mut().enumerate() {
            *v ^= u16::from(message[bit / 8] >> (bit % 8)).wrapping_mul(HALF);
        }
        bytemuck::cast_slice_mut(tag).copy_from_slice(&add_noise_and_hash(&coins, u, v, engine));

        let key = SharedKey::new(sha3(&[b"KEY", message, tag_of(&ciphertext)]));
        (ciphertext, key)
    }
}

/// Adds `noise(4096j + c)` to `u_j[c]` and `noise(4096j + 4096)` to `v_j`, and returns the tag.
fn add_noise_and_hash(coins: &[u8; 32], u: &mut [u16], v: &mut [u16], engine: Engine) -> [u8; 32] {
    const BATCHES: usize = MESSAGE_BITS / BITS_PER_BATCH;
    // The hash must take the batches in order. Whoever finishes one hashes all that are ready,
    // unless another thread is at it, so that no thread ever waits.
    let finished = [const { OnceLock::<&[u16]>::new() }; BATCHES];
    let hashed = Mutex::new((0, Sha3_256::new_with_prefix(b"TAG")));
    let catch_up = |(next, hasher): &mut (usize, Sha3_256)| {
        while let Some(u) = finished.get(*next).and_then(OnceLock::get) {
            hasher.update(bytemuck::cast_slice(u));
            *next += 1;
        }
    };
    let batches = u.chunks_mut(BITS_PER_BATCH * COLUMNS).zip(v.chunks_mut(BITS_PER_BATCH));
    engine.for_each(batches.enumerate(), |(batch, (u, v))| {
        let mut noise = Buffer::zeroed(u.len() + chacha::LANES);
        chacha::first_bytes(engine, coins, (batch * u.len()) as u32, &mut noise);
        matrix::add_noise(engine, u, &noise[..u.len()]);
        for (bit, v) in v.iter_mut().enumerate() {
            *v = v.wrapping_add(matrix::cbd(noise[(bit + 1) * COLUMNS]));
        }
        finished[batch].get_or_init(|| u);
        if let Ok(mut hashed) = hashed.try_lock() {
            catch_up(&mut hashed);
        }
    });
    let mut hashed = hashed.into_inner().unwrap_or_else(PoisonError::into_inner);
    catch_up(&mut hashed);
    hashed.1.chain_update(bytemuck::cast_slice(v)).finalize().into()
}
