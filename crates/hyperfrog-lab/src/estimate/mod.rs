//! What the shape costs in security: the primal attack by someone who knows the secret's law.

mod cholesky;
mod covariance;
mod guess;
mod present;
mod primal;
mod whitening;

use serde::Serialize;

pub use self::guess::{Guess, GuessCost, Guessing};
use self::primal::{BITS_PER_BLOCK, Instance, UNIFORM_GAIN};
use self::whitening::{HELD_OUT, Whitening};
use crate::error::require;
use crate::finding::Origin;
use crate::law::{SIDE, Sampler};
use crate::statistics::Mean;
use crate::{Error, Lab, Law, Suite};

/// The counts of pairs have 32 bits.
const MAX_SAMPLES: u64 = u32::MAX as u64;
/// The shapes from which the acceptance of a threshold is measured.
const ACCEPTANCE_SHAPES: u64 = 1000;

/// The settings of [`Lab::estimate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The training shapes. Fewer give a poorer fit, and so overstate the cost.
    pub samples: u64,
    /// Whether to cost guessing the start and the most predictable voxels too.
    pub guess: bool,
}

impl Estimate {
    /// Two shapes for each voxel. With fewer, the fit gains little or nothing.
    pub const MIN_SAMPLES: u64 = 8192;

    /// Without guessing.
    pub fn new(samples: u64) -> Self {
        Self { samples, guess: false }
    }
}

/// The result of [`Lab::estimate`]. It is an estimate of known attacks, not a lower bound.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AttackEstimate {
    /// The training shapes.
    #[serde(flatten)]
    pub origin: Origin,
    /// The further shapes on which the fit is scored.
    pub held_out_samples: u64,
    /// What was added to each voxel's variance.
    pub ridge: f64,
    /// The bits that the fit gains for each coordinate of the secret. Uniform bits give 1.
    pub gain: Mean,
    /// With a fixed start, −log2 of the share of shapes that have it. It is not part of `keys`.
    pub start_bits: Option<f64>,
    /// The cost of recovering one shape of a key.
    pub keys: Vec<KeyCost>,
    /// The same formula for uniform secrets, ML-KEM-768 and FrodoKEM-1344.
    pub references: Vec<Reference>,
    /// The attack with guessing, if it was asked for.
    pub guess: Option<Guessing>,
}

/// The primal attack on one shape of a key.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct KeyCost {
    /// The KEM.
    pub suite: Suite,
    /// The unknown coordinates of the secret.
    pub dimension: usize,
    /// The equations that the public key gives.
    pub rows: usize,
    /// The least block size of lattice reduction that succeeds.
    pub block_size: u32,
    /// The low end of its 95% interval, from the error of the gain alone.
    pub block_size_ci_low: u32,
    /// The high end.
    pub block_size_ci_high: u32,
    /// log2 of the work: 0.292 times the block size.
    pub core_svp_bits: f64,
}

/// The primal attack on an instance to compare with.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// What it is.
    pub name: String,
    /// The least block size of lattice reduction that succeeds.
    pub block_size: u32,
    /// log2 of the work: 0.292 times the block size.
    pub core_svp_bits: f64,
}

/// How many shapes an estimate draws, and of what kind.
pub(crate) struct Workload {
    /// The covariances that are fitted.
    pub(crate) fits: u64,
    pub(crate) plain_shapes: u64,
    pub(crate) steered_shapes: u64,
}

impl Lab {
    /// The cost of the primal lattice attack on a key, for an attacker who knows the mean and
    /// covariance of the secret, and who may guess voxels too.
    ///
    /// # Errors
    /// If there are fewer than [`Estimate::MIN_SAMPLES`], the grid is not the full one, guessing
    /// is asked of another law than the formal one, or on cancellation.
    pub fn estimate(&self, settings: &Estimate) -> Result<AttackEstimate, Error> {
        self.check_estimate(settings)?;
        let fit = Whitening::fit(self, settings.samples)?;
        let gain = fit.gain(fit.dimension());
        let keys = self.suites().iter().map(|&suite| KeyCost::new(suite, fit.dimension(), gain));
        let keys = keys.collect();
        let start_bits = self.sampler.start.map(|_| self.start_bits()).transpose()?;

        let guess = match start_bits {
            _ if !settings.guess => None,
            Some(start_bits) => Some(guess::run(self, &fit, settings.samples, start_bits)?),
            None => {
                // No start leaves less doubt than a corner.
                let corner = self.clone().with_grid(SIDE, Some([0; 3]))?;
                let fit = Whitening::fit(&corner, settings.samples)?;
                Some(guess::run(&corner, &fit, settings.samples, corner.start_bits()?)?)
            }
        };
        Ok(AttackEstimate {
            origin: self.origin(settings.samples),
            held_out_samples: HELD_OUT,
            ridge: whitening::ridge(settings.samples),
            gain,
            start_bits,
            keys,
            references: references(),
            guess,
        })
    }

