//! This build beside other programs, in one run. Give it the paths of ready binaries:
//!
//! `cargo bench --bench peers -- --upstream PATH --frodo PATH --age PATH --rage PATH`

mod runner;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use ml_kem::kem::{Decapsulate, Encapsulate, Kem};
use serde_json::Value;

use self::runner::{Job, OURS, Runner, compare, median};

#[derive(Parser)]
struct Peers {
    /// The paper's C++ tool, v36.1
    #[arg(long, value_parser = absolute)]
    upstream: Option<PathBuf>,
    /// Microsoft's `test_KEM` for FrodoKEM-1344-AES
    #[arg(long, value_parser = absolute)]
    frodo: Option<PathBuf>,
    /// Go's age
    #[arg(long, value_parser = absolute)]
    age: Option<PathBuf>,
    /// rage
    #[arg(long, value_parser = absolute)]
    rage: Option<PathBuf>,
    /// The back end of this build [default: the fastest]
    #[arg(long)]
    backend: Option<String>,
    /// A folder in memory-backed storage, with room for three times the largest file
    #[arg(long, default_value = "/dev/shm")]
    scratch: PathBuf,
    /// The large file's size; 0 leaves it out
    #[arg(long, default_value_t = 512)]
    file_mb: usize,
    /// Also measure time and memory at ten times that size
    #[arg(long)]
    tenfold: bool,
    /// Runs of each large job. Small jobs get three times as many
    #[arg(long, default_value_t = 7, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    rounds: usize,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

fn absolute(path: &str) -> std::io::Result<PathBuf> {
    std::fs::canonicalize(path)
}

fn ours(arguments: impl Into<String>) -> Job<'static> {
    (Path::new(OURS), arguments.into())
}

fn number(record: &Value, pointer: &str) -> Result<f64> {
    record
        .pointer(pointer)
        .and_then(Value::as_f64)
        .with_context(|| format!("the record lacks {pointer}"))
}

fn main() -> Result<()> {
    let peers = Peers::parse();
    let folder = tempfile::tempdir_in(&peers.scratch)?;
    let mut runner = Runner { folder, threads: 1, backend: peers.backend.clone() };
    std::fs::write(runner.folder.path().join("tiny"), "ribbit\n")?;
    for suite in ["paper", "hybrid"] {
        runner.run(&ours(format!("keygen {suite} --suite {suite}")))?;
        runner
            .keep(&ours(format!("encrypt -r {suite}.pk -o out tiny")), &format!("tiny.{suite}"))?;
    }

    println!(
        "| Work | Ours, ms | Peer | Peer, ms | Speed-up |\n| --- | ---: | --- | ---: | ---: |"
    );
    if let Some(upstream) = &peers.upstream {
        for threads in [2, 1] {
            runner.threads = threads;
            small_jobs(&runner, upstream, 3 * peers.rounds)?;
        }
        unlocking(&runner, upstream, peers.rounds)?;
        sampling(&runner, upstream)?;
    }
    if let Some(frodo) = &peers.frodo {
        against_frodo(&runner, frodo)?;
    }
    runner.threads = 2;
    if peers.file_mb > 0 {
        large_files(&runner, &peers)?;
    }
    kems(&runner)?;
    if peers.tenfold {
        scaling(&runner, peers.file_mb)?;
    }
    Ok(())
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
    let pairs = (0..rounds).map(|_| Ok((unlock(ours("").0)?, unlock(upstream)?)));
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
    compare("1,000 attempts of the miner, 1 thread", per_thousand(ours("").0)?, "upstream", theirs);
    let lab = runner.race(3, &[ours("lab calibrate --samples 20000 --threads 1")])?;
    compare(
        "1,000 draws of the lab's sampler, 1 thread",
        lab[0].ms / 20.0,
        "upstream's miner",
        theirs,
    );
    Ok(())
}

fn against_frodo(runner: &Runner, frodo: &Path) -> Result<()> {
    let mut rounds = Vec::new();
    for _ in 0..3 {
        let own = runner.record(ours("").0, "bench --suite compact --iters 300 --threads 1")?;
        rounds.push((own, runner.stdout(&(frodo, String::new()))?));
    }
    for (work, field, label) in [
        ("Compact encapsulation, prepared", "/kem/prepared_encaps_ms/mean", "KEM encapsulate"),
        ("Compact decapsulation, prepared", "/kem/prepared_decaps_ms/mean", "KEM decapsulate"),
        ("Compact encapsulation", "/encaps_ms/mean", "KEM encapsulate"),
        ("Compact decapsulation", "/decaps_ms/mean", "KEM decapsulate"),
        ("Opening a compact secret key", "/kem/open_secret_key_ms/mean", "Key generation"),
    ] {
        // After the label come the iterations, the total time, and the mean in microseconds.
        let mean =
            |table: &str| table.split_once(label)?.1.split_whitespace().nth(2)?.parse::<f64>().ok();
        let pairs = rounds.iter().map(|(own, table)| {
            Ok((number(own, field)?, mean(table).context("cannot read FrodoKEM's table")? / 1e3))
        });
        let (own, theirs): (Vec<_>, Vec<_>) = pairs.collect::<Result<_>>()?;
        let peer = if label == "Key generation" {
            "FrodoKEM-1344 key generation"
        } else {
            "FrodoKEM-1344"
        };
        compare(work, median(own), peer, median(theirs));
    }
    Ok(())
}

