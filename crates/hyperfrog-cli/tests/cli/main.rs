//! The real binaries, run as a user runs them. Ignored tests need files or programs from outside
//! this repository, and CI runs them.
#![cfg(unix)]

mod bench;
mod everyday;
mod faults;
mod lab;
mod limits;
mod outside;
mod safety;
mod shell;
mod terminal;
mod upstream;
