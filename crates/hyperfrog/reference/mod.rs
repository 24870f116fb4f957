//! The schemes written for reading: no threads, no vector code, and no care for secrets.
//! `tests/all/against_reference.rs` holds the library to them.

pub mod compact;
pub mod paper;