    pub(crate) fn check_estimate(&self, settings: &Estimate) -> Result<(), Error> {
        self.require_full_grid("the attack estimate")?;
        require(
            settings.samples >= Estimate::MIN_SAMPLES,
            format!(
                "{} samples are too few: the covariance of 4096 voxels needs at least {}",
                settings.samples,
                Estimate::MIN_SAMPLES
            ),
        )?;
        require(settings.samples <= MAX_SAMPLES, format!("the most samples are {MAX_SAMPLES}"))?;
        require(
            !settings.guess || self.sampler.law == Law::Formal,
            "guessing begins with the start voxel, which only the formal law has",
        )
    }

    pub(crate) fn estimate_workload(&self, settings: &Estimate) -> Workload {
        let fits = if settings.guess && self.sampler.start.is_none() { 2 } else { 1 };
        let guess = u64::from(settings.guess);
        Workload {
            fits,
            plain_shapes: fits * (settings.samples + HELD_OUT) + guess * guess::COUNTED_SHAPES,
            steered_shapes: guess * guess::STEERED_SHAPES,
        }
    }

    /// Only the paper suite takes the practical miner's shapes.
    fn suites(&self) -> &'static [Suite] {
        match self.sampler.law {
            Law::Practical => &[Suite::Paper],
            _ => &[Suite::Paper, Suite::Compact],
        }
    }

    /// −log2 of the share of all shapes that have this laboratory's start. Starts are uniform,
    /// but a threshold accepts some more often than others.
    fn start_bits(&self) -> Result<f64, Error> {
        let anywhere = Sampler::new(self.sampler.law, SIDE, None)?;
        let anywhere = self.clone().with_sampler(anywhere, self.min_cycle_rank)?;
        Ok(12.0 + (anywhere.acceptance()? / self.acceptance()?).log2())
    }

    /// The share of draws that reach the threshold.
    fn acceptance(&self) -> Result<f64, Error> {
        let quiet = self.clone().with_progress(Default::default());
        let count =
            |draws: &mut u64, index| quiet.shape_observing(index, |_| *draws += 1).map(drop);
        let draws = quiet.workers.fold(0..ACCEPTANCE_SHAPES, || 0, count, |a, b| a + b)?;
        Ok(ACCEPTANCE_SHAPES as f64 / draws as f64)
    }
}

impl KeyCost {
    fn new(suite: Suite, dimension: usize, gain: Mean) -> Self {
        let instance =
            |errors: f64| Instance::key(suite, dimension, gain.mean + errors * gain.standard_error);
        let block_size = instance(0.0).block_size();
        Self {
            suite,
            dimension,
            rows: instance(0.0).rows,
            block_size,
            block_size_ci_low: instance(1.96).block_size(),
            block_size_ci_high: instance(-1.96).block_size(),
            core_svp_bits: BITS_PER_BLOCK * f64::from(block_size),
        }
    }
}

fn references() -> Vec<Reference> {
    let reference = |name: String, instance: Instance| {
        let block_size = instance.block_size();
        Reference { name, block_size, core_svp_bits: BITS_PER_BLOCK * f64::from(block_size) }
    };
    let mut references = Vec::new();
    for bits in [4096, 2048] {
        for suite in [Suite::Paper, Suite::Compact] {
            let instance = Instance::key(suite, bits, UNIFORM_GAIN);
            references.push(reference(format!("{bits} uniform bits, {suite}"), instance));
        }
    }
    references.push(reference("FrodoKEM-1344".into(), Instance::frodo_1344()));
    references.push(reference("ML-KEM-768".into(), Instance::ML_KEM_768));
    references
}
