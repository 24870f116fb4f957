//! What a program, unlike a library, does with its system: catching signals, and asking for a
//! password.

mod line;
#[cfg_attr(unix, path = "unix/prompt.rs")]
#[cfg_attr(not(unix), path = "windows/prompt.rs")]
pub mod prompt;
pub mod scratch;
#[cfg_attr(unix, path = "unix/signals.rs")]
#[cfg_attr(not(unix), path = "windows/signals.rs")]
pub mod signals;
