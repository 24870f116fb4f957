//! The paper's benchmark harness, writing its schema v3.
//!
//! A run has two stages, so that the caller can choose and store the key in between:
//! [`Bench::sample_keys`], then [`Bench::measure`].

mod csv;
mod file;
mod kem;
mod keygen;
pub(crate) mod record;
mod study;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use hyperfrog::{Engine, Miner, MiningMode, compact, paper};
use hyperfrog_file::{Password, SecretKey, SecretKeyFile};

pub use self::keygen::KeySamples;
pub use self::record::Record;
use self::record::{Machine, Millis, Params};
pub use self::study::paper_study;
use crate::Error;
use crate::error::require;
pub use crate::suite::Suite;

const SECURITY_NOTE: &str = "HyperFrog is experimental and unaudited. Its secrets are connected \
    shapes of fixed weight, and no reduction to standard binary-secret LWE is known.";

/// The settings of one run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bench {
    /// A name for the record: by convention, the keys' prefix.
    pub prefix: String,
    /// The KEM.
    pub suite: Suite,
    /// How keys are mined.
    pub miner: Miner,
    /// The back end.
    pub engine: Engine,
    /// The threads to use, where 0 means one for each core.
    pub threads: usize,
    /// Encapsulations and decapsulations to time.
    pub iters: u32,
    /// The size of the file, in MiB.
    pub file_mb: u32,
    /// Whether to time `iters` key generations, rather than at most one.
    pub bench_keygen: bool,
    /// Recorded for compatibility. Every mined shape is connected.
    pub require_connected: bool,
    /// The folder for the file stage's unnamed files.
    pub scratch: PathBuf,
    /// Counts up to [`steps`](Self::steps).
    pub progress: Arc<AtomicU64>,
}

impl Bench {
    /// Upstream's defaults: 200 iterations and a 64 MiB file.
    pub fn new(suite: Suite, miner: Miner, engine: Engine) -> Self {
        Self {
            prefix: String::new(),
            suite,
            miner,
            engine,
            threads: 0,
            iters: 200,
            file_mb: 64,
            bench_keygen: false,
            require_connected: false,
            scratch: std::env::temp_dir(),
            progress: Arc::default(),
        }
    }

    /// How far `progress` counts in both stages together.
    pub fn steps(&self) -> u64 {
        u64::from(self.iters) * (1 + u64::from(self.bench_keygen)) + 1
    }

    /// Times the KEM and a file with a stored key, whose unlocking is timed too.
    ///
    /// A wrong result is no error here: see [`Record::is_correct`].
    ///
    /// # Errors
    /// If there are no iterations, the key cannot be unlocked or is of another suite, or the
    /// scratch files cannot be written.
    pub fn measure(
        &self,
        samples: &KeySamples,
        stored: &SecretKeyFile,
        password: Option<&Password>,
    ) -> Result<Record, Error> {
        require(self.iters > 0, "a benchmark needs at least one iteration")?;
        let (unlock_ms, keys) = timed(|| match password {
            Some(password) => stored.unlock(password)?.keys(self.engine()),
            None => stored.keys(self.engine()),
        });
        let key = &keys?[0];
        let kem = self.measure_kem(key)?;
        let file = self.measure_file(key, unlock_ms, stored.protection().is_some())?;
        let rows = if self.suite == Suite::Paper { paper::ROWS } else { compact::ROWS };
        Ok(Record {
            version: concat!("HyperFrog in Rust ", env!("CARGO_PKG_VERSION")).into(),
            benchmark_schema: "v3".into(),
            security_note: SECURITY_NOTE.into(),
            params: Params { n: paper::COLUMNS as u32, m: rows as u32, q: 1 << 16, kbits: 256 },
            prefix: self.prefix.clone(),
            target_cycle_rank: self.miner.min_cycle_rank(),
            threads: self.threads as u32,
            mine_ms: self.mine_ms(),
            iters: self.iters,
            file_mb: self.file_mb,
            mine_mode: self.mine_mode(),
            require_connected: self.require_connected,
            suite: self.suite.to_string(),
            machine: Some(Machine::detect(self.engine())),
            keygen: samples.summary(self.bench_keygen),
            encaps_ms: kem.summary(|trip| trip.encaps_ms),
            decaps_ms: kem.summary(|trip| trip.decaps_ms),
            decapsulation_correctness: kem.correctness(),
            file,
            kem,
        })
    }

    /// Whether `record` is a correct run of these settings, with at least as many iterations.
    pub fn is_met_by(&self, record: &Record) -> bool {
        record.is_correct()
            && record.iters >= self.iters
            && record.file_mb == self.file_mb
            && record.threads as usize == self.threads
            && record.target_cycle_rank == self.miner.min_cycle_rank()
            && record.mine_ms == self.mine_ms()
            && record.mine_mode == self.mine_mode()
            && record.suite == self.suite.to_string()
            && record.machine == Some(Machine::detect(self.engine()))
    }

    fn engine(&self) -> Engine {
        self.engine.with_threads(self.threads)
    }

    fn mine_ms(&self) -> u64 {
        self.miner.budget().map_or(0, |budget| budget.as_millis() as u64)
    }

    fn mine_mode(&self) -> record::MineMode {
        match self.miner.mode() {
            MiningMode::Practical => record::MineMode::Practical,
            _ => record::MineMode::Formal,
        }
    }

    fn step(&self) {
        self.progress.fetch_add(1, Ordering::Relaxed);
    }
}

fn wrong_suite(key: &SecretKey) -> Error {
    let name = if matches!(key, SecretKey::Paper(_)) { "a paper-suite" } else { "a hybrid" };
    Error::Settings(format!("the key is {name} key, which is not of the suite to measure"))
}

fn timed<T>(work: impl FnOnce() -> T) -> (Millis, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().into(), result)
}
