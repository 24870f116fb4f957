//! The parallel search for the lowest-numbered attempt that reaches a threshold.

use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use ctutils::{CtGt, CtLt, CtSelect};

use super::{Miner, MiningMode, formal};
use crate::kernel::batch_growth::BATCH;
use crate::secret::{declassify, reveal};
use crate::{Engine, Error, Shape, threads};

/// Attempts made before any thread or batch is started. Low thresholds rarely need more.
const SERIAL_ATTEMPTS: u64 = 4;

/// The attempt that a search accepted.
pub(crate) struct Winner {
    pub(crate) number: u64,
    pub(crate) shape: Shape,
}

#[derive(Default)]
struct Findings {
    winner: Option<Winner>,
    best_rejected: u32,
    attempts: u64,
}

impl Miner {
    /// Searches attempts `0..limit` within what is left of a budget that began at `start`.
    ///
    /// Numbers are handed out in order and every attempt that starts is finished, so the lowest
    /// accepted one is the same on any number of threads.
    pub(crate) fn search(
        &self,
        seed: &[u8; 32],
        limit: u64,
        start: Instant,
        engine: Engine,
    ) -> Result<Winner, Error> {
        let threshold = self.min_cycle_rank;
        if threshold > Shape::MAX_CYCLE_RANK {
            return Err(Error::UnreachableThreshold(threshold));
        }
        let findings = Mutex::new(Findings::default());
        let in_time = || self.budget.is_none_or(|budget| start.elapsed() < budget);
        let cancelled = || self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        let undecided = || lock(&findings).winner.is_none();
        // Attempt 0 is always made, so that a timeout has a rank to report.
        let wanted = |&number: &u64| number == 0 || (undecided() && in_time() && !cancelled());
        let judge = |number, shape: Shape| {
            let rank = shape.topology_given(1).cycle_rank;
            // Declassified: whether an attempt is rejected. Attempts are independent, so this
            // says only that the accepted shape reaches the public threshold.
            let rejected = reveal(rank.ct_lt(&threshold));
            let mut findings = lock(&findings);
            findings.attempts += 1;
            if rejected {
                let best = findings.best_rejected;
                findings.best_rejected = best.ct_select(&rank, rank.ct_gt(&best));
            } else if findings.winner.as_ref().is_none_or(|winner| number < winner.number) {
                findings.winner = Some(Winner { number, shape });
            }
            if let Some(progress) = &self.progress {
                progress.fetch_add(1, Ordering::Relaxed);
            }
        };
        let single = |number| judge(number, self.draw(seed, number, engine));
        let batch = |first: u64| {
            let numbers = std::array::from_fn(|k| first.wrapping_add(k as u64));
            for (number, shape) in
                (first..limit).zip(formal::attempts(&[*seed; _], &numbers, engine))
            {
                judge(number, shape);
            }
        };
        (0..SERIAL_ATTEMPTS).take_while(wanted).for_each(single);
        if wanted(&SERIAL_ATTEMPTS) {
            let every = |step| (SERIAL_ATTEMPTS..limit).step_by(step).take_while(wanted).fuse();
            match self.mode {
                MiningMode::Formal => threads::for_each(engine, every(BATCH), batch),
                MiningMode::Practical => threads::for_each(engine, every(1), single),
            }
        }

        let mut findings = lock(&findings);
        findings.winner.take().ok_or_else(|| {
            if cancelled() {
                return Error::Cancelled;
            }
            let mut best = [findings.best_rejected];
            // Declassified: the best rank of a search that failed. No key comes from its shapes.
            declassify(&mut best);
            Error::MiningTimeout {
                threshold,
                best_cycle_rank: best[0],
                attempts: findings.attempts,
                elapsed: start.elapsed(),
            }
        })
    }
}

fn lock(findings: &Mutex<Findings>) -> MutexGuard<'_, Findings> {
    findings.lock().unwrap_or_else(PoisonError::into_inner)
}
