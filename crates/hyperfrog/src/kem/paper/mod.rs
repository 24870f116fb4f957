//! The KEM of the paper, byte for byte as its author's tool computes it.
//!
//! ```
//! use hyperfrog::{Engine, Miner, paper};
//!
//! let engine = Engine::default();
//! let (secret, _) = paper::SecretKey::generate(&Miner::formal(), engine)?;
//! let public = paper::PublicKey::from_bytes(secret.public_key().as_bytes())?;
//! let (ciphertext, sent) = public.encapsulate(engine)?;
//! assert_eq!(ciphertext.as_bytes().len(), 2_097_696);
//! assert_eq!(secret.decapsulate(&ciphertext, engine), sent);
//! # Ok::<(), hyperfrog::Error>(())
//! ```

mod decapsulate;
mod encapsulate;
mod keys;
pub(crate) mod row_sums;

pub use self::decapsulate::Margins;
pub use self::keys::{PublicKey, SecretKey};
use crate::Shape;

/// N: the columns of A, one for each voxel.
pub const COLUMNS: usize = Shape::VOXELS;
/// M: the rows of A.
pub const ROWS: usize = 2048;
/// The bits of a message, each encrypted on its own.
pub const MESSAGE_BITS: usize = 256;
/// The rows that are summed for each bit, drawn with replacement.
pub const ROWS_PER_BIT: usize = 64;
/// A bit decodes correctly while its noise is smaller than this in magnitude.
pub const DECODING_LIMIT: u16 = 1 << 14;

/// Size of a public key, `seed_A ‖ b`. A commitment adds 32 bytes.
pub const PUBLIC_KEY_BYTES: usize = 32 + 2 * ROWS;
/// Size of a secret key, `shape ‖ pk`. A commitment adds 32 bytes.
pub const SECRET_KEY_BYTES: usize = Shape::BYTES + PUBLIC_KEY_BYTES;
/// Size of a ciphertext, `u ‖ v ‖ tag`.
pub const CIPHERTEXT_BYTES: usize = 2 * (U_WORDS + MESSAGE_BITS) + 32;

const U_WORDS: usize = MESSAGE_BITS * COLUMNS;
/// What a set message bit adds to `v`: half the modulus.
const HALF: u16 = 1 << 15;

ciphertext!("a paper-suite ciphertext");
key_pair!();

impl Ciphertext {
    /// The hash of `u` and `v` that ends the ciphertext.
    pub fn tag(&self) -> &[u8; 32] {
        tag_of(&self.0)
    }
}

fn tag_of(ciphertext: &[u16]) -> &[u8; 32] {
    &bytemuck::cast_slice::<_, u8>(&ciphertext[U_WORDS + MESSAGE_BITS..]).as_chunks().0[0]
}
