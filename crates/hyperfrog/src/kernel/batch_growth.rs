//! Constant-time growth of sixteen shapes at once, each in its own lane of a vector.
//!
//! This is [`growth`](super::growth) for when many shapes are wanted. No lane waits for another,
//! so a batch costs about as much as four single shapes. Every step reads and writes all boards.

use std::hint::black_box;

use fearless_simd::{dispatch, prelude::*, u16x16};

use crate::Engine;

/// The shapes of a batch.
pub const BATCH: usize = 16;

/// For each shape, one number, one mask, or one row of voxels whose bits are x.
type Lanes<S> = u16x16<S>;
/// A value for each x, each y or each z.
type Axis<S> = [Lanes<S>; 16];

struct Boards<S: Simd> {
    /// By z, then y: the shape together with its frontier.
    reached: [Axis<S>; 16],
    /// By z, then y: the candidates for the next voxel.
    frontier: [Axis<S>; 16],
    /// By z: the number of candidates.
    counts: Axis<S>,
}

/// One voxel of each shape.
struct Voxels<S: Simd> {
    /// A single bit.
    x_bit: Lanes<S>,
    /// All ones at the voxel's y, and zero elsewhere.
    at_y: Axis<S>,
    /// The same for z.
    at_z: Axis<S>,
}

/// Grows shape `k` from the `k`th sixteenth of `draws`, one voxel for each draw, and sets
/// `rows[y + 16z][k]` to the occupied x of that row.
pub fn grow(engine: Engine, draws: &[u64], rows: &mut [[u16; BATCH]]) {
    let steps = draws.len() / BATCH;
    dispatch!(engine.level(), simd => {
        let zero = [Lanes::splat(simd, 0); 16];
        let mut boards = Boards { reached: [zero; 16], frontier: [zero; 16], counts: zero };
        // The first draw chooses among all 4096 voxels, so its top 12 bits are the voxel.
        boards.start(simd, Lanes::from_fn(simd, |k| (draws[k * steps] >> 52) as u16));
        for step in 0..steps {
            let mut total = Lanes::splat(simd, 0);
            for count in boards.counts {
                total += count;
            }
            let mut numbers = total.to_array();
            for (k, number) in numbers.iter_mut().enumerate() {
                let product = u128::from(draws[k * steps + step]).wrapping_mul((*number).into());
                *number = (product >> 64) as u16;
            }
            let voxels = boards.choose(simd, Lanes::load_array(simd, numbers));
            boards.occupy(simd, &voxels);
        }
        for (i, row) in rows.iter_mut().enumerate() {
            *row = (boards.reached[i / 16][i % 16] ^ boards.frontier[i / 16][i % 16]).to_array();
        }
    });
}

impl<S: Simd> Boards<S> {
    /// Makes the voxel with this index the only candidate.
    #[cfg_attr(optimised, inline(always))]
    fn start(&mut self, simd: S, index: Lanes<S>) {
        let one_each = [Lanes::splat(simd, 1); 16];
        let x_bit = single_bit(simd, &locate(&one_each, index & 15).0);
        let at_y = locate(&one_each, (index >> 4) & 15).0;
        let at_z = locate(&one_each, index >> 8).0;
        for (z, &in_plane) in at_z.iter().enumerate() {
            for (y, &in_row) in at_y.iter().enumerate() {
                self.frontier[z][y] = x_bit & in_row & in_plane;
            }
            self.counts[z] = in_plane & 1;
        }
        self.reached = self.frontier;
    }

    /// Candidate `number` in index order: its plane, then its row, then its bit.
    #[cfg_attr(optimised, inline(always))]
    fn choose(&self, simd: S, number: Lanes<S>) -> Voxels<S> {
        let zero = Lanes::splat(simd, 0);
        let (at_z, number) = locate(&self.counts, number);
        let mut plane = [zero; 16];
        for (rows, &here) in self.frontier.iter().zip(&at_z) {
            for y in 0..16 {
                plane[y] |= rows[y] & here;
            }
        }

        let mut counts = [zero; 16];
        for y in 0..16 {
            counts[y] = plane[y].count_ones();
        }
        let (at_y, number) = locate(&counts, number);
        let mut row = zero;
        for y in 0..16 {
            row |= plane[y] & at_y[y];
        }

        for (x, count) in (0..).zip(&mut counts) {
            *count = (row >> x) & 1;
        }
        let (at_x, _) = locate(&counts, number);
        Voxels { x_bit: single_bit(simd, &at_x), at_y, at_z }
    }

    /// Moves `voxels` into the shapes, and their unreached face neighbours into the frontiers.
    #[cfg_attr(optimised, inline(always))]
    fn occupy(&mut self, simd: S, voxels: &Voxels<S>) {
        let zero = Lanes::splat(simd, 0);
        // The planes above and below get the `centre`, and the voxel's own plane the `cross`.
        let mut centre = [zero; 16];
        for (centre, &here) in centre.iter_mut().zip(&voxels.at_y) {
            *centre = voxels.x_bit & here;
        }
        let mut cross = [zero; 16];
        for y in 0..16 {
            cross[y] = (centre[y] << 1) | (centre[y] >> 1) | on_either_side(simd, &centre, y);
        }

        for z in 0..16 {
            let here = voxels.at_z[z];
            let adjacent = on_either_side(simd, &voxels.at_z, z);
            // Only rows that are two apart can gain the same x, so two words keep all gains apart.
            let mut gains = [zero; 2];
            for first in (0..16).step_by(4) {
                for i in 0..4 {
                    let y = first + i;
                    let touched = (cross[y] & here) | (centre[y] & adjacent);
                    let gain = touched & !self.reached[z][y];
                    self.reached[z][y] |= touched;
                    self.frontier[z][y] ^= gain | (centre[y] & here);
                    gains[i / 2] |= gain;
                }
            }
            self.counts[z] += gains[0].count_ones() + gains[1].count_ones() - (here & 1);
        }
    }
}

/// Bins hold `counts` items each. Returns masks that mark the bin of item `number`, and that
/// item's number within its bin.
#[cfg_attr(optimised, inline(always))]
fn locate<S: Simd>(counts: &Axis<S>, number: Lanes<S>) -> (Axis<S>, Lanes<S>) {
    let mut masks = *counts;
    let mut within = number;
    let mut left = number;
    for (mask, &count) in masks.iter_mut().zip(counts) {
        *mask = left.simd_lt(count).to_vector().cast_unsigned();
        within = within.min(left);
        // Past the item's bin this wraps, to more than any count.
        left -= count;
    }
    // A compiler that knew these for masks could skip loads and stores by them.
    black_box(&mut masks);
    (masks, within)
}

#[cfg_attr(optimised, inline(always))]
fn single_bit<S: Simd>(simd: S, at_x: &Axis<S>) -> Lanes<S> {
    let mut bit = Lanes::splat(simd, 0);
    for (x, &here) in at_x.iter().enumerate() {
        bit |= here & (1 << x);
    }
    bit
}

/// `axis[i − 1] | axis[i + 1]`, on a grid that does not wrap.
#[cfg_attr(optimised, inline(always))]
fn on_either_side<S: Simd>(simd: S, axis: &Axis<S>, i: usize) -> Lanes<S> {
    let before = if i > 0 { axis[i - 1] } else { Lanes::splat(simd, 0) };
    let after = if i < 15 { axis[i + 1] } else { Lanes::splat(simd, 0) };
    before | after
}
