//! The report's tables.

use super::{Pool, Runs, mean, threads_label};
use crate::bench::Record;
use crate::bench::record::{KeySample, Millis, MineMode, Summary};
use crate::table::{Table, or_dash};

/// No formally mined shape has been seen below this rank, so a lower threshold rejects nothing.
const BINDING_THRESHOLD: u32 = 2000;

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

fn per_run<const N: usize>(
    runs: &Runs<'_>,
    title: &str,
    header: [&str; N],
    cells: impl Fn(&Record) -> [String; N],
) -> Table {
    let rows = runs.0.iter().map(|(name, record)| [name.clone()].into_iter().chain(cells(record)));
    Table::new(title, ["Suite"].into_iter().chain(header)).with_rows(rows)
}

type Metric = (&'static str, fn(&Pool<'_>) -> String);

/// A table with a column for each pool that has records.
fn per_pool(title: &str, pools: &[(&str, Pool<'_>)], rows: &[Metric]) -> Table {
    let pools = || pools.iter().filter(|(_, pool)| !pool.0.is_empty());
    let rows = rows.iter().map(|(label, cell)| {
        [label.to_string()].into_iter().chain(pools().map(move |(_, pool)| cell(pool)))
    });
    Table::new(title, ["Metric"].into_iter().chain(pools().map(|(name, _)| *name))).with_rows(rows)
}

pub(super) fn suites(runs: &Runs<'_>) -> Table {
    let header = ["Mode", "Iterations", "Threads", "File MiB", "τ", "Budget ms"];
    per_run(runs, "Settings of each suite", header, |record| {
        [
            if record.mine_mode == MineMode::Formal { "formal" } else { "practical" }.into(),
            record.iters.to_string(),
            threads_label(super::threads(record)),
            record.file_mb.to_string(),
            record.target_cycle_rank.to_string(),
            record.mine_ms.to_string(),
        ]
    })
}

pub(super) fn corpus(runs: &Runs<'_>) -> Table {
    let formal = |binding: bool| {
        Pool::of(&runs.0, |r| {
            r.mine_mode == MineMode::Formal && (r.target_cycle_rank >= BINDING_THRESHOLD) == binding
        })
    };
    let practical = Pool::of(&runs.0, |record| record.mine_mode == MineMode::Practical);
    let pools = [
        ("Formal, τ < 2000", formal(false)),
        ("Formal, τ ≥ 2000", formal(true)),
        ("Practical", practical),
    ];
    per_pool(
        "Corpus summary",
        &pools,
        &[
            ("Key generation samples", |pool| pool.samples().count().to_string()),
            ("Successes", |pool| pool.successes().count().to_string()),
            ("Timeouts", |pool| {
                pool.samples().filter(|sample| sample.timed_out).count().to_string()
            }),
            ("Weight", |pool| spread(pool, |sample| sample.shape_weight)),
            ("Components", |pool| spread(pool, |sample| sample.topo.components)),
            ("Cycle rank", |pool| spread(pool, |sample| sample.topo.cycle_rank)),
            ("Valid decapsulations", |pool| {
                let counts = || pool.0.iter().map(|record| &record.decapsulation_correctness);
                let valid: u64 = counts().map(|counts| u64::from(counts.valid_count)).sum();
                format!(
                    "{valid} of {}",
                    counts().map(|counts| u64::from(counts.trials)).sum::<u64>()
                )
            }),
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

pub(super) fn threads(runs: &Runs<'_>) -> Table {
    let header =
        ["Threads", "Mining mean", "Mining p95", "Whole keygen", "Encaps mean", "Decaps mean"];
    Table::new("Time by thread count", header).with_rows(runs.by_threads().iter().map(
        |(threads, pool)| {
            let mining = || pool.successes().map(|sample| sample.elapsed_ms);
            [
                threads_label(*threads),
                mean_ms(mining()),
                or_dash(mining().next().map(|_| ms(Summary::of(mining()).p95.0))),
                mean_ms(pool.successes().filter_map(|sample| sample.total_ms)),
                ms(pool.per_iteration(|record| record.encaps_ms.mean.0)),
                ms(pool.per_iteration(|record| record.decaps_ms.mean.0)),
            ]
        },
    ))
}

pub(super) fn modes(runs: &Runs<'_>) -> Table {
    per_pool(
        "The two miners",
        &runs.by_mode(),
        &[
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
    per_run(runs, "Mining in each suite", header, |record| {
        let (pool, keygen) = (Pool(vec![record]), &record.keygen);
        [
            record.target_cycle_rank.to_string(),
            record.mine_ms.to_string(),
            format!("{} of {}", keygen.success_count, keygen.sample_count),
            keygen.timeout_count.to_string(),
            or_dash(
                mean(pool.samples().map(|s| s.mine.attempts as f64))
                    .map(|mean| format!("{mean:.1}")),
            ),
            mean_ms(pool.samples().map(|sample| sample.elapsed_ms)),
            spread(&pool, |sample| sample.topo.cycle_rank),
        ]
    })
}

pub(super) fn files(runs: &Runs<'_>) -> Table {
    let header =
        ["MiB", "Encrypt", "Unlock", "Decrypt", "Unlock and decrypt", "Encrypt MiB/s", "Intact"];
    per_run(runs, "One file in each suite", header, |record| {
        let file = &record.file;
        [
            record.file_mb.to_string(),
            ms(file.enc_ms.0),
            ms(file.dec_unlock_ms.0),
            ms(file.dec_crypto_ms.0),
            ms(file.dec_total_ms.0),
            format!("{:.0}", file.enc_mib_per_sec),
            if file.integrity_ok { "yes" } else { "NO" }.into(),
        ]
    })
}

pub(super) fn headline(record: &Record) -> Table {
    let (keygen, kem, file) = (&record.keygen, &record.kem, &record.file);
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
        ("unlocking the key".into(), file.dec_unlock_ms),
        (format!("decrypting {} MiB ({})", record.file_mb, file.suite), file.dec_crypto_ms),
    ];
    let once = once.map(|(name, time)| [name, ms(time.0), String::new(), String::new()]);
    let title =
        format!("{}; threads: {}", super::source(record), threads_label(super::threads(record)));
    Table::new(&title, ["ms", "mean", "median", "p95"]).with_rows(repeated.chain(once))
}
