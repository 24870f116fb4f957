//! Temporary folders that a signal does not leave behind.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use tempfile::{Builder, TempDir};

static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A folder in the temporary folder, which is removed on drop or by a signal.
pub struct Scratch(Option<TempDir>);

impl Scratch {
    pub fn new(prefix: &str) -> io::Result<Self> {
        let mut folders = folders();
        let folder = Builder::new().prefix(prefix).tempdir()?;
        folders.push(folder.path().into());
        Ok(Self(Some(folder)))
    }

    pub fn path(&self) -> &Path {
        self.0.as_ref().expect("it is there until the drop").path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut folders = folders();
        folders.retain(|folder| folder != self.path());
        // Under the lock, so that a signal cannot cut the removal short.
        self.0 = None;
    }
}

/// Removes every such folder. While the result is kept, no new one is made.
pub(super) fn remove_all() -> impl Sized {
    let folders = folders();
    for folder in folders.iter() {
        // Once more if a file appears meanwhile.
        let _ = fs::remove_dir_all(folder).or_else(|_| fs::remove_dir_all(folder));
    }
    folders
}

fn folders() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}
