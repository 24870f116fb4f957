//! Questions about secret row numbers. Each compares with every pick, so none becomes an address.

use fearless_simd::{dispatch, prelude::*, u16x16};

use crate::Engine;

/// The outputs that pick rows: one for each message bit of the paper suite.
pub const OUTPUTS: usize = 256;

/// One pick of each output.
pub type Round = [u16; OUTPUTS];

/// For each output, how many of its `picks` are `row`.
pub fn count(engine: Engine, picks: &[Round], row: u16) -> Round {
    dispatch!(engine.level(), simd => matches(simd, picks, &[row; OUTPUTS]))
}

/// For each output, how many of its `picks` are the one that it has in `round`.
pub fn count_each(engine: Engine, picks: &[Round], round: &Round) -> Round {
    dispatch!(engine.level(), simd => matches(simd, picks, round))
}

#[inline(always)]
fn matches<S: Simd>(simd: S, picks: &[Round], wanted: &Round) -> Round {
    // Four vectors at a time fit the registers of every back end.
    let mut counts = [0; OUTPUTS];
    for start in (0..OUTPUTS).step_by(64) {
        let mut sums = [u16x16::splat(simd, 0); 4];
        for round in picks {
            for (i, sum) in sums.iter_mut().enumerate() {
                let lanes = start + 16 * i..start + 16 * (i + 1);
                let picked = u16x16::from_slice(simd, &round[lanes.clone()]);
                *sum -= picked
                    .simd_eq(u16x16::from_slice(simd, &wanted[lanes]))
                    .to_vector()
                    .cast_unsigned();
            }
        }
        for (counts, sum) in counts[start..].as_chunks_mut().0.iter_mut().zip(sums) {
            sum.store_array(counts);
        }
    }
    counts
}

/// The sum of the `values` whose entry in `keys` is `key`.
pub fn gather(engine: Engine, keys: &[Round], values: &[Round], key: u16) -> u16 {
    let pairs = keys.as_flattened().as_chunks().0.iter().zip(values.as_flattened().as_chunks().0);
    dispatch!(engine.level(), simd => {
        let mut sum = u16x16::splat(simd, 0);
        for (keys, values) in pairs {
            let found = u16x16::load_array_ref(simd, keys).simd_eq(key).to_vector().cast_unsigned();
            sum += u16x16::load_array_ref(simd, values) & found;
        }
        sum.reduce_sum()
    })
}
