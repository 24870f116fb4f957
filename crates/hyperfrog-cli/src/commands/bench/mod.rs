mod run;
mod study;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum, value_parser};
use hyperfrog_fs::{Existing, KeyPaths, folder_of, with_suffix};
use hyperfrog_lab::bench::{Bench, Suite};

use self::run::{Results, measure, stored_key};
use crate::context::Context;
use crate::keys::{self, StoredKey};
use crate::options::{MiningArgs, SuiteName};
use crate::progress::{Progress, Unit};
use crate::terminal::{note, say};

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog bench --iters 20 --bench-keygen --out run
  hyperfrog bench --suite hybrid --threads 1
  hyperfrog bench --study paper --quick --out study")]
pub struct BenchArgs {
    /// Use the keys at PREFIX, or make and save them if there are none [default: a throwaway key]
    prefix: Option<PathBuf>,
    /// The KEM to measure [default: that of the keys, or paper]
    #[arg(long)]
    suite: Option<SuiteName>,
    /// Encapsulations and decapsulations to time
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u32).range(1..=100_000))]
    iters: u32,
    /// The size of the file to time, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 64)]
    file_mb: u16,
    /// Time as many key generations too. Existing keys are never replaced
    #[arg(long)]
    bench_keygen: bool,
    /// The results' name, or a study's folder [default: PREFIX.bench, or hyperfrog.bench]
    #[arg(short, long, value_name = "OUT")]
    out: Option<PathBuf>,
    /// Run a whole study. Run it again to resume
    #[arg(long, requires = "out")]
    #[arg(conflicts_with_all = ["prefix", "suite", "iters", "file_mb", "bench_keygen", "MiningArgs"])]
    study: Option<Study>,
    /// Run an eighth of the study's iterations
    #[arg(long, requires = "study")]
    quick: bool,
    /// Only recorded, for compatibility: every mined shape is connected
    #[arg(long)]
    require_connected: bool,
    #[command(flatten)]
    mining: MiningArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Study {
    /// The paper's runs, and sweeps in which threshold and budget bind
    Paper,
}

impl BenchArgs {
    pub fn run(self, context: &Context) -> Result<()> {
        let default_out =
            with_suffix(self.prefix.as_deref().unwrap_or(Path::new("hyperfrog")), ".bench");
        let out = self.out.clone().unwrap_or(default_out);
        if self.study.is_some() {
            return study::run(&out, self.quick, context);
        }
        let miner = self.mining.miner()?;
        let paths = self.prefix.as_deref().map(KeyPaths::new).transpose()?;
        let existing =
            paths.as_ref().map(|paths| existing_key(paths, context)).transpose()?.flatten();
        let mut bench = Bench::new(self.suite(existing.as_ref())?, miner, context.engine);
        bench.prefix =
            self.prefix.as_ref().map(|prefix| prefix.display().to_string()).unwrap_or_default();
        bench.iters = self.iters;
        bench.file_mb = self.file_mb.into();
        bench.bench_keygen = self.bench_keygen;
        bench.require_connected = self.require_connected;
        bench.threads = context.requested_threads;
        bench.scratch = folder_of(&out).into();

        let password = context.passwords.for_new_key(false)?;
        let results = Results::create(&out, context)?;
        let unsaved = paths.filter(|_| existing.is_none());
        let staged =
            unsaved.map(|paths| paths.stage(Existing::Refuse, &context.files)).transpose()?;
        let progress = Progress::start("Measuring:", Unit::Named("steps"), Some(bench.steps()));
        bench.progress = progress.counter.clone();

        let samples = bench.sample_keys(existing.is_none())?;
        let stored = match existing {
            Some(existing) => existing.file,
            None => stored_key(&bench, &samples, password.as_ref())?,
        };
        let wanted_key = staged.is_some();
        if let Some((staged, key)) = staged.zip(samples.key.as_ref()) {
            staged.save(&stored, &key.public_key())?;
            keys::warn_if_public(&key.public_key(), &bench.prefix, context.engine);
        }
        let record = measure(&bench, &samples, &stored, password.as_ref())?;
        drop(progress);

        results.save(&record)?;
        hyperfrog_lab::report::text(&record).lines().try_for_each(say)?;
        say(&format!("Wrote {0}.json and {0}.csv", out.display()))?;
        match samples.timeout {
            Some(timeout) if wanted_key && samples.key.is_none() => {
                bail!("no keys were saved: {timeout}")
            }
            Some(timeout) => note(&format!("note: in at least one sample, {timeout}")),
            None => {}
        }
        Ok(())
    }

    fn suite(&self, existing: Option<&StoredKey>) -> Result<Suite> {
        let of_key = existing
            .map(|key| if key.file.format().is_some() { Suite::Paper } else { Suite::Hybrid });
        let suite = self.suite.map(Suite::from).or(of_key).unwrap_or(Suite::Paper);
        ensure!(
            suite != Suite::Compact || self.prefix.is_none(),
            "the compact suite has no key files; leave out PREFIX"
        );
        match existing {
            Some(key) if of_key != Some(suite) => {
                bail!("{}: is not of the suite given with --suite", key.name)
            }
            _ => Ok(suite),
        }
    }
}

fn existing_key(paths: &KeyPaths, context: &Context) -> Result<Option<StoredKey>> {
    match paths.existing()[..] {
        [] => Ok(None),
        [alone] => bail!(
            "{}: exists without its other half; restore that, or choose another prefix",
            alone.display()
        ),
        _ => {
            let stored = StoredKey::load(&paths.secret, context)?;
            context.passwords.keep_for(&stored.file, &stored.name)?;
            Ok(Some(keys::load_pair(paths, context)?.0))
        }
    }
}
