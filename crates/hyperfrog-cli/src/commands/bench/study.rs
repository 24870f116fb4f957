//! Making a study's runs one by one, keeping those that are already done.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context as _, Result};
use hyperfrog_file::Password;
use hyperfrog_fs::{Content, with_suffix};
use hyperfrog_lab::bench::{Bench, Record, paper_study};

use super::run::{Results, measure, stored_key};
use crate::context::Context;
use crate::progress::{Progress, Unit};
use crate::terminal::say;

pub(super) fn run(folder: &Path, quick: bool, context: &Context) -> Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot create the folder", folder.display()))?;
    // As in the paper, keys have a password, so that unlocking is timed. None is saved.
    let password = Password::new(b"study")?;
    let benches = paper_study(quick, context.engine);
    let count = benches.len();
    let mut runs = Vec::new();
    for (mut bench, number) in benches.into_iter().zip(1..) {
        if context.requested_threads > 0 && !(1..context.requested_threads).contains(&bench.threads)
        {
            bench.threads = context.requested_threads;
        }
        bench.scratch = folder.into();
        let out = folder.join(&bench.prefix);
        let label = format!("[{number:2}/{count}] {:<18}", bench.prefix);
        let record = if let Some(record) = finished(&bench, &out)? {
            say(&format!("{label} already done"))?;
            record
        } else {
            let start = Instant::now();
            let results = Results::create(&out, context)?;
            let progress = Progress::start(&label, Unit::Named("steps"), Some(bench.steps()));
            bench.progress = progress.counter.clone();
            let samples = bench.sample_keys(true)?;
            let key = stored_key(&bench, &samples, Some(&password))?;
            let record = measure(&bench, &samples, &key, Some(&password))?;
            drop(progress);
            results.save(&record)?;
            say(&format!("{label} {:.1} s", start.elapsed().as_secs_f64()))?;
            record
        };
        runs.push((bench.prefix, record));
    }
    let page = folder.join("report.html");
    context
        .output(Some(&page), Content::Text)?
        .finish_with(hyperfrog_lab::report::html(&runs).as_bytes())?;
    say(&format!("Wrote {}", page.display()))
}

/// The stored record, if it is whole and answers these settings on this machine.
fn finished(bench: &Bench, out: &Path) -> Result<Option<Record>> {
    let path = with_suffix(out, ".json");
    if !path.is_file() || !with_suffix(out, ".csv").is_file() {
        return Ok(None);
    }
    let json = fs::read(&path).with_context(|| format!("{}: cannot read", path.display()))?;
    Ok(Record::from_json(&json).ok().filter(|record| bench.is_met_by(record)))
}
