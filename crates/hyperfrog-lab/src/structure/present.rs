//! The structure of a law as text and as a figure.

use super::{Profile, Structure};
use crate::Finding;
use crate::plot::{Axis, Chart, Heatmap, Mark, Panel, Series, figure};
use crate::statistics::Mean;
use crate::table::Table;

const NOTES: &str = "\
± is one standard error. Components, guesses and the entropy are fitted on half of the samples and
scored on the other half. A better guess may exist, and so may a shorter code: the entropy can be
lower than its bound, and the min-entropy lower still. Only the formal law has a start voxel;
in the others, a random occupied voxel stands in.
";

fn with_error(value: &Mean) -> String {
    format!("{:.1} ± {:.1}", value.mean, value.standard_error)
}

fn correlation(profile: &Profile, distance: usize) -> String {
    // Adding zero turns a rounded −0 into 0.
    format!("{:.3}", (1e3 * profile.by_distance[distance - 1].correlation).round() / 1e3 + 0.0)
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

impl Finding for Structure {
    fn text(&self) -> String {
        type Row = (&'static str, fn(&Profile) -> String, &'static str);
        let rows: [Row; 12] = [
            ("occupancy at a corner", |p| format!("{:.3}", p.occupancy.corner), "estimate"),
            ("occupancy at the centre", |p| format!("{:.3}", p.occupancy.centre), "estimate"),
            ("face neighbours that agree", |p| percent(p.by_distance[0].agreement), "estimate"),
            ("correlation at distance 1", |p| correlation(p, 1), "estimate"),
            ("correlation at distance 4", |p| correlation(p, 4), "estimate"),
            ("correlation at distance 8", |p| correlation(p, 8), "estimate"),
            ("correlation at distance 15", |p| correlation(p, 15), "estimate"),
            (
                "variance in 3 components",
                |p| percent(p.principal_components[..3].iter().sum()),
                "estimate",
            ),
            (
                "variance in 8 components",
                |p| percent(p.principal_components.iter().sum()),
                "estimate",
            ),
            ("voxels guessed, of 4096", |p| with_error(&p.best_guess), "estimate"),
            (
                "the same, given the start voxel",
                |p| with_error(&p.best_guess_given_start),
                "lower bound",
            ),
            ("entropy in bits", |p| with_error(&p.entropy_upper_bound_bits), "upper bound"),
        ];
        let rows = rows.map(|(name, cell, kind)| {
            [name.into(), cell(&self.profile), cell(&self.control), kind.into()]
        });
        let header = ["", &self.origin.law.to_string(), "control", "kind"].map(String::from);
        format!(
            "{}\n{}\nThe control is uniform of weight 2048, whose exact entropy is {:.1} bits.\n{NOTES}",
            self.origin,
            Table::new("Structure of the secret", header).with_rows(rows).to_text(),
            self.uniform_entropy_bits
        )
    }

    fn plot(&self) -> String {
        let name = self.origin.law.to_string();
        let map = |title: String, values: &[f64], z: usize, scale| {
            Panel::Heatmap(Heatmap { title, plane: values[256 * z..][..256].to_vec(), scale })
        };
        let occupancy = |label: &str, profile: &Profile, z| {
            map(format!("{label}, z = {z}"), &profile.occupancy.voxels, z, (0.0, 1.0))
        };
        let loading = |label: &str, profile: &Profile, k: usize| {
            map(format!("{label} {}, z = 7", k + 1), &profile.loadings[k], 7, (-0.03, 0.03))
        };
        let both = |points: fn(&Profile) -> Vec<(f64, f64)>| {
            let series = |label, profile| Series::new(label, Mark::JoinedPoints, points(profile));
            vec![series(&name, &self.profile), series("control", &self.control)]
        };
        let correlation = Chart {
            title: "Correlation by distance".into(),
            x: Axis::linear("distance along an axis"),
            y: Axis::linear("correlation"),
            series: both(|p| {
                p.by_distance.iter().map(|d| (d.distance.into(), d.correlation)).collect()
            }),
        };
        let components = Chart {
            title: "Leading principal components".into(),
            x: Axis::linear("component"),
            y: Axis::from_zero("share of the variance, %"),
            series: both(|p| {
                (1..).zip(&p.principal_components).map(|(k, s)| (k.into(), 100.0 * s)).collect()
            }),
        };
        let mut occupancies: Vec<_> =
            [0, 3, 7].map(|z| occupancy("Occupancy", &self.profile, z)).into();
        occupancies.push(occupancy("Control", &self.control, 7));
        let mut loadings: Vec<_> = [0, 1, 2].map(|k| loading("Component", &self.profile, k)).into();
        loadings.push(loading("Control", &self.control, 0));
        let charts = vec![Panel::Chart(correlation), Panel::Chart(components)];
        let heading = format!("Structure of the {}", self.origin.population());
        figure(&heading, 1040, vec![(250, occupancies), (250, loadings), (360, charts)])
    }
}
