//! Lines, points, bars and intervals on two axes.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::{Area, Axis, Drawn, FONT};
use crate::statistics::Histogram;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
const LEGEND_LINE: i32 = 19;

/// The part of a chart inside its axes.
type Canvas<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Points,
    JoinedPoints,
    /// Bars of the given width.
    Bars(f64),
}

pub(crate) struct Interval {
    pub(crate) x: f64,
    pub(crate) estimate: Option<f64>,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

pub(crate) struct Series {
    label: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
    intervals: Vec<Interval>,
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
        Self { label: label.into(), mark, points: points.into_iter().collect(), intervals: vec![] }
    }

    pub(crate) fn histogram(label: &str, histogram: &Histogram, bins: i32) -> Self {
        let (width, points) = histogram.density(bins);
        Self::new(label, Mark::Bars(width), points)
    }

    /// Points with error bars. A bar without end, such as to 0 on a logarithmic axis, has an arrow.
    pub(crate) fn intervals(label: &str, intervals: impl IntoIterator<Item = Interval>) -> Self {
        let intervals: Vec<_> = intervals.into_iter().collect();
        let points = intervals.iter().filter_map(|bar| Some((bar.x, bar.estimate?))).collect();
        Self { label: label.into(), mark: Mark::Points, points, intervals }
    }

    /// The same with a line through the points.
    pub(crate) fn joined(self) -> Self {
        Self { mark: Mark::JoinedPoints, ..self }
    }

    /// The values that the axes must reach.
    fn extremes(&self) -> impl Iterator<Item = (f64, f64)> {
        let half = if let Mark::Bars(width) = self.mark { width / 2.0 } else { 0.0 };
        let sides = self.points.iter().flat_map(move |&(x, y)| [(x - half, y), (x + half, y)]);
        sides.chain(self.intervals.iter().flat_map(|bar| [(bar.x, bar.low), (bar.x, bar.high)]))
    }
}

impl Chart {
    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        let area = area.margin(8, 0, 0, 0).titled(&self.title, (FONT, 19))?;
        let area = area.margin(self.draw_legend(&area)?, 0, 0, 0);
        let extremes = self.series.iter().flat_map(Series::extremes);
        let (xs, ys): (Vec<_>, Vec<_>) = extremes.map(|point| self.place(point)).unzip();
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .margin_right(22)
            .x_label_area_size(44)
            .y_label_area_size(68)
            .build_cartesian_2d(self.x.range(&xs), self.y.range(&ys))?;
        chart
            .configure_mesh()
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .x_labels(self.x.ticks())
            .y_labels(self.y.ticks())
            .x_label_formatter(&|&place| self.x.tick(place))
            .y_label_formatter(&|&place| self.y.tick(place))
            .label_style((FONT, 16))
            .set_all_tick_mark_size(3)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for (series, &colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            self.draw_series(chart.plotting_area(), series, colour)?;
        }
        Ok(())
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.x.place(x), self.y.place(y))
    }

    /// Draws the legend above the axes, where it can cover nothing, and returns its height.
    fn draw_legend(&self, area: &Area<'_>) -> Drawn<i32> {
        const LEFT: i32 = 78;
        let style = TextStyle::from((FONT, 16));
        let mut x = LEFT;
        let mut y = 0;
        let mut height = 0;
        for (series, colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            if series.label.is_empty() {
                continue;
            }
            // The reader's font is unknown, so this errs on the wide side.
            let width = 32 + 7 * series.label.chars().count() as i32;
            if x > LEFT && x + width > area.dim_in_pixel().0 as i32 {
                x = LEFT;
                y += LEGEND_LINE;
            }
            area.draw(&Rectangle::new([(x, y + 4), (x + 14, y + 12)], colour.filled()))?;
            area.draw_text(&series.label, &style, (x + 19, y + 3))?;
            x += width;
            height = y + LEGEND_LINE - 4;
        }
        Ok(height)
    }

    fn draw_series(&self, canvas: &Canvas<'_>, series: &Series, colour: RGBColor) -> Drawn {
        let floor = canvas.get_y_range().start;
        let ceiling = canvas.get_y_range().end;
        let stroke = colour.stroke_width(2);
        let mut points: Vec<_> = series.points.iter().map(|&point| self.place(point)).collect();
        points.retain(|(x, y)| x.is_finite() && y.is_finite());

        for bar in &series.intervals {
            let x = self.x.place(bar.x);
            let ends = [bar.low, bar.high].map(|end| self.y.place(end));
            let on_canvas = |y: f64| (x, y.clamp(floor, ceiling));
            canvas.draw(&PathElement::new(ends.map(on_canvas), stroke))?;
            for y in ends {
                let pixels = match y {
                    f64::NEG_INFINITY => vec![(-5, -9), (0, 0), (5, -9)],
                    f64::INFINITY => vec![(-5, 9), (0, 0), (5, 9)],
                    _ => vec![(-4, 0), (4, 0)],
                };
                canvas
                    .draw(&(EmptyElement::at(on_canvas(y)) + PathElement::new(pixels, stroke)))?;
            }
        }
        if matches!(series.mark, Mark::Line | Mark::JoinedPoints) {
            canvas.draw(&PathElement::new(points.clone(), stroke))?;
        }
        let radius = if points.len() <= 2 { 5 } else { 3 };
        for (x, y) in points {
            match series.mark {
                Mark::Line => {}
                Mark::Points | Mark::JoinedPoints => {
                    canvas.draw(&Circle::new((x, y), radius, colour.mix(0.85).filled()))?;
                }
                Mark::Bars(width) => {
                    let corners = [(x - width / 2.0, y), (x + width / 2.0, floor)];
                    canvas.draw(&Rectangle::new(corners, colour.mix(0.75).filled()))?;
                }
            }
        }
        Ok(())
    }
}
