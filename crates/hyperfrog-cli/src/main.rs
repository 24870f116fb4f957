//! The `hyperfrog` command.
//!
//! Imports run one way: `main`, `upstream`, `cli`, `commands`, `keys`, `context`, `passwords`, and
//! last `options`, `progress`, `terminal` and `system`.

mod cli;
mod commands;
mod context;
mod keys;
mod options;
mod passwords;
mod progress;
mod system;
mod terminal;
mod upstream;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use hyperfrog_file::SecretKeyFile;

use crate::cli::Cli;
use crate::context::Context;
use crate::keys::Mismatch;
use crate::passwords::Source;

/// Upstream's exit status for every error, and clap's for a usage error.
const FAILURE: u8 = 2;
/// Upstream's exit status for keys that do not belong together.
const MISMATCH: u8 = 3;
/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = run(&arguments);
    system::signals::wait_if_ending();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => report(&error, &arguments).into(),
    }
}

fn run(arguments: &[OsString]) -> Result<()> {
    hyperfrog_fs::forbid_core_dumps()?;
    let stop = system::signals::watch()?;
    let (cli, passwords) = match upstream::translate(arguments)? {
        Some(translated) => translated,
        None => (Cli::try_parse_from(arguments)?, Source::Prompt),
    };
    cli.command.run(&Context::new(cli.global, passwords, stop)?, Cli::command)
}

/// Tells the user, and returns the exit status.
fn report(error: &anyhow::Error, arguments: &[OsString]) -> u8 {
    if is_closed_pipe(error) {
        return CLOSED_PIPE;
    }
    let usage = error.downcast_ref::<clap::Error>();
    if let Some(help) = usage.filter(|usage| !usage.use_stderr()) {
        help.exit();
    }
    // Any message may quote an argument, or a piece of one.
    let words: Vec<_> = arguments.iter().map(|argument| argument.as_encoded_bytes()).collect();
    match usage {
        _ if words.iter().any(|word| SecretKeyFile::is_present_in(word)) => {
            terminal::note(&format!("error: {}", keys::SECRET_KEY_TEXT));
        }
        Some(_) if gives_a_password(&words) => terminal::note(
            "error: other users can see a command line, so it takes no password; `keygen -p` and \
             every protected key ask for one, and scripts use --password-file FILE",
        ),
        Some(usage) => usage.to_string().lines().for_each(terminal::note),
        None => terminal::note(&format!("error: {error:#}")),
    }
    if error.is::<Mismatch>() { MISMATCH } else { FAILURE }
}

/// Whether `--password` has a value, which only upstream's command line takes.
fn gives_a_password(words: &[&[u8]]) -> bool {
    let is_followed = |pair: &[&[u8]]| pair[0] == b"--password" && !pair[1].starts_with(b"-");
    let is_joined = |word: &&[u8]| word.starts_with(b"--password=");
    !upstream::is_used(words) && (words.windows(2).any(is_followed) || words.iter().any(is_joined))
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes =
        error.chain().filter_map(|cause| match cause.downcast_ref::<hyperfrog_fs::Error>() {
            Some(file_error) => file_error.io_error(),
            None => cause.downcast_ref::<io::Error>(),
        });
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
