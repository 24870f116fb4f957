//! Writing key files: durably, privately, and both halves of a pair or neither.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use hyperfrog_file::{PublicKey, SecretKeyFile};
use zeroize::Zeroizing;

use crate::commit::{Durability, commit};
use crate::paths::{ends_in_separator, with_suffix};
use crate::staged::{Access, Existing, Staged};
use crate::{Error, Files, Warning, platform};

/// The two files of a key pair.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KeyPaths {
    /// `PREFIX.pk`.
    pub public: PathBuf,
    /// `PREFIX.sk`.
    pub secret: PathBuf,
}

impl KeyPaths {
    /// The paths for a prefix.
    ///
    /// # Errors
    ///
    /// If the prefix does not end in a name.
    pub fn new(prefix: &Path) -> Result<Self, Error> {
        if prefix.as_os_str().is_empty() || ends_in_separator(prefix) {
            let name = format!("the prefix '{}'", prefix.display());
            return Err(Error::refused(name, "must end in a name, to which .pk and .sk are added"));
        }
        Ok(Self { public: with_suffix(prefix, ".pk"), secret: with_suffix(prefix, ".sk") })
    }

    /// Those of the two that exist, if only as a broken link.
    pub fn existing(&self) -> Vec<&Path> {
        let both = [self.secret.as_path(), &self.public];
        both.into_iter().filter(|path| path.symlink_metadata().is_ok()).collect()
    }

    /// Stages both files, so that a bad path shows before any time is spent on the keys.
    ///
    /// # Errors
    ///
    /// If either cannot be created, or is a file that `files` reads.
    pub fn stage(&self, existing: Existing, files: &Files) -> Result<StagedPair, Error> {
        Ok(StagedPair {
            secret: Staged::open(&self.secret, Access::Private, existing, files)?,
            public: Staged::open(&self.public, Access::Public, existing, files)?,
            files: files.clone(),
        })
    }
}

/// A key pair's files, waiting for their contents.
pub struct StagedPair {
    secret: Staged,
    public: Staged,
    files: Files,
}

impl StagedPair {
    /// Writes both files and flushes them to the disk.
    ///
    /// # Errors
    ///
    /// If either cannot be written, or exists and must not be replaced. Both are then as they were.
    pub fn save(mut self, secret: &SecretKeyFile, public: &PublicKey) -> Result<(), Error> {
        self.secret.fill(&secret.to_bytes())?;
        self.public.fill(&public.to_bytes())?;
        // The secret key goes first: the public key can be recovered from it.
        commit(vec![self.secret, self.public], Durability::Durable, &self.files, || Ok(()))
    }
}

/// A replacement for a secret key file, as for a change of its password.
pub struct StagedKey {
    staged: Staged,
    path: PathBuf,
    files: Files,
}

impl StagedKey {
    /// Stages the replacement. Do this before reading the key, which then counts as in use.
    ///
    /// # Errors
    ///
    /// If `path` is not a regular file, or no file can be created beside it.
    pub fn open(path: &Path, files: &Files) -> Result<Self, Error> {
        fs::metadata(path)
            .map_err(|cause| Error::io(path.display(), "cannot open the key", cause))?;
        let staged = Staged::open(path, Access::SameSecret, Existing::Replace, files)?;
        Ok(Self { staged, path: path.into(), files: files.clone() })
    }

    /// Replaces `old` by `new`, and flushes that to the disk.
    ///
    /// # Errors
    ///
    /// If writing fails, or if the file no longer holds `old`. It is then left as it is.
    pub fn replace(mut self, old: &SecretKeyFile, new: &SecretKeyFile) -> Result<(), Error> {
        self.staged.fill(&new.to_bytes())?;
        if platform::facts_of_path(&self.path).is_ok_and(|facts| facts.links > 1) {
            self.staged.warnings.push(Warning::OtherLinks(self.path.clone()));
        }
        let name = self.path.display();
        commit(vec![self.staged], Durability::Durable, &self.files, || {
            let now =
                fs::read(&self.path).map_err(|cause| Error::io(&name, "cannot read", cause))?;
            if SecretKeyFile::parse(&Zeroizing::new(now)).is_ok_and(|now| now == *old) {
                return Ok(());
            }
            Err(Error::refused(
                &name,
                "another program changed the key meanwhile; it is left as it is",
            ))
        })
    }
}

impl fmt::Debug for StagedPair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StagedPair").field(&self.secret.destination()).finish()
    }
}

impl fmt::Debug for StagedKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StagedKey").field(&self.path).finish()
    }
}
