//! What the checks share: a run of each kernel, and deliberate leaks that show that they can fail.

pub mod kernels;

use std::hint::black_box;

/// What the paper's tool does with its secret row numbers.
pub fn leaky_lookup(index: u8) -> u16 {
    black_box(&[1; 256])[usize::from(index)]
}

/// A loop that the bytes end.
pub fn leaky_branch(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| black_box(byte) < 100).count()
}
