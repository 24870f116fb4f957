//! The formal miner's attempts: connected shapes of exactly 2048 voxels.

use crate::kernel::{Line, chacha, growth};
use crate::secret::Buffer;
use crate::{Engine, Shape};

/// Grows attempt `number` from the 2048 u64 values that start `stream(seed, number)`.
pub(crate) fn attempt(seed: &[u8; 32], number: u64, engine: Engine) -> Shape {
    let mut draws = Buffer::zeroed(Shape::WEIGHT * size_of::<u64>() / size_of::<Line>());
    chacha::stream(engine, seed, number, &mut draws);
    let mut shape = Shape::empty();
    growth::grow(engine, bytemuck::cast_slice(&draws), shape.rows_mut());
    shape
}
