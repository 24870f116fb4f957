//! What knowing the secret's mean μ and covariance Σ gains an attacker.
//!
//! With `Σ + ridge = L·Lᵀ`, the attacker seeks `L⁻¹(s − μ)` in place of `s`. Its coordinates are
//! uncorrelated with variance 1, and the lattice's volume grows by `1 / det L`. This is the use of
//! hints by Dachman-Soled, Ducas, Gong and Rossi (2020).
//!
//! A fit flatters the shapes that it was made from. So the vector's length is measured on other
//! shapes, and what it exceeds 1 by is taken off the gain.

use std::f64::consts::LN_2;

use hyperfrog::Shape;

use super::cholesky::{Cholesky, LANES};
use super::covariance::Covariance;
use crate::law::squared_distance;
use crate::statistics::{Mean, sorted_by};
use crate::{Error, Lab, Law};

/// The shapes that score a fit.
pub(super) const HELD_OUT: u64 = 1024;

/// What is added to each variance. Voxels near a known start may never vary in the sample, so each
/// is taken to have varied ten times more than it did.
pub(super) fn ridge(samples: u64) -> f64 {
    10.0 / samples as f64
}

pub(super) struct Whitening {
    /// How often each voxel is occupied.
    pub(super) occupancy: Vec<f64>,
    /// The voxels, the least predictable first. Guessing takes them off the end, and the first
    /// rows of L are then the factor for those that remain.
    pub(super) order: Vec<usize>,
    /// log2 of each diagonal entry of L.
    log_diagonal: Vec<f64>,
    /// For each held-out shape, the square of each coordinate of `L⁻¹(s − μ)`.
    squares: Vec<Vec<f64>>,
}

impl Whitening {
    /// Fits on the first `samples` shapes, and scores on the next ones.
    pub(super) fn fit(lab: &Lab, samples: u64) -> Result<Self, Error> {
        let covariance = Covariance::measure(lab, samples)?;
        let order = least_predictable_first(&covariance.mean, lab.sampler.start);
        // An exact weight determines one voxel from the others.
        let size = Shape::VOXELS - usize::from(lab.sampler.law != Law::Practical);
        let ridge = ridge(samples);
        let entry = |i: usize, j: usize| {
            covariance.between(order[i], order[j]) + if i == j { ridge } else { 0.0 }
        };
        let factor = Cholesky::new(size, &entry, &lab.workers)?;

        let groups = lab.workers.map(0..HELD_OUT / LANES as u64, |group| {
            let mut vectors = vec![[0.0; LANES]; size];
            for lane in 0..LANES {
                let bits = lab.shape(samples + group * LANES as u64 + lane as u64)?.bits();
                for (vector, &voxel) in vectors.iter_mut().zip(&order) {
                    vector[lane] = f64::from(bits[voxel]) - covariance.mean[voxel];
                }
            }
            factor.solve(&mut vectors);
            let squares = |lane: usize| vectors.iter().map(|x| x[lane] * x[lane]).collect();
            Ok((0..LANES).map(squares).collect::<Vec<Vec<f64>>>())
        })?;
        Ok(Self {
            occupancy: covariance.mean,
            order,
            log_diagonal: factor.diagonal().map(f64::log2).collect(),
            squares: groups.into_iter().flatten().collect(),
        })
    }

    /// The coordinates that are unknown when nothing is guessed.
    pub(super) fn dimension(&self) -> usize {
        self.log_diagonal.len()
    }

    /// The gain in bits for each of the first `dimension` coordinates.
    pub(super) fn gain(&self, dimension: usize) -> Mean {
        let average = |values: &[f64]| values[..dimension].iter().sum::<f64>() / dimension as f64;
        let variances: Vec<f64> = self.squares.iter().map(|squares| average(squares)).collect();
        let variance = Mean::of(&variances);
        Mean {
            mean: -average(&self.log_diagonal) - variance.mean.log2() / 2.0,
            standard_error: variance.standard_error / variance.mean / (2.0 * LN_2),
        }
    }
}

fn least_predictable_first(occupancy: &[f64], start: Option<[usize; 3]>) -> Vec<usize> {
    let mut voxels: Vec<usize> = (0..Shape::VOXELS).collect();
    // Many voxels never vary in a sample. Of those, the nearest and farthest are the safest.
    if let Some(start) = start {
        let outwards = sorted_by(&voxels, |voxel| squared_distance(voxel, start) as f64);
        let places = sorted_by(&voxels, |place| place.abs_diff(Shape::WEIGHT) as f64);
        voxels = places.into_iter().map(|place| outwards[place]).collect();
    }
    sorted_by(&voxels, |voxel| (occupancy[voxel] - 0.5).abs())
}
