//! Benchmark records as one self-contained web page, with the paper's tables and plots.

mod plots;
mod tables;

use html_escape::encode_safe;

use crate::bench::Record;
use crate::bench::record::{KeySample, MineMode};

/// A record and what to call it: by convention, its file's name without the extension.
pub type Run = (String, Record);

/// The page. Runs of different programs, machines or suites get separate sections.
pub fn html(runs: &[Run]) -> String {
    let mut sections: Vec<(String, Vec<&Run>)> = Vec::new();
    for run in runs {
        let source = source(&run.1);
        match sections.iter_mut().find(|(known, _)| *known == source) {
            Some((_, runs)) => runs.push(run),
            None => sections.push((source, vec![run])),
        }
    }
    let body: String = sections.into_iter().map(|(source, runs)| section(&source, runs)).collect();
    let (before, after) =
        include_str!("page.html").split_once("{sections}").expect("the page has a slot");
    [before, &body, after].concat()
}

/// One record's headline figures, as a table of plain text.
pub fn text(record: &Record) -> String {
    tables::headline(record).to_text()
}

fn source(record: &Record) -> String {
    let machine = record
        .machine
        .as_ref()
        .map(|m| format!(", on {} ({} cores, {})", m.cpu, m.cores, m.backend));
    format!("{}, {} suite{}", record.version, record.suite, machine.unwrap_or_default())
}

fn section(source: &str, mut runs: Vec<&Run>) -> String {
    // In natural order, so that th8 comes before th16.
    runs.sort_by_key(|(name, record)| {
        (
            name.replace(|c: char| c.is_ascii_digit(), ""),
            record.target_cycle_rank,
            record.mine_ms,
            record.threads,
        )
    });
    let runs = Runs(runs);
    let figure = |svg: Option<String>| match svg {
        Some(svg) => format!("<figure>{svg}</figure>\n"),
        None => {
            "<p class=\"missing\">These runs have no key generation samples to plot.</p>\n".into()
        }
    };
    [
        format!("<section><h2>{}</h2>\n", encode_safe(source)),
        "<h3>Suites</h3>\n".into(),
        tables::suites(&runs).to_html(),
        tables::corpus(&runs).to_html(),
        "<h3>KEM latency distribution</h3>\n".into(),
        figure(Some(plots::latency(runs.main()))),
        tables::kem(&runs).to_html(),
        "<h3>Thread sweep</h3>\n".into(),
        tables::threads(&runs).to_html(),
        figure(Some(plots::threads(&runs))),
        "<h3>Formal against practical</h3>\n".into(),
        tables::modes(&runs).to_html(),
        figure(plots::modes(&runs)),
        "<h3>Threshold and budget</h3>\n".into(),
        tables::mining(&runs).to_html(),
        "<h3>File time breakdown</h3>\n".into(),
        figure(Some(plots::files(&runs))),
        tables::files(&runs).to_html(),
        "</section>\n".into(),
    ]
    .concat()
}

/// The runs of one section, at least one. Where the study's names are present, they select
/// the runs of a table as in the paper; otherwise all runs count.
struct Runs<'a>(Vec<&'a Run>);

impl<'a> Runs<'a> {
    fn named_or_all(&self, is_named: impl Fn(&str) -> bool) -> Vec<&'a Run> {
        let named: Vec<_> = self.0.iter().copied().filter(|(name, _)| is_named(name)).collect();
        if named.is_empty() { self.0.clone() } else { named }
    }

    /// The run whose latencies are plotted.
    fn main(&self) -> &'a Run {
        let candidates = self.named_or_all(|name| name == "cmp_formal");
        candidates.into_iter().max_by_key(|(_, record)| record.iters).expect("a section has a run")
    }

    fn by_threads(&self) -> Vec<(u32, Pool<'a>)> {
        let in_sweep =
            |name: &str| name.strip_prefix("th").is_some_and(|n| n.parse::<u32>().is_ok());
        grouped(self.named_or_all(in_sweep), threads)
    }

    fn by_file_size(&self) -> Vec<(u32, Pool<'a>)> {
        grouped(self.0.clone(), |record| record.file_mb)
    }

    fn by_mode(&self) -> [(&'static str, Pool<'a>); 2] {
        let runs = self.named_or_all(|name| name.starts_with("cmp_"));
        let of = |mode| Pool::of(&runs, |record| record.mine_mode == mode);
        [("Formal", of(MineMode::Formal)), ("Practical", of(MineMode::Practical))]
    }
}

/// The threads that a run used. Upstream records only what was asked for, where 0 means all.
fn threads(record: &Record) -> u32 {
    record.machine.as_ref().map_or(record.threads, |machine| machine.threads_used)
}

fn threads_label(threads: u32) -> String {
    if threads == 0 { "all".into() } else { threads.to_string() }
}

fn grouped(runs: Vec<&Run>, key: fn(&Record) -> u32) -> Vec<(u32, Pool<'_>)> {
    let keys: std::collections::BTreeSet<_> = runs.iter().map(|(_, record)| key(record)).collect();
    keys.into_iter().map(|value| (value, Pool::of(&runs, |record| key(record) == value))).collect()
}

/// Records that are taken together.
struct Pool<'a>(Vec<&'a Record>);

impl<'a> Pool<'a> {
    fn of(runs: &[&'a Run], wanted: impl Fn(&Record) -> bool) -> Self {
        Self(runs.iter().map(|(_, record)| record).filter(|record| wanted(record)).collect())
    }

    fn samples(&self) -> impl Iterator<Item = &'a KeySample> {
        self.0.iter().flat_map(|record| &record.keygen.samples)
    }

    fn successes(&self) -> impl Iterator<Item = &'a KeySample> {
        self.samples().filter(|sample| sample.success)
    }

    /// The mean of a per-iteration time, over all iterations.
    fn per_iteration(&self, time: fn(&Record) -> f64) -> f64 {
        let weight = |record: &&Record| f64::from(record.iters.max(1));
        self.0.iter().map(|r| time(r) * weight(r)).sum::<f64>()
            / self.0.iter().map(weight).sum::<f64>()
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}
