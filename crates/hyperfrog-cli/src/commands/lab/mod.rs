mod calibrate;
mod common;
mod estimate;
mod export;
mod noise;
mod render;
mod shapes;
mod structure;

use anyhow::Result;
use clap::{Args, Subcommand};

use self::common::Common;
use crate::context::Context;

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog lab calibrate --seed 01 --plot ranks.svg")]
pub struct LabArgs {
    #[command(subcommand)]
    experiment: Experiment,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Experiment {
    Estimate(estimate::EstimateArgs),
    Calibrate(calibrate::CalibrateArgs),
    Structure(structure::Structure),
    Noise(noise::Noise),
    Render(render::Render),
    Sample(export::Sample),
    Lwe(export::Lwe),
}

impl LabArgs {
    pub fn run(self, context: &Context) -> Result<()> {
        let common = &self.common;
        match self.experiment {
            Experiment::Estimate(command) => command.run(common, context),
            Experiment::Calibrate(command) => command.run(common, context),
            Experiment::Structure(command) => command.run(common, context),
            Experiment::Noise(command) => command.run(common, context),
            Experiment::Render(command) => command.run(common, context),
            Experiment::Sample(command) => command.run(common, context),
            Experiment::Lwe(command) => command.run(common, context),
        }
    }
}
