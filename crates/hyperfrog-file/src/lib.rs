#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod age;
mod any_suite;
mod buffer;
mod cores;
mod error;
mod format;
pub mod hfct;
mod keys;
mod kind;
mod password;
mod pipeline;
mod primitives;
mod scan;
mod text;

pub use crate::any_suite::encrypt;
pub use crate::error::Error;
pub use crate::format::Format;
pub use crate::keys::{
    MAX_KEY_FILE_BYTES, Protection, PublicKey, Recipients, SecretKey, SecretKeyFile, Suite,
};
pub use crate::kind::Kind;
pub use crate::password::{Oddity, Password};
pub use crate::text::decode as decode_text;

/// For this project's constant-time check and fuzz targets. Not a stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::age::chunk::ChunkCipher;
    pub use crate::age::payload::{open as open_payload, seal as seal_payload};
}
