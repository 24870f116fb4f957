//! The paper's four plots.

use super::{Run, Runs, mean, threads_label};
use crate::bench::Record;
use crate::bench::record::{Millis, RoundTrip, Summary};
use crate::plot::{Axis, Chart, Mark, Series, charts};

pub(super) fn latency((name, record): &Run) -> String {
    let curve = |label, summary: &Summary, time: fn(&RoundTrip) -> Millis| {
        let mut times: Vec<f64> = record.kem.samples.iter().map(|trip| time(trip).0).collect();
        times.sort_by(f64::total_cmp);
        if times.is_empty() {
            // Without upstream's CSV, four quantiles are all that is known.
            let known =
                [(summary.min, 0.0), (summary.p50, 0.5), (summary.p95, 0.95), (summary.max, 1.0)];
            return Series::new(
                label,
                Mark::JoinedPoints,
                known.map(|(time, share)| (time.0, share)),
            );
        }
        let share = |count: usize| count as f64 / times.len() as f64;
        let steps = times
            .iter()
            .enumerate()
            .flat_map(|(i, &time)| [(time, share(i)), (time, share(i + 1))]);
        Series::new(label, Mark::Line, steps)
    };
    charts(
        "",
        [Chart {
            title: format!("KEM latency in {name}"),
            x: Axis::linear("milliseconds"),
            y: Axis::share("share of calls that are as fast"),
            series: vec![
                curve("encapsulation", &record.encaps_ms, |trip| trip.encaps_ms),
                curve("decapsulation", &record.decaps_ms, |trip| trip.decaps_ms),
            ],
        }],
    )
}

pub(super) fn threads(runs: &Runs<'_>) -> String {
    let pools = runs.by_threads();
    let curve = |label, time: fn(&Record) -> f64| {
        let points =
            (0..).zip(&pools).map(|(i, (_, pool))| (f64::from(i), pool.per_iteration(time)));
        Series::new(label, Mark::JoinedPoints, points)
    };
    charts(
        "",
        [Chart {
            title: "KEM time by thread count".into(),
            x: Axis::categories(
                "threads",
                pools.iter().map(|(threads, _)| threads_label(*threads)).collect(),
            ),
            y: Axis::from_zero("mean, milliseconds"),
            series: vec![
                curve("encapsulation", |r| r.encaps_ms.mean.0),
                curve("decapsulation", |r| r.decaps_ms.mean.0),
            ],
        }],
    )
}

pub(super) fn modes(runs: &Runs<'_>) -> Option<String> {
    let pools = runs.by_mode();
    let present = pools.iter().filter(|(_, pool)| pool.successes().next().is_some());
    let series: Vec<_> = present
        .map(|(label, pool)| {
            let points =
                pool.successes().map(|s| (s.shape_weight.into(), s.topo.cycle_rank.into()));
            Series::new(label, Mark::Points, points)
        })
        .collect();
    let (x, y) = (Axis::linear("weight"), Axis::from_zero("cycle rank"));
    (!series.is_empty())
        .then(|| charts("", [Chart { title: "Geometry of the mined shapes".into(), x, y, series }]))
}

pub(super) fn files(runs: &Runs<'_>) -> String {
    const WIDTH: f64 = 0.26;
    let pools = runs.by_file_size();
    let bars = |label, offset: f64, time: fn(&Record) -> Millis| {
        let points = (0..).zip(&pools).filter_map(|(i, (_, pool))| {
            Some((f64::from(i) + offset * WIDTH, mean(pool.0.iter().map(|record| time(record).0))?))
        });
        Series::new(label, Mark::Bars(WIDTH), points)
    };
    charts(
        "",
        [Chart {
            title: "File time by size".into(),
            x: Axis::categories(
                "file size, MiB",
                pools.iter().map(|(size, _)| size.to_string()).collect(),
            ),
            y: Axis::from_zero("mean over the suites, milliseconds"),
            series: vec![
                bars("encrypt", -1.0, |record| record.file.enc_ms),
                bars("unlock the key", 0.0, |record| record.file.dec_unlock_ms),
                bars("decrypt", 1.0, |record| record.file.dec_crypto_ms),
            ],
        }],
    )
}
