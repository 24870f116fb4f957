//! Streaming shapes or their statistics.

use std::io::Write;

use serde::Serialize;

use super::npy_header;
use crate::error::require;
use crate::lab::Origin;
use crate::plot::{Axis, Chart, Series, charts};
use crate::statistics::{Histogram, Moments};
use crate::{Error, Finding, Lab};

/// Shapes in memory at a time.
const BATCH: u64 = 512;

/// What [`Lab::export_samples`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// A NumPy array of uint8 with shape (N, 16, 16, 16), indexed z, y, x.
    Npy,
    /// One row of statistics for each shape.
    Csv,
}

#[derive(Serialize)]
struct Exported {
    #[serde(flatten)]
    origin: Origin,
    cycle_rank: Moments,
    #[serde(skip)]
    ranks: Histogram,
}

impl Lab {
    /// Writes `samples` shapes. One seed gives the same shapes in both formats.
    pub fn export_samples(
        &self,
        samples: u64,
        format: SampleFormat,
        output: &mut dyn Write,
    ) -> Result<impl Finding + use<>, Error> {
        require(samples > 0, "there must be at least one sample")?;
        output.write_all(&match format {
            SampleFormat::Npy => npy_header("|u1", &[samples, 16, 16, 16]),
            SampleFormat::Csv => b"sample,weight,edges,components,cycle_rank\n".into(),
        })?;
        let mut ranks = Histogram::default();
        for first in (0..samples).step_by(BATCH as usize) {
            let batch = self.map(first..samples.min(first.saturating_add(BATCH)), |index| {
                let shape = self.sample(index);
                let bytes = match format {
                    SampleFormat::Npy => shape.bits().to_vec(),
                    SampleFormat::Csv => {
                        let (weight, rank) = (shape.voxels.len(), shape.cycle_rank);
                        format!("{index},{weight},{},{},{rank}\n", shape.edges, shape.components)
                            .into_bytes()
                    }
                };
                (shape.cycle_rank, bytes)
            });
            let (batch_ranks, bytes): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
            batch_ranks.into_iter().for_each(|rank| ranks.add(rank as i32));
            output.write_all(&bytes.concat())?;
        }
        output.flush()?;
        Ok(Exported { origin: self.origin(samples), cycle_rank: ranks.moments(), ranks })
    }
}

impl Finding for Exported {
    fn text(&self) -> String {
        let Moments { mean, sd, min, max } = self.cycle_rank;
        format!("{}Cycle rank: mean {mean:.1}, SD {sd:.1}, from {min} to {max}\n", self.origin)
    }

    fn plot(&self) -> String {
        charts([Chart {
            title: format!("Cycle rank of {} shapes, {} law", self.origin.samples, self.origin.law),
            x: Axis::Linear("cycle rank"),
            y: Axis::FromZero("probability"),
            series: vec![Series::histogram("", &self.ranks, 50)],
        }])
    }
}
