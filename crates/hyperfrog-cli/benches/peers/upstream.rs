//! Small jobs beside the paper's C++ tool.

use std::path::Path;

use anyhow::{Context, Result};

use crate::runner::{Runner, compare, comparisons, median, number, ours, own_binary};

pub fn run(runner: &mut Runner, upstream: &Path, rounds: usize) -> Result<()> {
    comparisons("Against upstream");
    for threads in [2, 1] {
        runner.threads = threads;
        small_jobs(runner, upstream, 3 * rounds)?;
    }
    unlocking(runner, upstream, rounds)?;
    sampling(runner, upstream)
}

fn small_jobs(runner: &Runner, upstream: &Path, rounds: usize) -> Result<()> {
    let threads = runner.threads;
    let mut works = vec![
        ("Key generation at τ = 8", "--gen-keys out --min-cycle-rank 8", None),
        ("Encrypt a tiny file", "--enc paper tiny out", None),
        ("Decrypt a tiny file", "--dec paper tiny.paper out", None),
    ];
    if threads == 1 {
        works.push((
            "Encrypt a tiny hybrid file",
            "--enc paper tiny out",
            Some("--enc hybrid tiny out"),
        ));
        works.push((
            "Decrypt a tiny hybrid file",
            "--dec paper tiny.paper out",
            Some("--dec hybrid tiny.hybrid out"),
        ));
    }
    for (work, arguments, own) in works {
        let line = |arguments| format!("{arguments} --threads {threads}");
        let costs = runner
            .race(rounds, &[ours(line(own.unwrap_or(arguments))), (upstream, line(arguments))])?;
        let threads = if threads == 1 { "1 thread" } else { "2 threads" };
        compare(&format!("{work}, {threads}"), costs[0].ms, "upstream", costs[1].ms);
    }
    Ok(())
}

fn unlocking(runner: &Runner, upstream: &Path, rounds: usize) -> Result<()> {
    let unlock = |program| {
        number(
            &runner.record(program, "--benchmark locked --password frog --iters 1")?,
            "/file/dec_unlock_ms",
        )
    };
    let pairs = (0..rounds).map(|_| Ok((unlock(own_binary())?, unlock(upstream)?)));
    let (own, theirs): (Vec<_>, Vec<_>) = pairs.collect::<Result<_>>()?;
    compare("Argon2id unlock", median(own), "upstream", median(theirs));
    Ok(())
}

fn sampling(runner: &Runner, upstream: &Path) -> Result<()> {
    let arguments =
        "--benchmark sampled --iters 8 --bench-keygen --min-cycle-rank 2750 --threads 1";
    let per_thousand = |program| {
        let record = runner.record(program, arguments)?;
        let samples = record["keygen"]["samples"].as_array().context("the record lacks samples")?;
        let sum = |field| samples.iter().map(|sample| number(sample, field)).sum::<Result<f64>>();
        anyhow::Ok(1e3 * sum("/mine/elapsed_ms")? / sum("/mine/attempts")?)
    };
    let theirs = per_thousand(upstream)?;
    compare(
        "1,000 attempts of the miner, 1 thread",
        per_thousand(own_binary())?,
        "upstream",
        theirs,
    );
    let lab = runner.race(3, &[ours("lab calibrate --samples 20000 --threads 1")])?;
    compare(
        "1,000 draws of the lab's sampler, 1 thread",
        lab[0].ms / 20.0,
        "upstream's miner",
        theirs,
    );
    Ok(())
}
