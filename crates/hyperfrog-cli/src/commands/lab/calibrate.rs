use anyhow::{Result, ensure};
use clap::{Args, value_parser};
use hyperfrog_lab::Calibrate;

use super::{Common, LawArgs, sample_count};
use crate::context::Context;

/// The distribution of the cycle rank, and the chance of reaching each threshold
#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog lab calibrate --samples 100000 --thresholds 2600,2700 --mine-ms 10
  hyperfrog lab calibrate --rare --thresholds 2800,2900,3000")]
pub struct CalibrateArgs {
    /// Shapes to draw
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = sample_count())]
    samples: u64,
    /// The thresholds, separated by commas
    #[arg(
        long,
        value_name = "T,...",
        value_delimiter = ',',
        default_value = "2500,2600,2700,2750,2800"
    )]
    thresholds: Vec<u32>,
    /// Give the chance of a timeout with this budget, by timing the real miner
    #[arg(long, value_name = "MS")]
    mine_ms: Option<u32>,
    /// Assume this speed of the miner instead, which makes that chance reproducible
    #[arg(long, value_name = "RATE", requires = "mine_ms")]
    attempts_per_second: Option<f64>,
    /// Estimate by sequential Monte Carlo too, which reaches far rarer thresholds
    #[arg(long)]
    rare: bool,
    /// Shapes in each of its runs, at 16 KiB each
    #[arg(long, value_name = "N", requires = "rare", default_value_t = 2000)]
    #[arg(value_parser = value_parser!(u32).range(100..=50_000))]
    particles: u32,
    /// Its independent runs, which give the error bars
    #[arg(long, value_name = "N", requires = "rare", default_value_t = 16)]
    #[arg(value_parser = value_parser!(u32).range(2..=10_000))]
    runs: u32,
    #[command(flatten)]
    law: LawArgs,
}

impl CalibrateArgs {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        ensure!(
            self.thresholds.len() <= 4000,
            "--thresholds has more entries than there are cycle ranks"
        );
        let mut settings = Calibrate::new(self.samples, &self.thresholds);
        (settings.mine_ms, settings.attempts_per_second) = (self.mine_ms, self.attempts_per_second);
        (settings.rare, settings.particles, settings.runs) = (self.rare, self.particles, self.runs);
        common.run(&self.law, settings.steps(), context, |lab| Ok(lab.calibrate(&settings)?))
    }
}
