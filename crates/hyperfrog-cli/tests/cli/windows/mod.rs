//! What only Windows has.

#![allow(unsafe_code, reason = "the tests read access lists and work a console")]

mod console;
mod files;
mod person;
