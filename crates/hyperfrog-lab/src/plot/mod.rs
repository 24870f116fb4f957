//! Figures as SVG: a grid of charts and heat maps.

mod axis;
mod chart;
mod heatmap;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(crate) use self::axis::Axis;
pub(crate) use self::chart::{Chart, Interval, Mark, Series};
pub(crate) use self::heatmap::{Heatmap, viridis};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";
const HEADING_HEIGHT: u32 = 36;

pub(crate) enum Panel {
    Chart(Chart),
    Heatmap(Heatmap),
}

/// Lays out rows of panels, each row with its height, under a heading that may be empty.
pub(crate) fn figure(heading: &str, width: u32, rows: Vec<(u32, Vec<Panel>)>) -> String {
    let mut svg = String::new();
    let top = if heading.is_empty() { 0 } else { HEADING_HEIGHT };
    let height = top + rows.iter().map(|(height, _)| height).sum::<u32>();
    let draw = |root: Area<'_>| -> Drawn {
        root.fill(&WHITE)?;
        if !heading.is_empty() {
            root.margin(6, 0, 0, 0).titled(heading, (FONT, 22))?;
        }
        let mut rest = root.margin(top, 0, 0, 0);
        for (height, panels) in &rows {
            let (row, below) = rest.split_vertically(*height);
            rest = below;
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

/// A chart whose text is still legible on a phone.
pub(crate) fn narrow_chart(chart: Chart) -> String {
    figure("", 420, vec![(330, vec![Panel::Chart(chart)])])
}

/// Charts side by side.
pub(crate) fn charts<const N: usize>(heading: &str, charts: [Chart; N]) -> String {
    figure(heading, if N == 1 { 760 } else { 1040 }, vec![(400, charts.map(Panel::Chart).into())])
}
