#![doc = include_str!("../README.md")]

mod commit;
mod decrypt;
mod encrypt;
mod error;
mod files;
mod input;
mod key_files;
mod output;
mod paths;
mod platform;
mod rescue;
mod spool;
mod staged;
mod stream;
mod temporary;
mod terminal;
mod warning;

pub use crate::decrypt::{Decrypted, Encrypted};
pub use crate::encrypt::encrypt;
pub use crate::error::Error;
pub use crate::files::Files;
pub use crate::input::Input;
pub use crate::key_files::{KeyPaths, StagedKey, StagedPair};
pub use crate::output::{Content, Output};
pub use crate::paths::{folder_of, with_suffix};
pub use crate::platform::forbid_core_dumps;
pub use crate::staged::Existing;
pub use crate::stream::Stream;
pub use crate::temporary::remove_staged_files;
pub use crate::terminal::steers_terminal;
pub use crate::warning::Warning;

/// The command has no library in which its README's example could be compiled.
#[cfg(doctest)]
#[doc = include_str!("../../hyperfrog-cli/README.md")]
struct CommandReadme;
