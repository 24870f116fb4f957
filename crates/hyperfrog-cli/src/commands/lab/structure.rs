use anyhow::Result;
use clap::Args;
use hyperfrog_lab::Job;

use super::common::{Common, sample_count};
use super::shapes::{FULL_SIDE, ShapeArgs};
use crate::context::Context;

/// What an attacker knows about a secret before seeing the key
#[derive(Args)]
#[command(
    after_help = "Example:\n  hyperfrog lab structure --min-cycle-rank 2700 --plot structure.svg"
)]
pub struct Structure {
    /// Shapes to draw, and as many of the control
    #[arg(long, value_name = "N", default_value_t = 20_000, value_parser = sample_count())]
    samples: u64,
    #[command(flatten)]
    shapes: ShapeArgs,
}

impl Structure {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        let lab = self.shapes.lab(common.seed, FULL_SIDE, context.engine)?;
        common
            .run(lab, Job::Structure(self.samples), context, |lab| Ok(lab.structure(self.samples)?))
    }
}
