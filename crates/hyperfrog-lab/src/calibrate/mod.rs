//! The calibrated acceptance probability P(cycle rank ≥ τ), from a fixed number of draws.

mod cost;
mod predictor;
mod present;
mod rare;

use rand_xoshiro::rand_core::SeedableRng;
use serde::Serialize;

use self::cost::Chance;
pub use self::cost::{Budget, MiningCost};
use self::predictor::Predictor;
pub use self::rare::RareEstimate;
use crate::error::require;
use crate::finding::Origin;
use crate::lab::check_reachable;
use crate::law::Generator;
use crate::statistics::{Histogram, Moments, binomial_interval};
use crate::{Error, Lab, Law, Suite};

/// A particle takes 16 KiB, on each thread.
const MAX_PARTICLES: u32 = 100_000;
const MAX_RUNS: u32 = 1_000_000;

/// The settings of [`Lab::calibrate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibrate {
    /// The number of plain draws.
    pub samples: u64,
    /// The thresholds τ. [`Lab::default_thresholds`] has some that suit the law.
    pub thresholds: Vec<u32>,
    /// The suite whose keys are costed. A paper key has one shape, and the others have 16.
    pub suite: Suite,
    /// A mining budget for which to give the chance of a timeout.
    pub mine_ms: Option<u32>,
    /// The miner's speed. Without it, a budget makes this machine's real miner be timed, which
    /// is the one result that the seed does not determine.
    pub attempts_per_second: Option<f64>,
    /// Whether to estimate each probability by sequential Monte Carlo too.
    pub rare: bool,
    /// The shapes in each of those runs, at most 100,000.
    pub particles: u32,
    /// The independent runs, from which the error bars come.
    pub runs: u32,
}

impl Calibrate {
    /// Plain sampling for the paper suite, without a budget.
    pub fn new(samples: u64, thresholds: &[u32]) -> Self {
        Self {
            samples,
            thresholds: thresholds.to_vec(),
            suite: Suite::Paper,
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

    /// The shapes that the rare-event estimator grows, with those that tune it.
    pub(crate) fn steered_shapes(&self) -> f64 {
        if !self.rare {
            return 0.0;
        }
        let each = f64::from(self.particles) * f64::from(self.runs) + rare::TUNING_SHAPES as f64;
        predictor::PILOT_SHAPES as f64 + each * self.thresholds.len() as f64
    }
}

/// The result of [`Lab::calibrate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The shapes.
    #[serde(flatten)]
    pub origin: Origin,
    /// Their cycle ranks.
    pub cycle_rank: Moments,
    /// Their numbers of voxels.
    pub weight: Moments,
    /// The suite whose keys are costed.
    pub suite: Suite,
    /// The shapes that one of its keys needs.
    pub shapes_per_key: u32,
    /// The mining budget, if one was given.
    pub budget: Option<Budget>,
    /// The figures for each threshold.
    pub thresholds: Vec<Threshold>,
    /// How often each cycle rank was seen.
    pub histogram: Histogram,
}

/// The figures for one threshold. They come from the rare-event estimate where there is one, and
/// else from plain sampling.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The threshold τ.
    pub threshold: u32,
    /// The share of shapes that reach it.
    pub acceptance: f64,
    /// The low end of that share's 95% interval.
    pub ci_low: f64,
    /// The high end.
    pub ci_high: f64,
    /// Whether that share is only of the shapes that reach the minimum cycle rank.
    pub conditional: bool,
    /// `"plain"` or `"sequential Monte Carlo"`.
    pub method: &'static str,
    /// What a key costs the miner. This is never conditional.
    #[serde(flatten)]
    pub cost: MiningCost,
    /// The count among the samples.
    pub plain: Count,
    /// The count among all draws, with those below the minimum cycle rank.
    pub unconditional: Count,
    /// The rare-event estimate, if it was asked for.
    pub rare: Option<RareEstimate>,
}

/// How many draws reached a threshold.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// Those that did.
    pub hits: u64,
    /// All of them.
    pub draws: u64,
    /// The ratio.
    pub acceptance: f64,
    /// The low end of the exact 95% interval.
    pub ci_low: f64,
    /// The high end.
    pub ci_high: f64,
}

#[derive(Default)]
struct Tally {
    ranks: Histogram,
    weights: Histogram,
    /// With the draws that miss the minimum cycle rank.
    ranks_of_all_draws: Histogram,
}

