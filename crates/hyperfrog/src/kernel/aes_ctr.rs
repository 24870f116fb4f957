//! Random access to an AES-128-CTR keystream, which the compact suite's public matrix is.

use aes::Aes128Enc;
use aes::cipher::{Array, BlockCipherEncrypt, KeyInit};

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
        let lines: &mut [[[u64; 2]; 4]] = bytemuck::cast_slice_mut(out);
        for (i, line) in lines.iter_mut().enumerate() {
            // A line's first counter is a multiple of 4, so the other three differ in its last byte.
            let counter = (4 * (first + i * stride) as u64).to_be();
            *line = [0u64, 1, 2, 3].map(|block| [0, counter | block.to_be()]);
        }
        let (blocks, _) = Array::slice_as_chunks_mut(bytemuck::cast_slice_mut(out));
        self.0.encrypt_blocks(blocks);
    }
}
