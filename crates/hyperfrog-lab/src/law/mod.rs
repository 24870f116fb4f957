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

pub(crate) use self::grid::{Grid, coordinates};
pub(crate) use self::growth::Growth;

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A distribution of secrets.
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
pub(crate) struct Sample {
    /// The occupied voxels: in order of growth under the formal law, else in random order.
    pub(crate) voxels: Vec<u16>,
    pub(crate) edges: u32,
    pub(crate) components: u32,
    pub(crate) cycle_rank: u32,
}

impl Law {
    pub(crate) fn draw(self, generator: &mut Generator) -> Sample {
        match self {
            Self::Formal => {
                let (mut growth, mut voxels) =
                    (Growth::new(generator), Vec::with_capacity(Shape::WEIGHT));
                growth.grow(Shape::WEIGHT, generator, |voxel| voxels.push(voxel));
                Sample::new(voxels, growth.edges, 1)
            }
            Self::Practical => {
                let random = (0..Shape::VOXELS as u16).filter(|_| generator.next_u64() >> 63 == 1);
                let mut components = Grid::components(&random.collect::<Vec<_>>());
                // Of several largest, `max_by_key` takes the last, and the miner the first.
                components.reverse();
                let largest = components.into_iter().max_by_key(|component| component.voxels.len());
                let mut sample = largest.unwrap_or(Sample::new(Vec::new(), 0, 0));
                shuffle(&mut sample.voxels, generator);
                sample
            }
            Self::Uniform => {
                let mut voxels: Vec<u16> = (0..Shape::VOXELS as u16).collect();
                shuffle(&mut voxels, generator);
                voxels.truncate(Shape::WEIGHT);
                Sample::measured(voxels)
            }
        }
    }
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

    /// A zero or one for each voxel.
    pub(crate) fn bits(&self) -> [u8; Shape::VOXELS] {
        let mut bits = [0; Shape::VOXELS];
        for &voxel in &self.voxels {
            bits[usize::from(voxel)] = 1;
        }
        bits
    }
}

/// A number below `count`, with a bias of at most 2^−52.
fn below(count: usize, generator: &mut Generator) -> usize {
    ((u128::from(generator.next_u64()) * count as u128) >> 64) as usize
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
