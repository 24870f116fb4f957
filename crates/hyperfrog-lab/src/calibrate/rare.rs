//! Tail probabilities of the formal law by sequential Monte Carlo.
//!
//! A population of shapes grows in stages. After each, a shape is copied or dropped according to
//! `exp(β · change in its predicted final rank)`, which steers the population towards rank τ.
//! The product of the mean weights, times the share that reaches τ with its weight undone, is an
//! unbiased estimate for any β and any predictor. Those two only decide the variance, and are
//! fitted on draws that the estimate does not use.

use hyperfrog::Shape;
use rand_xoshiro::rand_core::Rng;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::predictor::{Particle, Predictor, STAGES};
use crate::Lab;
use crate::law::Generator;

/// The strongest steering. Past it, few ancestors survive and the estimate is of no use.
const MAX_TILT: f64 = 0.4;
const TUNING_STEPS: u64 = 7;
const TUNING_PARTICLES: usize = 200;

#[derive(Clone, Serialize)]
pub(super) struct Estimate {
    pub(super) probability: f64,
    pub(super) standard_error: f64,
    /// A 95% Student interval over the runs. `None` when no run reached the threshold.
    pub(super) ci_low: Option<f64>,
    pub(super) ci_high: Option<f64>,
    tilt: f64,
    particles: u32,
    runs: Vec<f64>,
}

pub(super) fn estimate(
    lab: &Lab,
    predictor: &Predictor,
    threshold: u32,
    particles: u32,
    runs: u32,
) -> Estimate {
    let tilt = tune(lab, predictor, threshold);
    let purpose = format!("rare run {threshold}");
    let runs = lab.map(0..runs.into(), |run| {
        let (log_mean_weight, ranks) =
            steer(predictor, tilt, particles as usize, &mut lab.generator(&purpose, run));
        lab.advance(particles.into());
        let reached = ranks.iter().filter(|&&rank| rank >= threshold.into());
        reached.fold(0.0, |sum, rank| sum + (log_mean_weight - tilt * rank).exp())
            / f64::from(particles)
    });
    let count = runs.len() as f64;
    let probability = runs.iter().sum::<f64>() / count;
    let variance = runs.iter().map(|run| (run - probability).powi(2)).sum::<f64>() / (count - 1.0);
    let standard_error = (variance / count).sqrt();
    let student = StudentsT::new(0.0, 1.0, count - 1.0).expect("there are at least two runs");
    let reach = (probability > 0.0).then(|| student.inverse_cdf(0.975) * standard_error);
    let ci_low = reach.map(|reach| (probability - reach).max(0.0));
    let ci_high = reach.map(|reach| (probability + reach).min(1.0));
    Estimate { probability, standard_error, ci_low, ci_high, tilt, particles, runs }
}

/// The tilt under which the population's mean rank is about `threshold`, by bisection.
fn tune(lab: &Lab, predictor: &Predictor, threshold: u32) -> f64 {
    let (mut low, mut high) = (0.0, MAX_TILT);
    for step in 0..TUNING_STEPS {
        let tilt = f64::midpoint(low, high);
        let pilots = lab.map(4 * step..4 * step + 4, |pilot| {
            steer(predictor, tilt, TUNING_PARTICLES, &mut lab.generator("rare tuning", pilot)).1
        });
        let ranks = pilots.concat();
        let mean = ranks.iter().sum::<f64>() / ranks.len() as f64;
        *if mean < threshold.into() { &mut low } else { &mut high } = tilt;
    }
    low
}

/// One run: the logarithm of the estimate of `E[exp(tilt · rank)]`, and the final ranks.
fn steer(
    predictor: &Predictor,
    tilt: f64,
    count: usize,
    generator: &mut Generator,
) -> (f64, Vec<f64>) {
    let mut particles: Vec<(Particle, f64)> =
        (0..count).map(|_| (Particle::new(generator), 0.0)).collect();
    let mut log_mean_weight = 0.0;
    for stage in 0..STAGES {
        let advance = |(particle, predicted): &mut (Particle, f64)| {
            particle.grow(Shape::WEIGHT / STAGES, generator);
            let before = std::mem::replace(predicted, predictor.final_rank(stage, particle));
            tilt * (*predicted - before)
        };
        let log_weights: Vec<f64> = particles.iter_mut().map(advance).collect();
        let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
        let weights: Vec<f64> = log_weights.iter().map(|weight| (weight - largest).exp()).collect();
        log_mean_weight += largest + (weights.iter().sum::<f64>() / count as f64).ln();
        resample(&mut particles, &weights, generator);
    }
    // After the last stage, the prediction is the rank itself.
    (log_mean_weight, particles.iter().map(|(_, rank)| *rank).collect())
}

/// Systematic resampling in place: copies of the heavy particles overwrite the dropped ones.
fn resample<T: Clone>(particles: &mut [T], weights: &[f64], generator: &mut Generator) {
    let scale = weights.len() as f64 / weights.iter().sum::<f64>();
    let mut position = (generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
    let (mut dropped, mut copied) = (Vec::new(), Vec::new());
    for (index, weight) in weights.iter().enumerate() {
        position += weight * scale;
        match position as usize {
            0 => dropped.push(index),
            offspring => copied.extend(std::iter::repeat_n(index, offspring - 1)),
        }
        position = position.fract();
    }
    for (target, source) in dropped.into_iter().zip(copied) {
        particles[target] = particles[source].clone();
    }
}
