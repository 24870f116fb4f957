//! Axes: where a value lies, how far an axis reaches, and what its ticks say.

use std::ops::Range;

pub(crate) struct Axis {
    pub(super) label: String,
    scale: Scale,
}

enum Scale {
    Linear,
    /// Linear, and reaching down to zero.
    FromZero,
    /// From 0 to 1.
    Share,
    /// In powers of ten.
    Logarithmic,
    /// In powers of two.
    Binary,
    /// Names for the positions 0, 1, 2 and so on.
    Categories(Vec<String>),
}

impl Axis {
    pub(crate) fn linear(label: &str) -> Self {
        Self { label: label.into(), scale: Scale::Linear }
    }

    pub(crate) fn from_zero(label: &str) -> Self {
        Self { label: label.into(), scale: Scale::FromZero }
    }

    pub(crate) fn share(label: &str) -> Self {
        Self { label: label.into(), scale: Scale::Share }
    }

    pub(crate) fn logarithmic(label: &str) -> Self {
        Self { label: label.into(), scale: Scale::Logarithmic }
    }

    pub(crate) fn binary(label: &str) -> Self {
        Self { label: label.into(), scale: Scale::Binary }
    }

    pub(crate) fn categories(label: &str, names: Vec<String>) -> Self {
        Self { label: label.into(), scale: Scale::Categories(names) }
    }

    pub(super) fn place(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Logarithmic => value.log10(),
            Scale::Binary => value.log2(),
            _ => value,
        }
    }

    /// The extent of the finite `places`, with a margin. Zero on a logarithmic axis lies
    /// infinitely far down, and gets room for an arrow.
    pub(super) fn range(&self, places: &[f64]) -> Range<f64> {
        let finite = || places.iter().copied().filter(|place| place.is_finite());
        let low = finite().reduce(f64::min).unwrap_or(0.0);
        let high = finite().reduce(f64::max).unwrap_or(1.0);
        let span = (high - low).max(1e-2 * high.abs()).max(1e-9);
        match &self.scale {
            Scale::Categories(names) => -0.5..names.len().max(1) as f64 - 0.5,
            Scale::Share => 0.0..1.0,
            Scale::FromZero => 0.0..1.06 * high.max(1e-9),
            Scale::Logarithmic | Scale::Binary => {
                let below = if places.contains(&f64::NEG_INFINITY) { 0.15 } else { 0.04 };
                // At least two whole powers, so that there are ticks.
                (low - below * span).min(high.floor() - 1.02)..high + 0.04 * span
            }
            Scale::Linear => low - 0.04 * span..high + 0.04 * span,
        }
    }

    pub(super) fn ticks(&self) -> usize {
        match &self.scale {
            Scale::Categories(names) => 2 * names.len().min(12) + 1,
            _ => 8,
        }
    }

    pub(super) fn tick(&self, place: f64) -> String {
        // Adding zero turns −0 into 0.
        let whole = ((place - place.round()).abs() < 1e-6).then_some(place.round() + 0.0);
        match (&self.scale, whole) {
            (Scale::Categories(names), Some(index @ 0.0..)) => {
                names.get(index as usize).cloned().unwrap_or_default()
            }
            (Scale::Logarithmic, Some(power @ -2.0..=4.0)) => 10f64.powf(power).to_string(),
            (Scale::Logarithmic, Some(power)) => format!("1e{power}"),
            (Scale::Binary, Some(power)) => format!("2^{power}"),
            (Scale::Categories(_) | Scale::Logarithmic | Scale::Binary, _) => String::new(),
            // Rounding removes the noise of binary fractions.
            _ => ((place * 1e9).round() / 1e9 + 0.0).to_string(),
        }
    }
}
