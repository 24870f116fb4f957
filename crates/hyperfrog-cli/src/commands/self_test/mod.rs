mod files;
mod known_answers;
mod pipes;

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::{Args, value_parser};
use hyperfrog::Engine;
use hyperfrog_file::{Error, Password, SecretKey, SecretKeyFile};

use crate::context::Context;
use crate::keys::{self, round_trip};
use crate::options::{FileSuite, MineMode, MiningArgs};
use crate::terminal::say;

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog self-test README.md")]
pub struct SelfTest {
    /// A file to encrypt and decrypt [default: random data]
    file: Option<PathBuf>,
    /// Test the keys and files of one suite only
    #[arg(long)]
    suite: Option<FileSuite>,
    /// KEM round trips whose decoding margins are checked
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u32).range(..=1_000_000))]
    sweep: u32,
    /// Random bit flips that must be refused
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u32).range(..=1_000_000))]
    fuzz: u32,
    #[command(flatten)]
    mining: MiningArgs,
}

impl SelfTest {
    pub fn run(self, context: &Context) -> Result<()> {
        let engine = context.engine;
        let miner = self.mining.miner()?;
        let open = |path| context.input(Some(path), "the file to test with");
        if let Some(input) = self.file.as_deref().map(open).transpose()? {
            ensure!(input.remaining().is_some(), "{}: is not a regular file", input.name());
        }
        let suites = match (self.suite, self.mining.mine_mode) {
            (Some(suite), _) => vec![suite],
            (None, MineMode::Practical) => vec![FileSuite::Paper],
            (None, MineMode::Formal) => vec![FileSuite::Paper, FileSuite::Hybrid],
        };

        report("standard streams", files::standard_streams(context))?;
        report("known answers", known_answers::check(engine))?;
        for suite in suites {
            let name = if suite == FileSuite::Paper { "paper" } else { "hybrid" };
            let step = |what| format!("{name} {what}");
            let (key, _) = keys::mine(suite, None, &miner, engine)?;
            report(&step("key"), check_shapes(&key, &self.mining, miner.min_cycle_rank()))?;
            report(&step("password"), check_wrapping(&key, engine))?;
            report(&step("KEM"), check_margins(&key, self.sweep.max(1), engine))?;
            report(&step("round trip"), files::round_trip(&key, self.file.as_deref(), context))?;
            report(&step("pipes"), pipes::round_trip(name, context))?;
            report(&step("tampering"), files::tampering(&key, self.fuzz, engine))?;
        }
        say("Self-test passed.")
    }
}

fn report(step: &str, outcome: Result<String>) -> Result<()> {
    let detail = outcome.with_context(|| format!("self-test failed at {step}"))?;
    say(&format!("ok  {step:<18} {detail}"))
}

fn check_shapes(key: &SecretKey, mining: &MiningArgs, threshold: u32) -> Result<String> {
    for topology in key.shapes().iter().map(hyperfrog::Shape::topology) {
        ensure!(topology.components == 1, "a shape is not connected");
        ensure!(topology.cycle_rank >= threshold, "a shape is below the threshold");
        let exact = topology.vertices as usize == hyperfrog::Shape::WEIGHT;
        ensure!(exact || mining.mine_mode == MineMode::Practical, "a shape has the wrong weight");
    }
    Ok(format!("connected, with cycle rank at least {threshold}"))
}

fn check_wrapping(key: &SecretKey, engine: Engine) -> Result<String> {
    let (open, password) = (SecretKeyFile::new(key), Password::new(b"self-test")?);
    let stored = SecretKeyFile::parse(&open.lock(&password)?.to_bytes())?;
    let unlocked = stored.unlock(&password)?;
    let intact = unlocked == open && unlocked.keys(engine)?[0].public_key() == key.public_key();
    ensure!(intact, "the key came back changed");
    let wrong = stored.unlock(&Password::new(b"wrong")?);
    ensure!(matches!(wrong, Err(Error::WrongPassword)), "a wrong password was accepted");
    Ok("wrapped, unwrapped, and a wrong password refused".into())
}

fn check_margins(key: &SecretKey, trips: u32, engine: Engine) -> Result<String> {
    let margins = (0..trips).map(|_| round_trip(key, engine)?.context("the shared keys differ"));
    let margins = margins.collect::<Result<Vec<_>>>()?;
    let worst = margins.iter().min_by_key(|margin| margin.room).context("no round trip")?;
    // In both suites, half the limit is more than nine standard deviations of the noise.
    ensure!(worst.room > worst.limit / 2, "the noise is too large: {worst}");
    Ok(format!("round trips: {trips}, least {worst}"))
}
