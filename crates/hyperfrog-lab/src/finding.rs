//! What the results of all experiments have in common.

use std::fmt;

use serde::Serialize;

use crate::Law;
use crate::law::SIDE;

/// The result of an experiment, which serialises as its JSON form.
pub trait Finding: Serialize {
    /// Readable tables.
    fn text(&self) -> String;
    /// An SVG figure.
    fn plot(&self) -> String;
}

/// Which shapes a result is about.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The seed, in hex.
    pub seed: String,
    /// The distribution of the shapes.
    pub law: Law,
    /// Shapes below this cycle rank were left out, so the figures are conditional on it.
    pub min_cycle_rank: u32,
    /// The number of shapes.
    pub samples: u64,
    /// The side of the grid.
    pub side: usize,
    /// The x, y and z at which every shape starts, or `None` for a random start.
    pub start: Option<[usize; 3]>,
}

impl Origin {
    /// The law with all its conditions, for a heading.
    pub(crate) fn population(&self) -> String {
        let mut words = format!("{} law", self.law);
        if self.side != SIDE {
            words += &format!(", side {}", self.side);
        }
        if let Some([x, y, z]) = self.start {
            words += &format!(", start {x},{y},{z}");
        }
        if self.min_cycle_rank > 0 {
            words += &format!(", given rank ≥ {}", self.min_cycle_rank);
        }
        words
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Shapes: {}", self.population())?;
        writeln!(f, "Samples: {}", self.samples)?;
        writeln!(f, "Seed: {}", self.seed)
    }
}
