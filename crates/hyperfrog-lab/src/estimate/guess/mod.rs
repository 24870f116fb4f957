//! Guessing the start and the most predictable voxels, and reducing a lattice for the rest.
//!
//! The cost is the work of one reduction over the chance that the whole guess is right. Voxels go
//! together strongly, so that chance is far above the product of their own.

mod growth;
mod steering;

use hyperfrog::Shape;
use serde::Serialize;

use self::growth::Growth;
use self::steering::{PARTICLES, Steering};
use super::primal::{BITS_PER_BLOCK, Instance};
use super::whitening::{HELD_OUT, Whitening};
use crate::statistics::Mean;
use crate::{Error, Lab, Suite};

/// The numbers of voxels to guess. The steering for each begins from that of the one before.
const SIZES: [usize; 10] = [400, 800, 1200, 1600, 2000, 2400, 2600, 2800, 3000, 3200];
const LEARNING_RUNS: u64 = 4;
const RUNS: u64 = 8;
/// Fresh shapes among which the right guesses are simply counted, as a check.
pub(super) const COUNTED_SHAPES: u64 = 32_768;
pub(super) const STEERED_SHAPES: u64 = (SIZES.len() * PARTICLES) as u64 * (LEARNING_RUNS + RUNS);

/// The primal attack after guessing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Guessing {
    /// The start that is guessed: a corner, unless the laboratory fixes another.
    pub start: [usize; 3],
    /// −log2 of the share of shapes that have it.
    pub start_bits: f64,
    /// The shapes among which [`Guess::hits`] are counted.
    pub counted_samples: u64,
    /// A guess of each size, from none upwards. A size that no run got through is left out.
    pub guesses: Vec<Guess>,
}

/// Guessing that the most predictable voxels all have their likelier values.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// How many are guessed.
    pub voxels: usize,
    /// −log2 of the chance that all are right, given the start, by importance sampling.
    pub guess_bits: f64,
    /// The least that one of the independent runs gave.
    pub guess_bits_low: f64,
    /// The most, or `None` if a run found no such shape.
    pub guess_bits_high: Option<f64>,
    /// How often all were right among the counted shapes.
    pub hits: u64,
    /// log2 of the share of shapes for which start and guess are right. The attack fails on all
    /// others.
    pub key_share_log2: f64,
    /// The gain for each voxel that is left.
    pub gain: Mean,
    /// The cost for each KEM.
    pub keys: Vec<GuessCost>,
}

/// The cost of one guess against one KEM.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct GuessCost {
    /// The KEM.
    pub suite: Suite,
    /// The block size for the voxels that are left.
    pub block_size: u32,
    /// log2 of the work of one reduction.
    pub core_svp_bits: f64,
    /// log2 of that work over the chance of success.
    pub total_bits: f64,
    /// The same from the most hopeful run.
    pub total_bits_low: f64,
    /// The same from the least hopeful run.
    pub total_bits_high: Option<f64>,
}

impl Guessing {
    /// The guess with the lowest total against `suite`, and that cost.
    pub fn cheapest(&self, suite: Suite) -> Option<(&Guess, &GuessCost)> {
        self.costs(suite).min_by(|(_, a), (_, b)| a.total_bits.total_cmp(&b.total_bits))
    }

    pub(super) fn costs(&self, suite: Suite) -> impl Iterator<Item = (&Guess, &GuessCost)> {
        // A hybrid key holds a compact one.
        let suite = if suite == Suite::Hybrid { Suite::Compact } else { suite };
        self.guesses.iter().filter_map(move |guess| {
            Some((guess, guess.keys.iter().find(|cost| cost.suite == suite)?))
        })
    }
}

/// `lab` has a fixed start, and `fit` is of its first `samples` shapes.
pub(super) fn run(
    lab: &Lab,
    fit: &Whitening,
    samples: u64,
    start_bits: f64,
) -> Result<Guessing, Error> {
    let start = lab.sampler.start.expect("the caller fixes the start");
    // Each voxel with its likelier value, the most predictable first.
    let likely: Vec<(usize, bool)> =
        fit.order.iter().rev().map(|&voxel| (voxel, fit.occupancy[voxel] > 0.5)).collect();
    let first_counted = samples + HELD_OUT;
    let streaks = lab.workers.map(first_counted..first_counted + COUNTED_SHAPES, |index| {
        let bits = lab.shape(index)?.bits();
        Ok(likely.iter().take_while(|&&(voxel, value)| bits[voxel] == u8::from(value)).count())
    })?;
    let acceptance = lab.acceptance()?;

    let mut guesses = vec![Guess::new(fit, 0, &[1.0], COUNTED_SHAPES, start_bits)];
    let mut steering = Steering::new();
    for size in SIZES {
        let runs = probabilities(lab, &mut steering, &likely[..size], start)?;
        let runs: Vec<f64> = runs.iter().map(|run| (run / acceptance).min(1.0)).collect();
        if runs.iter().any(|&run| run > 0.0) {
            let hits = streaks.iter().filter(|&&streak| streak >= size).count() as u64;
            guesses.push(Guess::new(fit, size, &runs, hits, start_bits));
        }
    }
    Ok(Guessing { start, start_bits, counted_samples: COUNTED_SHAPES, guesses })
}

