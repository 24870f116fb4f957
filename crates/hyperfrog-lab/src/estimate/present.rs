//! An attack estimate as text and as a figure.

use super::primal::{BITS_PER_BLOCK, Instance, UNIFORM_GAIN};
use super::{AttackEstimate, Guess, Guessing, KeyCost};
use crate::plot::{Axis, Chart, Interval, Mark, Series, charts};
use crate::table::{Table, or_dash};
use crate::{Finding, Suite};

const CAVEAT: &str = "\
Costs are log2 of the work to recover one shape, at 0.292 bits for each unit of block size.
This is an estimate, not a proof: dual and meet-in-the-middle attacks are not modelled, nor are
attacks on ciphertexts, which cost less than these.
";
/// With fewer samples, the fit is noticeably worse than an attacker's would be.
const AMPLE_SAMPLES: u64 = 50_000;

fn range(low: f64, high: Option<f64>) -> String {
    match high {
        Some(high) => format!("{low:.1} to {high:.1}"),
        None => format!("{low:.1} or more"),
    }
}

impl AttackEstimate {
    fn cost_table(&self) -> Table {
        let keys = self.keys.iter().map(|key| {
            [
                format!("these shapes, {}", key.suite),
                key.block_size.to_string(),
                format!("{} to {}", key.block_size_ci_low, key.block_size_ci_high),
                format!("{:.0}", key.core_svp_bits),
            ]
        });
        let references = self.references.iter().map(|reference| {
            [
                reference.name.clone(),
                reference.block_size.to_string(),
                String::new(),
                format!("{:.0}", reference.core_svp_bits),
            ]
        });
        Table::new("Primal attack", ["secret", "block size", "95% interval", "core-SVP bits"])
            .with_rows(keys.chain(references))
    }

    /// Level lines for the two standard KEMs.
    fn standards(&self, from: f64, to: f64) -> impl Iterator<Item = Series> {
        let standards = self.references.iter().filter(|reference| reference.name.contains("KEM"));
        standards.map(move |reference| {
            Series::new(
                &reference.name,
                Mark::Line,
                [from, to].map(|x| (x, reference.core_svp_bits)),
            )
        })
    }

    fn gain_chart(&self) -> Chart {
        let from = UNIFORM_GAIN.min(self.gain.mean);
        let to = 1.1 * self.gain.mean.max(2.0);
        let curve = |key: &KeyCost| {
            let points =
                (0..=8).map(|step| from + (to - from) * f64::from(step) / 8.0).map(|gain| {
                    let block_size = Instance::key(key.suite, key.dimension, gain).block_size();
                    (gain, BITS_PER_BLOCK * f64::from(block_size))
                });
            Series::new(&format!("{} key", key.suite), Mark::Line, points)
        };
        let measured = self.keys.iter().map(|key| (self.gain.mean, key.core_svp_bits));
        let mut series: Vec<_> = self.keys.iter().map(curve).collect();
        series.extend(self.standards(from, to));
        series.push(Series::new("these shapes", Mark::Points, measured));
        Chart {
            title: "Knowing the mean and covariance".into(),
            x: Axis::linear("gain for each voxel, in bits (1 for uniform bits)"),
            y: Axis::from_zero("core-SVP bits"),
            series,
        }
    }

    fn guess_chart(&self, guessing: &Guessing) -> Chart {
        let totals = |suite: Suite| {
            let intervals = guessing.costs(suite).map(|(guess, cost)| Interval {
                x: guess.voxels as f64,
                estimate: Some(cost.total_bits),
                low: cost.total_bits_low,
                high: cost.total_bits_high.unwrap_or(f64::INFINITY),
            });
            Series::intervals(&format!("{suite} key"), intervals).joined()
        };
        let odds = guessing.guesses.iter().map(|g| (g.voxels as f64, -g.key_share_log2));
        let most = guessing.guesses.last().map_or(0.0, |guess| guess.voxels as f64);
        let mut series = vec![totals(Suite::Paper), totals(Suite::Compact)];
        series.extend(self.standards(0.0, most));
        series.push(Series::new("the guess alone", Mark::JoinedPoints, odds));
        let [x, y, z] = guessing.start;
        Chart {
            title: format!("Guessing the start {x},{y},{z} and more"),
            x: Axis::linear("voxels guessed"),
            y: Axis::from_zero("bits of work over chance of success"),
            series,
        }
    }
}

impl Guessing {
    fn text(&self) -> String {
        let row = |guess: &Guess| {
            let counted = (self.counted_samples as f64 / guess.hits as f64).log2();
            let mut row = vec![
                guess.voxels.to_string(),
                format!("{:.1}", guess.guess_bits),
                range(guess.guess_bits_low, guess.guess_bits_high),
                or_dash((guess.hits > 0).then(|| format!("{counted:.1}"))),
                format!("2^{:.0}", guess.key_share_log2),
            ];
            for cost in &guess.keys {
                row.extend([cost.block_size.to_string(), format!("{:.0}", cost.total_bits)]);
            }
            row
        };
        let header = [
            "voxels",
            "−log2 P",
            "range of runs",
            "counted",
            "share of keys",
            "paper β",
            "total",
            "compact β",
            "total",
        ];
        let [x, y, z] = self.start;
        let title = format!(
            "Guessing the start {x},{y},{z} ({:.1} bits) and the most predictable voxels",
            self.start_bits
        );
        let mut text = Table::new(&title, header).with_rows(self.guesses.iter().map(row)).to_text();
        for suite in [Suite::Paper, Suite::Compact] {
            if let Some((guess, cost)) = self.cheapest(suite) {
                text += &format!(
                    "Cheapest for a {suite} key: {:.0} bits ({}) with {} voxels, on 2^{:.0} of keys.\n",
                    cost.total_bits,
                    range(cost.total_bits_low, cost.total_bits_high),
                    guess.voxels,
                    guess.key_share_log2
                );
            }
        }
        text + "P is the chance that all guessed voxels are right, by importance sampling. Such runs\n\
                tend to understate it. β is the block size for the rest. A total is the work over the\n\
                chance of success: it applies to that share of keys, and not to a given key.\n"
    }
}

impl Finding for AttackEstimate {
    fn text(&self) -> String {
        let mut text = format!(
            "{}Gain for each voxel: {:.3} ± {:.3} bits on {} held-out shapes (uniform bits: 1)\n\n{}",
            self.origin,
            self.gain.mean,
            self.gain.standard_error,
            self.held_out_samples,
            self.cost_table().to_text()
        );
        if let Some(bits) = self.start_bits {
            text += &format!(
                "Only 2^-{bits:.1} of shapes have this start: guessing it adds {bits:.1} bits.\n"
            );
        }
        if self.origin.samples < AMPLE_SAMPLES {
            text += "So few samples fit poorly, which overstates the cost. Use 100000 or more.\n";
        }
        if let Some(guessing) = &self.guess {
            text += &format!("\n{}", guessing.text());
        }
        format!("{text}\n{CAVEAT}")
    }

    fn plot(&self) -> String {
        let heading = format!("Primal attack on the {}", self.origin.population());
        match &self.guess {
            Some(guessing) => charts(&heading, [self.gain_chart(), self.guess_chart(guessing)]),
            None => charts(&heading, [self.gain_chart()]),
        }
    }
}
