//! The bare KEMs, each timed by its own harness.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use ml_kem::kem::{Decapsulate, Encapsulate, Kem};

use crate::runner::{Runner, compare, comparisons, median, number, own_binary, table};

/// Means, because FrodoKEM reports nothing else.
pub fn against_frodo(runner: &Runner, frodo: &Path) -> Result<()> {
    comparisons("Against FrodoKEM, 1 thread");
    let mut rounds = Vec::new();
    for _ in 0..5 {
        let own = runner.record(own_binary(), "bench --suite compact --iters 300 --threads 1")?;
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

pub fn overview(runner: &Runner) -> Result<()> {
    table(&["KEM, 1 thread, median ms", "Key generation", "Encapsulation", "Decapsulation"]);
    let row = |name: &str, [keygen, encaps, decaps]: [f64; 3]| {
        println!("| {name} | {keygen:.3} | {encaps:.3} | {decaps:.3} |")
    };
    for suite in ["paper", "compact", "hybrid"] {
        let record = runner.record(
            own_binary(),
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
