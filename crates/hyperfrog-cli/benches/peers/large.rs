//! Large files: speed beside other programs, and memory.

use std::path::Path;

use anyhow::Result;

use crate::options::Options;
use crate::runner::{Job, Runner, compare, comparisons, ours, table};

/// Another program's name and its way to do a job.
type Peer<'a> = (&'a str, Job<'a>);

pub fn run(runner: &Runner, options: &Options) -> Result<()> {
    runner.create("large", options.file_mb)?;
    comparisons(&format!("{} MiB", options.file_mb));
    paper(runner, options)?;
    hybrid(runner, options)?;

    table(&["Suite", "MiB", "Threads", "Encrypt, ms", "Peak MiB", "Decrypt, ms", "Peak MiB"]);
    memory(runner, options.file_mb, &[2, 64])?;
    if options.tenfold {
        runner.create("large", 10 * options.file_mb)?;
        memory(runner, 10 * options.file_mb, &[2])?;
    }
    Ok(())
}

fn paper(runner: &Runner, options: &Options) -> Result<()> {
    // Upstream's flags, which all three programs take.
    let encrypt = "--enc paper large out --threads 2";
    let decrypt = "--dec paper sealed out --threads 2";
    runner.keep(&ours(encrypt), "sealed")?;
    for (verb, arguments) in [("encrypt", encrypt), ("decrypt", decrypt)] {
        let mut peers = vec![copy()];
        peers.extend(if_given("upstream", options.upstream.as_deref(), arguments));
        peers.extend(if_given("release", options.released.as_deref(), arguments));
        race(runner, options, &format!("Paper: {verb}, 2 threads"), arguments, &peers)?;
    }
    Ok(())
}

/// One way to run the programs that write age files.
struct Setting {
    name: &'static str,
    threads: usize,
    /// Otherwise the output goes to `/dev/null`.
    to_file: bool,
    armor: bool,
}

const SETTINGS: [Setting; 3] = [
    Setting { name: "1 thread, to /dev/null", threads: 1, to_file: false, armor: false },
    Setting { name: "2 threads, to a file", threads: 2, to_file: true, armor: false },
    Setting { name: "2 threads, armored", threads: 2, to_file: true, armor: true },
];

/// The age programs use keys of their own, since no KEM matters at this size.
fn hybrid(runner: &Runner, options: &Options) -> Result<()> {
    let mut clients = Vec::new();
    for (name, program) in [("age", &options.age), ("rage", &options.rage)] {
        let Some(program) = program else { continue };
        let keygen = program.with_file_name(format!("{name}-keygen"));
        runner.keep(&(&keygen, "-o out".into()), &format!("{name}.key"))?;
        clients.push((name, program.as_path()));
    }
    for Setting { name: setting, threads, to_file, armor } in SETTINGS {
        let output = if to_file { " -o out" } else { "" };
        let armor_flag = if armor { " --armor" } else { "" };
        let encrypt =
            |output| format!("encrypt -r hybrid.pk{armor_flag}{output} large --threads {threads}");
        let decrypt = format!("decrypt -i hybrid.sk{output} sealed --threads {threads}");
        runner.keep(&ours(encrypt(" -o out")), "sealed")?;

        let mut encrypting = Vec::new();
        let mut decrypting = Vec::new();
        if to_file && !armor {
            encrypting.push(copy());
            decrypting.push(copy());
        }
        for &(name, program) in &clients {
            let encrypt = |output| (program, format!("-e -i {name}.key{armor_flag}{output} large"));
            runner.keep(&encrypt(" -o out"), &format!("sealed.{name}"))?;
            encrypting.push((name, encrypt(output)));
            decrypting.push((name, (program, format!("-d -i {name}.key{output} sealed.{name}"))));
        }
        race(
            runner,
            options,
            &format!("Hybrid: encrypt, {setting}"),
            &encrypt(output),
            &encrypting,
        )?;
        race(runner, options, &format!("Hybrid: decrypt, {setting}"), &decrypt, &decrypting)?;
    }
    clients.iter().for_each(|(name, _)| runner.remove(&format!("sealed.{name}")));
    Ok(())
}

fn copy() -> Peer<'static> {
    ("cp", (Path::new("cp"), "large out".into()))
}

fn if_given<'a>(name: &'a str, program: Option<&'a Path>, arguments: &str) -> Option<Peer<'a>> {
    Some((name, (program?, arguments.into())))
}

/// Prints a row for each peer.
fn race(
    runner: &Runner,
    options: &Options,
    work: &str,
    own: &str,
    peers: &[Peer<'_>],
) -> Result<()> {
    let mut jobs = vec![ours(own)];
    jobs.extend(peers.iter().map(|(_, job)| job.clone()));
    let costs = runner.race(options.rounds, &jobs)?;
    for ((peer, _), theirs) in peers.iter().zip(&costs[1..]) {
        compare(work, costs[0].ms, peer, theirs.ms);
    }
    Ok(())
}

fn memory(runner: &Runner, size: usize, thread_counts: &[usize]) -> Result<()> {
    for suite in ["paper", "hybrid"] {
        runner.remove("sealed");
        runner.keep(&ours(format!("--enc {suite} large out")), "sealed")?;
        for threads in thread_counts {
            let encrypt = ours(format!("--enc {suite} large out --threads {threads}"));
            let decrypt = ours(format!("--dec {suite} sealed out --threads {threads}"));
            print!("| {suite} | {size} | {threads} |");
            for cost in runner.race(3, &[encrypt, decrypt])? {
                print!(" {:.0} | {:.1} |", cost.ms, cost.peak_mib);
            }
            println!();
        }
    }
    Ok(())
}
