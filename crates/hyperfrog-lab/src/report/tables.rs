//! The report's tables.

use std::collections::BTreeSet;

use super::runs::{self, BINDING_THRESHOLD, Pool, Runs, Sweep, mean, threads_label};
use crate::bench::Record;
use crate::bench::record::{KeySample, Millis, MineMode, Summary};
use crate::table::{Table, or_dash};

fn ms(time: f64) -> String {
    format!("{time:.*}", if time < 10.0 { 3 } else { 2 })
}

fn mean_ms(times: impl Iterator<Item = Millis>) -> String {
    or_dash(mean(times.map(|time| time.0)).map(ms))
}

/// The mean over the accepted shapes, and the range if they differ.
fn spread(pool: &Pool<'_>, measure: fn(&KeySample) -> u16) -> String {
    let values = || pool.successes().map(measure);
    or_dash(mean(values().map(f64::from)).map(|mean| match values().min().zip(values().max()) {
        Some((min, max)) if min < max => format!("{mean:.1} ({min}–{max})"),
        _ => mean.to_string(),
    }))
}

fn attempts(pool: &Pool<'_>) -> String {
    or_dash(pool.mean_attempts().map(|mean| format!("{mean:.1}")))
}

fn timeouts(pool: &Pool<'_>) -> String {
    format!("{} of {}", pool.timeouts(), pool.samples().count())
}

fn valid_decapsulations(pool: &Pool<'_>) -> String {
    let counts = || pool.0.iter().map(|record| &record.decapsulation_correctness);
    let valid: u64 = counts().map(|counts| u64::from(counts.valid_count)).sum();
    let trials: u64 = counts().map(|counts| u64::from(counts.trials)).sum();
    format!("{valid} of {trials}")
}

/// The thresholds of the pooled runs.
fn thresholds_of<'a>(records: impl IntoIterator<Item = &'a &'a Record>) -> String {
    let thresholds: BTreeSet<u32> = records.into_iter().map(|r| r.target_cycle_rank).collect();
    thresholds.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")
}

fn unlocking(password: bool) -> &'static str {
    if password { "unlocking with a password" } else { "unlocking without a password" }
}

fn per_run<const N: usize>(
    runs: &Runs<'_>,
    title: &str,
    header: [&str; N],
    cells: impl Fn(&Record) -> [String; N],
) -> Table {
    let rows =
        runs.runs.iter().map(|(name, record)| [name.clone()].into_iter().chain(cells(record)));
    Table::new(title, ["Run"].into_iter().chain(header)).with_rows(rows)
}

type Metric = (&'static str, fn(&Pool<'_>) -> String);

