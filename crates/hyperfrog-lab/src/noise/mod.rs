//! The decoding noise and the failure probability: computed exactly, and observed.

mod distribution;

use hyperfrog::{Miner, compact, paper};
use rayon::prelude::*;
use serde::Serialize;

use self::distribution::Distribution;
use crate::error::require;
use crate::plot::{Axis, Chart, Mark, Series, charts};
use crate::statistics::{Histogram, Moments};
use crate::table::Table;
use crate::{Error, Finding, Lab, Law};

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

#[derive(Serialize)]
struct Noise {
    seed: String,
    suite: NoiseSuite,
    /// The noise that always decodes correctly, both ends included.
    tolerated: (i32, i32),
    /// The noise that is possible.
    support: (i32, i32),
    variance: f64,
    sd: f64,
    symbols_per_ciphertext: usize,
    symbol_failure_probability: f64,
    /// For a ciphertext: the union bound over its symbols.
    failure_probability: f64,
    /// `None` when failure is impossible.
    failure_log2: Option<f64>,
    observed: Observed,
    #[serde(skip)]
    exact: Distribution,
}

#[derive(Serialize)]
struct Observed {
    ciphertexts: u64,
    failures: u64,
    symbols: u64,
    #[serde(flatten)]
    moments: Moments,
    histogram: Histogram,
}

impl Lab {
    /// The exact noise of a suite, and that of real decapsulations, each under a key of its own.
    pub fn noise(
        &self,
        suite: NoiseSuite,
        ciphertexts: u64,
    ) -> Result<impl Finding + use<>, Error> {
        require(ciphertexts > 0, "the histogram needs at least one ciphertext")?;
        require(self.law == Law::Formal, "the noise is computed for formally mined keys")?;
        let (exact, tolerated, symbols) = match suite {
            NoiseSuite::Paper => {
                let limit = i32::from(paper::DECODING_LIMIT);
                (distribution::paper(), (1 - limit, limit - 1), paper::MESSAGE_BITS)
            }
            NoiseSuite::Compact => {
                let limit = i32::from(compact::DECODING_LIMIT);
                (distribution::compact(), (-limit, limit - 1), compact::VECTORS * compact::SHAPES)
            }
        };
        let (failures, histogram) = self.in_pool(|| {
            let trials = (0..ciphertexts).into_par_iter().map(|index| self.observe(suite, index));
            trials.try_reduce(Default::default, |a, b| Ok((a.0 + b.0, a.1.merged(b.1))))
        })?;
        let symbol_failure = exact.outside(tolerated.0, tolerated.1);
        let failure_probability = symbols as f64 * symbol_failure;
        let possible = exact.support.0 < tolerated.0 || exact.support.1 > tolerated.1;
        Ok(Noise {
            seed: self.origin(ciphertexts).seed,
            suite,
            tolerated,
            support: exact.support,
            variance: exact.variance(),
            sd: exact.variance().sqrt(),
            symbols_per_ciphertext: symbols,
            symbol_failure_probability: symbol_failure,
            failure_probability,
            failure_log2: possible.then(|| failure_probability.log2()),
            observed: Observed {
                ciphertexts,
                failures,
                symbols: histogram.total(),
                moments: histogram.moments(),
                histogram,
            },
            exact,
        })
    }

    /// One round trip through the real KEM: whether it failed, and its noise.
    fn observe(&self, suite: NoiseSuite, index: u64) -> Result<(u64, Histogram), Error> {
        let miner = Miner::formal().with_min_cycle_rank(self.min_cycle_rank).with_budget(None);
        let (seed, message) =
            (self.derive("noise key", index), self.derive("noise message", index));
        let engine = self.engine.with_threads(1);
        macro_rules! round_trip {
            ($suite:ident) => {{
                let (key, _) = $suite::SecretKey::generate_deterministic(&seed, &miner, engine)?;
                let (ciphertext, sent) =
                    key.public_key().encapsulate_deterministic(&message, engine);
                (
                    key.decapsulate(&ciphertext, engine) != sent,
                    key.decoding_noise(&ciphertext, engine),
                )
            }};
        }
        let (failed, noise) = match suite {
            NoiseSuite::Paper => round_trip!(paper),
            NoiseSuite::Compact => round_trip!(compact),
        };
        self.advance(1);
        Ok((failed.into(), noise.iter().map(|&noise| i32::from(noise)).collect()))
    }
}

impl Noise {
    fn name(&self) -> &'static str {
        if self.suite == NoiseSuite::Paper { "paper" } else { "compact" }
    }
}

impl Finding for Noise {
    fn text(&self) -> String {
        let (seen, range) = (&self.observed, |(low, high): (i32, i32)| format!("{low} to {high}"));
        let failure = self.failure_log2.map_or("exactly 0".into(), |log2| format!("2^{log2:.1}"));
        let rows = [
            [
                "standard deviation".into(),
                format!("{:.2}", self.sd),
                format!("{:.2}", seen.moments.sd),
            ],
            [
                "variance".into(),
                format!("{:.1}", self.variance),
                format!("{:.1}", seen.moments.sd.powi(2)),
            ],
            ["range".into(), range(self.support), range((seen.moments.min, seen.moments.max))],
            [
                "a ciphertext fails".into(),
                failure,
                format!("{} of {}", seen.failures, seen.ciphertexts),
            ],
        ];
        let table = Table::new(
            &format!("Decoding noise of the {} suite", self.name()),
            ["", "exact", "observed"],
        );
        let reason = match self.failure_log2 {
            None => "No possible noise is outside that range.".into(),
            Some(_) => format!(
                "The failure probability is the union bound over {} symbols,\naveraged over keys, with hashes and \
                 dropped bits taken as uniform.",
                self.symbols_per_ciphertext
            ),
        };
        format!(
            "Seed: {}\n\n{}\nNoise from {} decodes correctly. {reason}\nObserved: {} symbols from real decapsulations, \
             each ciphertext under a key of its own.\n",
            self.seed,
            table.with_rows(rows).to_text(),
            range(self.tolerated),
            seen.symbols
        )
    }

    fn plot(&self) -> String {
        let bulk = self
            .exact
            .points()
            .map(|(v, p)| (f64::from(v), p))
            .filter(|(v, _)| v.abs() < 4.5 * self.sd);
        // As far as the limit, or as the tail is computed with full precision.
        let tail = |size: i32| (f64::from(size), self.exact.outside(-size, size - 1));
        let tail: Vec<_> = (0..=self.tolerated.1 * 11 / 10)
            .step_by(16)
            .map(tail)
            .take_while(|p| p.1 > 1e-120)
            .collect();
        let lowest = tail.last().map_or(1.0, |point| point.1);
        let upright = |label: &str, at: i32| {
            Series::new(label, Mark::Line, [lowest, 1.0].map(|y| (at.into(), y)))
        };
        let mut series = vec![
            Series::new("exact tail", Mark::Line, tail),
            upright("decoding limit", self.tolerated.1 + 1),
        ];
        if self.failure_log2.is_none() {
            series.push(upright("largest possible noise", self.support.1));
        }
        charts([
            Chart {
                title: format!("Decoding noise, {} suite", self.name()),
                x: Axis::Linear("noise"),
                y: Axis::FromZero("probability"),
                series: vec![
                    Series::histogram("real decapsulations", &self.observed.histogram, 50),
                    Series::new("exact", Mark::Line, bulk),
                ],
            },
            Chart {
                title: "Tail of one symbol".into(),
                x: Axis::Linear("size of the noise"),
                y: Axis::Binary("P(at least this size)"),
                series,
            },
        ])
    }
}
