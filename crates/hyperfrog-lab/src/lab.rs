//! The setting of an experiment: a seed, a law, threads, and a count of the work done.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hyperfrog::{Engine, Shape};
use rand_xoshiro::rand_core::SeedableRng;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;
use sha3::{Digest, Sha3_256};

use crate::Error;
use crate::error::require;
use crate::law::{Generator, Law, Sample};

/// A threshold that this many draws all miss is too rare to condition on.
const PILOT_DRAWS: u64 = 200_000;

/// The result of an experiment, which serialises as its JSON form.
pub trait Finding: Serialize {
    /// Readable tables.
    fn text(&self) -> String;
    /// An SVG figure.
    fn plot(&self) -> String;
}

/// Runs experiments. Each draw has a generator of its own, and totals are kept in integers, so
/// results do not depend on the number of threads.
#[derive(Clone)]
pub struct Lab {
    seed: [u8; 32],
    pub(crate) law: Law,
    pub(crate) min_cycle_rank: u32,
    pub(crate) engine: Engine,
    pool: Arc<ThreadPool>,
    progress: Arc<AtomicU64>,
}

/// What a finding says about its own origin.
#[derive(Clone, Serialize)]
pub(crate) struct Origin {
    pub(crate) seed: String,
    pub(crate) law: Law,
    min_cycle_rank: u32,
    pub(crate) samples: u64,
}

impl Lab {
    /// A laboratory for the formal law without a threshold.
    pub fn new(seed: [u8; 32], engine: Engine) -> Result<Self, Error> {
        let pool =
            (ThreadPoolBuilder::new().num_threads(engine.threads()).build()).map_err(|error| {
                Error::Settings(format!("cannot start {} threads: {error}", engine.threads()))
            })?;
        let (law, progress) = (Law::Formal, Arc::default());
        Ok(Self { seed, law, min_cycle_rank: 0, engine, pool: Arc::new(pool), progress })
    }

    /// Draws from `law`, keeping only shapes that reach `min_cycle_rank`.
    /// Fails for a threshold that is too rare to sample by rejection.
    pub fn with_law(self, law: Law, min_cycle_rank: u32) -> Result<Self, Error> {
        check_reachable(min_cycle_rank)?;
        let reaches =
            |index| law.draw(&mut self.generator("pilot", index)).cycle_rank >= min_cycle_rank;
        require(
            self.in_pool(|| (0..PILOT_DRAWS).into_par_iter().any(reaches)),
            format!(
                "none of {PILOT_DRAWS} draws of the {law} law reached cycle rank {min_cycle_rank}; \
                 lower the threshold"
            ),
        )?;
        Ok(Self { law, min_cycle_rank, ..self })
    }

    /// Adds one to `counter` for each shape or ciphertext, so that progress can be shown.
    #[must_use]
    pub fn with_progress(self, counter: Arc<AtomicU64>) -> Self {
        Self { progress: counter, ..self }
    }

    /// The same laboratory, drawing uniform vectors of weight 2048.
    pub(crate) fn control(&self) -> Self {
        Self { law: Law::Uniform, min_cycle_rank: 0, ..self.clone() }
    }

    pub(crate) fn origin(&self, samples: u64) -> Origin {
        Origin {
            seed: hex::encode(self.seed),
            law: self.law,
            min_cycle_rank: self.min_cycle_rank,
            samples,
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
    pub(crate) fn sample(&self, index: u64) -> Sample {
        let mut generator = self.generator("shape", index);
        loop {
            let sample = self.law.draw(&mut generator);
            if sample.cycle_rank >= self.min_cycle_rank {
                self.advance(1);
                return sample;
            }
        }
    }

    /// Folds the shapes with the given numbers. `merge` must not depend on the order.
    pub(crate) fn fold<T: Send>(
        &self,
        numbers: std::ops::Range<u64>,
        empty: impl Fn() -> T + Sync + Send,
        add: impl Fn(&mut T, &Sample) + Sync,
        merge: impl Fn(T, T) -> T + Sync + Send,
    ) -> T {
        // One total for each thread, however many shapes there are.
        let next = AtomicU64::new(numbers.start);
        let totals = self.pool.broadcast(|_| {
            let mut total = empty();
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in claimed.take_while(|&index| index < numbers.end) {
                add(&mut total, &self.sample(index));
            }
            total
        });
        totals.into_iter().fold(empty(), merge)
    }

    /// `work` for each number, in parallel, with the results in order.
    pub(crate) fn map<T: Send>(
        &self,
        numbers: std::ops::Range<u64>,
        work: impl Fn(u64) -> T + Sync + Send,
    ) -> Vec<T> {
        self.in_pool(|| numbers.into_par_iter().map(work).collect())
    }

    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    pub(crate) fn advance(&self, count: u64) {
        self.progress.fetch_add(count, Ordering::Relaxed);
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
        f.debug_struct("Lab").field("law", &self.law).finish_non_exhaustive()
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Law: {}", self.law)?;
        if self.min_cycle_rank > 0 {
            write!(f, ", cycle rank at least {}", self.min_cycle_rank)?;
        }
        writeln!(f, "\nSamples: {}\nSeed: {}", self.samples, self.seed)
    }
}
