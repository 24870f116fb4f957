//! The commands themselves, in processes of their own, with pipes as their standard streams.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, thread};

use anyhow::{Context as _, Result, ensure};

use super::files::scratch;
use crate::context::Context;

/// More than a pipe holds, and more than one chunk of an age file.
const BYTES: usize = 200_003;

/// Runs `keygen`, `encrypt` and `decrypt` on random data. The key protects nothing else, because
/// it is written to the disk.
pub(super) fn round_trip(suite: &str, context: &Context) -> Result<String> {
    let folder = scratch()?;
    let run = |arguments: &[&str], input: &[u8]| run(arguments, input, folder.path(), context);
    let mut data = vec![0; BYTES];
    getrandom::fill(&mut data)?;
    run(&["keygen", "key", "--suite", suite, "--min-cycle-rank", "0"], &[])?;
    let sealed = run(&["encrypt", "-r", "key.pk"], &data)?;
    ensure!(run(&["decrypt", "-i", "key.sk"], &sealed)? == data, "random data came back changed");
    Ok("keygen, encrypt and decrypt as commands".into())
}

/// What this program writes to standard output for `input`.
fn run(arguments: &[&str], input: &[u8], folder: &Path, context: &Context) -> Result<Vec<u8>> {
    let mut command = Command::new(env::current_exe().context("cannot find this program")?);
    command.args(arguments).args(["--threads", &context.requested_threads.to_string()]);
    // The temporary folder may have a relative path, which would not hold there.
    command.current_dir(folder).env("TMPDIR", ".").env("TMP", ".");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().context("cannot start this program")?;
    let mut pipe = child.stdin.take().expect("a pipe was asked for");
    let output = thread::scope(|scope| {
        // A failure to write shows in what the command says or returns.
        thread::Builder::new().spawn_scoped(scope, move || drop(pipe.write_all(input)))?;
        child.wait_with_output()
    })?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}: {}: {}", arguments[0], output.status, message.trim_end());
    Ok(output.stdout)
}
