//! Random access to an AES-128-CTR keystream, which the compact suite's public matrix is.

use aes::Aes128Enc;
use aes::cipher::consts::U16;
use aes::cipher::{
    BlockCipherEncBackend, BlockCipherEncClosure, BlockCipherEncrypt, BlockSizeUser, InOut, KeyInit,
};

use super::Line;
use super::matrix::{self, TILE, Weights};
use crate::Engine;

/// The keystream under one key, with a 128-bit big-endian counter from zero.
#[derive(Debug)]
pub struct Keystream(Cipher);

/// Not boxed, for the reason that [`on_clean_stack`](crate::secret::on_clean_stack) gives.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)]
enum Cipher {
    /// The `aes` crate, which chooses its own instructions.
    Library(Aes128Enc),
    #[cfg(target_arch = "x86_64")]
    Vaes(super::vaes::Keystream),
}

impl Keystream {
    /// Gets ready to give any of the first `lines` lines.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn new(engine: Engine, key: &[u8; 16], lines: usize) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = engine.level().as_avx512() {
            return Self(Cipher::Vaes(super::vaes::Keystream::new(simd, key, lines)));
        }
        Self(Cipher::Library(Aes128Enc::new(key.into())))
    }

    /// Sets `out[i]` to line `first + i·stride` of the keystream, for a multiple of 4 lines.
    pub fn fill(&self, first: usize, stride: usize, out: &mut [Line]) {
        assert!(out.len().is_multiple_of(4));
        match &self.0 {
            Cipher::Library(aes) => aes.encrypt_with_backend(Fill { first, stride, out }),
            #[cfg(target_arch = "x86_64")]
            Cipher::Vaes(keystream) => keystream.fill(first, stride, out),
        }
    }

    /// `sums += weights · panel`, for the panel that [`fill`](Self::fill) would give.
    /// The stride is a multiple of 64.
    pub fn multiply_add(
        &self,
        engine: Engine,
        first: usize,
        stride: usize,
        weights: &[Weights],
        sums: &mut [Line; TILE],
    ) {
        assert!(stride.is_multiple_of(64) && weights.len().is_multiple_of(4));
        #[cfg(target_arch = "x86_64")]
        if let Cipher::Vaes(keystream) = &self.0 {
            return keystream.multiply_add(first, stride, weights, sums);
        }
        // Few enough lines at a time to stay in the first-level cache.
        const BAND: usize = 96;
        let mut panel = [Line::default(); BAND];
        for (band, weights) in weights.chunks(BAND).enumerate() {
            let panel = &mut panel[..weights.len()];
            self.fill(first + band * BAND * stride, stride, panel);
            matrix::multiply_add(engine, weights, panel, sums);
        }
    }
}

/// Encrypts block by block, which the processor overlaps. The crate's batches are faster by a
/// third in one code generation unit, but twice as slow under Cargo's default settings.
struct Fill<'a> {
    first: usize,
    stride: usize,
    out: &'a mut [Line],
}

impl BlockSizeUser for Fill<'_> {
    type BlockSize = U16;
}

impl BlockCipherEncClosure for Fill<'_> {
    #[inline(always)]
    fn call<B: BlockCipherEncBackend<BlockSize = U16>>(self, backend: &B) {
        let lines: &mut [[[u8; 16]; 4]] = bytemuck::cast_slice_mut(self.out);
        for (i, line) in lines.iter_mut().enumerate() {
            // A line's first counter is a multiple of 4, so the others differ in its last byte.
            let counter = (4 * (self.first + i * self.stride) as u64).to_be();
            for (number, block) in (0u64..).zip(line) {
                let input: [u8; 16] = bytemuck::cast([0, counter | number.to_be()]);
                backend.encrypt_block(InOut::from(((&input).into(), block.into())));
            }
        }
    }
}
