//! The promise of compatibility: what a release offered is still there.
//!
//! Nothing is ever removed from these files, or from the lists in `tests/released`. A release adds
//! what it has added.

mod api_files;
mod api_kems;
mod api_lab;
mod command_line;
