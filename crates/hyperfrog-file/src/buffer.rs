//! The memory through which a file's contents pass.

use std::ops::{Deref, DerefMut};

/// Contents handled at a time: a multiple of every block size, and small enough to stay in cache.
pub(crate) const BATCH_BYTES: usize = 256 * 1024;
/// Room for the tags of a batch.
const EXTRA_BYTES: usize = 128;

/// Bytes that may be plaintext. They never move, and are wiped on drop.
pub(crate) struct Buffer {
    bytes: Box<[u8]>,
    length: usize,
    /// The most bytes that were ever in use. A small file need not pay for wiping the rest.
    touched: usize,
}

impl Default for Buffer {
    fn default() -> Self {
        Self { bytes: vec![0; BATCH_BYTES + EXTRA_BYTES].into(), length: 0, touched: 0 }
    }
}

impl Buffer {
    /// Changes the number of bytes in use, and none of the bytes.
    pub(crate) fn set_len(&mut self, length: usize) {
        self.length = length;
        self.touched = self.touched.max(length);
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.length]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.bytes[..self.touched].fill(0);
        zeroize::optimization_barrier(&*self.bytes);
    }
}
