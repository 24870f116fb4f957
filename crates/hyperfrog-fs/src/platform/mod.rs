//! All that differs between operating systems. A port provides what `unix` does.

mod facts;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(not(unix), path = "windows/mod.rs")]
mod system;
#[cfg_attr(target_os = "linux", path = "unnamed_linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "unnamed_none.rs")]
pub mod unnamed;

pub use self::facts::{Facts, FileId, FileType, Flushed};
pub use self::system::*;
