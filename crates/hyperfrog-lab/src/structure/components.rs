//! The leading principal components, by subspace iteration.

use hyperfrog::Shape;
use rand_xoshiro::rand_core::Rng;

use crate::law::Sample;
use crate::{Error, Lab};

pub(super) const COUNT: usize = 8;
pub(super) const PASSES: u64 = 6;
/// Directions are rounded to integers of this length, so that sums over shapes are exact.
const SCALE: f64 = 32768.0;

/// Orthonormal directions: for each voxel, its weight in each.
pub(super) struct Directions(Vec<[i32; COUNT]>);

/// The projections of some shapes, summed, and the number of those shapes.
#[derive(Clone, Copy, Default)]
struct Total {
    projections: [i64; COUNT],
    shapes: i64,
}

impl Total {
    fn add(&mut self, other: &Self) {
        self.projections.iter_mut().zip(other.projections).for_each(|(sum, term)| *sum += term);
        self.shapes += other.shapes;
    }
}

impl Directions {
    pub(super) fn fit(lab: &Lab, shapes: &[Sample]) -> Result<Self, Error> {
        let generator = &mut lab.generator("components", 0);
        let mut noise = || f64::from(generator.next_u32() as i32);
        let start = (0..Shape::VOXELS).map(|_| [0; COUNT].map(|_| noise())).collect();
        let mut directions = Self::orthonormal(start);
        for _ in 0..PASSES {
            directions = directions.times_covariance(lab, shapes)?;
        }
        Ok(directions)
    }

    fn times_covariance(&self, lab: &Lab, shapes: &[Sample]) -> Result<Self, Error> {
        // For each voxel, the total of the shapes that hold it. The last is of all shapes.
        let totals = lab.workers.fold(
            0..shapes.len() as u64,
            || vec![Total::default(); Shape::VOXELS + 1],
            |totals, index| {
                let shape = &shapes[index as usize];
                let one = Total { projections: self.project(shape).map(i64::from), shapes: 1 };
                shape.voxels.iter().for_each(|&voxel| totals[usize::from(voxel)].add(&one));
                totals[Shape::VOXELS].add(&one);
                lab.workers.advance(1);
                Ok(())
            },
            |mut left, right| {
                left.iter_mut().zip(&right).for_each(|(total, part)| total.add(part));
                left
            },
        )?;
        let mean = totals[Shape::VOXELS].projections.map(|sum| sum as f64 / shapes.len() as f64);
        let centred = |total: &Total| {
            std::array::from_fn(|k| total.projections[k] as f64 - total.shapes as f64 * mean[k])
        };
        Ok(Self::orthonormal(totals[..Shape::VOXELS].iter().map(centred).collect()))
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