impl Lab {
    /// The distribution of the cycle rank, and the chance that one attempt reaches each threshold.
    ///
    /// # Errors
    /// If a setting is out of range or does not apply to the law, or on cancellation.
    pub fn calibrate(&self, settings: &Calibrate) -> Result<Calibration, Error> {
        self.check_calibration(settings)?;
        let budget = settings
            .mine_ms
            .map(|mine_ms| Budget::new(self, mine_ms, settings.attempts_per_second));
        let budget = budget.transpose()?;
        let tally = self.tally(settings.samples)?;
        let predictor = settings.rare.then(|| Predictor::fit(self)).transpose()?;

        let mut thresholds = Vec::new();
        for &threshold in &settings.thresholds {
            self.workers.check()?;
            let estimate = |predictor| {
                rare::estimate(self, predictor, threshold, settings.particles, settings.runs)
            };
            let rare = predictor.as_ref().map(estimate).transpose()?;
            let steered = rare.as_ref().and_then(RareEstimate::chance);
            let plain = Count::of(&tally.ranks, threshold);
            let unconditional = Count::of(&tally.ranks_of_all_draws, threshold);
            let acceptance = steered.unwrap_or(plain.chance());
            let of_one_attempt = steered.unwrap_or(unconditional.chance());
            thresholds.push(Threshold {
                threshold,
                acceptance: acceptance.estimate,
                ci_low: acceptance.low,
                ci_high: acceptance.high,
                conditional: self.min_cycle_rank > 0,
                method: if steered.is_some() { "sequential Monte Carlo" } else { "plain" },
                cost: MiningCost::new(of_one_attempt, settings.suite.shapes(), budget),
                plain,
                unconditional,
                rare,
            });
        }
        Ok(Calibration {
            origin: self.origin(settings.samples),
            cycle_rank: tally.ranks.moments(),
            weight: tally.weights.moments(),
            suite: settings.suite,
            shapes_per_key: settings.suite.shapes(),
            budget,
            thresholds,
            histogram: tally.ranks,
        })
    }

    /// Round thresholds from the bulk of this law to its tail, whatever the seed.
    pub fn default_thresholds(&self) -> Vec<u32> {
        let generator = &mut Generator::seed_from_u64(0);
        let ranks = (0..1000).map(|_| self.sampler.draw(generator).cycle_rank as i32);
        let Moments { mean, sd, .. } = ranks.collect::<Histogram>().moments();
        let step = [50.0, 25.0, 10.0, 5.0, 2.0].into_iter().find(|&step| step < 0.6 * sd);
        let step = step.unwrap_or(1.0);
        let rounded = |deviations: f64| (((mean + deviations * sd) / step).round() * step) as u32;
        let mut thresholds = [-1.0, 0.1, 1.2, 1.7, 2.25].map(rounded).to_vec();
        thresholds.dedup();
        thresholds
    }

    pub(crate) fn check_calibration(&self, settings: &Calibrate) -> Result<(), Error> {
        require(settings.samples > 0, "calibration needs at least one sample")?;
        settings.thresholds.iter().try_for_each(|&threshold| check_reachable(threshold))?;
        let formal = self.sampler.law == Law::Formal;
        require(
            formal || settings.suite == Suite::Paper,
            format!("{} keys are made from the formal law only", settings.suite),
        )?;
        if !settings.rare {
            return Ok(());
        }
        self.require_full_grid("the rare-event estimator")?;
        require(
            formal && self.min_cycle_rank == 0,
            "the rare-event estimator is for the formal law without a minimum cycle rank",
        )?;
        require(
            (2..=MAX_RUNS).contains(&settings.runs),
            format!("error bars need from 2 to {MAX_RUNS} runs"),
        )?;
        require(
            (1..=MAX_PARTICLES).contains(&settings.particles),
            format!("a run needs from 1 to {MAX_PARTICLES} particles"),
        )
    }

    fn tally(&self, samples: u64) -> Result<Tally, Error> {
        let add = |tally: &mut Tally, index| {
            let shape = self.shape_observing(index, |draw| {
                tally.ranks_of_all_draws.add(draw.cycle_rank as i32);
            })?;
            tally.ranks.add(shape.cycle_rank as i32);
            tally.weights.add(shape.voxels.len() as i32);
            Ok(())
        };
        self.workers.fold(0..samples, Tally::default, add, |left, right| Tally {
            ranks: left.ranks.merged(right.ranks),
            weights: left.weights.merged(right.weights),
            ranks_of_all_draws: left.ranks_of_all_draws.merged(right.ranks_of_all_draws),
        })
    }
}

impl Count {
    fn of(ranks: &Histogram, threshold: u32) -> Self {
        let hits = ranks.at_least(threshold as i32);
        let draws = ranks.total();
        let (ci_low, ci_high) = binomial_interval(hits, draws);
        Self { hits, draws, acceptance: hits as f64 / draws as f64, ci_low, ci_high }
    }

    fn chance(&self) -> Chance {
        Chance { estimate: self.acceptance, low: self.ci_low, high: self.ci_high }
    }
}

impl RareEstimate {
    fn chance(&self) -> Option<Chance> {
        Some(Chance { estimate: self.probability.min(1.0), low: self.ci_low?, high: self.ci_high? })
    }
}
