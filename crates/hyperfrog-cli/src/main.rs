//! The `hyperfrog` command.

mod args;
mod commands;
mod context;
mod files;
mod keys;
mod platform;
mod progress;
mod terminal;
mod upstream;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::args::Cli;
use crate::commands::validate::Mismatch;
use crate::context::Context;

/// Upstream's exit status for every error, and clap's for a usage error.
const FAILURE: u8 = 2;
/// Upstream's exit status for keys that do not belong together.
const MISMATCH: u8 = 3;
/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return CLOSED_PIPE.into();
    }
    match error.downcast_ref::<clap::Error>() {
        Some(help) if !help.use_stderr() => help.exit(),
        Some(usage) => usage.to_string().lines().for_each(terminal::note),
        None => terminal::note(&format!("error: {error:#}")),
    }
    if error.is::<Mismatch>() { MISMATCH } else { FAILURE }.into()
}

fn run() -> Result<()> {
    platform::forbid_core_dumps()?;
    platform::survive_file_size_limit()?;
    let arguments: Vec<_> = std::env::args_os().collect();
    let (cli, passwords) = match upstream::translate(&arguments)? {
        Some(translated) => translated,
        None => (Cli::try_parse_from(arguments)?, context::Passwords::Prompt),
    };
    cli.command.run(&Context::new(cli.global, passwords)?)
}
