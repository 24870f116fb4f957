//! Algorithm 1 with the frontier as a list. Its order differs from the miner's, but a uniform
//! choice from it has the same law.

use hyperfrog::Shape;

use super::grid::{CELLS, Grid, cell_of, neighbours, voxel_of};
use super::{Generator, below};

/// Marks the border and the start, which growth must never add. The bits below count a cell's
/// occupied neighbours, so a cell is zero until it joins the frontier.
const NOT_FRESH: u8 = 8;

/// A grid in which only `voxels` can be grown into.
pub(super) fn empty_grid(voxels: &[u16]) -> Grid {
    let mut cells = [NOT_FRESH; CELLS];
    for &voxel in voxels {
        cells[cell_of(voxel)] = 0;
    }
    Grid(cells)
}

/// A shape that can be grown in stages, and copied in between.
#[derive(Clone)]
pub(crate) struct Growth {
    grid: Grid,
    frontier: [u16; Shape::VOXELS],
    pub(crate) frontier_len: usize,
    pub(crate) edges: u32,
}

impl Growth {
    /// Nothing is occupied yet, and `start` is the only candidate.
    pub(super) fn new(empty: &Grid, start: u16) -> Self {
        let mut growth =
            Self { grid: empty.clone(), frontier: [0; Shape::VOXELS], frontier_len: 1, edges: 0 };
        growth.grid.0[cell_of(start)] = NOT_FRESH;
        growth.frontier[0] = cell_of(start) as u16;
        growth
    }

    /// Adds `steps` voxels, and shows each to `observe`.
    pub(crate) fn grow(
        &mut self,
        steps: usize,
        generator: &mut Generator,
        mut observe: impl FnMut(u16),
    ) {
        // Local copies stay in registers, and the remainders spare the bounds checks.
        let mut length = self.frontier_len;
        let mut edges = self.edges;
        for _ in 0..steps {
            let slot = below(length, generator) % Shape::VOXELS;
            let cell = usize::from(self.frontier[slot]) % CELLS;
            length -= 1;
            self.frontier[slot] = self.frontier[length % Shape::VOXELS];
            edges += u32::from(self.grid.0[cell] % NOT_FRESH);
            for neighbour in neighbours(cell) {
                self.frontier[length % Shape::VOXELS] = neighbour as u16;
                length += usize::from(self.grid.0[neighbour] == 0);
                self.grid.0[neighbour] += 1;
            }
            observe(voxel_of(cell));
        }
        self.frontier_len = length;
        self.edges = edges;
    }
}
