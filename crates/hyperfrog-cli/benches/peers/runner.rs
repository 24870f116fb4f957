//! Timing whole processes in a scratch folder, and printing comparisons as Markdown.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;
use wait4::Wait4;

/// The file that every timed command writes. It is removed before each run.
const OUTPUTS: [&str; 3] = ["out", "out.pk", "out.sk"];

/// A program and its arguments, separated by spaces.
pub type Job<'a> = (&'a Path, String);

/// This build.
pub fn own_binary() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_hyperfrog"))
}

pub fn ours(arguments: impl Into<String>) -> Job<'static> {
    (own_binary(), arguments.into())
}

pub struct Runner {
    pub folder: TempDir,
    /// For upstream, whose `--threads` does not reach encryption.
    pub threads: usize,
    /// The back end to force on this build and on the release.
    pub backend: Option<String>,
    /// An earlier release of this project.
    pub released: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub ms: f64,
    pub peak_mib: f64,
}

impl Runner {
    fn command(&self, (program, arguments): &Job<'_>) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(&self.folder).stderr(Stdio::null());
        command.env("OMP_NUM_THREADS", self.threads.to_string());
        let has_back_ends = *program == own_binary() || self.released.as_deref() == Some(program);
        if let Some(backend) = self.backend.as_ref().filter(|_| has_back_ends) {
            command.args(["--backend", backend]);
        }
        command
    }

    pub fn run(&self, job: &Job<'_>) -> Result<Cost> {
        OUTPUTS.iter().for_each(|name| self.remove(name));
        let mut command = self.command(job);
        let start = Instant::now();
        let ended = command.stdout(Stdio::null()).spawn().and_then(|mut child| child.wait4());
        let ms = 1e3 * start.elapsed().as_secs_f64();
        let ended = ended.with_context(|| format!("cannot run {}", job.0.display()))?;
        ensure!(ended.status.success(), "{command:?} failed");
        Ok(Cost { ms, peak_mib: ended.rusage.maxrss as f64 / f64::from(1 << 20) })
    }

    pub fn stdout(&self, job: &Job<'_>) -> Result<String> {
        let output = self
            .command(job)
            .output()
            .with_context(|| format!("cannot run {}", job.0.display()))?;
        ensure!(output.status.success(), "{} {} failed", job.0.display(), job.1);
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Runs a schema v3 benchmark, and returns its record.
    pub fn record(&self, program: &Path, arguments: &str) -> Result<Value> {
        self.run(&(program, format!("{arguments} --file-mb 1 --out record")))?;
        Ok(serde_json::from_slice(&fs::read(self.folder.path().join("record.json"))?)?)
    }

    /// The median cost of each job. The jobs take turns, so that a busy moment hits all alike.
    pub fn race(&self, rounds: usize, jobs: &[Job<'_>]) -> Result<Vec<Cost>> {
        let mut costs = vec![Vec::new(); jobs.len()];
        for round in 0..rounds {
            for turn in (0..jobs.len()).cycle().skip(round).take(jobs.len()) {
                costs[turn].push(self.run(&jobs[turn])?);
            }
        }
        let typical = |costs: &Vec<Cost>| Cost {
            ms: median(costs.iter().map(|cost| cost.ms)),
            peak_mib: median(costs.iter().map(|cost| cost.peak_mib)),
        };
        Ok(costs.iter().map(typical).collect())
    }

    pub fn create(&self, name: &str, mebibytes: usize) -> Result<()> {
        let mut file = File::create(self.folder.path().join(name))?;
        let mut piece = vec![0; 1 << 20];
        getrandom::fill(&mut piece)?;
        Ok((0..mebibytes).try_for_each(|_| file.write_all(&piece))?)
    }

    /// Runs a job, and keeps its output under another name.
    pub fn keep(&self, job: &Job<'_>, name: &str) -> Result<()> {
        self.run(job)?;
        Ok(fs::rename(self.folder.path().join("out"), self.folder.path().join(name))?)
    }

    pub fn remove(&self, name: &str) {
        let _ = fs::remove_file(self.folder.path().join(name));
    }
}

/// A field of a benchmark record.
pub fn number(record: &Value, pointer: &str) -> Result<f64> {
    let field = record.pointer(pointer).and_then(Value::as_f64);
    field.with_context(|| format!("the record lacks {pointer}"))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Starts a table. The first column is text, and the others are figures.
pub fn table(columns: &[&str]) {
    println!("\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

/// Starts a table for [`compare`].
pub fn comparisons(title: &str) {
    table(&[title, "Ours, ms", "Peer", "Peer, ms", "Speed-up"]);
}

/// One row of [`comparisons`].
pub fn compare(work: &str, ours: f64, peer: &str, theirs: f64) {
    let ms = |time: f64| format!("{time:.*}", (2.0 - time.log10().floor()).max(0.0) as usize);
    println!("| {work} | {} | {peer} | {} | {:.2}× |", ms(ours), ms(theirs), theirs / ours);
}
