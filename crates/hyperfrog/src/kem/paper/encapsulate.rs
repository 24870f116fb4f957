//! Encapsulation. Each message bit is hidden under a noisy sum of 64 secret rows of `(A, b)`.
//!
//! Fetching those rows by number would reveal the message through the cache, and during
//! decapsulation that is an oracle for the key. So the picks become a dense matrix of counts,
//! which is multiplied by the whole of `(A, b)`.

use std::sync::{Condvar, Mutex, PoisonError};

use sha3::{Digest, Sha3_256};

use super::{
    CIPHERTEXT_BYTES, COLUMNS, Ciphertext, HALF, MESSAGE_BITS, PublicKey, ROWS, ROWS_PER_BIT,
    U_WORDS, tag_of,
};
use crate::hash::sha3;
use crate::kernel::matrix::{self, TILE, Weights};
use crate::kernel::{Line, chacha};
use crate::secret::{Buffer, scrubbed};
use crate::{Engine, SharedKey};

/// Rows of A in one panel. At 16 KiB a panel stays in the first-level cache.
const PANEL_ROWS: usize = 256;
/// Counts that multiply one panel: a run of `PANEL_ROWS` for each tile of bits.
const COUNTS_PER_PANEL: usize = PANEL_ROWS * MESSAGE_BITS / TILE;
/// Columns of `u` that one thread sums at a time.
const STRIP_COLUMNS: usize = 128;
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
        let counts = count_rows(&coins, engine);

        let mut ciphertext = Buffer::zeroed(CIPHERTEXT_BYTES / 2);
        let (u, rest) = ciphertext.split_at_mut(U_WORDS);
        let (v, tag) = rest.split_at_mut(MESSAGE_BITS);
        self.sum_rows_of_a(&counts, u, engine);
        self.sum_entries_of_b(&counts, v, engine);
        for (bit, v) in v.iter_mut().enumerate() {
            *v ^= u16::from(message[bit / 8] >> (bit % 8)).wrapping_mul(HALF);
        }
        bytemuck::cast_slice_mut(tag).copy_from_slice(&add_noise_and_hash(&coins, u, v, engine));

        let key = SharedKey::new(sha3(&[b"KEY", message, tag_of(&ciphertext)]));
        (ciphertext, key)
    }

    /// `u = counts · A`, expanding each panel of A once, just before it is used.
    fn sum_rows_of_a(&self, counts: &[Weights], u: &mut [u16], engine: Engine) {
        let mut strips: Vec<Vec<&mut [u16]>> = Vec::new();
        strips.resize_with(COLUMNS / STRIP_COLUMNS, Vec::new);
        for (i, piece) in u.chunks_mut(STRIP_COLUMNS).enumerate() {
            strips[i % (COLUMNS / STRIP_COLUMNS)].push(piece);
        }
        engine.for_each(strips.into_iter().enumerate(), |(strip, mut pieces)| {
            const LINES: usize = STRIP_COLUMNS / Line::WORDS;
            let mut panel = vec![Line::default(); PANEL_ROWS];
            let mut sums = Buffer::<Line>::zeroed(LINES * MESSAGE_BITS);
            for (band, counts) in counts.chunks(COUNTS_PER_PANEL).enumerate() {
                for (line, sums) in sums.chunks_mut(MESSAGE_BITS).enumerate() {
                    let (row, block) = ((band * PANEL_ROWS) as u32, (strip * LINES + line) as u32);
                    chacha::across_streams(engine, self.matrix_seed(), row, block, &mut panel);
                    matrix::multiply_add(engine, counts, &panel, sums);
                }
            }
            for (bit, piece) in pieces.iter_mut().enumerate() {
                for (line, words) in piece.as_chunks_mut().0.iter_mut().enumerate() {
                    *words = sums[line * MESSAGE_BITS + bit].0;
                }
            }
        });
    }

    /// `v = counts · b`, with `b` as the first column of a panel.
    fn sum_entries_of_b(&self, counts: &[Weights], v: &mut [u16], engine: Engine) {
        let mut panel = vec![Line::default(); PANEL_ROWS];
        let mut sums = Buffer::<Line>::zeroed(MESSAGE_BITS);
        for (entries, counts) in self.b().chunks(PANEL_ROWS).zip(counts.chunks(COUNTS_PER_PANEL)) {
            for (line, &entry) in panel.iter_mut().zip(entries) {
                line.0[0] = entry;
            }
            matrix::multiply_add(engine, counts, &panel, &mut sums);
        }
        for (v, sum) in v.iter_mut().zip(sums.iter()) {
            *v = sum.0[0];
        }
    }
}

/// How often each bit picks each row. Bit `j` picks the first 64 u16 of `stream(coins, j)`.
fn count_rows(coins: &[u8; 32], engine: Engine) -> Buffer<Weights> {
    let mut picks = Buffer::<Weights>::zeroed(ROWS_PER_BIT * MESSAGE_BITS / TILE);
    let mut blocks = Buffer::<Line>::zeroed(MESSAGE_BITS);
    for block in 0..ROWS_PER_BIT / Line::WORDS {
        chacha::across_streams(engine, coins, 0, block as u32, &mut blocks);
        for (bit, line) in blocks.iter().enumerate() {
            let tile = &mut picks[bit / TILE * ROWS_PER_BIT + block * Line::WORDS..];
            for (pick, word) in tile.iter_mut().zip(line.0) {
                pick[bit % TILE] = [word & (ROWS as u16 - 1); 2];
            }
        }
    }
    let mut counts = Buffer::zeroed(ROWS * MESSAGE_BITS / TILE);
    engine.for_each(counts.chunks_mut(COUNTS_PER_PANEL).enumerate(), |(band, counts)| {
        for (picks, counts) in picks.chunks(ROWS_PER_BIT).zip(counts.chunks_mut(PANEL_ROWS)) {
            matrix::count_picks(engine, picks, (band * PANEL_ROWS) as u16, counts);
        }
    });
    counts
}

/// Adds `noise(4096j + c)` to `u_j[c]` and `noise(4096j + 4096)` to `v_j`, and returns the tag.
fn add_noise_and_hash(coins: &[u8; 32], u: &mut [u16], v: &mut [u16], engine: Engine) -> [u8; 32] {
    // The number of the batch whose turn it is, and the hash of those before it. Batches start
    // in order, so the one that is waited for is always running.
    let progress = Mutex::new((0, Sha3_256::new_with_prefix(b"TAG")));
    let turn_ended = Condvar::new();
    let batches = u.chunks_mut(BITS_PER_BATCH * COLUMNS).zip(v.chunks_mut(BITS_PER_BATCH));
    engine.for_each(batches.enumerate(), |(batch, (u, v))| {
        let mut noise = Buffer::zeroed(u.len() + chacha::LANES);
        chacha::first_bytes(engine, coins, (batch * u.len()) as u32, &mut noise);
        matrix::add_noise(engine, u, &noise[..u.len()]);
        for (bit, v) in v.iter_mut().enumerate() {
            *v = v.wrapping_add(matrix::cbd(noise[(bit + 1) * COLUMNS]));
        }

        let mut progress = (progress.lock())
            .and_then(|progress| turn_ended.wait_while(progress, |(turn, _)| *turn != batch))
            .unwrap_or_else(PoisonError::into_inner);
        progress.1.update(bytemuck::cast_slice(u));
        progress.0 += 1;
        turn_ended.notify_all();
    });
    let (_, hasher) = progress.into_inner().unwrap_or_else(PoisonError::into_inner);
    hasher.chain_update(bytemuck::cast_slice(v)).finalize().into()
}
