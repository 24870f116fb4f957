//! The selection step of sequential Monte Carlo.

use crate::law::{Generator, fraction};

/// Systematic resampling in place: copies of the heavy particles overwrite the dropped ones.
/// Returns the logarithm of the mean weight.
pub(crate) fn resample<T: Clone>(
    particles: &mut [T],
    log_weights: &[f64],
    generator: &mut Generator,
) -> f64 {
    let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
    let weights: Vec<f64> = log_weights.iter().map(|weight| (weight - largest).exp()).collect();
    let total: f64 = weights.iter().sum();
    let scale = weights.len() as f64 / total;
    let mut position = fraction(generator);
    let mut dropped = Vec::new();
    let mut copied = Vec::new();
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
    largest + (total / weights.len() as f64).ln()
}
