//! Tail probabilities of the formal law by sequential Monte Carlo.
//!
//! A population of shapes grows in stages. After each, a shape is copied or dropped according to
//! `exp(β · change in its predicted final rank)`, which steers the population towards rank τ.
//! The product of the mean weights, times the share that reaches τ with its weight undone, is an
//! unbiased estimate for any β and any predictor. Those two only decide the variance, and are
//! fitted on draws that the estimate does not use.

use hyperfrog::Shape;
use serde::Serialize;

use super::predictor::{Particle, Predictor, STAGES};
use crate::law::Generator;
use crate::resample::resample;
use crate::statistics::{Mean, student_factor};
use crate::{Error, Lab};

/// The strongest steering. Past it, few ancestors survive and the estimate is of no use.
const MAX_TILT: f64 = 0.4;
const TUNING_STEPS: u64 = 7;
const TUNING_RUNS: u64 = 4;
const TUNING_PARTICLES: u32 = 200;
/// The shapes that are grown to tune the steering for one threshold.
pub(super) const TUNING_SHAPES: u64 = TUNING_STEPS * TUNING_RUNS * TUNING_PARTICLES as u64;

/// The chance of reaching a threshold, by sequential Monte Carlo.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RareEstimate {
    /// The mean of the runs.
    pub probability: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The low end of a 95% Student interval. `None` when no run reached the threshold.
    pub ci_low: Option<f64>,
    /// The high end.
    pub ci_high: Option<f64>,
    /// How strongly shapes were steered, for each unit of rank.
    pub tilt: f64,
    /// The shapes in each run.
    pub particles: u32,
    /// Each run's estimate.
    pub runs: Vec<f64>,
}

/// A steered population at its end.
struct Run {
    /// The logarithm of the estimate of `E[exp(tilt · rank)]`.
    log_mean_weight: f64,
    ranks: Vec<f64>,
}

pub(super) fn estimate(
    lab: &Lab,
    predictor: &Predictor,
    threshold: u32,
    particles: u32,
    runs: u32,
) -> Result<RareEstimate, Error> {
    let tilt = tune(lab, predictor, threshold)?;
    let purpose = format!("rare run {threshold}");
    let runs = lab.workers.map(0..runs.into(), |number| {
        let run = steer(lab, predictor, tilt, particles, &mut lab.generator(&purpose, number))?;
        lab.workers.advance(particles.into());
        let reached = run.ranks.iter().filter(|&&rank| rank >= threshold.into());
        let total = reached.fold(0.0, |sum, rank| sum + (run.log_mean_weight - tilt * rank).exp());
        Ok(total / f64::from(particles))
    })?;
    let Mean { mean: probability, standard_error } = Mean::of(&runs);
    let reach = (probability > 0.0).then(|| student_factor(runs.len()) * standard_error);
    let ci_low = reach.map(|reach| (probability - reach).clamp(0.0, 1.0));
    let ci_high = reach.map(|reach| (probability + reach).min(1.0));
    Ok(RareEstimate { probability, standard_error, ci_low, ci_high, tilt, particles, runs })
}

/// The tilt under which the population's mean rank is about `threshold`, by bisection.
fn tune(lab: &Lab, predictor: &Predictor, threshold: u32) -> Result<f64, Error> {
    let mut low = 0.0;
    let mut high = MAX_TILT;
    for step in 0..TUNING_STEPS {
        let tilt = f64::midpoint(low, high);
        let pilots = lab.workers.map(TUNING_RUNS * step..TUNING_RUNS * (step + 1), |number| {
            let generator = &mut lab.generator("rare tuning", number);
            Ok(steer(lab, predictor, tilt, TUNING_PARTICLES, generator)?.ranks)
        })?;
        if Mean::of(&pilots.concat()).mean < threshold.into() {
            low = tilt;
        } else {
            high = tilt;
        }
    }
    Ok(low)
}

fn steer(
    lab: &Lab,
    predictor: &Predictor,
    tilt: f64,
    count: u32,
    generator: &mut Generator,
) -> Result<Run, Error> {
    // Each particle goes with its latest prediction.
    let mut particles: Vec<(Particle, f64)> =
        (0..count).map(|_| (Particle::new(lab, generator), 0.0)).collect();
    let mut log_mean_weight = 0.0;
    for stage in 0..STAGES {
        lab.workers.check()?;
        let advance = |(particle, predicted): &mut (Particle, f64)| {
            particle.grow(Shape::WEIGHT / STAGES, generator);
            let before = std::mem::replace(predicted, predictor.final_rank(stage, particle));
            tilt * (*predicted - before)
        };
        let log_weights: Vec<f64> = particles.iter_mut().map(advance).collect();
        log_mean_weight += resample(&mut particles, &log_weights, generator);
    }
    // After the last stage, the prediction is the rank itself.
    Ok(Run { log_mean_weight, ranks: particles.iter().map(|(_, rank)| *rank).collect() })
}
