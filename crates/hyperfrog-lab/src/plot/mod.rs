//! Figures as SVG: a grid of charts and heat maps.

mod chart;
mod heatmap;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(crate) use self::chart::{Axis, Chart, Mark, Series};
pub(crate) use self::heatmap::{Heatmap, viridis};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";

pub(crate) enum Panel {
    Chart(Chart),
    Heatmap(Heatmap),
}

/// Lays out rows of panels, each row with its height.
pub(crate) fn figure(width: u32, rows: Vec<(u32, Vec<Panel>)>) -> String {
    let mut svg = String::new();
    let height = rows.iter().map(|(height, _)| height).sum();
    let draw = |root: Area<'_>| -> Drawn {
        root.fill(&WHITE)?;
        let mut rest = root.clone();
        for (height, panels) in &rows {
            let row;
            (row, rest) = rest.split_vertically(*height);
            for (area, panel) in row.split_evenly((1, panels.len())).iter().zip(panels) {
                match panel {
                    Panel::Chart(chart) => chart.draw(area)?,
                    Panel::Heatmap(heatmap) => heatmap.draw(area)?,
                }
            }
        }
        root.present()
    };
    draw(SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area())
        .expect("drawing into a string cannot fail");
    svg
}

/// Charts side by side.
pub(crate) fn charts<const N: usize>(charts: [Chart; N]) -> String {
    figure(if N == 1 { 760 } else { 1040 }, vec![(400, charts.map(Panel::Chart).into())])
}
