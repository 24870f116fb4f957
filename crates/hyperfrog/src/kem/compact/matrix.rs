//! The public matrix A, filled row by row from AES-128-CTR.

use std::sync::Arc;

use super::{COLUMNS, ROWS, SHAPES, VECTORS};
use crate::kernel::aes_ctr::Keystream;
use crate::kernel::matrix::{self, TILE, Weights};
use crate::kernel::{Line, words};
use crate::secret::Buffer;
use crate::{Engine, Shape, threads};

const LINES_PER_ROW: usize = COLUMNS / Line::WORDS;

/// A, as its seed and optionally expanded.
#[derive(Clone)]
pub(super) struct Matrix {
    seed: [u8; 16],
    /// All rows of the first 32 columns, then of the next 32, as `weights · A` reads them.
    panels: Option<Arc<Vec<Line>>>,
}

impl Matrix {
    pub(super) fn new(seed: [u8; 16]) -> Self {
        Self { seed, panels: None }
    }

    fn keystream(&self, engine: Engine) -> Keystream {
        Keystream::new(engine, &self.seed, ROWS * LINES_PER_ROW)
    }

    pub(super) fn expand(&mut self) {
        if self.panels.is_none() {
            let keystream = self.keystream(Engine::default());
            let mut panels = vec![Line::default(); LINES_PER_ROW * ROWS];
            for (line, panel) in panels.chunks_mut(ROWS).enumerate() {
                keystream.fill(line, LINES_PER_ROW, panel);
            }
            self.panels = Some(Arc::new(panels));
        }
    }

    pub(super) fn rows(&self, engine: Engine) -> impl Iterator<Item = Vec<u16>> {
        let keystream = self.keystream(engine);
        (0..ROWS).map(move |row| {
            let mut lines = vec![Line::default(); LINES_PER_ROW];
            keystream.fill(row * LINES_PER_ROW, 1, &mut lines);
            words(&lines).to_vec()
        })
    }

    /// `r_j · A` for the four vectors in `weights`, one after the other.
    pub(super) fn weighted_rows(&self, weights: &[Weights], engine: Engine) -> Buffer<u16> {
        let keystream = self.keystream(engine);
        let mut product = Buffer::zeroed(VECTORS * COLUMNS);
        for line in 0..LINES_PER_ROW {
            let mut sums = [Line::default(); VECTORS];
            if let Some(panels) = &self.panels {
                matrix::multiply_add(engine, weights, &panels[line * ROWS..][..ROWS], &mut sums);
            } else {
                keystream.multiply_add(engine, line, LINES_PER_ROW, weights, &mut sums);
            }
            for (row, sum) in product.chunks_mut(COLUMNS).zip(&sums) {
                row.as_chunks_mut().0[line] = sum.0;
            }
        }
        product
    }

    /// `A · s_k` for all shapes, one after the other.
    pub(super) fn times_shapes(&self, shapes: &[Shape], engine: Engine) -> Buffer<u16> {
        const TILES_PER_TASK: usize = 21;
        let keystream = self.keystream(engine);
        let mut tiles = Buffer::<[[u16; TILE]; SHAPES]>::zeroed(ROWS / TILE);
        threads::for_each(engine, tiles.chunks_mut(TILES_PER_TASK).enumerate(), |(task, tiles)| {
            let mut rows = vec![Line::default(); TILE * LINES_PER_ROW];
            for (tile, products) in (task * TILES_PER_TASK..).zip(tiles) {
                keystream.fill(tile * rows.len(), 1, &mut rows);
                matrix::shape_products(engine, words(&rows), shapes, products);
            }
        });
        let mut product = Buffer::zeroed(SHAPES * ROWS);
        for (k, entries) in product.chunks_mut(ROWS).enumerate() {
            for (entries, tile) in entries.as_chunks_mut().0.iter_mut().zip(tiles.iter()) {
                *entries = tile[k];
            }
        }
        product
    }
}
