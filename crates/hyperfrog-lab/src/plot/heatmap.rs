//! One 16×16 plane of the grid in colour, with its scale.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, FONT};

pub(crate) struct Heatmap {
    pub(crate) title: String,
    /// The values at `x + 16y`.
    pub(crate) plane: Vec<f64>,
    /// The values at the ends of the colour scale.
    pub(crate) scale: (f64, f64),
}

/// A colour between dark purple at 0 and yellow at 1, through five stops of the viridis map.
pub(crate) fn viridis(level: f64) -> [u8; 3] {
    const STOPS: [[f64; 3]; 5] =
        [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];
    let position = 4.0 * level.clamp(0.0, 1.0);
    let stop = (position as usize).min(3);
    let blend = |from: f64, to: f64| (from + (to - from) * (position - stop as f64)) as u8;
    [0, 1, 2].map(|channel| blend(STOPS[stop][channel], STOPS[stop + 1][channel]))
}

impl Heatmap {
    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        let area = area.titled(&self.title, (FONT, 17))?;
        let (width, height) = area.dim_in_pixel();
        let cell = ((width as i32 - 70).min(height as i32 - 24) / 16).max(1);
        let left = (width as i32 - 16 * cell - 50) / 2;
        let top = 6;
        let paint = |x: i32, y: i32, level: f64| {
            let [red, green, blue] = viridis(level);
            let corners = [(x, top + y * cell), (x + cell + 1, top + (y + 1) * cell + 1)];
            area.draw(&Rectangle::new(corners, RGBColor(red, green, blue).filled()))
        };
        let (low, high) = self.scale;
        for (index, value) in (0..).zip(&self.plane) {
            paint(left + index % 16 * cell, 15 - index / 16, (value - low) / (high - low))?;
        }
        let centred = TextStyle::from((FONT, 14)).pos(Pos::new(HPos::Center, VPos::Center));
        area.draw_text("x", &centred, (left + 8 * cell, top + 16 * cell + 10))?;
        area.draw_text("y", &centred, (left - 8, top + 8 * cell))?;
        let bar = left + 16 * cell + 8;
        for step in 0..16 {
            paint(bar, 15 - step, f64::from(step) / 15.0)?;
        }
        let style = TextStyle::from((FONT, 14)).pos(Pos::new(HPos::Left, VPos::Center));
        area.draw_text(&format!("{high:.2}"), &style, (bar + cell + 4, top + cell / 2))?;
        area.draw_text(&format!("{low:.2}"), &style, (bar + cell + 4, top + 15 * cell + cell / 2))
    }
}
