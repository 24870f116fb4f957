//! HyperFrog: an **experimental, unaudited** post-quantum key encapsulation mechanism.
//!
//! The scheme, by Victor Duarte Melo (arXiv 2603.23505), is unstructured LWE whose binary secret
//! is a connected [`Shape`] on a 16×16×16 grid. Three suites have the same methods:
//!
//! | Module | Ciphertext | Purpose |
//! | --- | --- | --- |
//! | [`paper`] | 2,097,696 bytes | The paper's KEM, compatible with its author's tool |
//! | [`compact`] | 28,800 bytes | This project's own unreviewed variant |
//! | [`hybrid`] | 29,920 bytes | The compact KEM together with X-Wing, for real data |
//!
//! ```
//! use hyperfrog::{Engine, Miner, hybrid::SecretKey};
//!
//! let engine = Engine::default();
//! let (secret, _mining) = SecretKey::generate(&Miner::formal(), engine)?;
//! let (ciphertext, sent) = secret.public_key().encapsulate(engine)?;
//! assert_eq!(secret.decapsulate(&ciphertext, engine), sent);
//! # Ok::<(), hyperfrog::Error>(())
//! ```
//!
//! The RustCrypto traits are described in [`traits`]. Large values live on the heap, so a
//! 256 KiB thread stack is enough for every call.
//!
//! Unoptimised vector code is over a thousand times slower, and only optimised code is checked
//! for constant time. So add this to the `Cargo.toml` of a project that uses this crate:
//!
//! ```toml
//! [profile.dev.package.hyperfrog]
//! opt-level = 3
//! ```

#![forbid(unsafe_code)]

#[cfg(target_endian = "big")]
compile_error!("the kernels view bytes as little-endian words");

mod engine;
mod error;
mod hash;
mod kem;
mod kernel;
mod miner;
mod secret;
mod shape;
mod threads;

pub use crate::engine::{Backend, Engine};
pub use crate::error::Error;
pub use crate::kem::{compact, hybrid, paper, traits};
pub use crate::miner::{Miner, Mining, MiningMode};
pub use crate::secret::SharedKey;
pub use crate::shape::{Shape, Topology};

/// What `hyperfrog-file` needs for age's payload. Not a stable API.
#[doc(hidden)]
pub mod for_files {
    pub use crate::kernel::chacha::apply_keystream;
    pub use crate::secret::reveal;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// For this project's tests, benchmarks and constant-time checks. Not a stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::kem::paper::row_sums::{SPARE_ROWS, has_room, sum_rows};
    pub use crate::kernel::{Line, aes_ctr, batch_growth, chacha, growth, lookup, matrix, picks};
    pub use crate::secret::DECLASSIFY_HOOK;
}
