//! Timing key generation.

use hyperfrog::{Miner, Mining, MiningMode, compact, hybrid, paper};
use hyperfrog_file::SecretKey;

use super::record::{KeySample, Keygen, Millis, Mine, Summary, Topo};
use super::{Bench, Suite, timed};
use crate::Error;

/// Timed key generations.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct KeySamples {
    samples: Vec<KeySample>,
    /// The first key that was made, if its suite has key files.
    pub key: Option<SecretKey>,
    /// The last timeout.
    pub timeout: Option<hyperfrog::Error>,
}

impl Bench {
    /// Generates `iters` keys if `bench_keygen` is set, else one if the caller `needs_key`.
    /// A timeout is a sample, not an error.
    ///
    /// # Errors
    /// If the miner's settings are impossible for the suite, or the system has no randomness.
    pub fn sample_keys(&self, needs_key: bool) -> Result<KeySamples, Error> {
        let mut result = KeySamples::default();
        let count = if self.bench_keygen { self.iters } else { needs_key.into() };
        for iter in 0..count {
            let (total_ms, outcome) = timed(|| self.generate(self.suite, &self.miner));
            let sample = match outcome {
                Ok((key, mining)) => {
                    result.key = result.key.take().or(key);
                    accepted(&mining)
                }
                Err(error @ hyperfrog::Error::MiningTimeout { attempts, elapsed, .. }) => {
                    result.timeout = Some(error);
                    timed_out(attempts, elapsed.into())
                }
                Err(error) => return Err(error.into()),
            };
            result.samples.push(KeySample {
                iter,
                total_ms: Some(total_ms),
                practical_miner: self.miner.mode() == MiningMode::Practical,
                target_cycle_rank: self.miner.min_cycle_rank(),
                ..sample
            });
            if self.bench_keygen {
                self.step();
            }
        }
        Ok(result)
    }

    /// A key for [`measure`](Self::measure) when sampling gave none. It is mined without a
    /// threshold, on which no later stage's time depends.
    ///
    /// # Errors
    /// As for [`sample_keys`](Self::sample_keys).
    pub fn throwaway_key(&self) -> Result<SecretKey, Error> {
        let miner = self.miner.clone().with_min_cycle_rank(0).with_budget(None);
        let suite = if self.suite == Suite::Paper { Suite::Paper } else { Suite::Hybrid };
        Ok(self.generate(suite, &miner)?.0.expect("both suites have key files"))
    }

    fn generate(
        &self,
        suite: Suite,
        miner: &Miner,
    ) -> Result<(Option<SecretKey>, Mining), hyperfrog::Error> {
        let engine = self.engine();
        match suite {
            Suite::Paper => paper::SecretKey::generate(miner, engine)
                .map(|(k, m)| (Some(SecretKey::Paper(k)), m)),
            Suite::Hybrid => hybrid::SecretKey::generate(miner, engine)
                .map(|(k, m)| (Some(SecretKey::Hybrid(k)), m)),
            Suite::Compact => compact::SecretKey::generate(miner, engine).map(|(_, m)| (None, m)),
        }
    }
}

/// Of a key with sixteen shapes, the sample describes the one with the lowest rank.
fn accepted(mining: &Mining) -> KeySample {
    let shape =
        mining.topologies.iter().min_by_key(|shape| shape.cycle_rank).expect("a key has a shape");
    let accepted = if mining.used_fallback { 0 } else { mining.topologies.len() as u64 };
    KeySample {
        success: true,
        timed_out: mining.used_fallback,
        elapsed_ms: mining.elapsed.into(),
        shape_weight: shape.vertices as u16,
        topo: Topo {
            components: shape.components as u16,
            cycle_rank: shape.cycle_rank as u16,
            edges: shape.edges as u16,
            vertices: shape.vertices as u16,
        },
        mine: Mine {
            attempts: mining.attempts,
            accepted,
            acceptance_probability: accepted as f64 / mining.attempts as f64,
            topo_reject_cycle_rank: mining.attempts - accepted,
            elapsed_ms: mining.elapsed.into(),
            accepted_cycle_rank: shape.cycle_rank as i32,
            accepted_vertices: shape.vertices as i32,
            accepted_components: shape.components as i32,
            // Growth cannot run out of frontier, come apart or miss its weight.
            ..Mine::default()
        },
        ..KeySample::default()
    }
}

fn timed_out(attempts: u64, elapsed_ms: Millis) -> KeySample {
    let mine = Mine {
        attempts,
        topo_reject_cycle_rank: attempts,
        elapsed_ms,
        accepted_cycle_rank: -1,
        accepted_vertices: -1,
        accepted_components: -1,
        ..Mine::default()
    };
    KeySample { timed_out: true, elapsed_ms, mine, ..KeySample::default() }
}

impl KeySamples {
    pub(super) fn summary(&self, bench_enabled: bool) -> Keygen {
        let count = |wanted: fn(&KeySample) -> bool| {
            self.samples.iter().filter(|s| wanted(s)).count() as u32
        };
        let successes = || self.samples.iter().filter(|sample| sample.success);
        let sample_count = self.samples.len() as u32;
        let success_count = count(|sample| sample.success);
        Keygen {
            bench_enabled,
            sample_count,
            success_count,
            timeout_count: count(|sample| sample.timed_out),
            failure_count: count(|sample| !sample.success && !sample.timed_out),
            success_rate: f64::from(success_count) / f64::from(sample_count.max(1)),
            all_ms: Summary::of(self.samples.iter().map(|sample| sample.elapsed_ms)),
            success_ms: Summary::of(successes().map(|sample| sample.elapsed_ms)),
            total_ms: Some(Summary::of(successes().filter_map(|sample| sample.total_ms))),
            samples: self.samples.clone(),
        }
    }
}
