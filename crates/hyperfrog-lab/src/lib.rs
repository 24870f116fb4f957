//! Measuring HyperFrog: the paper's [`bench`](mod@bench) harness and its [`report`], and a
//! laboratory for the secret law. HyperFrog is **experimental and unaudited**.
//!
//! Nothing here is constant-time, and the laboratory's shapes never become keys. Each experiment
//! is a method of [`Lab`] and returns a [`Finding`], which the seed alone determines.
//!
//! ```
//! use hyperfrog::Engine;
//! use hyperfrog_lab::{Calibrate, Finding, Lab, Law};
//!
//! let lab = Lab::new([1; 32], Engine::default())?.with_law(Law::Formal, 0)?;
//! let calibration = lab.calibrate(&Calibrate::new(2000, &[2600, 2700]))?;
//! let mean = serde_json::to_value(&calibration)?["cycle_rank"]["mean"].as_f64().unwrap();
//! assert!((mean - 2591.0).abs() < 10.0);
//! assert!(calibration.plot().starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

pub mod bench;
mod calibrate;
mod error;
mod export;
mod lab;
mod law;
mod noise;
mod plot;
mod render;
pub mod report;
mod statistics;
mod structure;
mod table;

pub use crate::calibrate::Calibrate;
pub use crate::error::Error;
pub use crate::export::{SampleFormat, export_lwe};
pub use crate::lab::{Finding, Lab};
pub use crate::law::Law;
pub use crate::noise::NoiseSuite;
pub use crate::render::Figure;
