use anyhow::Result;
use clap::Args;
use hyperfrog_lab::{Estimate, Job};

use super::common::{Common, sample_count};
use super::shapes::{FULL_SIDE, ShapeArgs};
use crate::context::Context;

/// What the shape costs in security: a lattice attack that knows how secrets are drawn
#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog lab estimate --min-cycle-rank 2700
  hyperfrog lab estimate --guess --plot attack.svg")]
pub struct EstimateArgs {
    /// Shapes to fit the mean and covariance on, at least 8192
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = sample_count())]
    samples: u64,
    /// Also guess the start (a corner, unless --start is given) and the most predictable voxels
    #[arg(long)]
    guess: bool,
    #[command(flatten)]
    shapes: ShapeArgs,
}

impl EstimateArgs {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        let mut settings = Estimate::new(self.samples);
        settings.guess = self.guess;
        let lab = self.shapes.lab(common.seed, FULL_SIDE, context.engine)?;
        common.run(lab, Job::Estimate(&settings), context, |lab| Ok(lab.estimate(&settings)?))
    }
}
