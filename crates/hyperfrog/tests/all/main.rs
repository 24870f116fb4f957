//! All tests of the crate, in one binary because each costs a compilation.

mod common;
mod kems;
mod kernels;
mod known_answers;
mod miner;
mod row_sums;
mod topology;
mod wiping;
