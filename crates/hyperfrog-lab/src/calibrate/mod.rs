//! The calibrated acceptance probability P(cycle rank ≥ τ), from a fixed number of draws.

mod predictor;
mod present;
mod rare;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use hyperfrog::{Miner, Shape};
use serde::Serialize;

use self::predictor::Predictor;
use crate::error::require;
use crate::lab::{Origin, check_reachable};
use crate::statistics::{Histogram, Moments, binomial_interval};
use crate::{Error, Finding, Lab, Law};

/// The settings of [`Lab::calibrate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibrate {
    /// The number of plain draws.
    pub samples: u64,
    /// The thresholds τ.
    pub thresholds: Vec<u32>,
    /// A mining budget for which to give the chance of a timeout.
    pub mine_ms: Option<u32>,
    /// The miner's speed. Without it, a budget makes this machine's real miner be timed, which
    /// is the one result that the seed does not determine.
    pub attempts_per_second: Option<f64>,
    /// Whether to estimate each probability by sequential Monte Carlo too.
    pub rare: bool,
    /// The shapes in each of those runs.
    pub particles: u32,
    /// The independent runs, from which the error bars come.
    pub runs: u32,
}

impl Calibrate {
    /// Plain sampling, without a budget.
    pub fn new(samples: u64, thresholds: &[u32]) -> Self {
        let thresholds = thresholds.to_vec();
        Self {
            samples,
            thresholds,
            mine_ms: None,
            attempts_per_second: None,
            rare: false,
            particles: 2000,
            runs: 16,
        }
    }

    /// How far the laboratory's progress counter will go.
    pub fn steps(&self) -> u64 {
        let each = if self.rare { u64::from(self.particles) * u64::from(self.runs) } else { 0 };
        self.samples.saturating_add(each.saturating_mul(self.thresholds.len() as u64))
    }
}

#[derive(Serialize)]
struct Calibration {
    #[serde(flatten)]
    origin: Origin,
    cycle_rank: Moments,
    weight: Moments,
    budget: Option<Budget>,
    thresholds: Vec<Threshold>,
    histogram: Histogram,
}

#[derive(Clone, Copy, Serialize)]
struct Budget {
    mine_ms: u32,
    attempts_per_second: f64,
    speed_is_measured: bool,
}

/// The figures come from the rare-event estimate where there is one, else from plain sampling.
#[derive(Serialize)]
struct Threshold {
    threshold: u32,
    acceptance: f64,
    ci_low: f64,
    ci_high: f64,
    method: &'static str,
    expected_attempts: Option<f64>,
    timeout_probability: Option<f64>,
    plain: Plain,
    rare: Option<rare::Estimate>,
}

#[derive(Serialize)]
struct Plain {
    hits: u64,
    acceptance: f64,
    ci_low: f64,
    ci_high: f64,
}

impl Lab {
    /// The distribution of the cycle rank, and the chance that one attempt reaches each threshold.
    pub fn calibrate(&self, settings: &Calibrate) -> Result<impl Finding + use<>, Error> {
        require(settings.samples > 0, "calibration needs at least one sample")?;
        settings.thresholds.iter().try_for_each(|&threshold| check_reachable(threshold))?;
        if settings.rare {
            let unconditioned = self.law == Law::Formal && self.min_cycle_rank == 0;
            require(
                unconditioned,
                "the rare-event estimator is for the formal law without a minimum cycle rank",
            )?;
            require(
                settings.runs >= 2 && settings.particles > 0,
                "error bars need at least two runs",
            )?;
        }
        let budget = settings.mine_ms.map(|mine_ms| self.budget(mine_ms, settings)).transpose()?;

        let (ranks, weights) = self.fold(
            0..settings.samples,
            <(Histogram, Histogram)>::default,
            |(ranks, weights), sample| {
                ranks.add(sample.cycle_rank as i32);
                weights.add(sample.voxels.len() as i32);
            },
            |left, right| (left.0.merged(right.0), left.1.merged(right.1)),
        );
        let predictor = settings.rare.then(|| Predictor::fit(self));
        let thresholds = settings.thresholds.iter().map(|&threshold| {
            let hits = ranks.at_least(threshold as i32);
            let (ci_low, ci_high) = binomial_interval(hits, settings.samples);
            let plain =
                Plain { hits, acceptance: hits as f64 / settings.samples as f64, ci_low, ci_high };
            let estimate = |predictor| {
                rare::estimate(self, predictor, threshold, settings.particles, settings.runs)
            };
            Threshold::new(threshold, plain, predictor.as_ref().map(estimate), budget)
        });
        Ok(Calibration {
            origin: self.origin(settings.samples),
            cycle_rank: ranks.moments(),
            weight: weights.moments(),
            budget,
            thresholds: thresholds.collect(),
            histogram: ranks,
        })
    }

    fn budget(&self, mine_ms: u32, settings: &Calibrate) -> Result<Budget, Error> {
        if let Some(attempts_per_second) = settings.attempts_per_second {
            let usable = attempts_per_second.is_finite() && attempts_per_second > 0.0;
            require(usable, "the attempts per second must be a positive number")?;
            return Ok(Budget { mine_ms, attempts_per_second, speed_is_measured: false });
        }
        require(
            self.law != Law::Uniform,
            "the uniform law has no miner to time; give its attempts per second",
        )?;
        let attempts = Arc::new(AtomicU64::new(0));
        let miner = if self.law == Law::Formal { Miner::formal() } else { Miner::practical() }
            .with_min_cycle_rank(Shape::MAX_CYCLE_RANK)
            .with_budget(Some(Duration::from_millis(250)))
            .with_progress(Arc::clone(&attempts));
        let start = Instant::now();
        // The threshold is out of reach, so the search uses its whole budget.
        let _ = miner.mine(&[0; 32], self.engine);
        let attempts_per_second =
            (attempts.load(Ordering::Relaxed) as f64 / start.elapsed().as_secs_f64()).round();
        Ok(Budget { mine_ms, attempts_per_second, speed_is_measured: true })
    }
}

impl Threshold {
    fn new(
        threshold: u32,
        plain: Plain,
        rare: Option<rare::Estimate>,
        budget: Option<Budget>,
    ) -> Self {
        let steered = rare
            .as_ref()
            .and_then(|rare| Some((rare.probability.min(1.0), rare.ci_low?, rare.ci_high?)));
        let (acceptance, ci_low, ci_high) =
            steered.unwrap_or((plain.acceptance, plain.ci_low, plain.ci_high));
        let timeout = |budget: Budget| match budget.mine_ms {
            // No limit.
            0 => 0.0,
            mine_ms => {
                let attempts = (budget.attempts_per_second * f64::from(mine_ms) / 1e3).max(1.0);
                (attempts * (-acceptance).ln_1p()).exp()
            }
        };
        Self {
            threshold,
            acceptance,
            ci_low,
            ci_high,
            method: if steered.is_some() { "sequential Monte Carlo" } else { "plain" },
            expected_attempts: (acceptance > 0.0).then(|| acceptance.recip()),
            timeout_probability: budget.map(timeout),
            plain,
            rare,
        }
    }
}
