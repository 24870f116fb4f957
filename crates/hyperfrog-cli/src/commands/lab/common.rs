//! What every experiment shares: its seed, its progress, and the showing of its result.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use clap::builder::RangedU64ValueParser;
use hyperfrog_fs::{Content, Output};
use hyperfrog_lab::results::Forecast;
use hyperfrog_lab::{Finding, Job, Lab};

use crate::context::Context;
use crate::progress::{Progress, Unit};
use crate::terminal::{note, say, say_json};

/// A job that is forecast to take this long says so before it starts.
const LONG_JOB_SECONDS: f64 = 15.0;

#[derive(Args)]
#[command(next_help_heading = "Options of every experiment")]
pub(super) struct Common {
    /// Up to 64 hex digits that determine the result [default: random, and printed]
    #[arg(long, global = true, value_name = "HEX", value_parser = parse_seed)]
    pub(super) seed: Option<[u8; 32]>,
    /// Print JSON instead of tables
    #[arg(long, global = true)]
    json: bool,
    /// Draw the result
    #[arg(long, global = true, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Common {
    /// Runs an experiment and presents its finding. A long one is announced first.
    pub(super) fn run<F: Finding>(
        &self,
        lab: Lab,
        job: Job<'_>,
        context: &Context,
        experiment: impl FnOnce(Lab) -> Result<F>,
    ) -> Result<()> {
        let forecast = lab.forecast(job)?;
        self.present(Content::Text, context, || {
            if forecast.seconds >= LONG_JOB_SECONDS {
                note(&announcement(&forecast));
            }
            let progress = Progress::start("Sampling:", Unit::Named("steps"), Some(forecast.steps));
            experiment(lab.with_progress(progress.counter.clone()))
        })
    }

    /// The plot is staged first, so that a bad path costs no time.
    pub(super) fn present<F: Finding>(
        &self,
        content: Content,
        context: &Context,
        find: impl FnOnce() -> Result<F>,
    ) -> Result<()> {
        let plot = self.plot.as_deref().map(|path| {
            extension(path, &["svg"])?;
            context.output(Some(path), content)
        });
        let plot = plot.transpose()?;
        let finding = find()?;
        if let Some(plot) = plot {
            plot.finish_with(finding.plot().as_bytes())?;
        }
        if self.json { say_json(&finding) } else { finding.text().lines().try_for_each(say) }
    }

    /// Stages a command's own file, which must not be its plot too.
    pub(super) fn output(
        &self,
        path: &Path,
        content: Content,
        context: &Context,
    ) -> Result<Output> {
        ensure!(
            self.plot.as_deref() != Some(path),
            "{}: given for both -o and --plot",
            path.display()
        );
        context.output(Some(path), content)
    }
}

fn announcement(forecast: &Forecast) -> String {
    let mut text = format!("note: this will take {forecast}");
    if forecast.draws_per_shape >= 2.0 {
        let draws = forecast.draws_per_shape;
        text += &format!(", as only one draw in about {draws:.0} reaches --min-cycle-rank");
    }
    text + ". Ctrl-C stops it."
}

/// Which of the `known` extensions a file has, and so which format it gets.
pub(super) fn extension(path: &Path, known: &[&'static str]) -> Result<&'static str> {
    match known.iter().find(|known| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(known)))
    {
        Some(extension) => Ok(extension),
        None => bail!("{}: the name must end in .{}", path.display(), known.join(" or .")),
    }
}

/// About five hours of one core.
pub(super) fn sample_count() -> RangedU64ValueParser {
    RangedU64ValueParser::new().range(1..=1_000_000_000)
}

fn parse_seed(digits: &str) -> Result<[u8; 32], &'static str> {
    let mut seed = [0; 32];
    match hex::decode_to_slice(format!("{digits:0>64}"), &mut seed) {
        Ok(()) if !digits.is_empty() => Ok(seed),
        _ => Err("expected 1 to 64 hex digits"),
    }
}
