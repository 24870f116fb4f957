//! Temporary names, `.hyperfrog-*`, and how a signal gets rid of them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use tempfile::{Builder, TempPath};

/// Every temporary name that exists now.
static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Read-locked while files are put in place, which a signal must not cut short.
static PLACING: RwLock<()> = RwLock::new(());

/// Removes every staged file that has a name. For a program that is about to end by a signal.
///
/// It first waits for files that are being put in place. While the result is kept, no further file
/// is staged by name or put in place, so keep it until the process ends.
#[must_use]
pub fn remove_staged_files() -> impl Sized {
    let placing = PLACING.write().unwrap_or_else(PoisonError::into_inner);
    let names = names();
    for name in names.iter() {
        let _ = fs::remove_file(name);
    }
    (placing, names)
}

/// Makes [`remove_staged_files`] wait until the result is dropped.
pub(crate) fn delay_removal() -> RwLockReadGuard<'static, ()> {
    PLACING.read().unwrap_or_else(PoisonError::into_inner)
}

fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A name that is removed on drop, unless it has been renamed.
pub(crate) struct TemporaryName {
    path: TempPath,
    /// Declared last, so that the name stays on the list until it is gone.
    _listing: Listing,
}

struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        names().retain(|name| *name != self.0);
    }
}

impl TemporaryName {
    /// Calls `create` with fresh names in `folder`, until one does not exist yet.
    pub(crate) fn create<T>(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let mut names = names();
        let (created, path) =
            Builder::new().prefix(".hyperfrog-").make_in(folder, create)?.into_parts();
        names.push(path.to_path_buf());
        Ok((created, Self { _listing: Listing(path.to_path_buf()), path }))
    }

    /// Renames the file over whatever has the name `destination`.
    pub(crate) fn replace(self, destination: &Path) -> io::Result<()> {
        rename(self.path, destination)
    }

    /// Renames the file, unless something has the name `destination`.
    pub(crate) fn rename_to_new(self, destination: &Path) -> io::Result<()> {
        let path = match self.path.persist_noclobber(destination) {
            Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists => refusal.path,
            outcome => return Ok(outcome?),
        };
        // A file system without links may have no such rename. So claim the name first.
        File::create_new(destination)?;
        rename(path, destination).inspect_err(|_| drop(fs::remove_file(destination)))
    }
}

/// Unlike `TempPath::persist`, this takes long paths on Windows, and a destination that is open.
fn rename(mut path: TempPath, destination: &Path) -> io::Result<()> {
    fs::rename(&path, destination)?;
    path.disable_cleanup(true);
    Ok(())
}
