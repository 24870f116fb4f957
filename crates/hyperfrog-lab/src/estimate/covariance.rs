//! The mean and covariance of the 4096 voxels, from exact counts of pairs.

use fearless_simd::{Level, dispatch};
use hyperfrog::Shape;

use crate::{Error, Lab};

/// Shapes are counted in batches, with a bit for each shape and this many words for each voxel.
const WORDS: usize = 128;
const BATCH: u64 = 64 * WORDS as u64;
/// Rows that share one pass over a batch, and so stay in the cache.
const ROWS_AT_ONCE: usize = 16;

/// Which shapes of a batch hold one voxel.
type Holders = [u64; WORDS];

pub(super) struct Covariance {
    samples: u64,
    /// `both[i][j]`, for `j ≤ i`, counts the shapes that hold both voxels.
    both: Vec<Vec<u32>>,
    pub(super) mean: Vec<f64>,
}

impl Covariance {
    /// Of the first `samples` shapes, which must be fewer than 2^32.
    pub(super) fn measure(lab: &Lab, samples: u64) -> Result<Self, Error> {
        let mut both: Vec<Vec<u32>> = (1..=Shape::VOXELS).map(|length| vec![0; length]).collect();
        for first in (0..samples).step_by(BATCH as usize) {
            let holders = draw_batch(lab, first, samples)?;
            lab.workers.for_each(both.chunks_mut(ROWS_AT_ONCE), |number, rows| {
                count_pairs(&holders, number * ROWS_AT_ONCE, rows);
                Ok(())
            })?;
        }
        let mean = (0..Shape::VOXELS).map(|v| f64::from(both[v][v]) / samples as f64).collect();
        Ok(Self { samples, both, mean })
    }

    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        let both = f64::from(self.both[a.max(b)][a.min(b)]) / self.samples as f64;
        both - self.mean[a] * self.mean[b]
    }
}

/// The holders of each voxel, among the shapes from `first` that are below `end`.
fn draw_batch(lab: &Lab, first: u64, end: u64) -> Result<Vec<Holders>, Error> {
    let words = lab.workers.map(0..WORDS as u64, |word| {
        let first = first + 64 * word;
        let mut holders = vec![0u64; Shape::VOXELS];
        for index in first..end.min(first + 64) {
            for voxel in lab.shape(index)?.voxels {
                holders[usize::from(voxel)] |= 1 << (index - first);
            }
        }
        Ok(holders)
    })?;
    Ok((0..Shape::VOXELS).map(|voxel| std::array::from_fn(|word| words[word][voxel])).collect())
}

/// Adds a batch to the counts of the voxels from `first`.
fn count_pairs(holders: &[Holders], first: usize, rows: &mut [Vec<u32>]) {
    // The compiler turns these plain loops into the processor's widest instructions.
    dispatch!(Level::new(), _ => {
        for (column, other) in holders[..first + rows.len()].iter().enumerate() {
            for (row, own) in rows.iter_mut().zip(&holders[first..]) {
                let mut both = 0u64;
                for word in 0..WORDS {
                    // It cannot overflow, but a check would stop the vectorisation.
                    both = both.wrapping_add((own[word] & other[word]).count_ones().into());
                }
                if let Some(count) = row.get_mut(column) {
                    *count += both as u32;
                }
            }
        }
    });
}
