//! How long an experiment will take, before it starts.

use std::fmt;
use std::time::Instant;

use serde::Serialize;

use crate::law::{SIDE, Sampler};
use crate::statistics::sorted_by;
use crate::{Calibrate, Error, Estimate, Lab, Law, NoiseSuite, Suite};

// The rough cost of each kind of work, in draws of a formal shape by the fast sampler.
const STRUCTURE_OF_SHAPE: f64 = 10.0;
const PAIRS_OF_SHAPE: f64 = 0.5;
const WHITENING: f64 = 100_000.0;
const STEERED_FOR_RANK: f64 = 2.0;
const STEERED_FOR_GUESS: f64 = 12.0;
const REAL_ATTEMPT: f64 = 20.0;
const PAPER_ROUND_TRIP: f64 = 4000.0;
const COMPACT_ROUND_TRIP: f64 = 400.0;

/// An experiment with its size, for [`Lab::forecast`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Job<'a> {
    /// Drawing or exporting this many shapes.
    Sample(u64),
    /// [`Lab::calibrate`].
    Calibrate(&'a Calibrate),
    /// [`Lab::structure`] with this many samples.
    Structure(u64),
    /// [`Lab::noise`] with this many ciphertexts.
    Noise(NoiseSuite, u64),
    /// [`Lab::estimate`].
    Estimate(&'a Estimate),
}

/// The size of a job. It displays as a phrase, such as "about 3 hours".
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// How far the progress counter will go.
    pub steps: u64,
    /// About how many draws it takes to get one shape that reaches the threshold.
    pub draws_per_shape: f64,
    /// The time on this machine, to within a factor of two or so.
    pub seconds: f64,
}

impl Lab {
    /// Sizes up a job, with the draws that the threshold will reject. It takes milliseconds.
    ///
    /// # Errors
    /// If the job would be refused for its [`Calibrate`] or [`Estimate`] settings.
    pub fn forecast(&self, job: Job<'_>) -> Result<Forecast, Error> {
        let unit = self.seconds_per_draw(&Sampler::new(Law::Formal, SIDE, None)?);
        let shape = self.draws_per_shape * self.seconds_per_draw(&self.sampler);
        let (steps, work) = match job {
            Job::Sample(samples) => (samples, samples as f64 * shape),
            Job::Calibrate(settings) => {
                self.check_calibration(settings)?;
                let steered = settings.steered_shapes() * STEERED_FOR_RANK * unit;
                (settings.steps(), settings.samples as f64 * shape + steered)
            }
            Job::Structure(samples) => {
                let each = shape + STRUCTURE_OF_SHAPE * unit;
                (Self::structure_steps(samples), samples as f64 * each)
            }
            Job::Noise(suite, ciphertexts) => {
                let (shapes, round_trip) = match suite {
                    NoiseSuite::Paper => (Suite::Paper.shapes(), PAPER_ROUND_TRIP),
                    NoiseSuite::Compact => (Suite::Compact.shapes(), COMPACT_ROUND_TRIP),
                };
                let mining = f64::from(shapes) * self.draws_per_shape * REAL_ATTEMPT;
                (ciphertexts, ciphertexts as f64 * (mining + round_trip) * unit)
            }
            Job::Estimate(settings) => {
                self.check_estimate(settings)?;
                let load = self.estimate_workload(settings);
                let plain = load.plain_shapes as f64 * (shape + PAIRS_OF_SHAPE * unit);
                let steered = load.steered_shapes as f64 * STEERED_FOR_GUESS * unit;
                let fitting = load.fits as f64 * WHITENING * unit;
                (load.plain_shapes + load.steered_shapes, plain + steered + fitting)
            }
        };
        let cores = self.engine.with_threads(0).threads();
        let seconds = work / self.workers.threads.min(cores) as f64;
        Ok(Forecast { steps, draws_per_shape: self.draws_per_shape, seconds })
    }

    /// The median, which other programs' turns on the processor do not disturb.
    fn seconds_per_draw(&self, sampler: &Sampler) -> f64 {
        let time = |index| {
            let start = Instant::now();
            std::hint::black_box(sampler.draw(&mut self.generator("forecast", index)));
            start.elapsed().as_secs_f64()
        };
        let times: Vec<f64> = (0..31).map(time).collect();
        sorted_by(&times, |time| time)[times.len() / 2]
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units =
            [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0)];
        let fitting = units.into_iter().find(|(_, length)| self.seconds >= 1.5 * length);
        let (unit, length) = fitting.unwrap_or(("seconds", 1.0));
        write!(f, "about {:.0} {unit}", self.seconds / length)
    }
}
