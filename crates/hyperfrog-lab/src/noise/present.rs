//! The decoding noise as text and as a figure.

use super::{Noise, NoiseSuite};
use crate::Finding;
use crate::plot::{Axis, Chart, Mark, Series, charts};
use crate::table::Table;

impl Noise {
    fn name(&self) -> &'static str {
        if self.suite == NoiseSuite::Paper { "paper" } else { "compact" }
    }
}

impl Finding for Noise {
    fn text(&self) -> String {
        let seen = &self.observed;
        let range = |(low, high): (i32, i32)| format!("{low} to {high}");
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
        let tail: Vec<_> = (0..=self.tolerated.1 * 11 / 10)
            .step_by(16)
            .map(|size| (f64::from(size), self.exact.outside(-size, size - 1)))
            .take_while(|&(_, probability)| probability > 1e-120)
            .collect();
        let lowest = tail.last().map_or(1.0, |&(_, probability)| probability);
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
        charts(
            &format!("Decoding noise of the {} suite", self.name()),
            [
                Chart {
                    title: "Distribution".into(),
                    x: Axis::linear("noise"),
                    y: Axis::from_zero("probability"),
                    series: vec![
                        Series::histogram("real decapsulations", &self.observed.histogram, 50),
                        Series::new("exact", Mark::Line, bulk),
                    ],
                },
                Chart {
                    title: "Tail of one symbol".into(),
                    x: Axis::linear("size of the noise"),
                    y: Axis::binary("P(at least this size)"),
                    series,
                },
            ],
        )
    }
}
