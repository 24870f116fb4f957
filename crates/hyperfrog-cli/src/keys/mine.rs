//! Mining a key, with progress and advice.

use anyhow::{Result, anyhow};
use hyperfrog::{Engine, Miner, Mining, MiningMode, hybrid, paper};
use hyperfrog_file::SecretKey;

use crate::options::FileSuite;
use crate::progress::{Progress, Unit};

/// Mines a key, from `seed` if there is one, and shows progress.
pub fn mine(
    suite: FileSuite,
    seed: Option<&[u8; 32]>,
    miner: &Miner,
    engine: Engine,
) -> Result<(SecretKey, Mining)> {
    let progress = Progress::start("Mining:", Unit::Named("attempts"), None);
    let miner = &miner.clone().with_progress(progress.counter.clone());
    let as_paper = |(key, mining)| (SecretKey::Paper(key), mining);
    let as_hybrid = |(key, mining)| (SecretKey::Hybrid(key), mining);
    let mined = match (suite, seed) {
        (FileSuite::Paper, None) => paper::SecretKey::generate(miner, engine).map(as_paper),
        (FileSuite::Hybrid, None) => hybrid::SecretKey::generate(miner, engine).map(as_hybrid),
        (FileSuite::Paper, Some(seed)) => {
            paper::SecretKey::generate_deterministic(seed, miner, engine).map(as_paper)
        }
        (FileSuite::Hybrid, Some(seed)) => {
            hybrid::SecretKey::generate_deterministic(seed, miner, engine).map(as_hybrid)
        }
    };
    mined.map_err(|error| match error {
        hyperfrog::Error::MiningTimeout { .. } => {
            let fallback = match miner.mode() {
                MiningMode::Practical => "; --allow-fallback would use a publicly known key",
                _ => "",
            };
            anyhow!(
                "{error}; lower --min-cycle-rank, or raise --mine-ms (0 means no limit){fallback}"
            )
        }
        other => other.into(),
    })
}
