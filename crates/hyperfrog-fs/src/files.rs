//! What one operation's inputs and outputs have in common.

use std::fmt;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::platform::{self, Facts, FileId, FileType};
use crate::{Error, Stream, Warning};

/// The settings of one operation, and the files that it reads, so that no output can replace one.
///
/// Files are known by identity, under any name. Clones share that knowledge.
#[derive(Clone)]
pub struct Files {
    in_use: Arc<Mutex<Vec<(FileId, &'static str)>>>,
    on_warning: Arc<dyn Fn(Warning) + Send + Sync>,
    stop: Arc<AtomicBool>,
    pub(crate) sync: bool,
    pub(crate) named_staging: bool,
}

impl Files {
    /// Starts an operation, whose warnings go to `on_warning`.
    pub fn new(on_warning: impl Fn(Warning) + Send + Sync + 'static) -> Self {
        Self {
            in_use: Arc::default(),
            on_warning: Arc::new(on_warning),
            stop: Arc::default(),
            sync: false,
            named_staging: false,
        }
    }

    /// Whether every output and its folder are flushed to the disk. Key files always are.
    #[must_use]
    pub fn with_sync(self, sync: bool) -> Self {
        Self { sync, ..self }
    }

    /// Whether outputs are staged under a temporary name even on Linux, as on other systems.
    #[must_use]
    pub fn with_named_staging(self, named_staging: bool) -> Self {
        Self { named_staging, ..self }
    }

    /// Once `stop` is set, reading an input and finishing an output fail.
    #[must_use]
    pub fn with_stop_flag(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Keeps outputs away from a regular file, if it exists. `role` says what it is, as in
    /// "the password file".
    pub fn protect(&self, path: &Path, role: &'static str) {
        match platform::facts_of_path(path) {
            Ok(facts) if facts.file_type == FileType::Regular => self.add(&facts, role),
            _ => {}
        }
    }

    /// Guards the other half of a `.pk` or `.sk` file, which is easily named by mistake.
    pub fn protect_partner(&self, key: &Path) {
        for (own, other) in [("pk", "sk"), ("sk", "pk")] {
            if key.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own)) {
                self.protect(&key.with_extension(other), "the other half of a key in use");
            }
        }
    }

    /// Keeps outputs away from wherever standard output leads.
    pub fn protect_stdout(&self, role: &'static str) {
        if let Ok(facts) = Stream::stdout().and_then(|stdout| platform::facts_of(stdout.file())) {
            self.add(&facts, role);
        }
    }

    pub(crate) fn add(&self, facts: &Facts, role: &'static str) {
        let mut in_use = self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.extend(facts.id.clone().map(|id| (id, role)));
    }

    /// What a file is already used as. A terminal or a socket can serve twice, so it never is.
    pub(crate) fn role(&self, facts: &Facts) -> Option<&'static str> {
        let wanted = facts.id.as_ref().filter(|_| facts.file_type != FileType::TwoWay)?;
        let in_use = self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.iter().find(|(id, _)| id == wanted).map(|&(_, role)| role)
    }

    /// Fails if writing to this file would change one that is read.
    pub(crate) fn check_output(&self, facts: &Facts, name: &str) -> Result<(), Error> {
        match self.role(facts) {
            Some(role) => {
                Err(Error::refused(name, format!("the output is the same file as {role}")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn check_stop(&self) -> io::Result<()> {
        // Not `ErrorKind::Interrupted`, after which readers try again.
        if self.stop.load(Ordering::SeqCst) { Err(io::Error::other("interrupted")) } else { Ok(()) }
    }

    pub(crate) fn warn(&self, warning: Warning) {
        (self.on_warning)(warning);
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Files").field("sync", &self.sync).finish_non_exhaustive()
    }
}
