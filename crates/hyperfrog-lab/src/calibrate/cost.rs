//! From the chance of one attempt to what a whole key costs the miner.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use hyperfrog::{Miner, Shape};
use serde::Serialize;

use crate::error::require;
use crate::law::SIDE;
use crate::{Error, Lab, Law};

/// A probability and its 95% interval. An estimate of zero means that nothing was seen.
#[derive(Clone, Copy)]
pub(super) struct Chance {
    pub(super) estimate: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

/// The time that the miner has for a key, and its speed.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Budget {
    /// Milliseconds, where 0 means no limit.
    pub mine_ms: u32,
    /// The miner's speed.
    pub attempts_per_second: f64,
    /// Whether that speed was measured on the real miner, rather than given.
    pub speed_is_measured: bool,
}

/// What one key costs the miner, with 95% intervals. Without a hit there are no estimates, and the
/// intervals say all that is known.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MiningCost {
    /// The mean number of attempts for all shapes of a key.
    pub expected_attempts: Option<f64>,
    /// The low end of its interval.
    pub expected_attempts_ci_low: f64,
    /// The high end, or `None` if the interval has no end.
    pub expected_attempts_ci_high: Option<f64>,
    /// The chance that the budget ends first. All three are `None` without a budget.
    pub timeout_probability: Option<f64>,
    /// The low end of its interval.
    pub timeout_probability_ci_low: Option<f64>,
    /// The high end.
    pub timeout_probability_ci_high: Option<f64>,
}

impl MiningCost {
    pub(super) fn new(acceptance: Chance, shapes: u32, budget: Option<Budget>) -> Self {
        let attempts = |chance: f64| (chance > 0.0).then(|| f64::from(shapes) / chance);
        let timeout = |chance: f64| budget.map(|budget| budget.timeout(chance, shapes));
        let unlimited = budget.is_some_and(|budget| budget.mine_ms == 0);
        let known = acceptance.estimate > 0.0 || unlimited;
        Self {
            expected_attempts: attempts(acceptance.estimate),
            expected_attempts_ci_low: f64::from(shapes) / acceptance.high,
            expected_attempts_ci_high: attempts(acceptance.low),
            timeout_probability: timeout(acceptance.estimate).filter(|_| known),
            timeout_probability_ci_low: timeout(acceptance.high),
            timeout_probability_ci_high: timeout(acceptance.low),
        }
    }
}

impl Budget {
    /// With the given speed, or else that of the real miner.
    pub(super) fn new(lab: &Lab, mine_ms: u32, speed: Option<f64>) -> Result<Self, Error> {
        let attempts_per_second = match speed {
            Some(speed) => speed,
            None => time_the_miner(lab)?,
        };
        require(
            attempts_per_second > 0.0 && attempts_per_second <= 1e18,
            "the attempts per second must be a positive number, at most 1e18",
        )?;
        Ok(Self { mine_ms, attempts_per_second, speed_is_measured: speed.is_none() })
    }

    /// The chance that fewer than `shapes` of the attempts in the budget are accepted.
    fn timeout(self, acceptance: f64, shapes: u32) -> f64 {
        if self.mine_ms == 0 || acceptance >= 1.0 {
            return 0.0;
        }
        // However short the budget, the miner makes one attempt for each shape.
        let attempts = self.attempts_per_second * f64::from(self.mine_ms) / 1e3;
        let attempts = attempts.max(shapes.into());
        let log_rejection = (-acceptance).ln_1p();
        // The terms of the binomial distribution, in logarithms as the first may be tiny.
        let mut log_term = attempts * log_rejection;
        let mut total = 0.0;
        for accepted in (0..shapes).map(f64::from) {
            total += log_term.exp();
            log_term +=
                ((attempts - accepted) / (accepted + 1.0) * acceptance).ln() - log_rejection;
        }
        total.min(1.0)
    }
}

fn time_the_miner(lab: &Lab) -> Result<f64, Error> {
    let sampler = &lab.sampler;
    require(
        sampler.law != Law::Uniform && sampler.side == SIDE && sampler.start.is_none(),
        "no real miner draws these shapes, so none can be timed; give the attempts per second",
    )?;
    let attempts = Arc::new(AtomicU64::new(0));
    let miner = if sampler.law == Law::Formal { Miner::formal() } else { Miner::practical() };
    let miner = miner
        .with_min_cycle_rank(Shape::MAX_CYCLE_RANK)
        .with_budget(Some(Duration::from_millis(250)))
        .with_progress(Arc::clone(&attempts));
    let start = Instant::now();
    // The threshold is out of reach, so the search uses its whole budget.
    let _ = miner.mine(&[0; 32], lab.engine);
    Ok((attempts.load(Ordering::Relaxed) as f64 / start.elapsed().as_secs_f64()).ceil())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are SciPy's `binom.cdf(shapes - 1, 150_000, acceptance)`.
    #[test]
    fn a_timeout_is_the_binomial_tail_of_too_few_shapes() {
        let budget =
            Budget { mine_ms: 30_000, attempts_per_second: 5000.0, speed_is_measured: false };
        for (acceptance, shapes, expected) in [
            (1.87e-3, 1, 1.165076e-122),
            (7.75e-5, 1, 8.93575e-6),
            (1.87e-3, 16, 5.063729e-98),
            (7.75e-5, 16, 0.870275),
        ] {
            let found = budget.timeout(acceptance, shapes);
            assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");
        }
        assert_eq!(budget.timeout(0.0, 16), 1.0);
        assert_eq!(budget.timeout(1.0, 16), 0.0);
    }
}
