//! Keys: `b = A·s + e`, where `s` is a shape.

use std::slice::{from_mut, from_ref};

use ctutils::CtEq;
use zeroize::Zeroizing;

use super::{COLUMNS, PUBLIC_KEY_BYTES, ROWS, SECRET_KEY_BYTES};
use crate::error::check_length;
use crate::hash::{Xof, sha3};
use crate::kernel::matrix::{self, TILE};
use crate::kernel::{Line, chacha, words};
use crate::miner::practical;
use crate::secret::{Buffer, declassify, reveal, scrubbed};
use crate::{Engine, Error, Miner, Mining, Shape, threads};

const COMMITMENT_BYTES: usize = 32;
const LINES_PER_ROW: usize = COLUMNS / Line::WORDS;

/// A public key: `seed_A ‖ b`, or `seed_A ‖ commitment ‖ b` as file format 0A has it.
#[derive(Clone)]
pub struct PublicKey {
    bytes: Box<[u8]>,
}

/// A secret key: a shape and its public key. Wiped on drop.
#[derive(Clone)]
pub struct SecretKey {
    pub(super) shape: Shape,
    pub(super) public: PublicKey,
}

impl PublicKey {
    /// Decodes a key with or without a commitment.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless there are [`PUBLIC_KEY_BYTES`], or 32 more.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() != PUBLIC_KEY_BYTES + COMMITMENT_BYTES {
            check_length("a paper-suite public key", PUBLIC_KEY_BYTES, bytes)?;
        }
        Ok(Self { bytes: bytes.into() })
    }

    /// The encoding.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// `H("PK" ‖ pk)`, which identifies the key.
    pub fn fingerprint(&self) -> [u8; 32] {
        sha3(&[b"PK", &self.bytes])
    }

    /// Whether the key has the opaque commitment of file format 0A.
    pub fn has_commitment(&self) -> bool {
        self.bytes.len() > PUBLIC_KEY_BYTES
    }

    /// Whether the secret is the practical miner's fallback shape, which everybody knows.
    pub fn has_public_secret(&self, engine: Engine) -> bool {
        // Another secret passes eight rows with probability (9 / 2^16)^8 < 2^−102.
        self.fits(&practical::fallback(), 8, engine)
    }

    /// The rows of the public matrix A, in order.
    pub fn matrix_rows(&self, engine: Engine) -> impl Iterator<Item = Vec<u16>> + '_ {
        (0..ROWS as u64).map(move |row| {
            let mut lines = vec![Line::default(); LINES_PER_ROW];
            chacha::stream(engine, self.matrix_seed(), row, &mut lines);
            bytemuck::cast_slice(&lines).to_vec()
        })
    }

    /// The public vector `b = A·s + e`.
    pub fn b(&self) -> Vec<u16> {
        let bytes = &self.bytes[self.bytes.len() - 2 * ROWS..];
        bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
    }

    pub(super) fn matrix_seed(&self) -> &[u8; 32] {
        &self.bytes.as_chunks().0[0]
    }

    /// Whether `b − A·shape` is within the error's range, ±4, on the first `rows` rows.
    fn fits(&self, shape: &Shape, rows: usize, engine: Engine) -> bool {
        let product = matrix_times(self.matrix_seed(), shape, rows, engine);
        let excess = product.iter().zip(self.b()).fold(0, |excess, (&exact, b)| {
            excess | b.wrapping_sub(exact).wrapping_add(4).saturating_sub(8)
        });
        // Declassified: whether a key pair is intact, which is true of every generated one.
        reveal(excess.ct_eq(&0))
    }
}

impl SecretKey {
    /// Derives a key from a seed. **For test vectors**, unless the seed is secret and random.
    ///
    /// # Errors
    ///
    /// Those of [`Miner::mine`].
    pub fn generate_deterministic(
        seed: &[u8; 32],
        miner: &Miner,
        engine: Engine,
    ) -> Result<(Self, Mining), Error> {
        scrubbed(|| {
            let shape_seed = Xof::new(&[b"hyperfrog/paper/shape", seed]).array();
            let (shape, mining) = miner.mine_unscrubbed(&shape_seed, engine)?;

            // With the shape hashed in, one seed at two thresholds shares neither A nor e.
            let mut xof = Xof::new(&[b"hyperfrog/paper/keygen", seed, shape.as_bytes()]);
            let matrix_seed: [u8; 32] = xof.array();
            let mut b = matrix_times(&matrix_seed, &shape, ROWS, engine);
            matrix::add_noise(engine, &mut b, &xof.buffer(ROWS));

            let mut bytes = [&matrix_seed, b.bytes()].concat().into_boxed_slice();
            // Declassified: the public key.
            declassify(&mut bytes);
            Ok((Self { shape, public: PublicKey { bytes } }, mining))
        })
    }

    /// Decodes `shape ‖ pk`, without checking that they belong together.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless there are [`SECRET_KEY_BYTES`], or 32 more.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() != SECRET_KEY_BYTES + COMMITMENT_BYTES {
            check_length("a paper-suite secret key", SECRET_KEY_BYTES, bytes)?;
        }
        let shape = Shape::from_bytes(&bytes.as_chunks().0[0]);
        Ok(Self { shape, public: PublicKey::from_bytes(&bytes[Shape::BYTES..])? })
    }

    /// The encoding, which is the secret itself.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new([self.shape.as_bytes(), self.public.as_bytes()].concat())
    }

    /// The secret shape.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Whether the shape is the secret of the public key. Damage to either makes this false.
    pub fn is_consistent(&self, engine: Engine) -> bool {
        scrubbed(|| self.public.fits(&self.shape, ROWS, engine))
    }
}

/// The first `rows` entries of `A·shape`.
fn matrix_times(seed: &[u8; 32], shape: &Shape, rows: usize, engine: Engine) -> Buffer<u16> {
    const ROWS_PER_TASK: usize = 64;
    let mut product = Buffer::zeroed(rows);
    threads::for_each(engine, product.chunks_mut(ROWS_PER_TASK).enumerate(), |(task, entries)| {
        let mut tile = vec![Line::default(); TILE * LINES_PER_ROW];
        let mut row_numbers = (task * ROWS_PER_TASK) as u64..;
        for entries in entries.as_chunks_mut().0 {
            for (row, number) in tile.chunks_mut(LINES_PER_ROW).zip(&mut row_numbers) {
                chacha::stream(engine, seed, number, row);
            }
            matrix::shape_products(engine, words(&tile), from_ref(shape), from_mut(entries));
        }
    });
    product
}
