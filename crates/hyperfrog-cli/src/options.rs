//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, value_parser};
use hyperfrog::{Backend, Engine, Miner, Shape};

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Threads to use; 0 means one for each core
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = value_parser!(u16).range(..=Engine::MAX_THREADS as i64))]
    pub threads: u16,
    /// Force a back end instead of the fastest
    #[arg(long, global = true)]
    pub backend: Option<BackendName>,
    /// Read the key's password from a file instead of the terminal
    #[arg(long, global = true, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// Flush each output and its folder to the disk before ending
    #[arg(long, global = true)]
    pub sync: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum BackendName {
    Portable,
    Avx2,
    Avx512,
    Neon,
}

impl From<BackendName> for Backend {
    fn from(name: BackendName) -> Self {
        match name {
            BackendName::Portable => Self::Portable,
            BackendName::Avx2 => Self::Avx2,
            BackendName::Avx512 => Self::Avx512,
            BackendName::Neon => Self::Neon,
        }
    }
}

/// Any of the three KEMs, for measuring.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum SuiteName {
    Paper,
    Compact,
    Hybrid,
}

impl From<SuiteName> for hyperfrog_lab::Suite {
    fn from(name: SuiteName) -> Self {
        match name {
            SuiteName::Paper => Self::Paper,
            SuiteName::Compact => Self::Compact,
            SuiteName::Hybrid => Self::Hybrid,
        }
    }
}

/// The suites that have key files.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FileSuite {
    /// The paper's scheme, compatible with its author's tool
    Paper,
    /// The compact KEM with X-Wing, writing age files: the one for real data
    Hybrid,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MineMode {
    /// The paper's own: growth from one voxel
    Formal,
    /// For engineering only
    Practical,
}

#[derive(Args)]
pub struct MiningArgs {
    /// How secret shapes are drawn
    #[arg(long, value_name = "MODE", default_value = "formal")]
    pub mine_mode: MineMode,
    /// The cycle rank that a shape must reach [default: 2700; practical: 8]
    #[arg(long, value_name = "T", alias = "min-genus")]
    pub min_cycle_rank: Option<u32>,
    /// Give up mining after this many milliseconds; 0 means never
    #[arg(long, value_name = "MS", default_value_t = 30_000)]
    pub mine_ms: u32,
    /// Let a practical search that times out use a PUBLIC shape, which protects nothing
    #[arg(long)]
    pub allow_fallback: bool,
}

impl MiningArgs {
    pub fn miner(&self) -> Result<Miner> {
        let miner = match self.mine_mode {
            MineMode::Formal => Miner::formal(),
            MineMode::Practical => Miner::practical(),
        };
        ensure!(
            !self.allow_fallback || self.mine_mode == MineMode::Practical,
            "--allow-fallback needs --mine-mode practical: the formal miner has no fallback"
        );
        let threshold = self.min_cycle_rank.unwrap_or(miner.min_cycle_rank());
        ensure!(
            threshold <= Shape::MAX_CYCLE_RANK,
            "{}; lower --min-cycle-rank",
            hyperfrog::Error::UnreachableThreshold(threshold)
        );
        let budget = (self.mine_ms > 0).then(|| Duration::from_millis(self.mine_ms.into()));
        Ok(miner
            .with_min_cycle_rank(threshold)
            .with_budget(budget)
            .with_public_fallback(self.allow_fallback))
    }
}

/// `None` for a standard stream, which is no path or a dash.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}
