//! The real binaries, run as a user runs them. Ignored tests need files or programs from outside
//! this repository, and CI runs them.

mod everyday;
mod folder;
mod ordinary_input;
mod plugin;
mod released;
mod safety;
mod slips;
mod transcripts;
mod upstream;
#[cfg(windows)]
mod windows;

// These need a Unix shell.
#[cfg(unix)]
mod bench;
#[cfg(unix)]
mod faults;
#[cfg(unix)]
mod file_systems;
#[cfg(unix)]
mod lab;
#[cfg(unix)]
mod limits;
#[cfg(unix)]
mod outside;
#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod safety_with_shell;
#[cfg(unix)]
#[path = "../../../../checks/shared.rs"]
mod shared;
#[cfg(unix)]
mod shell;
#[cfg(unix)]
mod terminal;
