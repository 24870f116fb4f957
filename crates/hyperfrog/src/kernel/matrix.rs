//! Dense linear algebra modulo 2^16.

use fearless_simd::{Level, dispatch, mask16x32, prelude::*, u16x32, u32x16};

use super::Line;
use crate::{Backend, Engine, Shape};

/// Rows of a result that are computed together.
pub const TILE: usize = 4;

/// The factors of one matrix row for each result row of a tile. Each stands twice, because
/// broadcasting 32 bits from memory costs a load where 16 bits cost a shuffle as well.
pub type Weights = [[u16; 2]; TILE];

/// `sums += weights · panel`, where `panel` is 32 columns of a matrix.
///
/// `weights` has one run of `panel.len()` entries for each tile of `sums`.
pub fn multiply_add(engine: Engine, weights: &[Weights], panel: &[Line], sums: &mut [Line]) {
    assert_eq!(weights.len() * TILE, panel.len() * sums.len());
    let tiles = sums.as_chunks_mut().0.iter_mut().zip(weights.chunks_exact(panel.len()));
    dispatch!(engine.level(), simd => for (sums, weights) in tiles {
        multiply_tile(simd, weights, panel, sums);
    });
}

#[cfg_attr(optimised, inline(always))]
fn multiply_tile<S: Simd>(simd: S, weights: &[Weights], panel: &[Line], out: &mut [Line; TILE]) {
    let mut tile = Tile::new(simd);
    for (weights, line) in weights.iter().zip(panel) {
        tile.multiply_add(simd, weights, line);
    }
    tile.add_to(simd, out);
}

/// Four lines of a result, held in registers.
pub(super) struct Tile<S: Simd>([u16x32<S>; TILE]);

impl<S: Simd> Tile<S> {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn new(simd: S) -> Self {
        Self([u16x32::splat(simd, 0); TILE])
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn multiply_add(&mut self, simd: S, weights: &Weights, line: &Line) {
        for (sum, &weight) in self.0.iter_mut().zip(weights) {
            let weight: u16x32<S> = u32x16::splat(simd, bytemuck::cast(weight)).bitcast();
            *sum += line.load(simd) * weight;
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn add_to(self, simd: S, out: &mut [Line; TILE]) {
        for (line, sum) in out.iter_mut().zip(self.0) {
            *line = Line((line.load(simd) + sum).to_array());
        }
    }
}

/// The inner products of `vector` with the four consecutive `rows`.
pub fn dot_products(engine: Engine, rows: &[u16], vector: &[u16]) -> [u16; TILE] {
    assert_eq!(rows.len(), TILE * vector.len());
    let mut products = [0u16; TILE];
    dispatch!(engine.level(), _simd => {
        for (product, row) in products.iter_mut().zip(rows.chunks_exact(vector.len())) {
            for (entry, factor) in row.iter().zip(vector) {
                *product = product.wrapping_add(entry.wrapping_mul(*factor));
            }
        }
    });
    products
}

/// Sets `products[k]` to the inner products of `shapes[k]` with the four consecutive `rows`.
pub fn shape_products(
    engine: Engine,
    rows: &[u16],
    shapes: &[Shape],
    products: &mut [[u16; TILE]],
) {
    assert!(rows.len() == TILE * Shape::VOXELS && products.len() == shapes.len());
    let rows = &rows.as_chunks().0.as_chunks().0.as_chunks().0[0];
    // Only the widest registers can hold the sums of four shapes, which then share each load.
    if engine.backend() == Backend::Avx512 && shapes.len().is_multiple_of(4) {
        shape_products_by::<4>(engine.level(), rows, shapes, products);
    } else {
        shape_products_by::<1>(engine.level_without_masked_loads(), rows, shapes, products);
    }
}

const LINES_PER_SHAPE: usize = Shape::VOXELS / Line::WORDS;
type ShapeRows = [[[u16; Line::WORDS]; LINES_PER_SHAPE]; TILE];

fn shape_products_by<const N: usize>(
    level: Level,
    rows: &ShapeRows,
    shapes: &[Shape],
    products: &mut [[u16; TILE]],
) {
    let tiles = shapes.as_chunks::<N>().0.iter().zip(products.as_chunks_mut().0);
    dispatch!(level, simd => for (shapes, products) in tiles {
        *products = shape_tile(simd, rows, shapes);
    });
}

/// A shape's entries are bits, so they mask where others would multiply.
#[cfg_attr(optimised, inline(always))]
fn shape_tile<S: Simd, const N: usize>(
    simd: S,
    rows: &ShapeRows,
    shapes: &[Shape; N],
) -> [[u16; TILE]; N] {
    let bits = shapes.each_ref().map(Shape::as_bytes);
    let mut sums = [[u16x32::splat(simd, 0); TILE]; N];
    for i in 0..LINES_PER_SHAPE {
        for (sums, bits) in sums.iter_mut().zip(bits) {
            let bits = u32::from_le_bytes(bits.as_chunks().0[i]);
            let occupied = mask16x32::from_bitmask(simd, bits.into()).to_vector().cast_unsigned();
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum += u16x32::load_array_ref(simd, &row[i]) & occupied;
            }
        }
    }
    let mut products = [[0; TILE]; N];
    for (products, sums) in products.iter_mut().zip(sums) {
        for (product, sum) in products.iter_mut().zip(sums) {
            *product = sum.reduce_sum();
        }
    }
    products
}

/// The centred binomial sample of a byte: the weight of its low nibble less that of its high one.
#[cfg_attr(optimised, inline(always))]
pub fn cbd(byte: u8) -> u16 {
    let bits = u16::from(byte);
    let pairs = (bits & 0x55).wrapping_add((bits >> 1) & 0x55);
    let nibbles = (pairs & 0x33).wrapping_add((pairs >> 2) & 0x33);
    (nibbles & 15).wrapping_sub(nibbles >> 4)
}

/// `words[i] += cbd(bytes[i])`.
pub fn add_noise(engine: Engine, words: &mut [u16], bytes: &[u8]) {
    assert_eq!(words.len(), bytes.len());
    dispatch!(engine.level(), _simd => for (word, &byte) in words.iter_mut().zip(bytes) {
        *word = word.wrapping_add(cbd(byte));
    });
}
