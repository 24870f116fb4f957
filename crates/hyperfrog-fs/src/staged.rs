//! A new file beside its destination, which takes that place only when it is complete.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use crate::paths::{ends_in_separator, folder_of, link_chain};
use crate::platform::{self, FileType, unnamed};
use crate::temporary::TemporaryName;
use crate::{Error, Files, Warning};

/// What to do about a file that has the destination's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Replace it.
    Replace,
    /// Fail, even if it appears only while the new file is written.
    Refuse,
}

/// Who may read a new file, and what it inherits from the one that it replaces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// It inherits the owner, the group and the permissions.
    Public,
    /// For its owner alone. It inherits an owner only if nobody else could have planted the old
    /// file, or they would come to own the secret.
    Private,
    /// For its owner alone. It inherits the owner, who had the same secret before.
    SameSecret,
}

pub(crate) struct Staged {
    file: File,
    /// `None` while the file has no name at all, so that even a kill leaves nothing.
    name: Option<TemporaryName>,
    destination: PathBuf,
    existing: Existing,
    /// To be given once the file is in place.
    pub(crate) warnings: Vec<Warning>,
}

impl Staged {
    /// Stages a replacement for `path`, or for the file that it links to.
    pub(crate) fn open(
        path: &Path,
        access: Access,
        existing: Existing,
        files: &Files,
    ) -> Result<Self, Error> {
        let name = path.display().to_string();
        if ends_in_separator(path) || path.is_dir() {
            return Err(Error::refused(name, "is a directory, but the output must be a file"));
        }
        let old = match platform::facts_of_path(path) {
            Ok(facts) => Some(facts),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(Error::io(name, "cannot create", error)),
        };
        if let Some(old) = &old {
            files.check_output(old, &name)?;
            if old.file_type != FileType::Regular {
                return Err(Error::refused(name, "is not a regular file"));
            }
        }

        let destination = link_chain(path).pop().expect("a chain begins with its path");
        let mut staged = Self::beside(&destination, access, existing, files).map_err(|cause| {
            if old.is_some() && is_denied(&cause) && platform::check_writable(path).is_ok() {
                return Error::Irreplaceable { name, cause };
            }
            let folder = folder_of(&destination).display();
            Error::io(name, format!("cannot create a file in {folder}"), cause)
        })?;
        if old.is_some() {
            staged.inherit_from(path, access);
        }
        Ok(staged)
    }

    /// Stages an empty file for `destination` itself, with no checks.
    pub(crate) fn beside(
        destination: &Path,
        access: Access,
        existing: Existing,
        files: &Files,
    ) -> io::Result<Self> {
        let folder = folder_of(destination);
        let private = access != Access::Public;
        let unnamed = if files.named_staging { None } else { unnamed::create(folder, private) };
        let (file, name) = match unnamed {
            Some(file) => (file, None),
            None => {
                let (file, name) =
                    TemporaryName::create(folder, |name| platform::create_new(name, private))?;
                (file, Some(name))
            }
        };
        Ok(Self { file, name, destination: destination.into(), existing, warnings: Vec::new() })
    }

    /// Takes over the owner and the permissions of the file at `old`, as far as `access` allows.
    pub(crate) fn inherit_from(&mut self, old: &Path, access: Access) {
        self.warnings.extend(match access {
            Access::Public => platform::inherit_owner_and_permissions(&self.file, old),
            Access::Private => platform::inherit_owner_unless_planted(&self.file, old),
            Access::SameSecret => platform::inherit_owner(&self.file, old),
        });
    }

    pub(crate) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    pub(crate) fn fill(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(|cause| self.failure(cause))
    }

    pub(crate) fn destination(&self) -> &Path {
        &self.destination
    }

    /// Whether putting this in place would remove a file.
    pub(crate) fn replaces_a_file(&self) -> bool {
        self.existing == Existing::Replace && self.destination.exists()
    }

    /// Whether other processes have no name to find the file by.
    pub(crate) fn is_unnamed(&self) -> bool {
        self.name.is_none()
    }

    pub(crate) fn failure(&self, cause: io::Error) -> Error {
        Error::io(self.destination.display(), "cannot write", cause)
    }

    /// Gives the file its destination's name in one step, or else leaves that name as it was.
    pub(crate) fn put_in_place(mut self) -> Result<(), Error> {
        let name = match self.name.take() {
            Some(name) => name,
            // A new file never needs a temporary name.
            None if unnamed::link(&self.file, &self.destination).is_ok() => return Ok(()),
            None => self.give_temporary_name().map_err(|cause| self.failure(cause))?,
        };
        let renamed = match self.existing {
            Existing::Replace => name.replace(&self.destination),
            Existing::Refuse => name.rename_to_new(&self.destination),
        };
        renamed.map_err(|cause| match self.replaces_a_file() && is_denied(&cause) {
            true => Error::Irreplaceable { name: self.destination.display().to_string(), cause },
            false => self.failure(cause),
        })
    }

    fn give_temporary_name(&mut self) -> io::Result<TemporaryName> {
        let folder = folder_of(&self.destination);
        if let Ok(((), name)) =
            TemporaryName::create(folder, |name| unnamed::link(&self.file, name))
        {
            return Ok(name);
        }
        // Links are not allowed here, so the contents move to a file that has a name.
        let (mut copy, name) =
            TemporaryName::create(folder, |name| platform::create_new(name, true))?;
        self.file.rewind()?;
        io::copy(&mut self.file, &mut copy)?;
        platform::copy_owner_and_permissions(&self.file, &copy);
        platform::flush(&copy)?;
        Ok(name)
    }
}

/// Whether the place is at fault, as a read-only folder or a mount point is, and not the disk.
fn is_denied(error: &io::Error) -> bool {
    use io::ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy | CrossesDevices)
}

/// Stages a copy of the file at `original`, to be put at `destination`.
pub(crate) fn stage_copy(
    original: &Path,
    destination: &Path,
    existing: Existing,
    files: &Files,
) -> io::Result<Staged> {
    let mut copy = Staged::beside(destination, Access::SameSecret, existing, files)?;
    io::copy(&mut fs::File::open(original)?, &mut copy.file)?;
    platform::inherit_owner(&copy.file, original);
    Ok(copy)
}