fn large_files(runner: &Runner, peers: &Peers) -> Result<()> {
    runner.create("large", peers.file_mb)?;
    let both = |program, encrypt: &str, decrypt: &str| {
        [(program, encrypt.into()), (program, decrypt.into())]
    };
    let own = |suite| {
        [format!("--enc {suite} large out"), format!("--dec {suite} large.{suite} out")]
            .map(|a| ours(a + " --threads 2"))
    };
    let mut programs: Vec<(&str, [Job<'_>; 2])> =
        vec![("paper", own("paper")), ("hybrid", own("hybrid"))];
    programs.push(("cp", both(Path::new("cp"), "large out", "large out")));
    if let Some(upstream) = &peers.upstream {
        programs.push((
            "upstream",
            both(upstream, "--enc paper large out", "--dec paper large.paper out"),
        ));
    }
    for (name, program) in [("age", &peers.age), ("rage", &peers.rage)] {
        if let Some(program) = program {
            runner.keep(
                &(&program.with_file_name(format!("{name}-keygen")), "-o out".into()),
                &format!("{name}.key"),
            )?;
            let (encrypt, decrypt) = (
                format!("-e -i {name}.key -o out large"),
                format!("-d -i {name}.key -o out large.{name}"),
            );
            programs.push((name, both(program, &encrypt, &decrypt)));
        }
    }
    for (name, [encrypt, _]) in
        programs.iter().filter(|(name, _)| !["cp", "upstream"].contains(name))
    {
        runner.keep(encrypt, &format!("large.{name}"))?;
    }
    for (way, verb) in ["Encrypt", "Decrypt"].into_iter().enumerate() {
        let jobs: Vec<_> = programs.iter().map(|(_, jobs)| jobs[way].clone()).collect();
        let costs = runner.race(peers.rounds, &jobs)?;
        for ((peer, _), theirs) in programs.iter().zip(&costs).skip(2) {
            let (suite, own) =
                if *peer == "rage" { ("hybrid", costs[1]) } else { ("paper", costs[0]) };
            compare(
                &format!("{verb} {} MiB, {suite} suite, 2 threads", peers.file_mb),
                own.ms,
                peer,
                theirs.ms,
            );
        }
    }
    programs.iter().for_each(|(name, _)| runner.remove(&format!("large.{name}")));
    Ok(())
}

fn kems(runner: &Runner) -> Result<()> {
    println!(
        "\n| KEM, 1 thread, median ms | Key generation | Encapsulation | Decapsulation |\n| --- | ---: | ---: | ---: |"
    );
    let row = |name: &str, [keygen, encaps, decaps]: [f64; 3]| {
        println!("| {name} | {keygen:.3} | {encaps:.3} | {decaps:.3} |")
    };
    for suite in ["paper", "compact", "hybrid"] {
        let record = runner.record(
            ours("").0,
            &format!("bench --suite {suite} --iters 31 --bench-keygen --threads 1"),
        )?;
        let time = |field: &str| number(&record, &format!("{field}/p50"));
        row(suite, [time("/keygen/total_ms")?, time("/encaps_ms")?, time("/decaps_ms")?]);
    }
    fn time<T>(work: impl Fn() -> T) -> f64 {
        median((0..301).map(|_| {
            let start = Instant::now();
            std::hint::black_box(work());
            1e3 * start.elapsed().as_secs_f64()
        }))
    }
    let (secret, public) = ml_kem::MlKem768::generate_keypair();
    let (ciphertext, _) = public.encapsulate();
    let decapsulate = time(|| secret.decapsulate(&ciphertext));
    row(
        "ML-KEM-768",
        [time(ml_kem::MlKem768::generate_keypair), time(|| public.encapsulate()), decapsulate],
    );
    Ok(())
}

fn scaling(runner: &Runner, file_mb: usize) -> Result<()> {
    println!(
        "\n| Suite | MiB | Encrypt, ms | Peak MiB | Decrypt, ms | Peak MiB |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    for size in [file_mb, 10 * file_mb] {
        runner.create("large", size)?;
        for suite in ["paper", "hybrid"] {
            let encrypt = ours(format!("--enc {suite} large out --threads 2"));
            runner.keep(&encrypt, "sealed")?;
            let costs = runner
                .race(3, &[encrypt, ours(format!("--dec {suite} sealed out --threads 2"))])?;
            let cells: String = costs
                .iter()
                .map(|cost| format!(" {:.0} | {:.1} |", cost.ms, cost.peak_mib))
                .collect();
            println!("| {suite} | {size} |{cells}");
            runner.remove("sealed");
        }
    }
    Ok(())
}
