//! The decoding noise and the failure probability: computed exactly, and observed.

mod distribution;
mod present;

use hyperfrog::{Miner, compact, paper};
use serde::Serialize;

use self::distribution::Distribution;
use crate::error::require;
use crate::statistics::{Histogram, Moments};
use crate::{Error, Lab, Law};

/// A KEM whose decoding noise is known. The hybrid suite's is the compact one's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NoiseSuite {
    /// The paper's KEM, with 256 bits to a ciphertext.
    Paper,
    /// The compact KEM, with 64 nibbles to a ciphertext.
    Compact,
}

/// The result of [`Lab::noise`]. A symbol is a bit in the paper suite, and else a nibble.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Noise {
    /// The seed, in hex.
    pub seed: String,
    /// The KEM.
    pub suite: NoiseSuite,
    /// The least and greatest noise that always decode correctly.
    pub tolerated: (i32, i32),
    /// The least and greatest noise that are possible.
    pub support: (i32, i32),
    /// The exact variance.
    pub variance: f64,
    /// The exact standard deviation.
    pub sd: f64,
    /// The symbols that a ciphertext carries.
    pub symbols_per_ciphertext: usize,
    /// The chance that one symbol decodes wrongly.
    pub symbol_failure_probability: f64,
    /// The same for a ciphertext: the union bound over its symbols.
    pub failure_probability: f64,
    /// Its logarithm, or `None` when failure is impossible.
    pub failure_log2: Option<f64>,
    /// The noise of real decapsulations.
    pub observed: ObservedNoise,
    #[serde(skip)]
    exact: Distribution,
}

/// The noise of real decapsulations.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ObservedNoise {
    /// The ciphertexts, each under a key of its own.
    pub ciphertexts: u64,
    /// Those that gave the wrong shared key.
    pub failures: u64,
    /// The symbols in all of them.
    pub symbols: u64,
    /// The moments of their noise.
    #[serde(flatten)]
    pub moments: Moments,
    /// How often each value was seen.
    pub histogram: Histogram,
}

#[derive(Default)]
struct Tally {
    failures: u64,
    noise: Histogram,
}

impl Lab {
    /// The exact noise of a suite, and that of real decapsulations, each under a key of its own.
    ///
    /// # Errors
    /// If there are no ciphertexts, the shapes are not those of real keys, or on cancellation.
    pub fn noise(&self, suite: NoiseSuite, ciphertexts: u64) -> Result<Noise, Error> {
        require(ciphertexts > 0, "the histogram needs at least one ciphertext")?;
        self.require_full_grid("the noise experiment")?;
        require(
            self.sampler.law == Law::Formal && self.sampler.start.is_none(),
            "the noise is computed for formally mined keys",
        )?;
        let observed = self.observe_noise(suite, ciphertexts)?;
        Ok(match suite {
            NoiseSuite::Paper => {
                let limit = i32::from(paper::DECODING_LIMIT);
                let exact = distribution::paper();
                Noise::new(self, suite, exact, (1 - limit, limit - 1), observed)
            }
            NoiseSuite::Compact => {
                let limit = i32::from(compact::DECODING_LIMIT);
                let exact = distribution::compact();
                Noise::new(self, suite, exact, (-limit, limit - 1), observed)
            }
        })
    }

    fn observe_noise(&self, suite: NoiseSuite, ciphertexts: u64) -> Result<ObservedNoise, Error> {
        let tally = self.workers.fold(
            0..ciphertexts,
            Tally::default,
            |tally, index| self.round_trip(suite, index, tally),
            |left, right| Tally {
                failures: left.failures + right.failures,
                noise: left.noise.merged(right.noise),
            },
        )?;
        Ok(ObservedNoise {
            ciphertexts,
            failures: tally.failures,
            symbols: tally.noise.total(),
            moments: tally.noise.moments(),
            histogram: tally.noise,
        })
    }

    /// Adds one round trip through the real KEM to `tally`.
    fn round_trip(&self, suite: NoiseSuite, index: u64, tally: &mut Tally) -> Result<(), Error> {
        let miner = Miner::formal().with_min_cycle_rank(self.min_cycle_rank).with_budget(None);
        let miner = miner.with_cancel(self.workers.cancel.clone());
        let seed = self.derive("noise key", index);
        let message = self.derive("noise message", index);
        let engine = self.engine.with_threads(1);
        macro_rules! round_trip {
            ($suite:ident) => {{
                let mined = $suite::SecretKey::generate_deterministic(&seed, &miner, engine);
                self.workers.check()?;
                let (key, _) = mined?;
                let (ciphertext, sent) =
                    key.public_key().encapsulate_deterministic(&message, engine);
                tally.failures += u64::from(key.decapsulate(&ciphertext, engine) != sent);
                for &noise in key.decoding_noise(&ciphertext, engine).iter() {
                    tally.noise.add(noise.into());
                }
            }};
        }
        match suite {
            NoiseSuite::Paper => round_trip!(paper),
            NoiseSuite::Compact => round_trip!(compact),
        }
        self.workers.advance(1);
        Ok(())
    }
}

impl Noise {
    fn new(
        lab: &Lab,
        suite: NoiseSuite,
        exact: Distribution,
        tolerated: (i32, i32),
        observed: ObservedNoise,
    ) -> Self {
        let symbols_per_ciphertext = match suite {
            NoiseSuite::Paper => paper::MESSAGE_BITS,
            NoiseSuite::Compact => compact::VECTORS * compact::SHAPES,
        };
        let (lowest, highest) = tolerated;
        let (least, greatest) = exact.support;
        let can_fail = least < lowest || greatest > highest;
        let symbol_failure_probability = exact.outside(lowest, highest);
        let failure_probability = symbols_per_ciphertext as f64 * symbol_failure_probability;
        Self {
            seed: lab.origin(observed.ciphertexts).seed,
            suite,
            tolerated,
            support: exact.support,
            variance: exact.variance(),
            sd: exact.variance().sqrt(),
            symbols_per_ciphertext,
            symbol_failure_probability,
            failure_probability,
            failure_log2: can_fail.then(|| failure_probability.log2()),
            observed,
            exact,
        }
    }
}
