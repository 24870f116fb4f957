mod calibrate;
mod export;
mod noise;
mod render;
mod structure;

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use clap::builder::RangedU64ValueParser;
use clap::{Args, Subcommand, ValueEnum};
use hyperfrog_lab::{Finding, Lab, Law};

use crate::context::Context;
use crate::progress::{Progress, Unit};
use crate::terminal::{say, say_json};
use hyperfrog_fs::{Content, Output};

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
    Calibrate(calibrate::CalibrateArgs),
    Structure(structure::Structure),
    Noise(noise::Noise),
    Render(render::Render),
    Sample(export::Sample),
    Lwe(export::Lwe),
}

#[derive(Args)]
#[command(next_help_heading = "Options of every experiment")]
struct Common {
    /// Up to 64 hex digits that determine the result [default: random, and printed]
    #[arg(long, global = true, value_name = "HEX", value_parser = parse_seed)]
    seed: Option<[u8; 32]>,
    /// Print JSON instead of tables
    #[arg(long, global = true)]
    json: bool,
    /// Draw the result
    #[arg(long, global = true, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

#[derive(Args)]
struct LawArgs {
    /// The distribution of the shapes
    #[arg(long, default_value = "formal")]
    law: LawName,
    /// Keep only shapes that reach this cycle rank, as key generation does
    #[arg(long, value_name = "T", default_value_t = 0)]
    min_cycle_rank: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum LawName {
    /// The formal miner's
    Formal,
    /// The practical miner's
    Practical,
    /// The control: uniform of weight 2048
    Uniform,
}

impl LabArgs {
    pub fn run(self, context: &Context) -> Result<()> {
        let common = &self.common;
        match self.experiment {
            Experiment::Calibrate(command) => command.run(common, context),
            Experiment::Structure(command) => command.run(common, context),
            Experiment::Noise(command) => command.run(common, context),
            Experiment::Render(command) => command.run(common, context),
            Experiment::Sample(command) => command.run(common, context),
            Experiment::Lwe(command) => command.run(common, context),
        }
    }
}

impl Common {
    fn lab(&self, law: &LawArgs, context: &Context) -> Result<Lab> {
        let mut seed = self.seed.unwrap_or_default();
        if self.seed.is_none() {
            getrandom::fill(&mut seed)?;
        }
        let name = match law.law {
            LawName::Formal => Law::Formal,
            LawName::Practical => Law::Practical,
            LawName::Uniform => Law::Uniform,
        };
        Lab::new(seed, context.engine)?
            .with_law(name, law.min_cycle_rank)
            .context("--min-cycle-rank")
    }

    /// Runs an experiment that counts to `steps`, and presents its finding.
    fn run<F: Finding>(
        &self,
        law: &LawArgs,
        steps: u64,
        context: &Context,
        experiment: impl FnOnce(Lab) -> Result<F>,
    ) -> Result<()> {
        self.present(Content::Text, context, || {
            let progress = Progress::start("Sampling:", Unit::Named("draws"), Some(steps));
            experiment(self.lab(law, context)?.with_progress(progress.counter.clone()))
        })
    }

    /// The plot is staged first, so that a bad path costs no time.
    fn present<F: Finding>(
        &self,
        content: Content,
        context: &Context,
        find: impl FnOnce() -> Result<F>,
    ) -> Result<()> {
        let plot = self.plot.as_deref().map(|path| {
            extension(path, &["svg"])?;
            context.output(Some(path), content)
        });
        let (plot, finding) = (plot.transpose()?, find()?);
        if let Some(plot) = plot {
            plot.finish_with(finding.plot().as_bytes())?;
        }
        if self.json { say_json(&finding) } else { finding.text().lines().try_for_each(say) }
    }

    /// Stages a command's own file, which must not be its plot too.
    fn output(&self, path: &Path, content: Content, context: &Context) -> Result<Output> {
        ensure!(
            self.plot.as_deref() != Some(path),
            "{}: given for both -o and --plot",
            path.display()
        );
        context.output(Some(path), content)
    }
}

/// Which of the `known` extensions a file has, and so which format it gets.
fn extension(path: &Path, known: &[&'static str]) -> Result<&'static str> {
    match known.iter().find(|known| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(known)))
    {
        Some(extension) => Ok(extension),
        None => bail!("{}: the name must end in .{}", path.display(), known.join(" or .")),
    }
}

/// About five hours of one core.
fn sample_count() -> RangedU64ValueParser {
    RangedU64ValueParser::new().range(1..=1_000_000_000)
}

fn parse_seed(digits: &str) -> Result<[u8; 32], &'static str> {
    let mut seed = [0; 32];
    match hex::decode_to_slice(format!("{digits:0>64}"), &mut seed) {
        Ok(()) if !digits.is_empty() => Ok(seed),
        _ => Err("expected 1 to 64 hex digits"),
    }
}
