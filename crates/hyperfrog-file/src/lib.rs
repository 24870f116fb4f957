//! Key files and encrypted files for HyperFrog, over [`Read`](std::io::Read) and
//! [`Write`](std::io::Write). HyperFrog is **experimental and unaudited**.
//!
//! Paper-suite keys encrypt to [`hfct`] files, which pass both ways with the paper's author's
//! tool. Hybrid keys encrypt to standard [`age`] files.
//!
//! ```
//! use hyperfrog::{Engine, Miner, hybrid};
//! use hyperfrog_file::{SecretKey, SecretKeyFile, age};
//!
//! let engine = Engine::default();
//! let (key, _) = hybrid::SecretKey::generate(&Miner::formal(), engine)?;
//! let mut encrypted = Vec::new();
//! let recipients = [key.public_key().clone()];
//! age::encrypt(&recipients, age::Encoding::Binary, &b"ribbit"[..], &mut encrypted, engine)?;
//!
//! // Store the secret key, and open it again.
//! let stored = SecretKeyFile::new(&SecretKey::Hybrid(key)).to_bytes();
//! let [SecretKey::Hybrid(key)] = &SecretKeyFile::parse(&stored)?.keys(engine)?[..] else {
//!     unreachable!()
//! };
//!
//! let mut decrypted = Vec::new();
//! age::Decryptor::new(&encrypted[..])?.decrypt([key], &mut decrypted, engine)?;
//! assert_eq!(decrypted, b"ribbit");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The `aes` crate's loops are inlined well only within one code generation unit. For full speed
//! on large files, set `codegen-units = 1` under `[profile.release.package.hyperfrog-file]`.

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

/// For this project's constant-time check. Not a stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::age::chunk::{ChunkCipher, Position};
}
