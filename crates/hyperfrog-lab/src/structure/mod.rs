//! What an attacker knows about a secret before seeing the key, beside the same for the control.
//!
//! Whatever is fitted is fitted on the first half of the shapes, and scored on the second.

mod components;
mod entropy;
mod pairs;
mod present;

use std::borrow::Cow;

use hyperfrog::Shape;
use serde::Serialize;
use statrs::function::factorial::ln_binomial;

use self::components::Directions;
pub use self::pairs::AtDistance;
use crate::error::require;
use crate::finding::Origin;
use crate::law::{SIDE, Sample, Sampler, coordinates};
use crate::statistics::{Mean, Sums, sorted_by};
use crate::{Error, Lab, Law};

const MIN_SAMPLES: u64 = 40;
/// More shapes than this improve the principal directions too little to be worth their memory.
const MAX_COMPONENT_SAMPLES: u64 = 10_000;

/// The result of [`Lab::structure`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Structure {
    /// The shapes.
    #[serde(flatten)]
    pub origin: Origin,
    /// Their structure.
    #[serde(flatten)]
    pub profile: Profile,
    /// The same for uniform vectors of weight 2048, which have none.
    pub control: Profile,
    /// log2 of the number of vectors of weight 2048.
    pub uniform_entropy_bits: f64,
}

/// The structure of one law.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// How often voxels are occupied.
    pub occupancy: Occupancy,
    /// Pairs of voxels, at distances 1 to 15.
    pub by_distance: Vec<AtDistance>,
    /// Each leading component's share of the variance.
    pub principal_components: Vec<f64>,
    /// Voxels of 4096 that are right when each is guessed as it most often is.
    pub best_guess: Mean,
    /// The same for guessing the half of the grid that is nearest to the start voxel.
    pub best_guess_given_start: Mean,
    /// The code length of a model that predicts each voxel from those before it.
    pub entropy_upper_bound_bits: Mean,
    #[serde(skip)]
    loadings: Vec<Vec<f64>>,
}

/// The share of shapes that hold a voxel.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occupancy {
    /// The mean of the eight corners.
    pub corner: f64,
    /// The mean of the eight voxels in the middle.
    pub centre: f64,
    /// Of each voxel, in index order: x + 16y + 256z.
    pub voxels: Vec<f64>,
}

/// What is fitted on the first half of the shapes.
struct Fit {
    /// Each voxel's likelier value.
    guess: Vec<u8>,
    model: entropy::Model,
    directions: Directions,
}

/// How the fit does on the second half.
#[derive(Default)]
struct Scores {
    guess: Sums,
    guess_given_start: Sums,
    code_length: Sums,
    projections: [Sums; components::COUNT],
}

impl Scores {
    fn add(&mut self, fit: &Fit, sample: &Sample) {
        let bits = sample.bits();
        self.guess.add(matches(&fit.guess, &bits));
        self.guess_given_start.add(matches(&ball_around_start(sample), &bits));
        self.code_length.add(fit.model.code_length(&bits));
        for (sums, projection) in self.projections.iter_mut().zip(fit.directions.project(sample)) {
            sums.add(projection.into());
        }
    }

    fn merged(self, other: Self) -> Self {
        Self {
            guess: self.guess.merged(other.guess),
            guess_given_start: self.guess_given_start.merged(other.guess_given_start),
            code_length: self.code_length.merged(other.code_length),
            projections: std::array::from_fn(|k| self.projections[k].merged(other.projections[k])),
        }
    }
}

impl Lab {
    /// Occupancy, correlation, principal components, guessing and entropy, from `samples` shapes.
    ///
    /// # Errors
    /// If there are fewer than 40 samples, the grid is not the full one, or on cancellation.
    pub fn structure(&self, samples: u64) -> Result<Structure, Error> {
        self.require_full_grid("the structure experiment")?;
        require(
            samples >= MIN_SAMPLES,
            format!("fitting and scoring need at least {MIN_SAMPLES} samples"),
        )?;
        let control = self.clone().with_sampler(Sampler::new(Law::Uniform, SIDE, None)?, 0)?;
        Ok(Structure {
            origin: self.origin(samples),
            profile: self.profile(samples)?,
            control: control.profile(samples)?,
            uniform_entropy_bits: ln_binomial(Shape::VOXELS as u64, Shape::WEIGHT as u64)
                / 2f64.ln(),
        })
    }

