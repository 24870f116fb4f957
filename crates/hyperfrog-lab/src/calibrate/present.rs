//! A calibration as text and as a figure.

use super::{Calibration, Threshold};
use crate::Finding;
use crate::plot::{Axis, Chart, Interval, Mark, Series, charts};
use crate::table::{Table, or_dash, significant};

fn interval(low: f64, high: f64) -> String {
    format!("{} to {}", significant(low), significant(high))
}

impl Calibration {
    /// The name of the probability, with its condition.
    fn probability(&self) -> String {
        match self.origin.min_cycle_rank {
            0 => "P(rank ≥ τ)".into(),
            minimum => format!("P(rank ≥ τ | rank ≥ {minimum})"),
        }
    }

    fn has_rare_estimates(&self) -> bool {
        self.thresholds.iter().any(|threshold| threshold.rare.is_some())
    }

    fn distribution_table(&self) -> Table {
        let rows = [("cycle rank", self.cycle_rank), ("weight", self.weight)].map(|(name, m)| {
            [
                name.into(),
                format!("{:.1}", m.mean),
                format!("{:.1}", m.sd),
                m.min.to_string(),
                m.max.to_string(),
            ]
        });
        let title = match self.origin.min_cycle_rank {
            0 => "Distribution".into(),
            minimum => format!("Distribution, given rank ≥ {minimum}"),
        };
        Table::new(&title, ["", "mean", "SD", "least", "most"]).with_rows(rows)
    }

    fn acceptance_table(&self) -> Table {
        let probability = self.probability();
        let mut header = vec!["τ", "hits", &probability, "exact 95% interval"];
        if self.has_rare_estimates() {
            header.extend(["rare-event estimate", "95% interval"]);
        }
        let row = |threshold: &Threshold| {
            let plain = threshold.plain;
            let mut row = vec![
                threshold.threshold.to_string(),
                plain.hits.to_string(),
                or_dash((plain.hits > 0).then(|| significant(plain.acceptance))),
                interval(plain.ci_low, plain.ci_high),
            ];
            if let Some(rare) = &threshold.rare {
                let chance = rare.chance();
                row.push(chance.map_or("not reached".into(), |c| significant(c.estimate)));
                row.push(or_dash(chance.map(|chance| interval(chance.low, chance.high))));
            }
            row
        };
        Table::new("Acceptance", header).with_rows(self.thresholds.iter().map(row))
    }

    fn cost_table(&self) -> Table {
        let mut header = vec!["τ", "expected attempts", "95% interval"];
        if self.budget.is_some() {
            header.extend(["P(timeout)", "95% interval"]);
        }
        let row = |threshold: &Threshold| {
            let cost = threshold.cost;
            let mut row = vec![
                threshold.threshold.to_string(),
                or_dash(cost.expected_attempts.map(significant)),
                match cost.expected_attempts_ci_high {
                    Some(high) => interval(cost.expected_attempts_ci_low, high),
                    None => format!("{} or more", significant(cost.expected_attempts_ci_low)),
                },
            ];
            if let Some((low, high)) =
                cost.timeout_probability_ci_low.zip(cost.timeout_probability_ci_high)
            {
                row.push(or_dash(cost.timeout_probability.map(significant)));
                row.push(interval(low, high));
            }
            row
        };
        let shapes = match self.shapes_per_key {
            1 => "1 shape".into(),
            count => format!("{count} shapes"),
        };
        let title = format!("Mining one {} key ({shapes})", self.suite);
        Table::new(&title, header).with_rows(self.thresholds.iter().map(row))
    }

    fn notes(&self) -> String {
        let mut notes = String::new();
        if self.origin.min_cycle_rank > 0 {
            notes += "Mining is not conditional: it counts the rejected draws too.\n";
        }
        if let Some(budget) = self.budget {
            let source =
                if budget.speed_is_measured { "measured on the real miner" } else { "as given" };
            notes += &format!(
                "The budget is {} ms, at {} attempts a second ({source}).\n\
                 A chance below 1e-300 shows as 0.\n",
                budget.mine_ms, budget.attempts_per_second
            );
        }
        if self.has_rare_estimates() {
            notes += "The rare-event interval comes from independent runs, and is approximate.\n\
                      One that reaches 0 rests on few of them: use more particles.\n";
        } else if self.thresholds.iter().any(|threshold| threshold.plain.hits == 0) {
            notes += "A dash means that no draw reached τ, so only the interval is known.\n";
        }
        notes
    }
}

impl Finding for Calibration {
    fn text(&self) -> String {
        let tables = [self.distribution_table(), self.acceptance_table(), self.cost_table()];
        let tables = tables.map(|table| table.to_text()).join("\n");
        format!("{}\n{tables}{}", self.origin, self.notes())
    }

    fn plot(&self) -> String {
        let total = self.origin.samples as f64;
        let tail = (self.cycle_rank.min..=self.cycle_rank.max)
            .map(|rank| (f64::from(rank), self.histogram.at_least(rank) as f64 / total));
        let intervals = self.thresholds.iter().map(|threshold| Interval {
            x: threshold.threshold.into(),
            estimate: Some(threshold.acceptance).filter(|&acceptance| acceptance > 0.0),
            low: threshold.ci_low,
            high: threshold.ci_high,
        });
        let method = if self.has_rare_estimates() {
            "rare-event estimate, 95%"
        } else {
            "exact 95% interval"
        };
        let distribution = Chart {
            title: "Distribution".into(),
            x: Axis::linear("cycle rank"),
            y: Axis::from_zero("probability"),
            series: vec![Series::histogram("", &self.histogram, 70)],
        };
        let acceptance = Chart {
            title: "Acceptance".into(),
            x: Axis::linear("threshold τ"),
            y: Axis::logarithmic(&self.probability()),
            series: vec![
                Series::new(&format!("{} plain draws", self.origin.samples), Mark::Line, tail),
                Series::intervals(method, intervals),
            ],
        };
        charts(
            &format!("Cycle rank of the {}", self.origin.population()),
            [distribution, acceptance],
        )
    }
}
