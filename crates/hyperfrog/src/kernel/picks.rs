//! Questions about secret row numbers. Each compares with every pick, so none becomes an address.

use fearless_simd::{dispatch, prelude::*, u16x32};

use crate::Engine;

/// The outputs that pick rows: one for each message bit of the paper suite.
pub const OUTPUTS: usize = 256;

/// One pick of each output.
pub type Round = [u16; OUTPUTS];

/// For each output, how many of its `picks` are `row`.
pub fn count(engine: Engine, picks: &[Round], row: u16) -> Round {
    count_each(engine, picks, &[row; OUTPUTS])
}

/// For each output, how many of its `picks` are the one that it has in `wanted`.
pub fn count_each(engine: Engine, picks: &[Round], wanted: &Round) -> Round {
    dispatch!(engine.level_without_masked_loads(), simd => {
        sum_where(simd, picks, wanted, |_, _| u16x32::splat(simd, 1))
    })
}

/// For each output, the sum of its `values` whose entry in `keys` is `key`.
pub fn gather(engine: Engine, keys: &[Round], values: &[Round], key: u16) -> Round {
    let values = &values[..keys.len()];
    dispatch!(engine.level_without_masked_loads(), simd => {
        sum_where(simd, keys, &[key; OUTPUTS], |round, i| vector(simd, &values[round], i))
    })
}

#[cfg_attr(optimised, inline(always))]
fn sum_where<S: Simd>(
    simd: S,
    keys: &[Round],
    wanted: &Round,
    value: impl Fn(usize, usize) -> u16x32<S>,
) -> Round {
    // Two vectors at a time fit the registers.
    let mut totals = [0; OUTPUTS];
    for (part, totals) in totals.as_chunks_mut::<32>().0.chunks_exact_mut(2).enumerate() {
        let mut sums = [u16x32::splat(simd, 0); 2];
        for (round, keys) in keys.iter().enumerate() {
            for (i, sum) in (2 * part..).zip(&mut sums) {
                let found = vector(simd, keys, i).simd_eq(vector(simd, wanted, i));
                *sum += value(round, i) & found.to_vector().cast_unsigned();
            }
        }
        for (total, sum) in totals.iter_mut().zip(sums) {
            sum.store_array(total);
        }
    }
    totals
}

#[cfg_attr(optimised, inline(always))]
fn vector<S: Simd>(simd: S, round: &Round, index: usize) -> u16x32<S> {
    u16x32::load_array_ref(simd, &round.as_chunks().0[index])
}