/// A table with a column for each pool that has records.
fn per_pool(title: &str, pools: &[(&str, &Pool<'_>)], rows: &[Metric]) -> Table {
    let pools = || pools.iter().filter(|(_, pool)| !pool.0.is_empty());
    let rows = rows.iter().map(|(label, cell)| {
        [label.to_string()].into_iter().chain(pools().map(move |(_, pool)| cell(pool)))
    });
    Table::new(title, ["Metric"].into_iter().chain(pools().map(|(name, _)| *name))).with_rows(rows)
}

/// Whether all went right, and the headline times.
pub(super) fn summary(runs: &Runs<'_>) -> Table {
    let all = runs.all();
    let (name, main) = runs.main();
    let intact = all.0.iter().filter(|record| record.file.integrity_ok).count();
    let mut rows = vec![
        ["valid decapsulations".into(), valid_decapsulations(&all)],
        ["intact files".into(), format!("{intact} of {}", all.0.len())],
        ["key generations that timed out".into(), timeouts(&all)],
    ];
    let in_ms = |time: f64| format!("{} ms", ms(time));
    for password in [true, false] {
        let label = format!("{}, mean", unlocking(password));
        rows.extend(all.unlock_ms(password).map(|time| [label, in_ms(time)]));
    }
    if main.keygen.success_count > 0 {
        let label = format!("mining at τ = {}, median*", main.target_cycle_rank);
        rows.push([label, in_ms(main.keygen.success_ms.p50.0)]);
    }
    rows.extend([
        ["encapsulation, median*".into(), in_ms(main.encaps_ms.p50.0)],
        ["decapsulation, median*".into(), in_ms(main.decaps_ms.p50.0)],
        [format!("encrypting {} MiB*", main.file_mb), in_ms(main.file.enc_ms.0)],
        [format!("decrypting {} MiB*", main.file_mb), in_ms(main.file.dec_crypto_ms.0)],
    ]);
    let threads = threads_label(runs::threads(main));
    let title = format!("{}. A star marks the run {name} (threads: {threads}).", runs.source);
    Table::new(&title, ["Metric", "Result"]).with_rows(rows)
}

pub(super) fn settings(runs: &Runs<'_>) -> Table {
    let header = ["Mode", "Iterations", "Threads", "File MiB", "τ", "Budget ms"];
    per_run(runs, "Settings of each run", header, |record| {
        [
            record.mine_mode.name().into(),
            record.iters.to_string(),
            threads_label(runs::threads(record)),
            record.file_mb.to_string(),
            record.target_cycle_rank.to_string(),
            record.mine_ms.to_string(),
        ]
    })
}

pub(super) fn corpus(runs: &Runs<'_>) -> Table {
    let formal = runs.all().only(|record| record.mine_mode == MineMode::Formal);
    let binds = |record: &Record| record.target_cycle_rank >= BINDING_THRESHOLD;
    per_pool(
        "All runs together",
        &[
            ("Formal, τ < 2000", &formal.only(|record| !binds(record))),
            ("Formal, τ ≥ 2000", &formal.only(binds)),
            ("Practical", &runs.all().only(|record| record.mine_mode == MineMode::Practical)),
        ],
        &[
            ("Key generations", |pool| pool.samples().count().to_string()),
            ("Successes", |pool| pool.successes().count().to_string()),
            ("Timeouts", |pool| pool.timeouts().to_string()),
            ("Weight", |pool| spread(pool, |sample| sample.shape_weight)),
            ("Components", |pool| spread(pool, |sample| sample.topo.components)),
            ("Cycle rank", |pool| spread(pool, |sample| sample.topo.cycle_rank)),
            ("Valid decapsulations", valid_decapsulations),
        ],
    )
}

pub(super) fn kem(runs: &Runs<'_>) -> Table {
    let header =
        ["Encaps mean", "Encaps p95", "Decaps mean", "Decaps p95", "Valid", "Least margin"];
    per_run(runs, "KEM latency and correctness", header, |record| {
        let counts = &record.decapsulation_correctness;
        [
            ms(record.encaps_ms.mean.0),
            ms(record.encaps_ms.p95.0),
            ms(record.decaps_ms.mean.0),
            ms(record.decaps_ms.p95.0),
            format!("{} of {}", counts.valid_count, counts.trials),
            counts.min_margin_inside_one_band.min(counts.min_margin_outside_one_band).to_string(),
        ]
    })
}

pub(super) fn threads(sweep: &Sweep<'_, u32>) -> Table {
    let header =
        ["Threads", "Mining mean", "Mining p95", "Whole keygen", "Encaps mean", "Decaps mean"];
    let rows = sweep.iter().map(|(threads, pool)| {
        let mining = || pool.successes().map(|sample| sample.elapsed_ms);
        [
            threads_label(*threads),
            mean_ms(mining()),
            or_dash(mining().next().map(|_| ms(Summary::of(mining()).p95.0))),
            mean_ms(pool.successes().filter_map(|sample| sample.total_ms)),
            ms(pool.per_iteration(|record| record.encaps_ms.mean.0)),
            ms(pool.per_iteration(|record| record.decaps_ms.mean.0)),
        ]
    });
    let threshold = thresholds_of(sweep.values().flat_map(|pool| &pool.0));
    Table::new(&format!("Time by thread count, at τ = {threshold}"), header).with_rows(rows)
}

pub(super) fn thresholds(sweep: &Sweep<'_, u32>) -> Table {
    let rows = sweep.iter().map(|(threshold, pool)| {
        [
            threshold.to_string(),
            pool.successes().count().to_string(),
            or_dash(pool.attempts_per_key().map(|attempts| format!("{attempts:.1}"))),
            spread(pool, |sample| sample.topo.cycle_rank),
        ]
    });
    Table::new("Mining by threshold", ["τ", "Keys", "Attempts for each", "Cycle rank"])
        .with_rows(rows)
}

pub(super) fn budgets(sweep: &Sweep<'_, u64>) -> Table {
    let rows =
        sweep.iter().map(|(budget, pool)| [budget.to_string(), timeouts(pool), attempts(pool)]);
    let threshold = thresholds_of(sweep.values().flat_map(|pool| &pool.0));
    let title = format!("Mining by budget, at τ = {threshold}");
    Table::new(&title, ["Budget ms", "Timeouts", "Attempts mean"]).with_rows(rows)
}

pub(super) fn file_sizes(sweep: &Sweep<'_, u32>) -> Table {
    let rows = sweep.iter().map(|(size, pool)| {
        [
            size.to_string(),
            mean_ms(pool.0.iter().map(|record| record.file.enc_ms)),
            mean_ms(pool.0.iter().map(|record| record.file.dec_crypto_ms)),
            or_dash(pool.unlock_ms(true).map(ms)),
            or_dash(pool.unlock_ms(false).map(ms)),
        ]
    });
    let header = ["MiB", "Encrypt", "Decrypt", "Unlock with a password", "Unlock without"];
    Table::new("File time by size", header).with_rows(rows)
}

pub(super) fn modes(sweep: &Sweep<'_, MineMode>) -> Table {
    let pools: Vec<_> = sweep.iter().map(|(mode, pool)| (mode.name(), pool)).collect();
    per_pool(
        "The two miners",
        &pools,
        &[
            ("τ", |pool| thresholds_of(&pool.0)),
            ("Samples", |pool| pool.samples().count().to_string()),
            ("Mining mean", |pool| mean_ms(pool.successes().map(|sample| sample.elapsed_ms))),
            ("Weight", |pool| spread(pool, |sample| sample.shape_weight)),
            ("Cycle rank", |pool| spread(pool, |sample| sample.topo.cycle_rank)),
            ("Encaps mean", |pool| ms(pool.per_iteration(|record| record.encaps_ms.mean.0))),
            ("Decaps mean", |pool| ms(pool.per_iteration(|record| record.decaps_ms.mean.0))),
        ],
    )
}

pub(super) fn mining(runs: &Runs<'_>) -> Table {
    let header =
        ["τ", "Budget ms", "Successes", "Timeouts", "Attempts mean", "Mining mean", "Cycle rank"];
    per_run(runs, "Mining in each run", header, |record| {
        let pool = Pool(vec![record]);
        let keygen = &record.keygen;
        [
            record.target_cycle_rank.to_string(),
            record.mine_ms.to_string(),
            format!("{} of {}", keygen.success_count, keygen.sample_count),
            keygen.timeout_count.to_string(),
            attempts(&pool),
            mean_ms(pool.samples().map(|sample| sample.elapsed_ms)),
            spread(&pool, |sample| sample.topo.cycle_rank),
        ]
    })
}

pub(super) fn files(runs: &Runs<'_>) -> Table {
    let header = [
        "MiB",
        "Encrypt",
        "Password",
        "Unlock",
        "Decrypt",
        "Unlock and decrypt",
        "Encrypt MiB/s",
        "Intact",
    ];
    per_run(runs, "One file in each run", header, |record| {
        let file = &record.file;
        let password = match file.password {
            Some(true) => "yes",
            Some(false) => "no",
            None if file.had_password() => "probably",
            None => "probably not",
        };
        [
            record.file_mb.to_string(),
            ms(file.enc_ms.0),
            password.into(),
            ms(file.dec_unlock_ms.0),
            ms(file.dec_crypto_ms.0),
            ms(file.dec_total_ms.0),
            format!("{:.0}", file.enc_mib_per_sec),
            if file.integrity_ok { "yes" } else { "NO" }.into(),
        ]
    })
}

pub(super) fn headline(record: &Record) -> Table {
    let Record { keygen, kem, file, .. } = record;
    let succeeded = keygen.success_count > 0;
    let repeated = [
        ("mining", Some(keygen.success_ms).filter(|_| succeeded)),
        ("whole key generation", keygen.total_ms.filter(|_| succeeded)),
        ("opening the secret key", kem.open_secret_key_ms),
        ("encapsulation", Some(record.encaps_ms)),
        ("decapsulation", Some(record.decaps_ms)),
        ("encapsulation, prepared", kem.prepared_encaps_ms),
        ("decapsulation, prepared", kem.prepared_decaps_ms),
    ];
    let repeated = repeated.into_iter().filter_map(|(name, times)| {
        times.map(|times| [name.into(), ms(times.mean.0), ms(times.p50.0), ms(times.p95.0)])
    });
    let once = [
        (format!("encrypting {} MiB ({})", record.file_mb, file.suite), file.enc_ms),
        (unlocking(file.had_password()).into(), file.dec_unlock_ms),
        (format!("decrypting {} MiB ({})", record.file_mb, file.suite), file.dec_crypto_ms),
    ];
    let once = once.map(|(name, time)| [name, ms(time.0), String::new(), String::new()]);
    let title =
        format!("{}; threads: {}", runs::source(record), threads_label(runs::threads(record)));
    Table::new(&title, ["ms", "mean", "median", "p95"]).with_rows(repeated.chain(once))
}