    /// How far the progress counter goes in [`structure`](Self::structure).
    pub fn structure_steps(samples: u64) -> u64 {
        samples
            .saturating_add(components::PASSES * (samples / 2).min(MAX_COMPONENT_SAMPLES))
            .saturating_mul(2)
    }

    /// The fit on the first `count` shapes, and their pairs.
    fn fit_structure(&self, count: u64) -> Result<(Fit, pairs::Counts), Error> {
        let kept = self.shapes(0..count.min(MAX_COMPONENT_SAMPLES))?;
        let (counts, contexts) = self.workers.fold(
            0..count,
            || (pairs::Counts::new(), entropy::Counts::new()),
            |(counts, contexts), index| {
                let sample = match kept.get(index as usize) {
                    Some(sample) => Cow::Borrowed(sample),
                    None => Cow::Owned(self.shape(index)?),
                };
                counts.add(&sample);
                contexts.add(&sample.bits());
                Ok(())
            },
            |left, right| (left.0.merged(right.0), left.1.merged(right.1)),
        )?;
        let fit = Fit {
            guess: counts.occupancy().iter().map(|&share| u8::from(share > 0.5)).collect(),
            model: contexts.into_model(),
            directions: Directions::fit(self, &kept)?,
        };
        Ok((fit, counts))
    }

    fn profile(&self, samples: u64) -> Result<Profile, Error> {
        let (fit, counts) = self.fit_structure(samples / 2)?;
        let (held_out, scores) = self.workers.fold(
            samples / 2..samples,
            || (pairs::Counts::new(), Scores::default()),
            |(counts, scores), index| {
                let sample = self.shape(index)?;
                counts.add(&sample);
                scores.add(&fit, &sample);
                Ok(())
            },
            |left, right| (left.0.merged(right.0), left.1.merged(right.1)),
        )?;
        let counts = counts.merged(held_out);
        let voxels = counts.occupancy();
        let total_variance: f64 = voxels.iter().map(|p| p * (1.0 - p)).sum();
        let shares =
            scores.projections.map(|sums| Directions::unscaled(sums.variance()) / total_variance);
        let largest_first = sorted_by(&Vec::from_iter(0..shares.len()), |k| -shares[k]);

        Ok(Profile {
            occupancy: Occupancy {
                corner: symmetric_mean(&voxels, 0),
                centre: symmetric_mean(&voxels, 7),
                voxels,
            },
            by_distance: counts.by_distance(),
            principal_components: largest_first.iter().map(|&k| shares[k]).collect(),
            best_guess: scores.guess.in_units_of(1.0),
            best_guess_given_start: scores.guess_given_start.in_units_of(1.0),
            entropy_upper_bound_bits: scores.code_length.in_units_of(entropy::UNIT),
            loadings: largest_first.iter().map(|&k| fit.directions.loadings(k)).collect(),
        })
    }
}

fn matches(guess: &[u8], bits: &[u8]) -> i64 {
    guess.iter().zip(bits).filter(|(guess, bit)| guess == bit).count() as i64
}

/// The smallest ball around the first voxel that holds half of the grid.
fn ball_around_start(sample: &Sample) -> Vec<u8> {
    let start = coordinates(sample.voxels.first().copied().unwrap_or_default());
    let distance = |voxel| coordinates(voxel).iter().zip(start).map(|(c, s)| (c - s).pow(2)).sum();
    let distances: Vec<i32> = (0..Shape::VOXELS as u16).map(distance).collect();
    let radius = *distances.clone().select_nth_unstable(Shape::WEIGHT - 1).1;
    distances.iter().map(|&distance| u8::from(distance <= radius)).collect()
}

/// The mean over the eight voxels whose coordinates are all `depth` from a wall.
fn symmetric_mean(voxels: &[f64], depth: i32) -> f64 {
    let at_depth = |voxel: &u16| coordinates(*voxel).iter().all(|&c| c.min(15 - c) == depth);
    (0..Shape::VOXELS as u16).filter(at_depth).map(|voxel| voxels[usize::from(voxel)]).sum::<f64>()
        / 8.0
}