/// Independent estimates of the chance that a draw has these values and reaches the threshold.
fn probabilities(
    lab: &Lab,
    steering: &mut Steering,
    values: &[(usize, bool)],
    start: [usize; 3],
) -> Result<Vec<f64>, Error> {
    let mut guess = vec![None; Shape::VOXELS];
    for &(voxel, value) in values {
        guess[voxel] = Some(value);
    }
    let sprout = Growth::new(&guess, start);
    let generator = |number| lab.generator(&format!("guess {}", values.len()), number);
    for number in 0..LEARNING_RUNS {
        let run = steering.run(lab, &sprout, &mut generator(number))?;
        steering.learn_from(&run);
    }
    lab.workers.map(LEARNING_RUNS..LEARNING_RUNS + RUNS, |number| {
        Ok(steering.run(lab, &sprout, &mut generator(number))?.probability)
    })
}

impl Guess {
    fn new(fit: &Whitening, voxels: usize, runs: &[f64], hits: u64, start_bits: f64) -> Self {
        let bits = |probability: f64| probability.recip().log2();
        let guess_bits = bits(runs.iter().sum::<f64>() / runs.len() as f64);
        let guess_bits_low = bits(runs.iter().copied().fold(0.0, f64::max));
        let guess_bits_high = bits(runs.iter().copied().fold(1.0, f64::min));
        let guess_bits_high = guess_bits_high.is_finite().then_some(guess_bits_high);

        let dimension = fit.dimension() - voxels;
        let gain = fit.gain(dimension);
        let cost = |suite| {
            let block_size = Instance::key(suite, dimension, gain.mean).block_size();
            let core_svp_bits = BITS_PER_BLOCK * f64::from(block_size);
            let total = |guess_bits: f64| core_svp_bits + start_bits + guess_bits;
            GuessCost {
                suite,
                block_size,
                core_svp_bits,
                total_bits: total(guess_bits),
                total_bits_low: total(guess_bits_low),
                total_bits_high: guess_bits_high.map(total),
            }
        };
        Self {
            voxels,
            guess_bits,
            guess_bits_low,
            guess_bits_high,
            hits,
            key_share_log2: -(start_bits + guess_bits),
            gain,
            keys: vec![cost(Suite::Paper), cost(Suite::Compact)],
        }
    }
}

#[cfg(test)]
mod tests {
    use hyperfrog::Engine;

    use super::*;
    use crate::law::squared_distance;

    #[test]
    fn importance_sampling_agrees_with_counting() {
        const DRAWS: u64 = 30_000;
        let start = [0; 3];
        let lab = Lab::new([1; 32], Engine::default()).unwrap().with_grid(16, Some(start)).unwrap();
        // A full ball around the start, and nothing far from it.
        let values: Vec<(usize, bool)> = (0..Shape::VOXELS)
            .filter(|&voxel| !(55..430).contains(&squared_distance(voxel, start)))
            .map(|voxel| (voxel, squared_distance(voxel, start) < 55))
            .collect();
        let threshold = 2700;
        let is_hit = |index| {
            let shape = lab.shape(index)?;
            let bits = shape.bits();
            let agrees = values.iter().all(|&(voxel, value)| bits[voxel] == u8::from(value));
            Ok(agrees && shape.cycle_rank >= threshold)
        };
        let hits = lab.workers.map(0..DRAWS, is_hit).unwrap().iter().filter(|&&hit| hit).count();
        assert!((100..1000).contains(&hits), "{hits}");

        let lab = lab.with_law(crate::Law::Formal, threshold).unwrap();
        let runs = probabilities(&lab, &mut Steering::new(), &values, start).unwrap();
        let ratio = Mean::of(&runs).mean * DRAWS as f64 / hits as f64;
        assert!((0.75..1.33).contains(&ratio), "{ratio} of {hits}");
    }
}
