//! The files that a command reads, by identity, so that no output can replace one.

use std::cell::RefCell;
use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

use anyhow::{Result, bail};

use crate::platform::{FileId, file_id, is_two_way, unbuffered};

#[derive(Default)]
pub struct InUse(RefCell<Vec<(FileId, &'static str)>>);

impl InUse {
    /// Records what a file is used as, such as "the input".
    pub(super) fn add(&self, metadata: &Metadata, path: Option<&Path>, role: &'static str) {
        self.0.borrow_mut().extend(file_id(metadata, path).map(|id| (id, role)));
    }

    /// Guards a regular file that may not be read, if it exists.
    pub fn protect(&self, path: &Path, role: &'static str) {
        if let Some(metadata) = fs::metadata(path).ok().filter(Metadata::is_file) {
            self.add(&metadata, Some(path), role);
        }
    }

    /// Keeps outputs away from wherever standard output leads.
    pub fn protect_stdout(&self, role: &'static str) {
        if let Ok(metadata) = unbuffered(io::stdout()).and_then(|stdout| stdout.metadata()) {
            self.add(&metadata, None, role);
        }
    }

    /// Fails if writing to this file would change one that is read.
    pub(super) fn check_output(&self, metadata: &Metadata, path: Option<&Path>) -> Result<()> {
        match self.role(metadata, path) {
            Some(role) if !is_two_way(metadata) => bail!("the output is the same file as {role}"),
            _ => Ok(()),
        }
    }

    pub(super) fn role(&self, metadata: &Metadata, path: Option<&Path>) -> Option<&'static str> {
        let wanted = file_id(metadata, path)?;
        self.0.borrow().iter().find(|(id, _)| *id == wanted).map(|&(_, role)| role)
    }
}
