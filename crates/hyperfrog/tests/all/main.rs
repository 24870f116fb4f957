//! All tests of the crate, in one binary because each costs a compilation.

mod against_reference;
mod common;
mod kems;
mod kernels;
mod known_answers;
mod miner;
#[path = "../../reference/mod.rs"]
mod reference;
mod row_sums;
mod topology;
mod wiping;
