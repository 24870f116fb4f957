//! Small jobs beside an earlier release of this project.

use std::path::Path;

use anyhow::Result;

use crate::runner::{Runner, compare, comparisons, median, number, ours, own_binary};

const RECIPIENTS: usize = 64;

pub fn run(runner: &Runner, released: &Path, rounds: usize) -> Result<()> {
    comparisons("Against the release");
    let paper = [
        ("Paper key generation", "/keygen/total_ms/mean"),
        ("Paper encapsulation", "/encaps_ms/p50"),
        ("Paper decapsulation", "/decaps_ms/p50"),
    ];
    let paper_run = "--suite paper --iters 7 --bench-keygen --min-cycle-rank 8";
    in_process(runner, released, rounds, paper_run, &paper)?;
    let hybrid = [
        ("Opening a hybrid secret key", "/kem/open_secret_key_ms/p50"),
        ("Hybrid encapsulation", "/encaps_ms/p50"),
        ("Hybrid decapsulation", "/decaps_ms/p50"),
    ];
    in_process(runner, released, rounds, "--suite hybrid --iters 21", &hybrid)?;
    many_recipients(runner, released, rounds)
}

/// Compares `fields` of the records of both programs' harness, which take turns.
fn in_process(
    runner: &Runner,
    released: &Path,
    rounds: usize,
    arguments: &str,
    fields: &[(&str, &str)],
) -> Result<()> {
    let arguments = format!("bench {arguments} --threads 1");
    let mut own = Vec::new();
    let mut theirs = Vec::new();
    for _ in 0..rounds {
        own.push(runner.record(own_binary(), &arguments)?);
        theirs.push(runner.record(released, &arguments)?);
    }
    for (work, field) in fields {
        let typical = |records: &[_]| {
            let times = records.iter().map(|record| number(record, field));
            times.collect::<Result<Vec<_>>>().map(median)
        };
        compare(&format!("{work}, 1 thread"), typical(&own)?, "release", typical(&theirs)?);
    }
    Ok(())
}

fn many_recipients(runner: &Runner, released: &Path, rounds: usize) -> Result<()> {
    let mut encrypt = String::from("encrypt -o out tiny --threads 2");
    for number in 1..=RECIPIENTS {
        runner.run(&ours(format!("keygen key{number} --suite hybrid")))?;
        encrypt += &format!(" -r key{number}.pk");
    }
    runner.keep(&ours(&encrypt), "tiny.many")?;
    let decrypt = format!("decrypt -i key{RECIPIENTS}.sk -o out tiny.many --threads 2");
    for (work, arguments) in [
        (format!("Encrypt a tiny file to {RECIPIENTS} recipients, 2 threads"), encrypt),
        ("Decrypt it as the last of them, 2 threads".into(), decrypt),
    ] {
        let costs = runner.race(3 * rounds, &[ours(&arguments), (released, arguments)])?;
        compare(&work, costs[0].ms, "release", costs[1].ms);
    }
    Ok(())
}
