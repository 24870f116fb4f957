//! Which runs are compared, and which may be taken together.

use std::collections::BTreeMap;

use crate::bench::Record;
use crate::bench::record::{KeySample, MineMode};

/// A record and what to call it: by convention, its file's name without the extension.
pub type Run = (String, Record);

/// No formally mined shape has been seen below this rank, so a lower threshold rejects nothing.
pub(super) const BINDING_THRESHOLD: u32 = 2000;

/// The runs of one program, machine and suite. There is at least one.
pub(super) struct Runs<'a> {
    pub(super) source: String,
    pub(super) runs: Vec<&'a Run>,
}

/// Records that are taken together.
#[derive(Default)]
pub(super) struct Pool<'a>(pub(super) Vec<&'a Record>);

/// Pools, in the order of the setting in which they differ.
pub(super) type Sweep<'a, Setting> = BTreeMap<Setting, Pool<'a>>;

/// The program, suite and machine of a record.
pub(super) fn source(record: &Record) -> String {
    let machine = record
        .machine
        .as_ref()
        .map(|m| format!(", on {} ({} cores, {})", m.cpu, m.cores, m.backend));
    format!("{}, {} suite{}", record.version, record.suite, machine.unwrap_or_default())
}

/// The threads that a run used. Upstream records only what was asked for, where 0 means all.
pub(super) fn threads(record: &Record) -> u32 {
    record.machine.as_ref().map_or(record.threads, |machine| machine.threads_used)
}

pub(super) fn threads_label(threads: u32) -> String {
    if threads == 0 { "all".into() } else { threads.to_string() }
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

impl<'a> Runs<'a> {
    /// The runs of each source, in the order in which the sources first appear.
    pub(super) fn by_source(runs: &'a [Run]) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for run in runs {
            let source = source(&run.1);
            match groups.iter_mut().find(|group| group.source == source) {
                Some(group) => group.runs.push(run),
                None => groups.push(Self { source, runs: vec![run] }),
            }
        }
        for group in &mut groups {
            // In natural order, so that th8 comes before th16.
            group.runs.sort_by_key(|(name, record)| {
                let letters = name.replace(|c: char| c.is_ascii_digit(), "");
                (letters, record.target_cycle_rank, record.mine_ms, record.threads)
            });
        }
        groups
    }

    pub(super) fn all(&self) -> Pool<'a> {
        self.named_or_all(|_| true)
    }

    /// Where the study's names are present, they select the runs as in the paper.
    fn named_or_all(&self, is_named: impl Fn(&str) -> bool) -> Pool<'a> {
        let any_named = self.runs.iter().any(|(name, _)| is_named(name));
        let chosen = self.runs.iter().filter(|(name, _)| !any_named || is_named(name));
        Pool(chosen.map(|(_, record)| record).collect())
    }

    /// The run that stands for all: the paper's choice, or else the longest.
    pub(super) fn main(&self) -> &'a Run {
        let merit = |(name, record): &&Run| (name == "cmp_formal", record.iters);
        self.runs.iter().copied().max_by_key(merit).expect("there is a run")
    }

    pub(super) fn by_threads(&self) -> Sweep<'a, u32> {
        let in_sweep =
            |name: &str| name.strip_prefix("th").is_some_and(|n| n.parse::<u32>().is_ok());
        // Mining times are comparable only under one miner and threshold.
        let families = self.named_or_all(in_sweep).by(|r| (r.mine_mode, r.target_cycle_rank));
        longest(families.values().map(|family| family.by(threads)))
    }

    pub(super) fn by_mode(&self) -> Sweep<'a, MineMode> {
        self.named_or_all(|name| name.starts_with("cmp_")).by(|record| record.mine_mode)
    }

    /// The formal runs whose threshold rejects shapes.
    pub(super) fn by_binding_threshold(&self) -> Sweep<'a, u32> {
        let binds = |record: &Record| {
            record.mine_mode == MineMode::Formal
                && record.target_cycle_rank >= BINDING_THRESHOLD
                && !record.keygen.samples.is_empty()
        };
        self.all().only(binds).by(|record| record.target_cycle_rank)
    }

    /// Runs that mine alike but for their budgets, of which at least one ran out.
    pub(super) fn by_binding_budget(&self) -> Sweep<'a, u64> {
        let budgeted = self.all().only(|r| r.mine_ms > 0 && !r.keygen.samples.is_empty());
        let families = budgeted.by(|r| (r.mine_mode, r.target_cycle_rank, threads(r)));
        let binding = families.values().filter(|family| family.timeouts() > 0);
        longest(binding.map(|family| family.by(|record| record.mine_ms)))
    }
}

fn longest<'a, S>(sweeps: impl Iterator<Item = Sweep<'a, S>>) -> Sweep<'a, S> {
    sweeps.max_by_key(BTreeMap::len).unwrap_or_default()
}

impl<'a> Pool<'a> {
    pub(super) fn only(&self, wanted: impl Fn(&Record) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|record| wanted(record)).collect())
    }

    pub(super) fn by<S: Ord>(&self, setting: impl Fn(&Record) -> S) -> Sweep<'a, S> {
        let mut sweep = Sweep::new();
        for record in &self.0 {
            sweep.entry(setting(record)).or_default().0.push(record);
        }
        sweep
    }

    pub(super) fn samples(&self) -> impl Iterator<Item = &'a KeySample> {
        self.0.iter().flat_map(|record| &record.keygen.samples)
    }

    pub(super) fn successes(&self) -> impl Iterator<Item = &'a KeySample> {
        self.samples().filter(|sample| sample.success)
    }

    pub(super) fn timeouts(&self) -> usize {
        self.samples().filter(|sample| sample.timed_out).count()
    }

    pub(super) fn mean_attempts(&self) -> Option<f64> {
        mean(self.samples().map(|sample| sample.mine.attempts as f64))
    }

    /// With the attempts that ended in a timeout, as leaving those out would favour luck.
    pub(super) fn attempts_per_key(&self) -> Option<f64> {
        let attempts: f64 = self.samples().map(|sample| sample.mine.attempts as f64).sum();
        let keys = self.successes().count();
        (keys > 0).then(|| attempts / keys as f64)
    }

    /// The mean time to get at the key, among the runs with a password or those without.
    pub(super) fn unlock_ms(&self, password: bool) -> Option<f64> {
        let files = self.0.iter().map(|record| &record.file);
        mean(files.filter(|file| file.had_password() == password).map(|f| f.dec_unlock_ms.0))
    }

    /// The mean of a per-iteration time, over all iterations.
    pub(super) fn per_iteration(&self, time: fn(&Record) -> f64) -> f64 {
        let weight = |record: &&Record| f64::from(record.iters.max(1));
        let total: f64 = self.0.iter().map(|record| time(record) * weight(record)).sum();
        total / self.0.iter().map(weight).sum::<f64>()
    }
}
