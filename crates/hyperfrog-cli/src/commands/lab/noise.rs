use anyhow::Result;
use clap::{Args, ValueEnum};
use hyperfrog_lab::{Job, NoiseSuite};

use super::common::{Common, sample_count};
use super::shapes::{FULL_SIDE, ShapeArgs};
use crate::context::Context;

/// The exact decoding noise and failure probability, beside real decapsulations
#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog lab noise --suite compact --plot noise.svg")]
pub struct Noise {
    /// The KEM. The hybrid suite's noise is the compact one's
    #[arg(long, default_value = "paper")]
    suite: SuiteName,
    /// Real ciphertexts, each under a key of its own [default: 64; compact: 256]
    #[arg(long, value_name = "N", value_parser = sample_count())]
    samples: Option<u64>,
    /// The threshold for those keys, on which the noise does not depend
    #[arg(long, value_name = "T", default_value_t = 0)]
    min_cycle_rank: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum SuiteName {
    Paper,
    #[value(alias = "hybrid")]
    Compact,
}

impl Noise {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        let (suite, default_samples) = match self.suite {
            SuiteName::Paper => (NoiseSuite::Paper, 64),
            SuiteName::Compact => (NoiseSuite::Compact, 256),
        };
        let samples = self.samples.unwrap_or(default_samples);
        let lab =
            ShapeArgs::formal(self.min_cycle_rank).lab(common.seed, FULL_SIDE, context.engine)?;
        common.run(lab, Job::Noise(suite, samples), context, |lab| Ok(lab.noise(suite, samples)?))
    }
}
