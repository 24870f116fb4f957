//! The benchmark's arguments.

use std::path::PathBuf;

use clap::Parser;

#[derive(Parser)]
pub struct Options {
    /// The paper's C++ tool, v36.1
    #[arg(long, value_parser = absolute)]
    pub upstream: Option<PathBuf>,
    /// Microsoft's `test_KEM` for FrodoKEM-1344-AES
    #[arg(long, value_parser = absolute)]
    pub frodo: Option<PathBuf>,
    /// An earlier release's `hyperfrog`
    #[arg(long, value_parser = absolute)]
    pub released: Option<PathBuf>,
    /// Go's age
    #[arg(long, value_parser = absolute)]
    pub age: Option<PathBuf>,
    /// rage
    #[arg(long, value_parser = absolute)]
    pub rage: Option<PathBuf>,
    /// The back end of this build and the release [default: the fastest]
    #[arg(long)]
    pub backend: Option<String>,
    /// A folder in memory-backed storage, with room for ten times the large file, or for
    /// thirty times with `--tenfold`
    #[arg(long, default_value = "/dev/shm")]
    pub scratch: PathBuf,
    /// The large file's size; 0 leaves it out
    #[arg(long, default_value_t = 512)]
    pub file_mb: usize,
    /// Also measure time and memory at ten times that size
    #[arg(long)]
    pub tenfold: bool,
    /// Runs of each large job. Small jobs get three times as many
    #[arg(long, default_value_t = 7, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub rounds: usize,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

fn absolute(path: &str) -> std::io::Result<PathBuf> {
    std::fs::canonicalize(path)
}
