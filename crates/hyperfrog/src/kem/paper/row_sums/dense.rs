//! The sums as a dense product, `u = counts · A`, where `counts` says how often a bit picks a row.

use super::blocks::for_each_block;
use crate::kem::paper::{MESSAGE_BITS, ROWS};
use crate::kernel::matrix::{self, TILE, Weights};
use crate::kernel::picks::{self, Round};
use crate::kernel::{Line, chacha};
use crate::secret::Buffer;
use crate::{Engine, threads};

/// Rows of A that are expanded at a time.
const BAND: usize = 256;
const COUNTS_PER_BAND: usize = BAND * MESSAGE_BITS / TILE;

pub(super) fn sum_a(seed: &[u8; 32], picks: &[Round], u: &mut [u16], engine: Engine) {
    let rows: Vec<u32> = (0..ROWS as u32).collect();
    let mut counts = Buffer::<Weights>::zeroed(ROWS * MESSAGE_BITS / TILE);
    let bands = rows.chunks(BAND).zip(counts.chunks_mut(COUNTS_PER_BAND));
    threads::for_each(engine, bands, |(rows, counts)| {
        for (i, &row) in rows.iter().enumerate() {
            for (bit, count) in picks::count(engine, picks, row as u16).into_iter().enumerate() {
                counts[bit / TILE * BAND + i][bit % TILE] = [count; 2];
            }
        }
    });
    for_each_block(u, engine, |block, pieces| {
        let mut panel = vec![Line::default(); BAND];
        let mut sums = Buffer::zeroed(MESSAGE_BITS);
        for (rows, counts) in rows.chunks(BAND).zip(counts.chunks(COUNTS_PER_BAND)) {
            chacha::across_streams(engine, seed, rows, block, &mut panel);
            matrix::multiply_add(engine, counts, &panel, &mut sums);
        }
        for (piece, sum) in pieces.into_iter().zip(sums.iter()) {
            *piece = sum.0;
        }
    });
}

pub(super) fn sum_b(b: &[u16], picks: &[Round], v: &mut [u16], engine: Engine) {
    v.fill(0);
    for (row, entry) in (0..).zip(b) {
        for (v, count) in v.iter_mut().zip(picks::count(engine, picks, row)) {
            *v = v.wrapping_add(count.wrapping_mul(*entry));
        }
    }
}
