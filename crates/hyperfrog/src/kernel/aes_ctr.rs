//! Random access to an AES-128-CTR keystream, which the compact suite's public matrix is.

use aes::Aes128Enc;
use aes::cipher::consts::U16;
use aes::cipher::{
    BlockCipherEncBackend, BlockCipherEncClosure, BlockCipherEncrypt, BlockSizeUser, InOut, KeyInit,
};

use super::Line;

/// The keystream under one key, with a 128-bit big-endian counter from zero.
#[derive(Debug)]
pub struct Keystream(Aes128Enc);

impl Keystream {
    /// Expands the key.
    pub fn new(key: &[u8; 16]) -> Self {
        Self(Aes128Enc::new(key.into()))
    }

    /// Sets `out[i]` to line `first + i·stride` of the keystream.
    pub fn fill(&self, first: usize, stride: usize, out: &mut [Line]) {
        self.0.encrypt_with_backend(Fill { first, stride, out });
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
