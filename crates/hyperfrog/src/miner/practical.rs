//! The practical miner's attempts. For engineering only: these do not follow the paper's law.

use crate::kernel::{Line, chacha};
use crate::{Engine, Shape};

/// The largest component of the first 512 bytes of `stream(seed, number)`.
pub(crate) fn attempt(seed: &[u8; 32], number: u64, engine: Engine) -> Shape {
    let mut bits = [Line::default(); chacha::LANES];
    chacha::stream(engine, seed, number, &mut bits);
    Shape::from_bytes(&bytemuck::bytes_of(&bits).as_chunks().0[0]).components().1
}

/// The publicly known shape that a timeout may yield: the box 5 ≤ x, y ≤ 10, 6 ≤ z ≤ 9.
pub(crate) fn fallback() -> Shape {
    let mut shape = Shape::empty();
    for z in 6..=9 {
        shape.rows_mut()[16 * z..][5..=10].fill(0b11_1111 << 5);
    }
    shape
}
