//! A calibration as text and as a figure.

use super::{Calibration, Threshold};
use crate::Finding;
use crate::plot::{Axis, Chart, Mark, Series, charts};
use crate::table::{Table, or_dash, significant};

fn interval(low: f64, high: f64) -> String {
    format!("{} to {}", significant(low), significant(high))
}

impl Finding for Calibration {
    fn text(&self) -> String {
        let moments =
            [("cycle rank", self.cycle_rank), ("weight", self.weight)].map(|(name, m)| {
                [
                    name.into(),
                    format!("{:.1}", m.mean),
                    format!("{:.1}", m.sd),
                    m.min.to_string(),
                    m.max.to_string(),
                ]
            });
        let moments =
            Table::new("Distribution", ["", "mean", "SD", "least", "most"]).with_rows(moments);

        let row = |t: &Threshold| {
            let mut row = vec![
                t.threshold.to_string(),
                t.plain.hits.to_string(),
                significant(t.plain.acceptance),
            ];
            row.push(interval(t.plain.ci_low, t.plain.ci_high));
            if let Some(rare) = &t.rare {
                row.push(
                    rare.ci_low.map_or("not reached".into(), |_| significant(rare.probability)),
                );
                row.push(or_dash(
                    rare.ci_low.zip(rare.ci_high).map(|(low, high)| interval(low, high)),
                ));
            }
            row.push(
                t.expected_attempts
                    .map_or(format!("over {}", significant(t.ci_high.recip())), significant),
            );
            row.extend(t.timeout_probability.map(significant));
            row
        };
        let mut header = vec!["τ", "hits", "P(rank ≥ τ)", "exact 95% interval"];
        let mut notes = String::new();
        if self.thresholds.iter().any(|threshold| threshold.rare.is_some()) {
            header.extend(["rare-event estimate", "95% interval"]);
            notes += "The rare-event interval comes from independent runs, and is approximate.\nOne that \
                      reaches 0 rests on few of them: use more particles.\n";
        }
        header.push("expected attempts");
        if let Some(budget) = self.budget {
            header.push("P(timeout)");
            let source =
                if budget.speed_is_measured { "measured on the real miner" } else { "as given" };
            notes += &format!(
                "A timeout is of one shape in {} ms, at {} attempts a second ({source}).\n",
                budget.mine_ms, budget.attempts_per_second
            );
        }
        let acceptance =
            Table::new("Acceptance", header).with_rows(self.thresholds.iter().map(row));
        format!("{}\n{}\n{}{notes}", self.origin, moments.to_text(), acceptance.to_text())
    }

    fn plot(&self) -> String {
        let total = self.origin.samples as f64;
        let tail = (self.cycle_rank.min..=self.cycle_rank.max)
            .map(|rank| (f64::from(rank), self.histogram.at_least(rank) as f64 / total));
        let rare = self.thresholds.iter().any(|threshold| threshold.rare.is_some());
        let marks = self.thresholds.iter().filter(|t| t.acceptance > 0.0).flat_map(|t| {
            // A logarithmic axis cannot show an interval that reaches zero.
            let low = t.ci_low.max(t.acceptance / 100.0);
            [t.acceptance, low, t.ci_high].map(|p| (f64::from(t.threshold), p))
        });
        charts([
            Chart {
                title: format!("Cycle rank, {} law", self.origin.law),
                x: Axis::Linear("cycle rank"),
                y: Axis::FromZero("probability"),
                series: vec![Series::histogram("", &self.histogram, 70)],
            },
            Chart {
                title: "Acceptance".into(),
                x: Axis::Linear("threshold τ"),
                y: Axis::Logarithmic("P(rank ≥ τ)"),
                series: vec![
                    Series::new(&format!("{} plain draws", self.origin.samples), Mark::Line, tail),
                    Series::new(
                        if rare { "rare-event estimate, 95%" } else { "exact 95% interval" },
                        Mark::Intervals,
                        marks,
                    ),
                ],
            },
        ])
    }
}
