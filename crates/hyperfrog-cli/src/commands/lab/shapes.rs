//! The options that say which shapes an experiment draws.

use anyhow::{Context as _, Result};
use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use hyperfrog::Engine;
use hyperfrog_lab::{Lab, Law};

/// The side of a key's grid.
pub(super) const FULL_SIDE: usize = 16;

#[derive(Args, Default)]
pub(super) struct ShapeArgs {
    /// The probability distribution of the shapes
    #[arg(long, default_value = "formal")]
    law: LawName,
    /// Keep only shapes with at least this many independent loops, as key generation does
    #[arg(long, value_name = "T", default_value_t = 0)]
    min_cycle_rank: u32,
    /// Grow every shape from this voxel, counting from 0 [default: a random one]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_start)]
    start: Option<[usize; 3]>,
}

#[derive(Args)]
pub(super) struct SideArg {
    /// Draw toy shapes on a smaller grid, of which they fill half
    #[arg(long, value_name = "N", default_value_t = FULL_SIDE)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(2..=FULL_SIDE as u64))]
    pub(super) side: usize,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum LawName {
    /// The formal miner's: growth from one voxel
    #[default]
    Formal,
    /// The practical miner's: the largest connected part of random bits
    Practical,
    /// The control: a uniformly random half of the voxels
    Uniform,
}

impl ShapeArgs {
    /// The shapes of real keys.
    pub(super) fn formal(min_cycle_rank: u32) -> Self {
        Self { min_cycle_rank, ..Self::default() }
    }

    /// A laboratory for these shapes, with a random seed unless one is given.
    pub(super) fn lab(&self, seed: Option<[u8; 32]>, side: usize, engine: Engine) -> Result<Lab> {
        let mut bytes = seed.unwrap_or_default();
        if seed.is_none() {
            getrandom::fill(&mut bytes)?;
        }
        let law = match self.law {
            LawName::Formal => Law::Formal,
            LawName::Practical => Law::Practical,
            LawName::Uniform => Law::Uniform,
        };
        // The threshold goes last, because it is tried out on the final law and grid.
        let lab = Lab::new(bytes, engine)?.with_law(law, 0)?;
        let lab = lab.with_grid(side, self.start).context("--start")?;
        lab.with_law(law, self.min_cycle_rank).context("--min-cycle-rank")
    }
}

fn parse_start(text: &str) -> Result<[usize; 3], &'static str> {
    let numbers: Option<Vec<usize>> =
        text.split(',').map(|part| part.trim().parse().ok()).collect();
    let start = numbers.and_then(|numbers| numbers.try_into().ok());
    start.ok_or("expected three whole numbers, such as 0,0,0")
}
