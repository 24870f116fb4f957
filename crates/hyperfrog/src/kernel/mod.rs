//! The inner loops. Each is one safe, branch-free source, compiled for every back end.
//!
//! No kernel lets its data decide a branch or an address; only lengths do.

pub mod aes_ctr;
pub mod chacha;
pub mod growth;
pub mod matrix;
pub mod picks;
pub mod subsets;

#[cfg(test)]
mod tests;

/// One cache line: 32 coefficients, which is also one ChaCha20 block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Line(pub [u16; Line::WORDS]);

impl Line {
    /// Coefficients in a line.
    pub const WORDS: usize = 32;
}

/// Lines as one run of coefficients.
pub(crate) fn words(lines: &[Line]) -> &[u16] {
    bytemuck::cast_slice(lines)
}
