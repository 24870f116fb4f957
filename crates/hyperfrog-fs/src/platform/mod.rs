//! All that differs between operating systems. A port implements these functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;

#[cfg_attr(target_os = "linux", path = "unnamed_linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "unnamed_none.rs")]
pub mod unnamed;

pub use self::system::*;
