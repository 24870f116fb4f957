//! The inner loops. Each is one safe, branch-free source, compiled for every back end.
//!
//! No kernel lets its data decide a branch or an address; only lengths do. The one file written
//! for a single back end is `vaes`, which sees no secret.

pub mod aes_ctr;
pub mod batch_growth;
pub mod chacha;
pub mod growth;
pub mod lookup;
pub mod matrix;
pub mod picks;
#[cfg(target_arch = "x86_64")]
mod vaes;

use fearless_simd::{prelude::*, u16x32};

/// One cache line: 32 coefficients, which is also one ChaCha20 block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Line(pub [u16; Line::WORDS]);

impl Line {
    /// Coefficients in a line.
    pub const WORDS: usize = 32;

    /// The line in as many registers as it takes.
    #[cfg_attr(optimised, inline(always))]
    fn load<S: Simd>(&self, simd: S) -> u16x32<S> {
        u16x32::load_array_ref(simd, &self.0)
    }
}

/// Lines as one run of coefficients.
#[inline]
pub(crate) fn words(lines: &[Line]) -> &[u16] {
    bytemuck::cast_slice(lines)
}
