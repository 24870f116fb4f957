//! Lines, points and bars on two axes.

use std::ops::Range;

use plotters::prelude::*;

use super::{Area, Drawn, FONT};
use crate::statistics::Histogram;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

pub(crate) enum Axis {
    Linear(&'static str),
    /// Linear, and reaching down to zero.
    FromZero(&'static str),
    /// For tail probabilities, which leave the lower left corner free for the legend.
    Logarithmic(&'static str),
    /// For tails in powers of two, which may fall too steeply for that corner.
    Binary(&'static str),
    /// Names for the positions 0, 1, 2 and so on.
    Categories(&'static str, Vec<String>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Points,
    JoinedPoints,
    /// Bars of the given width.
    Bars(f64),
    /// Points in threes: an estimate, and the ends of its interval.
    Intervals,
}

pub(crate) struct Series {
    label: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
}

pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
}

impl Series {
    pub(crate) fn new(
        label: &str,
        mark: Mark,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { label: label.into(), mark, points: points.into_iter().collect() }
    }

    pub(crate) fn histogram(label: &str, histogram: &Histogram, bins: i32) -> Self {
        let (width, points) = histogram.density(bins);
        Self::new(label, Mark::Bars(width), points)
    }
}

impl Axis {
    fn label(&self) -> &'static str {
        let (Self::Linear(label)
        | Self::FromZero(label)
        | Self::Logarithmic(label)
        | Self::Binary(label)
        | Self::Categories(label, _)) = self;
        label
    }

    fn place(&self, value: f64) -> f64 {
        match self {
            Self::Logarithmic(_) => value.log10(),
            Self::Binary(_) => value.log2(),
            _ => value,
        }
    }

    /// The extent of the `places`, with a share of it to spare at the top.
    fn range(&self, places: impl Iterator<Item = f64>, spare: f64) -> Range<f64> {
        let bounds = places.map(|place| (place, place)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = bounds.unwrap_or((0.0, 1.0));
        let span = |low: f64| (high - low).max(1e-2 * high.abs()).max(1e-9);
        match self {
            Self::Categories(_, names) => -0.5..names.len().max(1) as f64 - 0.5,
            Self::FromZero(_) => 0.0..high + spare * span(0.0),
            _ => low - 0.03 * span(low)..high + spare * span(low),
        }
    }

    fn ticks(&self) -> usize {
        if let Self::Categories(_, names) = self { 2 * names.len().min(12) + 1 } else { 9 }
    }

    fn tick(&self, place: f64) -> String {
        let whole = ((place - place.round()).abs() < 1e-6).then_some(place.round());
        match (self, whole) {
            (Self::Categories(_, names), Some(index @ 0.0..)) => {
                names.get(index as usize).cloned().unwrap_or_default()
            }
            (Self::Logarithmic(_), Some(power @ -2.0..=4.0)) => 10f64.powf(power).to_string(),
            (Self::Binary(_), Some(power)) => format!("2^{}", power + 0.0),
            (Self::Logarithmic(_), Some(power)) => format!("1e{power}"),
            (Self::Categories(..) | Self::Logarithmic(_), _) => String::new(),
            // Rounding removes the noise of binary fractions, and adding zero removes "-0".
            _ => ((place * 1e9).round() / 1e9 + 0.0).to_string(),
        }
    }
}

impl Chart {
    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        let placed = |series: &Series| -> Vec<(f64, f64)> {
            let points = series.points.iter().map(|&(x, y)| (self.x.place(x), self.y.place(y)));
            points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
        };
        let edges = self.series.iter().flat_map(|series| {
            let half = if let Mark::Bars(width) = series.mark { width / 2.0 } else { 0.0 };
            placed(series).into_iter().flat_map(move |(x, _)| [x - half, x + half])
        });
        let has_legend = self.series.len() > 1;
        let (corner, legend_lines) = match self.y {
            Axis::Logarithmic(_) => (SeriesLabelPosition::LowerLeft, 0),
            Axis::Binary(_) => (SeriesLabelPosition::LowerMiddle, 0),
            // Here the legend needs room above the data.
            _ => (SeriesLabelPosition::UpperRight, if has_legend { self.series.len() } else { 0 }),
        };
        let heights = self.series.iter().flat_map(placed).map(|(_, y)| y);
        let (xs, ys) =
            (self.x.range(edges, 0.03), self.y.range(heights, 0.06 + 0.085 * legend_lines as f64));
        let floor = ys.start;

        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 19))
            .margin(12)
            .margin_right(22)
            .x_label_area_size(44)
            .y_label_area_size(68)
            .build_cartesian_2d(xs, ys)?;
        chart
            .configure_mesh()
            .x_desc(self.x.label())
            .y_desc(self.y.label())
            .x_labels(self.x.ticks())
            .y_labels(self.y.ticks())
            .x_label_formatter(&|&place| self.x.tick(place))
            .y_label_formatter(&|&place| self.y.tick(place))
            .label_style((FONT, 15))
            .set_all_tick_mark_size(3)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;

        for (series, &colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            let points = placed(series);
            let dot = |&point: &(f64, f64)| Circle::new(point, 3, colour.mix(0.85).filled());
            let line =
                |points: &[(f64, f64)]| PathElement::new(points.to_vec(), colour.stroke_width(2));
            let drawn = match series.mark {
                Mark::Line => chart.draw_series([line(&points)])?,
                Mark::Points => chart.draw_series(points.iter().map(dot))?,
                Mark::JoinedPoints => {
                    chart.draw_series([line(&points)])?;
                    chart.draw_series(points.iter().map(dot))?
                }
                Mark::Bars(width) => chart.draw_series(points.iter().map(|&(x, y)| {
                    let corners = [(x - width / 2.0, y), (x + width / 2.0, floor)];
                    Rectangle::new(corners, colour.mix(0.65).filled())
                }))?,
                Mark::Intervals => {
                    chart.draw_series(points.chunks_exact(3).map(|triple| line(&triple[1..])))?;
                    chart.draw_series(points.iter().step_by(3).map(dot))?
                }
            };
            let swatch =
                move |(x, y)| Rectangle::new([(x, y - 4), (x + 14, y + 4)], colour.filled());
            drawn.label(&series.label).legend(swatch);
        }
        if has_legend {
            let mut legend = chart.configure_series_labels();
            legend.position(corner).label_font((FONT, 15)).margin(4).legend_area_size(22);
            legend.background_style(WHITE.mix(0.85)).draw()?;
        }
        Ok(())
    }
}
