//! Dense linear algebra modulo 2^16.

use fearless_simd::{dispatch, prelude::*, u16x16, u32x8};

use super::Line;
use crate::Engine;

/// Rows of a result that are computed together.
pub const TILE: usize = 4;

/// The factors of one matrix row for each result row of a tile. Each stands twice, because
/// broadcasting 32 bits from memory costs a load where 16 bits cost a shuffle as well.
pub type Weights = [[u16; 2]; TILE];

/// `sums += weights · panel`, where `panel` is 32 columns of a matrix.
///
/// `weights` has one run of `panel.len()` entries for each tile of `sums`.
pub fn multiply_add(engine: Engine, weights: &[Weights], panel: &[Line], sums: &mut [Line]) {
    debug_assert_eq!(weights.len() * TILE, panel.len() * sums.len());
    let tiles = sums.as_chunks_mut().0.iter_mut().zip(weights.chunks_exact(panel.len()));
    dispatch!(engine.level(), simd => for (sums, weights) in tiles {
        multiply_tile(simd, weights, panel, sums);
    });
}

#[cfg_attr(optimised, inline(always))]
fn multiply_tile<S: Simd>(simd: S, weights: &[Weights], panel: &[Line], out: &mut [Line; TILE]) {
    let mut sums = [[u16x16::splat(simd, 0); 2]; TILE];
    for (weights, line) in weights.iter().zip(panel) {
        let [low, high] = halves(simd, line);
        for (sum, &weight) in sums.iter_mut().zip(weights) {
            let weight: u16x16<S> = u32x8::splat(simd, bytemuck::cast(weight)).bitcast();
            sum[0] += low * weight;
            sum[1] += high * weight;
        }
    }
    for (line, sum) in out.iter_mut().zip(sums) {
        let [low, high] = halves(simd, line);
        (low + sum[0]).store_slice(&mut line.0[..16]);
        (high + sum[1]).store_slice(&mut line.0[16..]);
    }
}

#[cfg_attr(optimised, inline(always))]
fn halves<S: Simd>(simd: S, line: &Line) -> [u16x16<S>; 2] {
    [u16x16::from_slice(simd, &line.0[..16]), u16x16::from_slice(simd, &line.0[16..])]
}

/// The inner products of `vector` with the four consecutive `rows`.
pub fn dot_products(engine: Engine, rows: &[u16], vector: &[u16]) -> [u16; TILE] {
    debug_assert!(rows.len() == TILE * vector.len() && vector.len().is_multiple_of(16));
    let vector = vector.as_chunks::<16>().0;
    let rows = rows.as_chunks::<16>().0;
    let rows: [_; TILE] = std::array::from_fn(|row| &rows[row * vector.len()..][..vector.len()]);
    dispatch!(engine.level(), simd => {
        let mut sums = [u16x16::splat(simd, 0); TILE];
        for (i, factor) in vector.iter().enumerate() {
            let factor = u16x16::load_array_ref(simd, factor);
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum += u16x16::load_array_ref(simd, &row[i]) * factor;
            }
        }
        let mut products = [0; TILE];
        for (product, sum) in products.iter_mut().zip(sums) {
            *product = sum.reduce_sum();
        }
        products
    })
}

/// The centred binomial sample of a byte: the weight of its low nibble less that of its high one.
#[cfg_attr(optimised, inline(always))]
pub fn cbd(byte: u8) -> u16 {
    let bits = u16::from(byte);
    let pairs = (bits & 0x55).wrapping_add((bits >> 1) & 0x55);
    let nibbles = (pairs & 0x33).wrapping_add((pairs >> 2) & 0x33);
    (nibbles & 15).wrapping_sub(nibbles >> 4)
}

/// `words[i] += cbd(bytes[i])`.
pub fn add_noise(engine: Engine, words: &mut [u16], bytes: &[u8]) {
    debug_assert_eq!(words.len(), bytes.len());
    dispatch!(engine.level(), _simd => for (word, &byte) in words.iter_mut().zip(bytes) {
        *word = word.wrapping_add(cbd(byte));
    });
}
