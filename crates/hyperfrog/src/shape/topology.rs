//! The face-adjacency graph of a shape, measured in constant time.

use ctutils::{CtEq, CtGt, CtSelect};

use super::{Shape, WORDS};
use crate::secret::scrubbed;

/// The bits with x < 15 in each row of a word.
const BEFORE_LAST_X: u64 = 0x7fff_7fff_7fff_7fff;

type Board = [u64; WORDS];

/// The graph whose vertices are a shape's voxels and whose edges join those that share a face.
///
/// These numbers say something about a secret shape, so treat them with care.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// Occupied voxels: the weight.
    pub vertices: u32,
    /// Pairs of occupied voxels that share a face.
    pub edges: u32,
    /// Connected components.
    pub components: u32,
    /// Independent cycles: `edges − vertices + components`.
    pub cycle_rank: u32,
}

impl Shape {
    /// Measures the shape, in constant time.
    pub fn topology(&self) -> Topology {
        scrubbed(|| self.topology_given(self.components().0))
    }

    /// The topology of a shape whose number of components is known, which is far cheaper.
    pub(crate) fn topology_given(&self, components: u32) -> Topology {
        let board = self.board();
        let vertices = weight(board);
        let mut edges = 0u32;
        for (i, &word) in board.iter().enumerate() {
            for neighbours in ahead(board, i) {
                edges = edges.wrapping_add((word & neighbours).count_ones());
            }
        }
        let cycle_rank = edges.wrapping_add(components).wrapping_sub(vertices);
        Topology { vertices, edges, components, cycle_rank }
    }

    /// The number of components, and the largest (on a tie, the one with the lowest voxel).
    ///
    /// Each step grows the current component by a layer or, when that adds nothing, starts the
    /// next at the lowest voxel left. Either visits a voxel, so a fixed number of steps suffices.
    pub(crate) fn components(&self) -> (u32, Self) {
        let mut left = *self.board();
        let mut current = [0; WORDS];
        let mut largest = Self::empty();
        let mut largest_size = 0u32;
        let mut size = 0u32;
        let mut count = 0u32;
        for _ in 0..Self::VOXELS {
            let mut layer = [0; WORDS];
            for (i, word) in layer.iter_mut().enumerate() {
                let [a, b, c] = ahead(&current, i);
                let [d, e, f] = behind(&current, i);
                *word = (a | b | c | d | e | f) & left[i];
            }
            let added = weight(&layer);
            let complete = added.ct_eq(&0);
            let restart = complete.to_u64_mask();

            // Across the whole board, `left & -left` is the lowest voxel left.
            let mut carry = true;
            for i in 0..WORDS {
                let (negated, carried) = (!left[i]).overflowing_add(carry.into());
                carry = carried;
                let new = layer[i] | (left[i] & negated & restart);
                current[i] = (current[i] & !restart) | new;
                left[i] ^= new;
            }
            let started = u32::from(!carry) & complete.to_u32_mask();
            count = count.wrapping_add(started);
            size = size.wrapping_add(added).ct_select(&started, complete);

            let larger = size.ct_gt(&largest_size);
            largest_size = largest_size.ct_select(&size, larger);
            let replace = larger.to_u64_mask();
            for (kept, word) in largest.0.iter_mut().zip(current) {
                *kept ^= (*kept ^ word) & replace;
            }
        }
        (count, largest)
    }

    fn board(&self) -> &Board {
        &self.0.as_chunks().0[0]
    }
}

#[inline(always)]
fn weight(board: &Board) -> u32 {
    board.iter().fold(0, |sum, word| sum.wrapping_add(word.count_ones()))
}

/// For each voxel of word `i`, whether its neighbour at x + 1, y + 1 and z + 1 is set.
#[inline(always)]
fn ahead(board: &Board, i: usize) -> [u64; 3] {
    let next_rows = if i % 4 < 3 { board[i + 1] << 48 } else { 0 };
    let next_plane = if i + 4 < WORDS { board[i + 4] } else { 0 };
    [(board[i] >> 1) & BEFORE_LAST_X, (board[i] >> 16) | next_rows, next_plane]
}

/// The same at x − 1, y − 1 and z − 1.
#[inline(always)]
fn behind(board: &Board, i: usize) -> [u64; 3] {
    let previous_rows = if i.is_multiple_of(4) { 0 } else { board[i - 1] >> 48 };
    let previous_plane = if i >= 4 { board[i - 4] } else { 0 };
    [(board[i] & BEFORE_LAST_X) << 1, (board[i] << 16) | previous_rows, previous_plane]
}
