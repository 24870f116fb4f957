//! The crate's error type.

use std::time::Duration;

use crate::{Backend, Shape};

/// Why an operation failed. Decapsulation never fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The mining budget ended before a shape reached the threshold.
    #[error(
        "mining timed out: {attempts} attempts in {} ms reached cycle rank {best_cycle_rank} \
         at best, below the threshold {threshold}",
        elapsed.as_millis()
    )]
    #[non_exhaustive]
    MiningTimeout {
        /// The cycle rank that was asked for.
        threshold: u32,
        /// The highest cycle rank among the rejected attempts.
        best_cycle_rank: u32,
        /// The number of attempts made.
        attempts: u64,
        /// The time spent.
        elapsed: Duration,
    },
    /// The threshold is above [`Shape::MAX_CYCLE_RANK`].
    #[error(
        "no shape of 2048 voxels has cycle rank {0}; the most is {max}",
        max = Shape::MAX_CYCLE_RANK
    )]
    UnreachableThreshold(u32),
    /// The compact and hybrid suites are defined on formally mined shapes only.
    #[error("the practical miner is for the paper suite only; this suite needs the formal miner")]
    FormalMinerRequired,
    /// An encoding has the wrong size.
    #[error("{what} has {expected} bytes, but this has {found}")]
    #[non_exhaustive]
    Length {
        /// What the bytes should have been.
        what: &'static str,
        /// The size of such a value.
        expected: usize,
        /// The size that was given.
        found: usize,
    },
    /// The X-Wing half of a hybrid public key fails ML-KEM's modulus check.
    #[error("the public key's ML-KEM part is invalid")]
    InvalidPublicKey,
    /// This processor cannot run the back end.
    #[error("this processor cannot run the {0} back end")]
    UnsupportedBackend(Backend),
    /// The system's random number generator failed.
    #[error("the system's random number generator failed: {0}")]
    Random(String),
    /// The flag of [`Miner::with_cancel`](crate::Miner::with_cancel) was set.
    #[error("mining was cancelled")]
    Cancelled,
}

/// Fails unless `bytes` has the size of `what`.
pub(crate) fn check_length(what: &'static str, expected: usize, bytes: &[u8]) -> Result<(), Error> {
    let found = bytes.len();
    if found == expected { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}
