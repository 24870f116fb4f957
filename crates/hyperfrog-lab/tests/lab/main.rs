//! The library as a caller sees it, in one test program so that it links once.

mod experiments;
mod report;
