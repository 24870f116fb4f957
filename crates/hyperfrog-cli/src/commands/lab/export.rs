use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use clap::Args;
use hyperfrog_file::PublicKey;
use hyperfrog_fs::Content;
use hyperfrog_lab::{Job, SampleFormat, export_lwe};

use super::common::{Common, extension, sample_count};
use super::shapes::{ShapeArgs, SideArg};
use crate::context::Context;
use crate::keys;

/// Write shapes for NumPy, or their statistics as CSV
#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog lab sample --samples 1000 -o shapes.npy
  hyperfrog lab sample --side 4 --start 0,0,0 -o toys.npy")]
pub struct Sample {
    /// Shapes to draw
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = sample_count())]
    samples: u64,
    /// .npy for uint8 of shape (N, side, side, side), indexed z, y, x; or .csv
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    shapes: ShapeArgs,
    #[command(flatten)]
    grid: SideArg,
}

impl Sample {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        let format = match extension(&self.output, &["npy", "csv"])? {
            "npy" => SampleFormat::Npy,
            _ => SampleFormat::Csv,
        };
        let mut output = common.output(&self.output, Content::Binary, context)?;
        let lab = self.shapes.lab(common.seed, self.grid.side, context.engine)?;
        common.run(lab, Job::Sample(self.samples), context, |lab| {
            let finding = lab
                .export_samples(self.samples, format, &mut output)
                .context(output.name().to_owned())?;
            output.finish()?;
            Ok(finding)
        })
    }
}

/// Write a paper-suite key's public LWE instance for NumPy, as arrays A and b
#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog lab lwe study.pk -o instance.npz")]
pub struct Lwe {
    /// The public key
    #[arg(value_name = "KEY.pk")]
    key: PathBuf,
    /// The archive to write
    #[arg(short, long, value_name = "FILE.npz")]
    output: PathBuf,
}

impl Lwe {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        context.files.protect_partner(&self.key);
        let name = self.key.display().to_string();
        let PublicKey::Paper(key) = keys::only(keys::load_public(&self.key, context)?, &name)?
        else {
            bail!("{name}: is a hybrid key, but only a paper-suite key's instance can be exported");
        };
        let mut output = common.output(&self.output, Content::Binary, context)?;
        common.present(Content::Text, context, || {
            let finding =
                export_lwe(&key, &mut output, context.engine).context(output.name().to_owned())?;
            output.finish()?;
            Ok(finding)
        })
    }
}
