//! The formal miner's attempts: connected shapes of exactly 2048 voxels.

use crate::kernel::batch_growth::{self, BATCH};
use crate::kernel::{Line, chacha, growth};
use crate::secret::Buffer;
use crate::{Engine, Shape};

/// One u64 for each voxel.
const LINES_OF_DRAWS: usize = Shape::WEIGHT * size_of::<u64>() / size_of::<Line>();

/// Grows attempt `number` from the 2048 u64 values that start `stream(seed, number)`.
pub(crate) fn attempt(seed: &[u8; 32], number: u64, engine: Engine) -> Shape {
    let mut draws = Buffer::zeroed(LINES_OF_DRAWS);
    chacha::stream(engine, seed, number, &mut draws);
    let mut shape = Shape::empty();
    growth::grow(engine, bytemuck::cast_slice(&draws), shape.rows_mut());
    shape
}

/// Attempt `numbers[k]` of `seeds[k]` for each `k`, which is faster than one by one.
pub(crate) fn attempts(
    seeds: &[[u8; 32]; BATCH],
    numbers: &[u64; BATCH],
    engine: Engine,
) -> [Shape; BATCH] {
    let mut draws = Buffer::zeroed(BATCH * LINES_OF_DRAWS);
    for (k, draws) in draws.chunks_mut(LINES_OF_DRAWS).enumerate() {
        chacha::stream(engine, &seeds[k], numbers[k], draws);
    }
    let mut rows = Buffer::zeroed(Shape::VOXELS / 16);
    batch_growth::grow(engine, bytemuck::cast_slice(&draws), &mut rows);
    std::array::from_fn(|k| {
        let mut shape = Shape::empty();
        for (row, of_each_shape) in shape.rows_mut().iter_mut().zip(rows.iter()) {
            *row = of_each_shape[k];
        }
        shape
    })
}
