//! What every command works with: the engine, the files in use, and the source of passwords.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, anyhow};
use hyperfrog::Engine;
use hyperfrog_fs::{Content, Error, Files, Input, Output};

use crate::options::{Global, named};
use crate::passwords::{Passwords, Source};
use crate::terminal;

pub struct Context {
    pub engine: Engine,
    /// `--threads` as given, where 0 means all.
    pub requested_threads: usize,
    pub files: Files,
    pub passwords: Passwords,
    sync: bool,
    stop: Arc<AtomicBool>,
}

impl Context {
    /// `stop` is set when a signal is about to end the process.
    pub fn new(global: Global, passwords: Source, stop: Arc<AtomicBool>) -> Result<Self> {
        let requested_threads = global.threads.into();
        let mut engine = Engine::default().with_threads(requested_threads);
        if let Some(backend) = global.backend {
            engine = engine.with_backend(backend.into())?;
        }
        let files = new_files(global.sync, &stop);
        let passwords = Passwords::new(global.password_file, passwords, &files)?;
        Ok(Self { engine, requested_threads, files, passwords, sync: global.sync, stop })
    }

    /// The same settings as `files` has, for an operation that shares no file with this one.
    pub fn fresh_files(&self) -> Files {
        new_files(self.sync, &self.stop)
    }

    /// Opens a file, or standard input for `None` or a dash.
    pub fn input(&self, path: Option<&Path>, role: &'static str) -> Result<Input> {
        Ok(Input::open(named(path), role, &self.files)?)
    }

    /// Prepares to write a file, or standard output for `None` or a dash.
    pub fn output(&self, path: Option<&Path>, content: Content) -> Result<Output> {
        Output::create(named(path), content, &self.files).map_err(suggest_redirecting)
    }
}

fn new_files(sync: bool, stop: &Arc<AtomicBool>) -> Files {
    let by_name = std::env::var_os("HYPERFROG_STAGING").is_some_and(|way| way == "named");
    Files::new(terminal::warn)
        .with_sync(sync)
        .with_named_staging(by_name)
        .with_stop_flag(stop.clone())
}

/// Adds the way out to an error about an output that can be written to but not replaced.
pub fn suggest_redirecting(error: Error) -> anyhow::Error {
    match &error {
        Error::Irreplaceable { name, .. } => anyhow!(
            "{error}; to write into it instead, redirect standard output with `> {name}`, which \
             empties it even if the command then fails"
        ),
        _ => error.into(),
    }
}
