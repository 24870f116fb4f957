//! Constant-time growth of a connected shape: the paper's Algorithm 1.
//!
//! A board is 16 vectors, one for each y, whose lanes are z and whose bits are x. Sums down the
//! vectors then count whole planes, the most significant part of a voxel's index. Every step
//! reads and writes the whole board.

use fearless_simd::{dispatch, prelude::*, u16x16};

use crate::Engine;

type Board<S> = [u16x16<S>; 16];

/// One voxel, with each coordinate in every lane, and x as a single bit.
struct Voxel<S: Simd> {
    x_bit: u16x16<S>,
    y: u16x16<S>,
    z: u16x16<S>,
}

/// Adds one voxel for each draw, and sets `rows[y + 16z]` to the occupied x of that row.
pub fn grow(engine: Engine, draws: &[u64], rows: &mut [u16]) {
    dispatch!(engine.level_without_masked_loads(), simd => {
        // `reached` is the shape together with its frontier.
        let mut reached = [u16x16::splat(simd, 0); 16];
        let mut frontier = reached;
        if let Some((&first, rest)) = draws.split_first() {
            let start = choose(simd, &[u16x16::splat(simd, !0); 16], first);
            occupy(simd, &start, &mut reached, &mut frontier);
            for &draw in rest {
                let voxel = choose(simd, &frontier, draw);
                occupy(simd, &voxel, &mut reached, &mut frontier);
            }
        }
        for y in 0..16 {
            for (z, row) in (reached[y] ^ frontier[y]).to_array().into_iter().enumerate() {
                rows[y + 16 * z] = row;
            }
        }
    });
}

/// Of the `n` candidates in index order, number `floor(draw·n / 2^64)`.
#[cfg_attr(optimised, inline(always))]
fn choose<S: Simd>(simd: S, candidates: &Board<S>, draw: u64) -> Voxel<S> {
    let zero = u16x16::splat(simd, 0);

    // In each plane, the candidates that come before row y.
    let mut before_row = [zero; 16];
    let mut in_plane = zero;
    for y in 0..16 {
        before_row[y] = in_plane;
        in_plane += candidates[y].count_ones();
    }
    let mut through_plane = in_plane;
    through_plane += through_plane.shift_elements_right::<1>(0);
    through_plane += through_plane.shift_elements_right::<2>(0);
    through_plane += through_plane.shift_elements_right::<4>(0);
    through_plane += through_plane.shift_elements_right::<8>(0);
    let total = u128::from(through_plane[15]);
    let number = (u128::from(draw).wrapping_mul(total) >> 64) as u16;

    // Each lane searches its own plane. The rank falls inside exactly one of them.
    let rank = u16x16::splat(simd, number) - (through_plane - in_plane);
    let mut row = candidates[0];
    let mut skipped = zero;
    let mut y = zero;
    for later in 1..16 {
        let passed = at_most(before_row[later], rank);
        row ^= (row ^ candidates[later]) & passed;
        skipped = skipped.max(before_row[later] & passed);
        y -= passed;
    }
    let plane = !at_most(in_plane, rank);
    let row = only_lane(simd, row & plane);
    let rank = only_lane(simd, (rank - skipped) & plane);

    // Now the lanes are x: take the set bit with `rank` set bits below it.
    let bits = u16x16::from_fn(simd, |x| 1 << x);
    let found = equal((row & (bits - 1)).count_ones(), rank);
    Voxel {
        x_bit: only_lane(simd, row & bits & found),
        y: only_lane(simd, y & plane),
        z: only_lane(simd, lane_numbers(simd) & plane),
    }
}

/// Moves `voxel` into the shape, and its unreached face neighbours into the frontier.
#[cfg_attr(optimised, inline(always))]
fn occupy<S: Simd>(simd: S, voxel: &Voxel<S>, reached: &mut Board<S>, frontier: &mut Board<S>) {
    let planes = lane_numbers(simd);
    let centre = voxel.x_bit & equal(planes, voxel.z);
    let along_z = voxel.x_bit & (equal(planes + 1, voxel.z) | equal(planes - 1, voxel.z));
    let cross = centre | (centre << 1) | (centre >> 1) | along_z;

    let zero = u16x16::splat(simd, 0);
    let mut previous = zero;
    let mut here = equal(voxel.y, zero);
    for y in 0..16 {
        let next = equal(voxel.y, u16x16::splat(simd, y as u16 + 1));
        let touched = (cross & here) | (centre & (previous | next));
        frontier[y] = (frontier[y] | (touched & !reached[y])) & !(centre & here);
        reached[y] |= touched;
        previous = here;
        here = next;
    }
}

#[cfg_attr(optimised, inline(always))]
fn lane_numbers<S: Simd>(simd: S) -> u16x16<S> {
    u16x16::from_fn(simd, |lane| lane as u16)
}

/// Copies the only non-zero lane to all lanes.
#[cfg_attr(optimised, inline(always))]
fn only_lane<S: Simd>(simd: S, lanes: u16x16<S>) -> u16x16<S> {
    u16x16::splat(simd, lanes.reduce_sum())
}

#[cfg_attr(optimised, inline(always))]
fn equal<S: Simd>(left: u16x16<S>, right: u16x16<S>) -> u16x16<S> {
    left.simd_eq(right).to_vector().cast_unsigned()
}

#[cfg_attr(optimised, inline(always))]
fn at_most<S: Simd>(left: u16x16<S>, right: u16x16<S>) -> u16x16<S> {
    left.simd_le(right).to_vector().cast_unsigned()
}
