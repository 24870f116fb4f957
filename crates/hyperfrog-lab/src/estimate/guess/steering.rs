//! The probability that a whole guess is right, by importance sampling with resampling.
//!
//! A population of shapes grows in stages. After each, a shape is copied or dropped according to
//! its weight and to a forecast of the weight still to come. The product of the mean weights is an
//! unbiased estimate for any rates and forecasts. Those only decide the variance, and are learnt
//! from runs that the estimate does not use: rates by cross-entropy, forecasts by regression.

use hyperfrog::Shape;

use super::growth::{CLASSES, FEATURES, Features, Growth, Rates, Stage};
use crate::law::Generator;
use crate::least_squares::{LeastSquares, predict};
use crate::resample::resample;
use crate::{Error, Lab};

const STAGES: usize = 32;
pub(super) const PARTICLES: usize = 500;
/// Keeps the rate of a class that is seldom picked from jumping.
const PRIOR_PICKS: f64 = 0.3;
/// Rates are learnt from at least this share of the particles, in effect.
const MIN_EFFECTIVE_SHARE: f64 = 0.2;
const FORECAST_RIDGE: f64 = 0.1;

pub(super) struct Steering {
    rates: [Rates; STAGES],
    /// Before each stage, the logarithm of the weight to come, up to a constant. The first and
    /// the last stay zero, so that the forecasts cancel over a run.
    forecasts: [Features; STAGES + 1],
}

/// One particle in one stage.
struct Step {
    before: Features,
    after: Features,
    stage: Stage,
}

pub(super) struct Run {
    /// The chance that a draw agrees with the guess and reaches the threshold.
    pub(super) probability: f64,
    /// For each stage, the particles that survived it.
    history: Vec<Vec<Step>>,
}

impl Steering {
    pub(super) fn new() -> Self {
        Self { rates: [[1.0; CLASSES]; STAGES], forecasts: [[0.0; FEATURES]; STAGES + 1] }
    }

    pub(super) fn run(
        &self,
        lab: &Lab,
        sprout: &Growth,
        generator: &mut Generator,
    ) -> Result<Run, Error> {
        let mut particles = vec![sprout.clone(); PARTICLES];
        let mut log_probability = 0.0;
        let mut history = Vec::new();
        for (number, rates) in self.rates.iter().enumerate() {
            lab.workers.check()?;
            let advance = |particle: &mut Growth| {
                let before = particle.features();
                let stage = particle.grow(Shape::WEIGHT / STAGES, rates, generator);
                Step { before, after: particle.features(), stage }
            };
            let mut steps: Vec<Step> = particles.iter_mut().map(advance).collect();
            let log_weights: Vec<f64> =
                steps.iter().map(|step| self.log_weight(number, step)).collect();
            steps.retain(|step| step.stage.log_weight.is_finite());
            if steps.is_empty() {
                return Ok(Run { probability: 0.0, history });
            }
            log_probability += resample(&mut particles, &log_weights, generator);
            history.push(steps);
        }
        lab.workers.advance(PARTICLES as u64);
        let accepted = particles.iter().filter(|shape| shape.cycle_rank() >= lab.min_cycle_rank);
        let probability = log_probability.exp() * accepted.count() as f64 / PARTICLES as f64;
        Ok(Run { probability, history })
    }

    /// Goes backwards, as each stage's forecast builds on the next one's.
    pub(super) fn learn_from(&mut self, run: &Run) {
        for (number, steps) in run.history.iter().enumerate().rev() {
            if number > 0 {
                self.forecasts[number] = self.fit_forecast(number, steps);
            }
            let weights = tempered(steps.iter().map(|s| self.log_weight(number, s)).collect());
            for class in 0..CLASSES {
                let mut picks = PRIOR_PICKS;
                let mut expected = PRIOR_PICKS;
                for (step, weight) in steps.iter().zip(&weights) {
                    picks += weight * step.stage.picks[class];
                    expected += weight * step.stage.expected_picks[class];
                }
                self.rates[number][class] *= picks / expected;
            }
        }
    }

    /// The weight of a step, and that forecast after it.
    fn log_outlook(&self, number: usize, step: &Step) -> f64 {
        step.stage.log_weight + predict(&self.forecasts[number + 1], &step.after)
    }

    /// The same, over what was forecast before it.
    fn log_weight(&self, number: usize, step: &Step) -> f64 {
        self.log_outlook(number, step) - predict(&self.forecasts[number], &step.before)
    }

    fn fit_forecast(&self, number: usize, steps: &[Step]) -> Features {
        let share = 1.0 / steps.len() as f64;
        let mean: Features =
            std::array::from_fn(|i| share * steps.iter().map(|step| step.before[i]).sum::<f64>());
        let mut regression = LeastSquares::new(FORECAST_RIDGE);
        for step in steps {
            let centred = std::array::from_fn(|i| step.before[i] - mean[i]);
            regression.add(&centred, self.log_outlook(number, step), share);
        }
        regression.solve()
    }
}

/// Weights that sum to 1, flattened until enough of them count.
fn tempered(log_weights: Vec<f64>) -> Vec<f64> {
    let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
    let mut power = 1.0;
    loop {
        let weights = log_weights.iter().map(|weight| (power * (weight - largest)).exp());
        let total: f64 = weights.clone().sum();
        let weights: Vec<f64> = weights.map(|weight| weight / total).collect();
        let effective = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
        if effective >= MIN_EFFECTIVE_SHARE * weights.len() as f64 || power < 1e-6 {
            return weights;
        }
        power *= 0.8;
    }
}
