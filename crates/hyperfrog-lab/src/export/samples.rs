//! Shapes in memory, or streamed as an array or as statistics.

use std::fmt;
use std::io::Write;

use serde::Serialize;

use super::npy_header;
use crate::error::require;
use crate::finding::Origin;
use crate::law::Sample;
use crate::plot::{Axis, Chart, Series, charts};
use crate::statistics::{Histogram, Moments};
use crate::{Error, Finding, Lab};

/// Shapes in memory at a time while streaming.
const BATCH: u64 = 512;
/// The most that [`Lab::sample`] keeps in memory.
const MAX_GIB: u64 = 4;

/// What [`Lab::export_samples`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// A NumPy array of uint8 with shape (N, side, side, side), indexed z, y, x.
    Npy,
    /// One row of statistics for each shape.
    Csv,
}

/// The result of [`Lab::export_samples`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SampleSummary {
    /// The shapes.
    #[serde(flatten)]
    pub origin: Origin,
    /// Their cycle ranks.
    pub cycle_rank: Moments,
    #[serde(skip)]
    ranks: Histogram,
}

/// The result of [`Lab::sample`].
#[derive(Clone)]
#[non_exhaustive]
pub struct Shapes {
    /// A zero or one for each voxel, as an array of (N, side, side, side) indexed z, y, x.
    pub cells: Vec<u8>,
    /// Where the shapes come from, and their cycle ranks.
    pub summary: SampleSummary,
}

impl Lab {
    /// Draws `samples` shapes into memory: the same ones that
    /// [`export_samples`](Self::export_samples) writes.
    ///
    /// # Errors
    /// If there are no samples, they need over 4 GiB or more than the system gives, or on
    /// cancellation.
    pub fn sample(&self, samples: u64) -> Result<Shapes, Error> {
        require(samples > 0, "there must be at least one sample")?;
        let side = self.sampler.side;
        let volume = side.pow(3);
        let most = (MAX_GIB << 30) / volume as u64;
        require(
            samples <= most,
            format!(
                "at most {most} shapes ({MAX_GIB} GiB) are kept in memory; export more to a file"
            ),
        )?;
        let bytes = usize::try_from(samples * volume as u64).unwrap_or(usize::MAX);
        let mut cells = Vec::new();
        require(cells.try_reserve_exact(bytes).is_ok(), format!("no memory for {samples} shapes"))?;
        let summary = self.encode_samples(samples, &|_, shape| shape.cells(side), &mut cells)?;
        Ok(Shapes { cells, summary })
    }

    /// Writes `samples` shapes. One seed gives the same shapes in both formats.
    ///
    /// # Errors
    /// If there are no samples, `output` cannot be written, or on cancellation.
    pub fn export_samples(
        &self,
        samples: u64,
        format: SampleFormat,
        output: &mut dyn Write,
    ) -> Result<SampleSummary, Error> {
        require(samples > 0, "there must be at least one sample")?;
        let side = self.sampler.side;
        let summary = match format {
            SampleFormat::Npy => {
                let length = side as u64;
                output.write_all(&npy_header("|u1", &[samples, length, length, length]))?;
                self.encode_samples(samples, &|_, shape| shape.cells(side), output)?
            }
            SampleFormat::Csv => {
                output.write_all(b"sample,weight,edges,components,cycle_rank\n")?;
                self.encode_samples(samples, &csv_row, output)?
            }
        };
        output.flush()?;
        Ok(summary)
    }

    /// Draws and encodes on all threads, and writes in order.
    fn encode_samples(
        &self,
        samples: u64,
        encode: &(dyn Fn(u64, &Sample) -> Vec<u8> + Sync),
        output: &mut dyn Write,
    ) -> Result<SampleSummary, Error> {
        let mut ranks = Histogram::default();
        for first in (0..samples).step_by(BATCH as usize) {
            let numbers = first..samples.min(first.saturating_add(BATCH));
            let batch = self.workers.map(numbers, |index| {
                let shape = self.shape(index)?;
                Ok((shape.cycle_rank, encode(index, &shape)))
            })?;
            let (batch_ranks, bytes): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
            batch_ranks.into_iter().for_each(|rank| ranks.add(rank as i32));
            output.write_all(&bytes.concat())?;
        }
        Ok(SampleSummary { origin: self.origin(samples), cycle_rank: ranks.moments(), ranks })
    }
}

fn csv_row(index: u64, shape: &Sample) -> Vec<u8> {
    let Sample { voxels, edges, components, cycle_rank } = shape;
    format!("{index},{},{edges},{components},{cycle_rank}\n", voxels.len()).into_bytes()
}

impl Finding for SampleSummary {
    fn text(&self) -> String {
        let Moments { mean, sd, min, max } = self.cycle_rank;
        format!("{}Cycle rank: mean {mean:.1}, SD {sd:.1}, from {min} to {max}\n", self.origin)
    }

    fn plot(&self) -> String {
        let chart = Chart {
            title: format!("Cycle rank of {} shapes", self.origin.samples),
            x: Axis::linear("cycle rank"),
            y: Axis::from_zero("probability"),
            series: vec![Series::histogram("", &self.ranks, 50)],
        };
        charts(&format!("Samples of the {}", self.origin.population()), [chart])
    }
}

impl fmt::Debug for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shapes").field("origin", &self.summary.origin).finish_non_exhaustive()
    }
}
