//! The compact KEM: the paper's voxel secrets in FrodoKEM's pattern, with ML-KEM's transform.
//!
//! **This is this project's own unreviewed design, not the paper's.** For real data use it
//! through [`hybrid`](crate::hybrid).
//!
//! ```
//! use hyperfrog::{Engine, Miner, compact};
//!
//! let engine = Engine::default();
//! let (secret, _) = compact::SecretKey::generate(&Miner::formal(), engine)?;
//! // Keep the public matrix in memory for many encapsulations.
//! let public = secret.public_key().clone().prepared();
//! let (ciphertext, sent) = public.encapsulate(engine)?;
//! assert_eq!(secret.decapsulate(&ciphertext, engine), sent);
//! # Ok::<(), hyperfrog::Error>(())
//! ```

mod decapsulate;
mod encapsulate;
mod keys;
mod matrix;
mod packing;

pub use self::keys::{PublicKey, SecretKey};
use crate::Shape;

/// The columns of A, one for each voxel.
pub const COLUMNS: usize = Shape::VOXELS;
/// The rows of A.
pub const ROWS: usize = 1344;
/// The secret shapes of a key.
pub const SHAPES: usize = 16;
/// The ephemeral vectors of a ciphertext. With each shape, each carries four bits.
pub const VECTORS: usize = 4;
/// The low bits that a ciphertext drops from each coefficient of `u`.
pub const DROPPED_BITS: u32 = 2;
/// Four bits decode correctly while their noise is in `-DECODING_LIMIT..DECODING_LIMIT`.
pub const DECODING_LIMIT: u16 = 1 << 11;

/// Size of a public key, `seed_A ‖ b_0 ‖ … ‖ b_15`.
pub const PUBLIC_KEY_BYTES: usize = 16 + 2 * SHAPES * ROWS;
/// Size of a secret key: a seed and the winning attempt number of each shape.
pub const SECRET_KEY_BYTES: usize = 32 + 4 * SHAPES;
/// Size of a ciphertext.
pub const CIPHERTEXT_BYTES: usize = PACKED_BYTES + 2 * VECTORS * SHAPES;

const PACKED_BYTES: usize = VECTORS * COLUMNS * (16 - DROPPED_BITS as usize) / 8;
/// A nibble of the message sits in the top four bits of `v`.
const NIBBLE_SHIFT: u32 = 12;

ciphertext!("a compact-suite ciphertext");
key_pair!();
