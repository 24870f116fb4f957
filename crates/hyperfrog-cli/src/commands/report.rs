use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use hyperfrog_file::decode_text;
use hyperfrog_lab::bench::Record;
use hyperfrog_lab::report::{self, Run};

use crate::context::Context;
use crate::terminal::note;
use hyperfrog_fs::Content;

/// Above the size of the largest run that `bench` allows.
const MAX_FILE_BYTES: usize = 128 * 1024 * 1024;

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog report study -o report.html")]
pub struct Report {
    /// Schema v3 JSON files, or folders of them. A CSV beside a JSON file is read with it
    #[arg(value_name = "FILES_OR_DIR", required = true)]
    inputs: Vec<PathBuf>,
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Report {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut files = BTreeSet::new();
        for input in &self.inputs {
            files.extend(json_files(input).with_context(|| input.display().to_string())?);
        }
        let mut runs = Vec::new();
        for path in &files {
            match load(path, context) {
                // Upstream's published folder has one such file among the others.
                Err(error) if is_schema_v2(&error) && !self.inputs.contains(path) => {
                    note(&format!("note: skipped {error:#}"));
                }
                run => runs.push(run?),
            }
        }
        ensure!(!runs.is_empty(), "none of the files has schema v3");
        let output = context.output(self.output.as_deref(), Content::Text)?;
        Ok(output.finish_with(report::html(&runs).as_bytes())?)
    }
}

fn is_schema_v2(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(hyperfrog_lab::Error::SchemaVersion(version)) if version == "v2")
}

fn json_files(input: &Path) -> Result<Vec<PathBuf>> {
    let has_extension = |path: &Path, wanted: &str| {
        path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted))
    };
    if has_extension(input, "csv") {
        let json = input.with_extension("json");
        ensure!(
            json.exists(),
            "a CSV holds only part of a run; it needs {} beside it",
            json.display()
        );
        return Ok(vec![json]);
    }
    if !input.is_dir() {
        return Ok(vec![input.into()]);
    }
    let mut files =
        fs::read_dir(input)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| has_extension(path, "json"));
    ensure!(!files.is_empty(), "the folder has no benchmark .json files");
    Ok(files)
}

fn load(path: &Path, context: &Context) -> Result<Run> {
    let read = |path: &Path| {
        let mut input = context.input(Some(path), "a benchmark file")?;
        let too_large = |size: u64| size > MAX_FILE_BYTES as u64;
        let bytes = if input.remaining().is_some_and(too_large) {
            None
        } else {
            Some(input.read_at_most(MAX_FILE_BYTES + 1)?)
        };
        let bytes = bytes.filter(|bytes| !too_large(bytes.len() as u64));
        bytes.map(|bytes| decode_text(&bytes)).with_context(|| {
            format!("{}: too large for a benchmark file; the limit is 128 MiB", input.name())
        })
    };
    let mut record = Record::from_json(&read(path)?).with_context(|| path.display().to_string())?;
    let csv = path.with_extension("csv");
    context.files.protect(&csv, "a benchmark file");
    if record.needs_csv() && csv.is_file() {
        record.read_csv(&read(&csv)?).with_context(|| csv.display().to_string())?;
    }
    Ok((path.file_stem().unwrap_or_default().to_string_lossy().into(), record))
}
