//! Occupancy, and how voxels along an axis go together.

use hyperfrog::Shape;
use serde::Serialize;

use crate::law::{Sample, coordinates};

/// How often each voxel is occupied, and how many pairs at each distance are both occupied.
pub(super) struct Counts {
    samples: u64,
    occupied: Vec<u64>,
    both: [u64; 16],
}

/// How two voxels on a line along an axis go together.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct AtDistance {
    /// How far apart they are.
    pub distance: u16,
    /// The share of pairs that are both occupied or both empty.
    pub agreement: f64,
    /// The pairs' mean covariance over the mean product of their standard deviations.
    pub correlation: f64,
}

impl Counts {
    pub(super) fn new() -> Self {
        Self { samples: 0, occupied: vec![0; Shape::VOXELS], both: [0; 16] }
    }

    pub(super) fn add(&mut self, sample: &Sample) {
        self.samples += 1;
        // For each axis, the 256 lines along it, four to a word.
        let mut lines = [0u64; 3 * 64];
        for &voxel in &sample.voxels {
            self.occupied[usize::from(voxel)] += 1;
            let [x, y, z] = coordinates(voxel).map(|c| c as usize);
            for bit in
                [x + 16 * y + 256 * z, 4096 + y + 16 * x + 256 * z, 8192 + z + 16 * x + 256 * y]
            {
                lines[bit / 64] |= 1 << (bit % 64);
            }
        }
        for (distance, both) in self.both.iter_mut().enumerate().skip(1) {
            let within_line = (0xffff >> distance) * 0x0001_0001_0001_0001;
            let pairs =
                lines.iter().map(|word| (word & word >> distance & within_line).count_ones());
            *both += u64::from(pairs.sum::<u32>());
        }
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        self.samples += other.samples;
        let mine = self.occupied.iter_mut().chain(&mut self.both);
        let theirs = other.occupied.iter().chain(&other.both);
        mine.zip(theirs).for_each(|(total, count)| *total += count);
        self
    }

    pub(super) fn occupancy(&self) -> Vec<f64> {
        self.occupied.iter().map(|&count| count as f64 / self.samples as f64).collect()
    }

    pub(super) fn by_distance(&self) -> Vec<AtDistance> {
        let occupancy = self.occupancy();
        let at_distance = |distance: u16| {
            let mut pairs = 0.0;
            let mut single = 0.0;
            let mut independent = 0.0;
            let mut spread = 0.0;
            for step in [1, 16, 256] {
                for voxel in (0..Shape::VOXELS)
                    .filter(|voxel| voxel / step % 16 + usize::from(distance) < 16)
                {
                    let p = occupancy[voxel];
                    let q = occupancy[voxel + step * usize::from(distance)];
                    pairs += 1.0;
                    single += p + q;
                    independent += p * q;
                    spread += (p * (1.0 - p) * q * (1.0 - q)).sqrt();
                }
            }
            let both = self.both[usize::from(distance)] as f64 / self.samples as f64;
            let agreement = 1.0 - (single - 2.0 * both) / pairs;
            let correlation = (both - independent) / spread;
            AtDistance { distance, agreement, correlation }
        };
        (1..16).map(at_distance).collect()
    }
}
