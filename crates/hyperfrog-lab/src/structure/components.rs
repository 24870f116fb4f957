//! The leading principal components, by subspace iteration over shapes that are drawn again
//! for each pass, so that none is stored.

use std::ops::Range;

use hyperfrog::Shape;
use rand_xoshiro::rand_core::Rng;

use crate::Lab;
use crate::law::Sample;

pub(super) const COUNT: usize = 8;
pub(super) const PASSES: u64 = 6;
/// Directions are rounded to integers of this length, so that sums over shapes are exact.
const SCALE: f64 = 32768.0;

/// Orthonormal directions: for each voxel, its weight in each.
pub(super) struct Directions(Vec<[i32; COUNT]>);

impl Directions {
    /// Fits on the shapes with the given numbers.
    pub(super) fn fit(lab: &Lab, numbers: Range<u64>) -> Self {
        let generator = &mut lab.generator("components", 0);
        let mut noise = || f64::from(generator.next_u32() as i32);
        let start = (0..Shape::VOXELS).map(|_| [0; COUNT].map(|_| noise())).collect();
        (0..PASSES).fold(Self::orthonormal(start), |directions, _| {
            directions.times_covariance(lab, numbers.clone())
        })
    }

    fn times_covariance(&self, lab: &Lab, numbers: Range<u64>) -> Self {
        let count = (numbers.end - numbers.start) as f64;
        // For each voxel: the projections of the shapes that hold it, summed, and their number.
        // The last entry has the same for all shapes.
        let sums = lab.fold(
            numbers,
            || vec![([0i64; COUNT], 0i64); Shape::VOXELS + 1],
            |sums, sample| {
                let projections = self.project(sample).map(i64::from);
                for voxel in
                    sample.voxels.iter().map(|&voxel| usize::from(voxel)).chain([Shape::VOXELS])
                {
                    accumulate(&mut sums[voxel], &(projections, 1));
                }
            },
            |mut left, right| {
                left.iter_mut().zip(&right).for_each(|(total, part)| accumulate(total, part));
                left
            },
        );
        let mean = sums[Shape::VOXELS].0.map(|sum| sum as f64 / count);
        let centred = |(sums, holders): &([i64; COUNT], i64)| {
            std::array::from_fn(|k| sums[k] as f64 - *holders as f64 * mean[k])
        };
        Self::orthonormal(sums[..Shape::VOXELS].iter().map(centred).collect())
    }

    /// Gram–Schmidt, in order, so that the first direction converges to the first component.
    fn orthonormal(mut weights: Vec<[f64; COUNT]>) -> Self {
        for k in 0..COUNT {
            for earlier in 0..k {
                let overlap: f64 = weights.iter().map(|w| w[k] * w[earlier]).sum();
                weights.iter_mut().for_each(|w| w[k] -= overlap * w[earlier]);
            }
            let length =
                weights.iter().map(|w| w[k] * w[k]).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            weights.iter_mut().for_each(|w| w[k] /= length);
        }
        Self(weights.iter().map(|w| w.map(|weight| (weight * SCALE).round() as i32)).collect())
    }

    pub(super) fn project(&self, sample: &Sample) -> [i32; COUNT] {
        sample.voxels.iter().fold([0; COUNT], |sums, &voxel| {
            let weights = &self.0[usize::from(voxel)];
            std::array::from_fn(|k| sums[k] + weights[k])
        })
    }

    /// The variance along a direction, from that of [`project`](Self::project)'s results.
    pub(super) fn unscaled(variance: f64) -> f64 {
        variance / (SCALE * SCALE)
    }

    /// Direction `k` as a weight for each voxel.
    pub(super) fn loadings(&self, k: usize) -> Vec<f64> {
        self.0.iter().map(|weights| f64::from(weights[k]) / SCALE).collect()
    }
}

fn accumulate(total: &mut ([i64; COUNT], i64), part: &([i64; COUNT], i64)) {
    total.0.iter_mut().zip(part.0).for_each(|(sum, term)| *sum += term);
    total.1 += part.1;
}
