//! This build beside other programs, in one run. Give it the paths of ready binaries:
//!
//! `cargo bench --bench peers -- --upstream PATH --frodo PATH --released PATH --age PATH`

mod kems;
mod large;
mod options;
mod released;
mod runner;
mod upstream;

use anyhow::Result;
use clap::Parser;

use self::options::Options;
use self::runner::{Runner, ours};

fn main() -> Result<()> {
    let options = Options::parse();
    let mut runner = Runner {
        folder: tempfile::tempdir_in(&options.scratch)?,
        threads: 1,
        backend: options.backend.clone(),
        released: options.released.clone(),
    };
    std::fs::write(runner.folder.path().join("tiny"), "ribbit\n")?;
    for suite in ["paper", "hybrid"] {
        runner.run(&ours(format!("keygen {suite} --suite {suite}")))?;
        let encrypt = ours(format!("encrypt -r {suite}.pk -o out tiny"));
        runner.keep(&encrypt, &format!("tiny.{suite}"))?;
    }

    if let Some(upstream) = &options.upstream {
        upstream::run(&mut runner, upstream, options.rounds)?;
    }
    if let Some(frodo) = &options.frodo {
        kems::against_frodo(&runner, frodo)?;
    }
    if let Some(released) = &options.released {
        released::run(&runner, released, options.rounds)?;
    }
    kems::overview(&runner)?;
    if options.file_mb > 0 {
        runner.threads = 2;
        large::run(&runner, &options)?;
    }
    Ok(())
}
