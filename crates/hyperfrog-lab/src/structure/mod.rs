//! What an attacker knows about a secret before seeing the key, beside the same for the control.
//!
//! Whatever is fitted is fitted on the first half of the shapes, and scored on the second.

mod components;
mod entropy;
mod pairs;
mod present;

use hyperfrog::Shape;
use serde::Serialize;
use statrs::function::factorial::ln_binomial;

use self::components::Directions;
use self::pairs::AtDistance;
use crate::error::require;
use crate::lab::Origin;
use crate::law::{Sample, coordinates};
use crate::statistics::Sums;
use crate::{Error, Finding, Lab};

const MIN_SAMPLES: u64 = 40;
/// More shapes than this improve the principal directions too little to be worth their passes.
const MAX_COMPONENT_SAMPLES: u64 = 10_000;

#[derive(Serialize)]
struct Structure {
    #[serde(flatten)]
    origin: Origin,
    #[serde(flatten)]
    law: Profile,
    control: Profile,
    /// log2 of the number of vectors of weight 2048.
    uniform_entropy_bits: f64,
}

#[derive(Serialize)]
struct Profile {
    occupancy: Occupancy,
    by_distance: Vec<AtDistance>,
    /// Each leading component's share of the variance.
    principal_components: Vec<f64>,
    /// Voxels of 4096 that are right when each is guessed as it most often is.
    best_guess: Mean,
    /// The same for guessing the half of the grid that is nearest to the start voxel.
    best_guess_given_start: Mean,
    entropy_upper_bound_bits: Mean,
    #[serde(skip)]
    loadings: Vec<Vec<f64>>,
}

#[derive(Serialize)]
struct Occupancy {
    corner: f64,
    centre: f64,
    /// In index order: x + 16y + 256z.
    voxels: Vec<f64>,
}

#[derive(Serialize)]
struct Mean {
    mean: f64,
    standard_error: f64,
}

/// The sums of one held-out shape's scores: two guesses, the code length, then the projections.
type Scores = [Sums; 3 + components::COUNT];

impl Lab {
    /// Occupancy, correlation, principal components, guessing and entropy, from `samples` shapes.
    pub fn structure(&self, samples: u64) -> Result<impl Finding + use<>, Error> {
        require(
            samples >= MIN_SAMPLES,
            format!("fitting and scoring need at least {MIN_SAMPLES} samples"),
        )?;
        Ok(Structure {
            origin: self.origin(samples),
            law: self.profile(samples),
            control: self.control().profile(samples),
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

    fn profile(&self, samples: u64) -> Profile {
        let half = samples / 2;
        let (counts, contexts) = self.fold(
            0..half,
            || (pairs::Counts::new(), entropy::Counts::new()),
            |(counts, contexts), sample| {
                counts.add(sample);
                contexts.add(&sample.bits());
            },
            |left, right| (left.0.merged(right.0), left.1.merged(right.1)),
        );
        let guess: Vec<u8> =
            counts.occupancy().iter().map(|&share| u8::from(share > 0.5)).collect();
        let model = contexts.into_model();
        let directions = Directions::fit(self, 0..half.min(MAX_COMPONENT_SAMPLES));

        let (held_out, scores) = self.fold(
            half..samples,
            || (pairs::Counts::new(), Scores::default()),
            |(counts, scores), sample| {
                counts.add(sample);
                let bits = sample.bits();
                let first = [
                    matches(&guess, &bits),
                    matches(&ball_around_start(sample), &bits),
                    model.code_length(&bits),
                ];
                let all = first.into_iter().chain(directions.project(sample).map(i64::from));
                scores.iter_mut().zip(all).for_each(|(sums, score)| sums.add(score));
            },
            |left, right| {
                (left.0.merged(right.0), std::array::from_fn(|i| left.1[i].merged(right.1[i])))
            },
        );
        let counts = counts.merged(held_out);
        let voxels = counts.occupancy();
        let total_variance: f64 = voxels.iter().map(|p| p * (1.0 - p)).sum();
        let share = |sums: &Sums| Directions::unscaled(sums.variance()) / total_variance;
        let mut components: Vec<_> = scores[3..].iter().map(share).enumerate().collect();
        components.sort_by(|a, b| b.1.total_cmp(&a.1));

        let mean = |sums: Sums, unit: f64| Mean {
            mean: unit * sums.mean(),
            standard_error: unit * sums.standard_error(),
        };
        Profile {
            occupancy: Occupancy {
                corner: symmetric_mean(&voxels, 0),
                centre: symmetric_mean(&voxels, 7),
                voxels,
            },
            by_distance: counts.by_distance(),
            principal_components: components.iter().map(|(_, share)| *share).collect(),
            best_guess: mean(scores[0], 1.0),
            best_guess_given_start: mean(scores[1], 1.0),
            entropy_upper_bound_bits: mean(scores[2], entropy::UNIT),
            loadings: components.iter().map(|(k, _)| directions.loadings(*k)).collect(),
        }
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
