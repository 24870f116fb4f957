//! Fast samplers of the secret laws, for statistics only.
//!
//! They are not constant-time, and their generator is not cryptographic. Their [`Sample`] is
//! private to this crate and is not the KEM's `Shape`, so none can become a key.

mod grid;
mod growth;
#[cfg(test)]
mod tests;

use std::fmt;

use hyperfrog::Shape;
use rand_xoshiro::rand_core::Rng;
use serde::Serialize;

pub(crate) use self::grid::{
    CELLS, Grid, cell_of, coordinates, neighbours, squared_distance, voxel_at,
};
pub(crate) use self::growth::Growth;
use crate::Error;
use crate::error::require;

/// The side of the full grid.
pub(crate) const SIDE: usize = 16;

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A probability distribution of secrets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Law {
    /// The formal miner's: growth from a random voxel to 2048.
    Formal,
    /// The practical miner's: the largest component of random bits.
    Practical,
    /// The control: 2048 voxels chosen uniformly.
    Uniform,
}

/// One draw.
#[derive(Clone)]
pub(crate) struct Sample {
    /// The occupied voxels: in order of growth under the formal law, else in random order.
    pub(crate) voxels: Vec<u16>,
    pub(crate) edges: u32,
    pub(crate) components: u32,
    pub(crate) cycle_rank: u32,
}

/// A law on a grid. A smaller grid is a corner of the full one, and keeps its voxel numbers.
pub(crate) struct Sampler {
    pub(crate) law: Law,
    pub(crate) side: usize,
    pub(crate) start: Option<[usize; 3]>,
    voxels: Vec<u16>,
    empty: Grid,
}

impl Sampler {
    pub(crate) fn new(law: Law, side: usize, start: Option<[usize; 3]>) -> Result<Self, Error> {
        require((2..=SIDE).contains(&side), format!("the side must be from 2 to {SIDE}"))?;
        if let Some(start) = start {
            require(law == Law::Formal, "only the formal law has a start voxel")?;
            require(
                start.iter().all(|&coordinate| coordinate < side),
                format!("the coordinates of the start must be from 0 to {}", side - 1),
            )?;
        }
        let voxels: Vec<u16> = cube(side).collect();
        Ok(Self { law, side, start, empty: growth::empty_grid(&voxels), voxels })
    }

    /// A formal shape before its first voxel.
    pub(crate) fn sprout(&self, generator: &mut Generator) -> Growth {
        let start = match self.start {
            Some(start) => voxel_at(start),
            None => self.voxels[below(self.voxels.len(), generator)],
        };
        Growth::new(&self.empty, start)
    }

    pub(crate) fn draw(&self, generator: &mut Generator) -> Sample {
        let weight = self.voxels.len() / 2;
        match self.law {
            Law::Formal => {
                let mut growth = self.sprout(generator);
                let mut voxels = Vec::with_capacity(weight);
                growth.grow(weight, generator, |voxel| voxels.push(voxel));
                Sample::new(voxels, growth.edges, 1)
            }
            Law::Practical => {
                let random = self.voxels.iter().filter(|_| generator.next_u64() >> 63 == 1);
                let mut components = Grid::components(&random.copied().collect::<Vec<_>>());
                // Of several largest, `max_by_key` takes the last, and the miner the first.
                components.reverse();
                let largest = components.into_iter().max_by_key(|component| component.voxels.len());
                let mut sample = largest.unwrap_or(Sample::new(Vec::new(), 0, 0));
                shuffle(&mut sample.voxels, generator);
                sample
            }
            Law::Uniform => {
                let mut voxels = self.voxels.clone();
                shuffle(&mut voxels, generator);
                voxels.truncate(weight);
                Sample::measured(voxels)
            }
        }
    }
}

/// The voxels of a grid of this side, with x running fastest.
pub(crate) fn cube(side: usize) -> impl Iterator<Item = u16> {
    (0..side.pow(3)).map(move |i| voxel_at([i % side, i / side % side, i / side / side]))
}

impl Sample {
    fn new(voxels: Vec<u16>, edges: u32, components: u32) -> Self {
        Self { cycle_rank: edges + components - voxels.len() as u32, voxels, edges, components }
    }

    pub(crate) fn measured(voxels: Vec<u16>) -> Self {
        let components = Grid::components(&voxels);
        let edges = components.iter().map(|component| component.edges).sum();
        Self::new(voxels, edges, components.len() as u32)
    }

    /// A zero or one for each voxel of a grid of this side, indexed z, y, x.
    pub(crate) fn cells(&self, side: usize) -> Vec<u8> {
        let mut cells = vec![0; side.pow(3)];
        for &voxel in &self.voxels {
            let [x, y, z] = coordinates(voxel).map(|coordinate| coordinate as usize);
            cells[x + side * (y + side * z)] = 1;
        }
        cells
    }

    /// A zero or one for each voxel of the full grid.
    pub(crate) fn bits(&self) -> [u8; Shape::VOXELS] {
        let mut bits = [0; Shape::VOXELS];
        for &voxel in &self.voxels {
            bits[usize::from(voxel)] = 1;
        }
        bits
    }
}

/// A number below `count`, with a bias of at most 2^−52.
pub(crate) fn below(count: usize, generator: &mut Generator) -> usize {
    ((u128::from(generator.next_u64()) * count as u128) >> 64) as usize
}

/// A number from 0 up to 1.
pub(crate) fn fraction(generator: &mut Generator) -> f64 {
    (generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

fn shuffle(voxels: &mut [u16], generator: &mut Generator) {
    for last in 1..voxels.len() {
        voxels.swap(last, below(last + 1, generator));
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Formal => "formal",
            Self::Practical => "practical",
            Self::Uniform => "uniform",
        })
    }
}
