use anyhow::Result;
use clap::Args;
use hyperfrog_lab::Lab;

use super::{Common, LawArgs, sample_count};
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
    law: LawArgs,
}

impl Structure {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        common.run(&self.law, Lab::structure_steps(self.samples), context, |lab| {
            Ok(lab.structure(self.samples)?)
        })
    }
}
