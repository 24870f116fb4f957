use anyhow::{Result, ensure};
use clap::{Args, value_parser};
use hyperfrog_lab::{Calibrate, Job};

use super::common::{Common, sample_count};
use super::shapes::{ShapeArgs, SideArg};
use crate::context::Context;
use crate::options::SuiteName;

/// How many loops a shape has (its cycle rank), and what mining for a threshold costs
#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog lab calibrate --samples 100000 --thresholds 2600,2700 --suite hybrid --mine-ms 50
  hyperfrog lab calibrate --rare --thresholds 2800,2900,3000")]
pub struct CalibrateArgs {
    /// Shapes to draw
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = sample_count())]
    samples: u64,
    /// Least cycle ranks to ask about, separated by commas [default: five that suit the law]
    #[arg(long, value_name = "T,...", value_delimiter = ',')]
    thresholds: Vec<u32>,
    /// The KEM whose keys are costed. A paper key has one shape, and the others have 16
    #[arg(long, default_value = "paper")]
    suite: SuiteName,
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
    shapes: ShapeArgs,
    #[command(flatten)]
    grid: SideArg,
}

impl CalibrateArgs {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        ensure!(
            self.thresholds.len() <= 4000,
            "--thresholds has more entries than there are cycle ranks"
        );
        let lab = self.shapes.lab(common.seed, self.grid.side, context.engine)?;
        let thresholds =
            if self.thresholds.is_empty() { lab.default_thresholds() } else { self.thresholds };
        let mut settings = Calibrate::new(self.samples, &thresholds);
        settings.suite = self.suite.into();
        settings.mine_ms = self.mine_ms;
        settings.attempts_per_second = self.attempts_per_second;
        settings.rare = self.rare;
        settings.particles = self.particles;
        settings.runs = self.runs;
        common.run(lab, Job::Calibrate(&settings), context, |lab| Ok(lab.calibrate(&settings)?))
    }
}
