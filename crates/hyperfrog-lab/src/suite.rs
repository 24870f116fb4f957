//! The three KEMs, by name.

use std::fmt;

use hyperfrog::compact;
use serde::Serialize;

/// The KEM to measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Suite {
    /// The paper's KEM and HFCT files.
    Paper,
    /// The compact KEM. It has no files of its own, so a benchmark's file uses the hybrid suite.
    Compact,
    /// The hybrid KEM and age files.
    Hybrid,
}

impl Suite {
    /// The secret shapes in one key.
    pub(crate) fn shapes(self) -> u32 {
        if self == Self::Paper { 1 } else { compact::SHAPES as u32 }
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Compact => "compact",
            Self::Hybrid => "hybrid",
        })
    }
}
