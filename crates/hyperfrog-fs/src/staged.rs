//! A new file beside its destination, which takes that place only when it is complete.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context as _, Result, bail, ensure};
use tempfile::{Builder, TempPath};

use super::folder_of;
use crate::context::Context;
use crate::platform::{self, unnamed};

const TEMPORARY_PREFIX: &str = ".hyperfrog-";

/// What to do about a file that has the destination's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Replace,
    Refuse,
}

pub struct Staged {
    file: File,
    /// The file's name so far, if it has one. Dropping this removes the file.
    temporary: Option<TempPath>,
    destination: PathBuf,
    existing: Existing,
}

impl Staged {
    /// Stages a replacement for `path`, or for the file that it links to.
    pub fn open(path: &Path, private: bool, existing: Existing, context: &Context) -> Result<Self> {
        let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(!ends_in_slash && !path.is_dir(), "is a directory, but the output must be a file");
        let replaced = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            other => Some(other.context("cannot create")?),
        };
        if let Some(replaced) = &replaced {
            context.in_use.check_output(replaced, Some(path))?;
            ensure!(replaced.is_file(), "is not a regular file");
        }
        // The system has followed these links above, so they end.
        let mut destination = path.to_owned();
        while let Ok(target) = fs::read_link(&destination) {
            destination = folder_of(&destination).join(target);
        }

        let folder = folder_of(&destination);
        let (file, temporary) = match unnamed::create(folder, private) {
            Some(file) => (file, None),
            None => create_named(folder, private)
                .with_context(|| format!("cannot create a file in {}", folder.display()))?,
        };
        // Whoever planted a file at this name must not come to own a secret.
        if let Some(replaced) = replaced.filter(|_| !private) {
            platform::keep_owner(&file, &replaced);
            // File systems without permissions refuse this, and lose nothing by it.
            let _ = file.set_permissions(replaced.permissions());
        }
        Ok(Self { file, temporary, destination, existing })
    }

    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Whether other processes have no name to find the file by.
    pub fn is_unnamed(&self) -> bool {
        self.temporary.is_none()
    }

    /// Puts one file in place. It is flushed first if a crash could otherwise cost an old file.
    pub fn commit(self) -> Result<()> {
        if self.destination.exists() {
            self.file.sync_data().with_context(|| self.failure())?;
        }
        place(vec![self])
    }

    /// Fills small files and puts them in place together and durably, if `precondition` holds.
    ///
    /// Other runs of this command wait meanwhile, so two key pairs cannot interleave.
    pub fn commit_durably(
        files: Vec<(Self, &[u8])>,
        precondition: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let mut written: Vec<Self> = Vec::new();
        for (mut staged, bytes) in files {
            let resolved = |staged: &Self| staged.destination.canonicalize().ok();
            if resolved(&staged).is_some()
                && written.iter().any(|s| resolved(s) == resolved(&staged))
            {
                bail!("{}: two outputs are the same file", staged.destination.display());
            }
            let flushed = staged.file.write_all(bytes).and_then(|()| staged.file.sync_all());
            flushed.with_context(|| staged.failure())?;
            written.push(staged);
        }
        let mut folders: Vec<_> =
            written.iter().map(|staged| folder_of(&staged.destination)).collect();
        folders.dedup();
        let folders: Vec<File> = folders.into_iter().filter_map(platform::open_folder).collect();
        // Some file systems can neither lock nor flush a folder.
        let _ = folders.first().map(File::lock);
        precondition()?;
        place(written)?;
        for folder in folders {
            match folder.sync_all() {
                Err(error) if error.kind() != io::ErrorKind::InvalidInput => {
                    return Err(error)
                        .context("the file is in place, but its folder was not flushed");
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn failure(&self) -> String {
        format!("{}: cannot write", self.destination.display())
    }

    /// Does all that can run out of space. A new file is in place after this, and the result
    /// says so; a replacement only has a name from which to rename it.
    fn prepare(&mut self) -> io::Result<bool> {
        if self.existing == Existing::Refuse
            && let Some(temporary) = self.temporary.take()
        {
            temporary.persist_noclobber(&self.destination)?;
            return Ok(true);
        }
        if self.temporary.is_none() {
            match unnamed::link(&self.file, &self.destination) {
                Err(error)
                    if error.kind() == io::ErrorKind::AlreadyExists
                        && self.existing == Existing::Replace => {}
                linked => return linked.map(|()| true),
            }
            let link = |name: &Path| unnamed::link(&self.file, name);
            let named = Builder::new()
                .prefix(TEMPORARY_PREFIX)
                .make_in(folder_of(&self.destination), link)?;
            self.temporary = Some(named.into_temp_path());
        }
        Ok(false)
    }
}

fn place(mut files: Vec<Staged>) -> Result<()> {
    let _signals_wait = (strays(), platform::hold_signals()?);
    let mut created = Vec::new();
    let prepared = files.iter_mut().try_for_each(|staged| {
        if staged.prepare().with_context(|| staged.failure())? {
            created.push(staged.destination.clone());
        }
        Ok(())
    });
    // Taking `files` by value removes any temporary name before signals are let through.
    let placed = prepared.and(Ok(files)).and_then(|files| {
        files.into_iter().try_for_each(|mut staged| match staged.temporary.take() {
            Some(name) => {
                name.persist(&staged.destination).map_err(io::Error::from).context(staged.failure())
            }
            None => Ok(()),
        })
    });
    placed.inspect_err(|_| created.iter().for_each(|path| drop(fs::remove_file(path))))
}

fn create_named(folder: &Path, private: bool) -> io::Result<(File, Option<TempPath>)> {
    let mut names = strays();
    if names.is_empty() {
        platform::before_termination(|| {
            let names = strays();
            names.iter().for_each(|path| drop(fs::remove_file(path)));
            names
        })?;
    }
    let create = |name: &Path| platform::new_file(private).create_new(true).open(name);
    let (file, name) =
        Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create)?.into_parts();
    names.push(name.to_path_buf());
    Ok((file, Some(name)))
}

/// The temporary names that a signal must remove. While this is held, that waits.
fn strays() -> MutexGuard<'static, Vec<PathBuf>> {
    static STRAYS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    STRAYS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What systems without unnamed files do.
    fn named(destination: &Path, existing: Existing) -> Staged {
        let (mut file, temporary) = create_named(folder_of(destination), true).unwrap();
        file.write_all(b"new").unwrap();
        Staged { file, temporary, destination: destination.into(), existing }
    }

    #[test]
    fn named_staging_replaces_only_on_commit_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (old, fresh) = (folder.path().join("old"), folder.path().join("fresh"));
        let state = || (fs::read(&old).unwrap(), fs::read_dir(folder.path()).unwrap().count());
        fs::write(&old, "old").unwrap();

        drop(named(&old, Existing::Replace));
        assert_eq!(state(), (b"old".to_vec(), 1));
        // The first of a pair is taken back when the second is refused.
        assert!(
            place(vec![named(&fresh, Existing::Refuse), named(&old, Existing::Refuse)]).is_err()
        );
        assert_eq!(state(), (b"old".to_vec(), 1));
        named(&old, Existing::Replace).commit().unwrap();
        assert_eq!(state(), (b"new".to_vec(), 1));
    }
}
