//! Keys: `b_k = A·s_k + e_k` for sixteen shapes, all derived from 96 bytes.

use std::time::Instant;

use zeroize::Zeroizing;

use super::matrix::Matrix;
use super::{PUBLIC_KEY_BYTES, ROWS, SECRET_KEY_BYTES, SHAPES};
use crate::error::check_length;
use crate::hash::{Xof, sha3};
use crate::kernel::matrix::add_noise;
use crate::miner::formal;
use crate::secret::{Buffer, declassify, scrubbed};
use crate::{Engine, Error, Miner, Mining, MiningMode, Shape};

const SEED_WORDS: usize = 8;

/// A public key, `seed_A ‖ b_0 ‖ … ‖ b_15`.
#[derive(Clone)]
pub struct PublicKey {
    words: Box<[u16]>,
    pub(super) hash: [u8; 32],
    pub(super) matrix: Matrix,
}

/// A secret key, with its shapes and public key expanded. Wiped on drop.
#[derive(Clone)]
pub struct SecretKey {
    bytes: Buffer<u8>,
    pub(super) shapes: Vec<Shape>,
    /// `z`, which keys the rejection of invalid ciphertexts.
    pub(super) rejection_key: Buffer<u8>,
    pub(super) public: PublicKey,
}

impl PublicKey {
    /// Decodes a key. Any bytes of the right length are one.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless there are [`PUBLIC_KEY_BYTES`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length("a compact-suite public key", PUBLIC_KEY_BYTES, bytes)?;
        Ok(Self::new(bytes))
    }

    fn new(bytes: &[u8]) -> Self {
        let words = bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
        Self { words, hash: sha3(&[bytes]), matrix: Matrix::new(bytes.as_chunks().0[0]) }
    }

    /// The encoding.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words)
    }

    /// `H(pk)`, which identifies the key.
    pub fn fingerprint(&self) -> [u8; 32] {
        self.hash
    }

    /// The same key with A kept expanded: 11 MB, shared by its clones, for faster repeated use.
    #[must_use]
    pub fn prepared(mut self) -> Self {
        self.matrix.expand();
        self
    }

    /// The rows of the public matrix A, in order.
    pub fn matrix_rows(&self, engine: Engine) -> impl Iterator<Item = Vec<u16>> + '_ {
        self.matrix.rows(engine)
    }

    /// The public vectors `b_0 ‖ … ‖ b_15`, where `b_k = A·s_k + e_k`.
    pub fn b(&self) -> &[u16] {
        &self.words[SEED_WORDS..]
    }
}

impl SecretKey {
    /// Derives a key from a seed. **For test vectors**, unless the seed is secret and random.
    ///
    /// # Errors
    ///
    /// [`Error::FormalMinerRequired`] for the practical miner, and those of [`Miner::mine`].
    pub fn generate_deterministic(
        seed: &[u8; 32],
        miner: &Miner,
        engine: Engine,
    ) -> Result<(Self, Mining), Error> {
        scrubbed(|| Self::mine(seed, miner, engine))
    }

    /// Decodes a key and grows its shapes again. Any 96 bytes are a key.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] if `bytes` has another size.
    pub fn from_bytes(bytes: &[u8], engine: Engine) -> Result<Self, Error> {
        check_length("a compact-suite secret key", SECRET_KEY_BYTES, bytes)?;
        Ok(scrubbed(|| Self::open(&bytes.as_chunks().0[0], &bytes[32..], engine)))
    }

    /// The encoding, which is the secret itself.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(self.bytes.to_vec())
    }

    /// The sixteen secret shapes.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The same key with A kept expanded, as in [`PublicKey::prepared`].
    #[must_use]
    pub fn prepared(self) -> Self {
        Self { public: self.public.prepared(), ..self }
    }

    pub(crate) fn mine(
        seed: &[u8; 32],
        miner: &Miner,
        engine: Engine,
    ) -> Result<(Self, Mining), Error> {
        if miner.mode() != MiningMode::Formal {
            return Err(Error::FormalMinerRequired);
        }
        let start = Instant::now();
        let mut numbers = [0u32; SHAPES];
        let mut shapes = Vec::with_capacity(SHAPES);
        for (k, number) in numbers.iter_mut().enumerate() {
            let winner = miner.search(&shape_seed(seed, k), 1 << 32, start, engine)?;
            *number = winner.number as u32;
            shapes.push(winner.shape);
        }
        let mining = Mining {
            attempts: numbers.iter().map(|&number| u64::from(number) + 1).sum(),
            elapsed: start.elapsed(),
            topologies: shapes.iter().map(|shape| shape.topology_given(1)).collect(),
            used_fallback: false,
        };
        Ok((Self::with_shapes(seed, bytemuck::cast_slice(&numbers), shapes, engine), mining))
    }

    /// The key `seed ‖ numbers`, where `numbers` are the attempts `t_k` as u32.
    pub(crate) fn open(seed: &[u8; 32], numbers: &[u8], engine: Engine) -> Self {
        let seeds = std::array::from_fn(|k| shape_seed(seed, k));
        let attempts = std::array::from_fn(|k| u32::from_le_bytes(numbers.as_chunks().0[k]).into());
        let shapes = formal::attempts(&seeds, &attempts, engine);
        Self::with_shapes(seed, numbers, shapes.into(), engine)
    }

    /// The attempt numbers, as the encoding has them.
    pub(crate) fn attempt_numbers(&self) -> &[u8] {
        &self.bytes[32..]
    }

    fn with_shapes(seed: &[u8; 32], numbers: &[u8], shapes: Vec<Shape>, engine: Engine) -> Self {
        let bytes = Buffer::concat(&[seed, numbers]);
        let mut xof = Xof::new(&[b"hyperfrog/compact/keygen", &bytes]);
        let mut matrix_seed: [u8; 16] = xof.array();
        // Declassified: the seed of A, which starts the public key.
        declassify(&mut matrix_seed);
        let rejection_key = xof.buffer(32);
        let mut b = Matrix::new(matrix_seed).times_shapes(&shapes, engine);
        add_noise(engine, &mut b, &xof.buffer(SHAPES * ROWS));
        // Declassified: the rest of the public key.
        declassify(&mut b);
        let public = PublicKey::new(&[&matrix_seed, b.bytes()].concat());
        Self { bytes, shapes, rejection_key, public }
    }
}

fn shape_seed(seed: &[u8; 32], k: usize) -> [u8; 32] {
    Xof::new(&[b"hyperfrog/compact/shape", seed, &[k as u8]]).array()
}
