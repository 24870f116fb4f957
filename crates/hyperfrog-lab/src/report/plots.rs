//! The paper's four plots, and those of the sweeps in which threshold and budget bind.

use super::runs::{Pool, Run, Sweep, mean, threads_label};
use crate::bench::Record;
use crate::bench::record::{Millis, MineMode, RoundTrip, Summary};
use crate::plot::{Axis, Chart, Interval, Mark, Series};
use crate::statistics::{binomial_interval, sorted_by};

pub(super) fn latency((name, record): &Run) -> Chart {
    let curve = |label, summary: &Summary, time: fn(&RoundTrip) -> Millis| {
        let times: Vec<f64> = record.kem.samples.iter().map(|trip| time(trip).0).collect();
        let times = sorted_by(&times, |time| time);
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
    Chart {
        title: format!("KEM latency in {name}"),
        x: Axis::linear("milliseconds"),
        y: Axis::share("share of calls that are as fast"),
        series: vec![
            curve("encapsulation", &record.encaps_ms, |trip| trip.encaps_ms),
            curve("decapsulation", &record.decaps_ms, |trip| trip.decaps_ms),
        ],
    }
}

/// Each pool with its place on an axis of categories.
fn placed<'a, S>(sweep: &'a Sweep<'a, S>) -> impl Iterator<Item = (f64, &'a Pool<'a>)> {
    (0..).map(f64::from).zip(sweep.values())
}

pub(super) fn threads(sweep: &Sweep<'_, u32>) -> Chart {
    let curve = |label, time: fn(&Record) -> f64| {
        let points = placed(sweep).map(|(x, pool)| (x, pool.per_iteration(time)));
        Series::new(label, Mark::JoinedPoints, points)
    };
    Chart {
        title: "KEM time by thread count".into(),
        x: Axis::categories("threads", sweep.keys().copied().map(threads_label).collect()),
        y: Axis::from_zero("mean, milliseconds"),
        series: vec![
            curve("encapsulation", |record| record.encaps_ms.mean.0),
            curve("decapsulation", |record| record.decaps_ms.mean.0),
        ],
    }
}

pub(super) fn modes(sweep: &Sweep<'_, MineMode>) -> Chart {
    let series = sweep.iter().map(|(mode, pool)| {
        let points = pool.successes().map(|s| (s.shape_weight.into(), s.topo.cycle_rank.into()));
        Series::new(mode.name(), Mark::Points, points)
    });
    Chart {
        title: "Geometry of the mined shapes".into(),
        x: Axis::linear("weight"),
        y: Axis::from_zero("cycle rank"),
        series: series.collect(),
    }
}

pub(super) fn thresholds(sweep: &Sweep<'_, u32>) -> Chart {
    let points = sweep
        .iter()
        .filter_map(|(&threshold, pool)| Some((threshold.into(), pool.attempts_per_key()?)));
    Chart {
        title: "Attempts by threshold".into(),
        x: Axis::linear("threshold τ"),
        y: Axis::logarithmic("attempts for each key"),
        series: vec![Series::new("", Mark::JoinedPoints, points)],
    }
}

pub(super) fn budgets(sweep: &Sweep<'_, u64>) -> Chart {
    let intervals = placed(sweep).map(|(x, pool)| {
        let timeouts = pool.timeouts() as u64;
        let samples = pool.samples().count() as u64;
        let (low, high) = binomial_interval(timeouts, samples);
        Interval { x, estimate: Some(timeouts as f64 / samples as f64), low, high }
    });
    Chart {
        title: "Timeouts by budget".into(),
        x: Axis::categories("budget, milliseconds", sweep.keys().map(u64::to_string).collect()),
        y: Axis::share("share that timed out"),
        series: vec![Series::intervals("with exact 95% intervals", intervals).joined()],
    }
}

pub(super) fn files(sweep: &Sweep<'_, u32>) -> Chart {
    type Part = (&'static str, fn(&Pool<'_>) -> Option<f64>);
    let parts: [Part; 4] = [
        ("encrypt", |pool| mean(pool.0.iter().map(|record| record.file.enc_ms.0))),
        ("decrypt", |pool| mean(pool.0.iter().map(|record| record.file.dec_crypto_ms.0))),
        ("unlock with a password", |pool| pool.unlock_ms(true)),
        ("unlock without", |pool| pool.unlock_ms(false)),
    ];
    let was_measured = |(_, time): &Part| sweep.values().any(|pool| time(pool).is_some());
    let parts: Vec<Part> = parts.into_iter().filter(was_measured).collect();
    let width = 0.8 / parts.len() as f64;
    let series = parts.iter().enumerate().map(|(number, (label, time))| {
        let offset = (number as f64 + 0.5) * width - 0.4;
        let points = placed(sweep).filter_map(|(x, pool)| Some((x + offset, time(pool)?)));
        Series::new(label, Mark::Bars(width), points)
    });
    Chart {
        title: "File time by size".into(),
        x: Axis::categories("file size, MiB", sweep.keys().map(u32::to_string).collect()),
        y: Axis::from_zero("mean, milliseconds"),
        series: series.collect(),
    }
}
