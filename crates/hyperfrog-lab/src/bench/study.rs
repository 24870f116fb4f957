//! The runs of the paper's benchmark study.

use std::time::Duration;

use hyperfrog::{Engine, Miner};

use super::{Bench, Suite};

/// The paper's 18 runs under its names, then 11 more: two thread counts that small machines
/// have, and sweeps in which the threshold and the budget bind, as the paper's never do.
///
/// `quick` runs an eighth of the iterations.
pub fn paper_study(quick: bool, engine: Engine) -> Vec<Bench> {
    let mut runs = Vec::new();
    let mut add = |prefix: &str, threshold, mine_ms, iters: u32, threads, file_mb| {
        let miner = if prefix == "cmp_practical" { Miner::practical() } else { Miner::formal() };
        let miner =
            miner.with_min_cycle_rank(threshold).with_budget(Some(Duration::from_millis(mine_ms)));
        runs.push(Bench {
            prefix: prefix.into(),
            threads,
            iters: if quick { iters.div_ceil(8) } else { iters },
            file_mb,
            bench_keygen: true,
            ..Bench::new(Suite::Paper, miner, engine)
        });
    };
    add("bench_light", 8, 5_000, 20, 8, 4);
    add("bench_mid", 8, 10_000, 100, 16, 16);
    add("bench_heavy", 8, 30_000, 500, 32, 128);
    add("file256", 8, 30_000, 50, 16, 256);
    add("cmp_formal", 8, 30_000, 200, 16, 64);
    add("cmp_practical", 8, 30_000, 200, 16, 64);
    for threads in [1, 8, 16, 32] {
        add(&format!("th{threads}"), 8, 10_000, 100, threads, 16);
    }
    for threshold in [6, 8, 10, 12] {
        add(&format!("rank{threshold}"), threshold, 10_000, 50, 16, 8);
    }
    for mine_ms in [1_000, 5_000, 10_000, 30_000] {
        add(&format!("mine_{mine_ms}"), 8, mine_ms, 50, 16, 8);
    }

    for threads in [2, 4] {
        add(&format!("th{threads}"), 8, 10_000, 100, threads, 16);
    }
    for threshold in [2500, 2600, 2700, 2750, 2800] {
        add(&format!("rank{threshold}"), threshold, 30_000, 50, 0, 8);
    }
    for mine_ms in [5, 20, 80, 320] {
        add(&format!("mine_{mine_ms}_rank2800"), 2800, mine_ms, 50, 0, 8);
    }
    runs
}
