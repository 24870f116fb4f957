//! The setting of an experiment: a seed, a law, a grid, and threads.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

use hyperfrog::{Engine, Shape};
use rand_xoshiro::rand_core::SeedableRng;
use sha3::{Digest, Sha3_256};

use crate::Error;
use crate::error::require;
use crate::finding::Origin;
use crate::law::{Generator, Law, SIDE, Sample, Sampler};
use crate::workers::Workers;

/// A threshold that this many draws all miss is too rare to condition on.
const PILOT_DRAWS: u64 = 200_000;
/// The pilot goes on in rounds of this many draws, until it has enough hits for a rough rate.
const PILOT_ROUND: u64 = 500;
const PILOT_HITS: u64 = 8;

/// Runs experiments. Each draw has a generator of its own, and totals are kept in integers, so
/// results do not depend on the number of threads.
#[derive(Clone)]
pub struct Lab {
    seed: [u8; 32],
    pub(crate) sampler: Arc<Sampler>,
    pub(crate) min_cycle_rank: u32,
    /// About how many draws it takes to get a shape that reaches `min_cycle_rank`.
    pub(crate) draws_per_shape: f64,
    pub(crate) engine: Engine,
    pub(crate) workers: Workers,
}

impl Lab {
    /// A laboratory for the formal law on the full grid, without a threshold.
    ///
    /// # Errors
    /// None at present.
    pub fn new(seed: [u8; 32], engine: Engine) -> Result<Self, Error> {
        Ok(Self {
            seed,
            sampler: Arc::new(Sampler::new(Law::Formal, SIDE, None)?),
            min_cycle_rank: 0,
            draws_per_shape: 1.0,
            engine,
            workers: Workers { threads: engine.threads(), ..Workers::default() },
        })
    }

    /// Draws from `law`, keeping only shapes that reach `min_cycle_rank`.
    ///
    /// # Errors
    /// If the threshold is too rare to sample by rejection, the start is fixed and the law is not
    /// the formal one, or on cancellation.
    pub fn with_law(self, law: Law, min_cycle_rank: u32) -> Result<Self, Error> {
        check_reachable(min_cycle_rank)?;
        let sampler = Sampler::new(law, self.sampler.side, self.sampler.start)?;
        self.with_sampler(sampler, min_cycle_rank)
    }

    /// Draws on a grid of `side`³ voxels, of which a formal or uniform shape has half, rounded
    /// down. Growth begins at the x, y and z of `start`, or else at random.
    ///
    /// # Errors
    /// If the side is not from 2 to 16, the start is outside the grid or the law has none, the
    /// threshold becomes too rare, or on cancellation.
    pub fn with_grid(self, side: usize, start: Option<[usize; 3]>) -> Result<Self, Error> {
        let sampler = Sampler::new(self.sampler.law, side, start)?;
        let min_cycle_rank = self.min_cycle_rank;
        self.with_sampler(sampler, min_cycle_rank)
    }

    /// Adds one to `counter` for each step of work, so that progress can be shown.
    #[must_use]
    pub fn with_progress(mut self, counter: Arc<AtomicU64>) -> Self {
        self.workers.progress = counter;
        self
    }

    /// Makes all work end with [`Error::Cancelled`] soon after another thread sets `flag`.
    #[must_use]
    pub fn with_cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.workers.cancel = flag;
        self
    }

    pub(crate) fn with_sampler(
        mut self,
        sampler: Sampler,
        min_cycle_rank: u32,
    ) -> Result<Self, Error> {
        self.sampler = Arc::new(sampler);
        self.min_cycle_rank = min_cycle_rank;
        self.draws_per_shape = if min_cycle_rank == 0 { 1.0 } else { self.pilot()? };
        Ok(self)
    }

    /// The draws for each one that reaches the threshold.
    fn pilot(&self) -> Result<f64, Error> {
        let count_hit = |hits: &mut u64, index| {
            let sample = self.sampler.draw(&mut self.generator("pilot", index));
            *hits += u64::from(sample.cycle_rank >= self.min_cycle_rank);
            Ok(())
        };
        let mut draws = 0;
        let mut hits = 0;
        while hits < PILOT_HITS && draws < PILOT_DRAWS {
            hits += self.workers.fold(draws..draws + PILOT_ROUND, || 0, count_hit, |a, b| a + b)?;
            draws += PILOT_ROUND;
        }
        require(
            hits > 0,
            format!(
                "none of {PILOT_DRAWS} draws of the {} law reached cycle rank {}; lower the threshold",
                self.sampler.law, self.min_cycle_rank
            ),
        )?;
        Ok(draws as f64 / hits as f64)
    }

    /// Fails unless shapes have the size of a key's, which `experiment` needs.
    pub(crate) fn require_full_grid(&self, experiment: &str) -> Result<(), Error> {
        require(self.sampler.side == SIDE, format!("{experiment} needs the full side of {SIDE}"))
    }

    pub(crate) fn origin(&self, samples: u64) -> Origin {
        Origin {
            seed: hex::encode(self.seed),
            law: self.sampler.law,
            min_cycle_rank: self.min_cycle_rank,
            samples,
            side: self.sampler.side,
            start: self.sampler.start,
        }
    }

    /// Bytes that are independent for each purpose and index.
    pub(crate) fn derive(&self, purpose: &str, index: u64) -> [u8; 32] {
        let hash = Sha3_256::new_with_prefix(self.seed).chain_update(index.to_le_bytes());
        hash.chain_update(purpose).finalize().into()
    }

    pub(crate) fn generator(&self, purpose: &str, index: u64) -> Generator {
        Generator::from_seed(self.derive(purpose, index))
    }

    /// Shape number `index`, which is the same in every experiment.
    pub(crate) fn shape(&self, index: u64) -> Result<Sample, Error> {
        self.shape_observing(index, |_| ())
    }

    /// The same, showing every draw to `observe`, the rejected ones too.
    pub(crate) fn shape_observing(
        &self,
        index: u64,
        mut observe: impl FnMut(&Sample),
    ) -> Result<Sample, Error> {
        let mut generator = self.generator("shape", index);
        loop {
            let sample = self.sampler.draw(&mut generator);
            observe(&sample);
            if sample.cycle_rank >= self.min_cycle_rank {
                self.workers.advance(1);
                return Ok(sample);
            }
            self.workers.check()?;
        }
    }

    /// The shapes with the given numbers, in order.
    pub(crate) fn shapes(&self, numbers: Range<u64>) -> Result<Vec<Sample>, Error> {
        self.workers.map(numbers, |index| self.shape(index))
    }
}

pub(crate) fn check_reachable(threshold: u32) -> Result<(), Error> {
    match threshold {
        0..=Shape::MAX_CYCLE_RANK => Ok(()),
        _ => Err(hyperfrog::Error::UnreachableThreshold(threshold).into()),
    }
}

impl fmt::Debug for Lab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lab").field("law", &self.sampler.law).finish_non_exhaustive()
    }
}
