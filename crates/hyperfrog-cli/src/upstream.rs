//! The command line of the paper's own tool, translated into this one's.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use clap::Parser;
use hyperfrog_file::Password;
use hyperfrog_fs::KeyPaths;

use crate::cli::Cli;
use crate::passwords::Source;

/// Upstream takes every option after every command, and ignores those that do not apply.
/// Here is each option, whether it has a value, its name here, and the commands that use it.
const OPTIONS: &[(&str, bool, &str, &[&str])] = &[
    ("--threads", true, "--threads", ALL),
    ("--mine-mode", true, "--mine-mode", MINING),
    ("--mine-ms", true, "--mine-ms", MINING),
    ("--min-cycle-rank", true, "--min-cycle-rank", MINING),
    ("--min-genus", true, "--min-cycle-rank", MINING),
    ("--require-connected", false, "--require-connected", &["bench"]),
    ("--iters", true, "--iters", &["bench"]),
    ("--file-mb", true, "--file-mb", &["bench"]),
    ("--bench-keygen", false, "--bench-keygen", &["bench"]),
    ("--out", true, "--out", &["bench"]),
    ("--self-test-sweep", true, "--sweep", &["self-test"]),
    ("--self-test-fuzz", true, "--fuzz", &["self-test"]),
    // This tool's own.
    ("--force", false, "--force", &["keygen"]),
    ("--seed", true, "--seed", &["keygen"]),
    ("--suite", true, "--suite", MINING),
    ("--allow-fallback", false, "--allow-fallback", MINING),
    ("--sync", false, "--sync", ALL),
    ("--backend", true, "--backend", ALL),
    ("--password-file", true, "--password-file", ALL),
];
const MINING: &[&str] = &["keygen", "bench", "self-test"];
const ALL: &[&str] = &["keygen", "bench", "self-test", "validate", "encrypt", "decrypt"];

/// Our name for one of upstream's commands, and its operands.
fn command_of(flag: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match flag {
        b"--gen-keys" => ("keygen", "PREFIX"),
        b"--validate-keys" => ("validate", "PREFIX"),
        b"--enc" => ("encrypt", "PREFIX IN OUT"),
        b"--dec" => ("decrypt", "PREFIX IN OUT"),
        b"--benchmark" => ("bench", "PREFIX"),
        b"--test-all" | b"--self-test" => ("self-test", ""),
        _ => return None,
    })
}

/// Whether the arguments start with one of upstream's commands.
pub fn is_used(arguments: &[&[u8]]) -> bool {
    arguments.get(1).is_some_and(|flag| command_of(flag).is_some())
}

/// `None` when the arguments do not start with one of upstream's commands.
pub fn translate(arguments: &[OsString]) -> Result<Option<(Cli, Source)>> {
    let flag = arguments.get(1).and_then(|flag| flag.to_str()).unwrap_or_default();
    let Some((command, operand_names)) = command_of(flag.as_bytes()) else { return Ok(None) };

    let mut options: Vec<(&str, Option<&OsStr>)> = Vec::new();
    let (mut operands, mut password) = (Vec::new(), None);
    let mut rest = arguments[2..].iter();
    while let Some(argument) = rest.next() {
        let name = argument.to_string_lossy();
        let mut value = || rest.next().with_context(|| format!("{name} needs a value"));
        if name == "--password" || name == "--pwd" {
            let bytes = value()?.as_encoded_bytes();
            password = (!bytes.is_empty()).then(|| Password::new(bytes)).transpose()?;
        } else if let Some(&(_, has_value, ours, users)) = OPTIONS.iter().find(|o| o.0 == name) {
            let value = has_value.then(value).transpose()?;
            // The last of a repeated option wins.
            options.retain(|&(earlier, _)| earlier != ours);
            options
                .extend(users.contains(&command).then_some((ours, value.map(|v| v.as_os_str()))));
        } else if name == "--help" {
            Cli::try_parse_from(["hyperfrog", "--help"])?;
        } else if name.starts_with("--") {
            // What follows an equals sign may be a password.
            bail!("unknown option {} after {flag}", name.split('=').next().unwrap_or_default());
        } else {
            // Upstream has no standard streams, so a dash is a file name.
            operands.push(if name == "-" { OsStr::new("./-") } else { argument });
        }
    }
    ensure!(
        operands.len() == operand_names.split_whitespace().count(),
        "wrong number of arguments; usage: hyperfrog {flag} {operand_names} [OPTIONS]"
    );

    let keys = operands.first().map(|prefix| KeyPaths::new(Path::new(prefix))).transpose()?;
    if let (Some(keys), &[_, input, output]) = (&keys, &operands[..]) {
        options.push(match command {
            "encrypt" => ("--recipient", Some(keys.public.as_os_str())),
            _ => ("--identity", Some(keys.secret.as_os_str())),
        });
        options.push(("--output", Some(output)));
        operands = vec![input];
    }
    let options = options.into_iter().map(|(name, value)| match value {
        Some(value) => [OsStr::new(name), value].join(OsStr::new("=")),
        None => name.into(),
    });
    let start = ["hyperfrog", command].map(OsString::from);
    let end = [OsStr::new("--")].into_iter().chain(operands).map(OsString::from);
    let cli = Cli::try_parse_from(start.into_iter().chain(options).chain(end))?;
    Ok(Some((cli, Source::Given(password))))
}
