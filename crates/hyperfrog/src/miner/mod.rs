//! Mining: drawing shapes until one has a high enough cycle rank.

pub(crate) mod formal;
pub(crate) mod practical;
mod search;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use crate::secret::scrubbed;
use crate::{Engine, Error, Shape, Topology};

/// How a miner draws its attempts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MiningMode {
    /// Growth from a random voxel to exactly 2048: the paper's secret law.
    Formal,
    /// The largest component of random bits. For engineering only.
    Practical,
}

/// The settings of a search for a secret shape.
///
/// ```
/// use hyperfrog::{Engine, Miner};
///
/// let miner = Miner::formal().with_min_cycle_rank(2650);
/// let (shape, _mining) = miner.mine(&[7; 32], Engine::default())?;
/// let topology = shape.topology();
/// assert_eq!((topology.vertices, topology.components), (2048, 1));
/// assert!(topology.cycle_rank >= 2650);
/// # Ok::<(), hyperfrog::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Miner {
    mode: MiningMode,
    min_cycle_rank: u32,
    budget: Option<Duration>,
    allow_fallback: bool,
    progress: Option<Arc<AtomicU64>>,
    cancel: Option<Arc<AtomicBool>>,
}

/// Diagnostics of a successful search. `Debug` leaves out the topologies.
#[derive(Clone)]
#[non_exhaustive]
pub struct Mining {
    /// Attempts up to and including each accepted one.
    pub attempts: u64,
    /// The time spent on mining.
    pub elapsed: Duration,
    /// The topology of each accepted shape.
    pub topologies: Vec<Topology>,
    /// Whether the shape is the publicly known fallback, which protects nothing.
    pub used_fallback: bool,
}

impl Miner {
    /// The formal miner, with threshold 2700 and a budget of 30 seconds. It has no fallback.
    pub fn formal() -> Self {
        Self {
            mode: MiningMode::Formal,
            min_cycle_rank: 2700,
            budget: Some(Duration::from_secs(30)),
            allow_fallback: false,
            progress: None,
            cancel: None,
        }
    }

    /// The practical miner, with threshold 8. **For engineering only**: the paper makes no
    /// claim about its shapes.
    pub fn practical() -> Self {
        Self { mode: MiningMode::Practical, min_cycle_rank: 8, ..Self::formal() }
    }

    /// Sets the threshold τ that the cycle rank must reach.
    #[must_use]
    pub fn with_min_cycle_rank(self, min_cycle_rank: u32) -> Self {
        Self { min_cycle_rank, ..self }
    }

    /// Sets the time budget for all shapes of a key. `None` means no limit.
    #[must_use]
    pub fn with_budget(self, budget: Option<Duration>) -> Self {
        Self { budget, ..self }
    }

    /// Lets the practical miner answer a timeout with a fixed shape. **That shape is public, so
    /// a key made from it protects nothing.** The formal miner ignores this.
    #[must_use]
    pub fn with_public_fallback(self, allow_fallback: bool) -> Self {
        Self { allow_fallback, ..self }
    }

    /// Adds one to `attempts` for each attempt, so that another thread can show progress.
    #[must_use]
    pub fn with_progress(self, attempts: Arc<AtomicU64>) -> Self {
        Self { progress: Some(attempts), ..self }
    }

    /// Ends mining with [`Error::Cancelled`] soon after another thread sets `flag`. A search that
    /// succeeds all the same has found the shape that it would have found without the flag.
    #[must_use]
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// How attempts are drawn.
    pub fn mode(&self) -> MiningMode {
        self.mode
    }

    /// The threshold τ.
    pub fn min_cycle_rank(&self) -> u32 {
        self.min_cycle_rank
    }

    /// The time budget, if any.
    pub fn budget(&self) -> Option<Duration> {
        self.budget
    }

    /// Attempt `number` of `seed`, whatever its cycle rank.
    pub fn attempt(&self, seed: &[u8; 32], number: u64, engine: Engine) -> Shape {
        scrubbed(|| self.draw(seed, number, engine))
    }

    /// The lowest-numbered attempt of `seed` that reaches the threshold.
    ///
    /// The seed determines the shape, so it must be as secret and as random as a key.
    ///
    /// # Errors
    ///
    /// [`Error::UnreachableThreshold`] if no shape can reach the threshold,
    /// [`Error::MiningTimeout`] if none does within the budget, and [`Error::Cancelled`].
    pub fn mine(&self, seed: &[u8; 32], engine: Engine) -> Result<(Shape, Mining), Error> {
        scrubbed(|| self.mine_unscrubbed(seed, engine))
    }

    pub(crate) fn mine_unscrubbed(
        &self,
        seed: &[u8; 32],
        engine: Engine,
    ) -> Result<(Shape, Mining), Error> {
        let start = Instant::now();
        let may_fall_back = self.allow_fallback && self.mode == MiningMode::Practical;
        let search = self.search(seed, u64::MAX, start, engine);
        let used_fallback = search.is_err();
        let (shape, attempts) = match search {
            Ok(winner) => (winner.shape, winner.number + 1),
            Err(Error::MiningTimeout { attempts, .. }) if may_fall_back => {
                (practical::fallback(), attempts)
            }
            Err(error) => return Err(error),
        };
        let topologies = vec![shape.topology_given(1)];
        Ok((shape, Mining { attempts, elapsed: start.elapsed(), topologies, used_fallback }))
    }

    /// Both modes draw connected shapes.
    fn draw(&self, seed: &[u8; 32], number: u64, engine: Engine) -> Shape {
        match self.mode {
            MiningMode::Formal => formal::attempt(seed, number, engine),
            MiningMode::Practical => practical::attempt(seed, number, engine),
        }
    }
}

impl fmt::Debug for Mining {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mining")
            .field("attempts", &self.attempts)
            .field("elapsed", &self.elapsed)
            .field("used_fallback", &self.used_fallback)
            .finish_non_exhaustive()
    }
}
