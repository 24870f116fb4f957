//! Putting staged files in place: all of them, or none.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use crate::paths::folder_of;
use crate::platform::{self, Flushed};
use crate::staged::{Existing, Staged, stage_copy};
use crate::{Error, Files, Warning, temporary};

/// What holds after a power cut.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Durability {
    /// A replaced file is there whole, old or new. A new file may be missing or short.
    KeepsOldFile,
    /// All files are there.
    Durable,
}

/// Puts `staged` in place in order, if `precondition` holds.
pub(crate) fn commit(
    mut staged: Vec<Staged>,
    durability: Durability,
    files: &Files,
    precondition: impl FnOnce() -> Result<(), Error>,
) -> Result<(), Error> {
    check_distinct(&staged)?;
    let mut warnings = Vec::new();

    // 1. The contents reach the disk before a name leads to them.
    for file in &mut staged {
        if durability == Durability::Durable || file.replaces_a_file() {
            let flushed = platform::flush(file.file()).map_err(|cause| file.failure(cause))?;
            if flushed == Flushed::Unsupported && files.sync {
                warnings.push(Warning::NotFlushed(file.destination().into()));
            }
        }
        warnings.append(&mut file.warnings);
    }

    // 2. Other runs wait from here on, so that two key pairs cannot interleave.
    let folders =
        if durability == Durability::Durable { open_folders(&staged) } else { Vec::new() };
    if let Some((_, folder)) = folders.first() {
        // Not every file system has locks.
        let _ = folder.lock();
    }
    precondition()?;

    // 3. The files take their places. A signal waits until that is over.
    let placing = temporary::delay_removal();
    files.check_stop().map_err(|cause| staged[0].failure(cause))?;
    place_all_or_none(staged, files)?;
    drop(placing);
    warnings.into_iter().for_each(|warning| files.warn(warning));

    // 4. The new names reach the disk.
    for (path, folder) in folders {
        platform::flush(&folder).map_err(|cause| {
            Error::io(path.display(), "the file is in place, but its folder was not flushed", cause)
        })?;
    }
    Ok(())
}

fn check_distinct(staged: &[Staged]) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in staged.iter().filter_map(|file| file.destination().canonicalize().ok()) {
        if seen.contains(&path) {
            return Err(Error::refused(path.display(), "two outputs are the same file"));
        }
        seen.push(path);
    }
    Ok(())
}

fn open_folders(staged: &[Staged]) -> Vec<(PathBuf, File)> {
    let mut paths: Vec<_> = staged.iter().map(|file| folder_of(file.destination())).collect();
    paths.dedup();
    paths.into_iter().filter_map(|path| Some((path.into(), platform::open_folder(path)?))).collect()
}

fn place_all_or_none(staged: Vec<Staged>, files: &Files) -> Result<(), Error> {
    let last = staged.len() - 1;
    let mut undos = Vec::new();
    let outcome = staged.into_iter().enumerate().try_for_each(|(index, file)| {
        // Nothing can fail after the last file, so that one is never taken back.
        let undo = if index < last { Undo::prepare(&file, files)? } else { None };
        file.put_in_place()?;
        undos.extend(undo);
        Ok(())
    });
    if outcome.is_err() {
        undos.into_iter().rev().for_each(Undo::run);
    }
    outcome
}

/// How to take back a file that is in place, when a later one fails.
enum Undo {
    Remove(PathBuf),
    /// A copy of the file that was replaced.
    Restore(Staged),
}

impl Undo {
    /// `None` for an old file that may be replaced but not read.
    fn prepare(file: &Staged, files: &Files) -> Result<Option<Self>, Error> {
        let path = file.destination();
        if !file.replaces_a_file() {
            return Ok(Some(Self::Remove(path.into())));
        }
        match stage_copy(path, path, Existing::Replace, files) {
            Ok(copy) => Ok(Some(Self::Restore(copy))),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(None),
            Err(error) => Err(file.failure(error)),
        }
    }

    /// The first failure is the one that is reported, so one here is not.
    fn run(self) {
        match self {
            Self::Remove(path) => drop(fs::remove_file(path)),
            Self::Restore(mut copy) => {
                let _ = platform::flush(copy.file());
                let _ = copy.put_in_place();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::staged::Access;

    #[test]
    fn when_a_later_file_fails_the_earlier_ones_are_taken_back() {
        for named_staging in [false, true] {
            let files = Files::new(drop).with_named_staging(named_staging);
            let folder = tempfile::tempdir().unwrap();
            let stage = |name: &str, existing| {
                let path = folder.path().join(name);
                let mut staged = Staged::open(&path, Access::Private, existing, &files).unwrap();
                staged.fill(b"new").unwrap();
                staged
            };
            let contents = || {
                let entries = fs::read_dir(folder.path()).unwrap();
                Vec::from_iter(
                    entries.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()),
                )
            };
            let place = |staged| commit(staged, Durability::Durable, &files, || Ok(()));
            fs::write(folder.path().join("a"), "old").unwrap();
            fs::write(folder.path().join("b"), "old").unwrap();

            drop(stage("a", Existing::Replace));
            let three = vec![
                stage("fresh", Existing::Refuse),
                stage("a", Existing::Replace),
                stage("b", Existing::Refuse),
            ];
            assert!(place(three).is_err());
            assert_eq!(contents(), ["old", "old"]);

            place(vec![stage("a", Existing::Replace), stage("b", Existing::Replace)]).unwrap();
            assert_eq!(contents(), ["new", "new"]);
        }
    }
}
