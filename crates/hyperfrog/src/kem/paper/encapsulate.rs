//! Encapsulation. Each message bit is hidden under a noisy sum of 64 secret rows of `(A, b)`.

use sha3::{Digest, Sha3_256};

use super::{
    CIPHERTEXT_BYTES, COLUMNS, Ciphertext, HALF, MESSAGE_BITS, PublicKey, ROWS, ROWS_PER_BIT,
    U_WORDS, row_sums, tag_of,
};
use crate::hash::sha3;
use crate::kernel::picks::Round;
use crate::kernel::{Line, chacha, matrix};
use crate::secret::{Buffer, scrubbed};
use crate::{Engine, SharedKey, threads};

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
        let picks = pick_rows(&coins, engine);
        let mut ciphertext = Buffer::zeroed(CIPHERTEXT_BYTES / 2);
        let (u, rest) = ciphertext.split_at_mut(U_WORDS);
        let (v, tag) = rest.split_at_mut(MESSAGE_BITS);
        let mut hasher = Sha3_256::new_with_prefix(b"TAG");

        // u_j = Σ A[i] and v_j = Σ b[i], over the rows i that bit j picks
        row_sums::sum_rows(self.matrix_seed(), &self.b(), &picks, u, v, engine);

        // u_j += noise
        threads::for_each_then(
            engine,
            u.chunks_mut(COLUMNS).enumerate(),
            |(j, u_j)| add_noise_to_u(&coins, j, u_j, engine),
            |u_j| hasher.update(bytemuck::cast_slice(u_j)),
        );

        // v_j += noise + 32768·μ_j
        add_noise_to_v(&coins, v, engine);
        for (j, v_j) in v.iter_mut().enumerate() {
            let bit = u16::from(message[j / 8] >> (j % 8)) & 1;
            *v_j = v_j.wrapping_add(bit.wrapping_mul(HALF));
        }
        hasher.update(bytemuck::cast_slice(v));

        bytemuck::cast_slice_mut(tag).copy_from_slice(&hasher.finalize());
        let key = SharedKey::new(sha3(&[b"KEY", message, tag_of(&ciphertext)]));
        (ciphertext, key)
    }
}

/// Bit `j` picks the first 64 u16 of `stream(coins, j)`, each modulo 2048.
fn pick_rows(coins: &[u8; 32], engine: Engine) -> Buffer<Round> {
    let bits: Vec<u32> = (0..MESSAGE_BITS as u32).collect();
    let mut picks = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    for (block, rounds) in (0..).zip(picks.chunks_mut(Line::WORDS)) {
        chacha::columns(engine, coins, &bits, block, rounds.as_flattened_mut());
    }
    for pick in picks.as_flattened_mut() {
        *pick &= ROWS as u16 - 1;
    }
    picks
}

/// Adds `noise(4096j + c)` to `u_j[c]`. `noise(n)` is `cbd` of the first byte of `stream(coins, n)`.
fn add_noise_to_u<'a>(coins: &[u8; 32], j: usize, u_j: &'a mut [u16], engine: Engine) -> &'a [u16] {
    let mut bytes = Buffer::zeroed(COLUMNS);
    chacha::first_bytes(engine, coins, (j * COLUMNS) as u32, &mut bytes);
    matrix::add_noise(engine, u_j, &bytes);
    u_j
}

/// Adds `noise(4096j + 4096)` to `v_j`.
fn add_noise_to_v(coins: &[u8; 32], v: &mut [u16], engine: Engine) {
    let nonces: Vec<u32> = (0..MESSAGE_BITS).map(|j| (j * COLUMNS + COLUMNS) as u32).collect();
    let mut blocks = Buffer::<Line>::zeroed(MESSAGE_BITS);
    chacha::across_streams(engine, coins, &nonces, 0, &mut blocks);
    for (v_j, block) in v.iter_mut().zip(blocks.iter()) {
        *v_j = v_j.wrapping_add(matrix::cbd(block.0[0] as u8));
    }
}
