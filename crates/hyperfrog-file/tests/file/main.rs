//! The crate through its public API. One binary holds all tests, because each would be linked anew.

mod age;
mod common;
mod exchange;
mod hfct;
mod keys;
mod mail;
mod released;
mod round_trips;
mod tidy;
mod wiping;
