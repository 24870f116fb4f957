#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod bench;
mod calibrate;
mod error;
mod estimate;
mod export;
mod finding;
mod forecast;
mod lab;
mod law;
mod least_squares;
mod noise;
mod plot;
mod render;
pub mod report;
mod resample;
mod statistics;
mod structure;
mod suite;
mod table;
mod topology;
mod workers;

pub use crate::calibrate::Calibrate;
pub use crate::error::Error;
pub use crate::estimate::Estimate;
pub use crate::export::{SampleFormat, export_lwe};
pub use crate::finding::Finding;
pub use crate::forecast::Job;
pub use crate::lab::Lab;
pub use crate::law::Law;
pub use crate::noise::NoiseSuite;
pub use crate::render::Figure;
pub use crate::suite::Suite;
pub use crate::topology::topology;

/// What the experiments return. The fields have the names that they have in JSON.
pub mod results {
    pub use crate::calibrate::{Budget, Calibration, Count, MiningCost, RareEstimate, Threshold};
    pub use crate::estimate::{AttackEstimate, Guess, GuessCost, Guessing, KeyCost, Reference};
    pub use crate::export::{LweInstance, SampleSummary, Shapes};
    pub use crate::finding::Origin;
    pub use crate::forecast::Forecast;
    pub use crate::noise::{Noise, ObservedNoise};
    pub use crate::statistics::{Histogram, Mean, Moments};
    pub use crate::structure::{AtDistance, Occupancy, Profile, Structure};
    pub use crate::topology::Topology;
}
