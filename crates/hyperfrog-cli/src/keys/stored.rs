//! Loading and unlocking secret keys.

use std::path::Path;

use anyhow::{Context as _, Result};
use hyperfrog_file::{SecretKey, SecretKeyFile};

use super::describe::{only, warn_if_public};
use super::find;
use crate::context::Context;

/// A secret key file, or one part of one, that may still need its password.
pub struct StoredKey {
    pub name: String,
    pub file: SecretKeyFile,
}

impl StoredKey {
    /// Every part of a file that has its own password, or none.
    pub fn load_all(path: &Path, context: &Context) -> Result<Vec<Self>> {
        let (name, bytes) = find::read(path, "sk", &context.files)?;
        let files = SecretKeyFile::parse_all(&bytes).context(name.clone())?;
        let count = files.len();
        let part = |(file, number)| {
            let name =
                if count > 1 { format!("{name} (part {number} of {count})") } else { name.clone() };
            Self { name, file }
        };
        Ok(files.into_iter().zip(1..).map(part).collect())
    }

    /// The only such part.
    pub fn load(path: &Path, context: &Context) -> Result<Self> {
        only(Self::load_all(path, context)?, &path.display().to_string())
    }

    /// A file that can be stored again without losing anything.
    pub fn load_whole(path: &Path, context: &Context) -> Result<Self> {
        let (name, bytes) = find::read(path, "sk", &context.files)?;
        Ok(Self { file: SecretKeyFile::parse(&bytes).context(name.clone())?, name })
    }

    /// The keys, for which the password is asked if there is one.
    pub fn keys(&self, context: &Context) -> Result<Vec<SecretKey>> {
        let unlocked = context.passwords.unlock(&self.file, &self.name)?;
        let keys = unlocked.keys(context.engine).context(self.name.clone())?;
        keys.iter().for_each(|key| warn_if_public(&key.public_key(), &self.name, context.engine));
        Ok(keys)
    }

    pub fn only_key(&self, context: &Context) -> Result<SecretKey> {
        only(self.keys(context)?, &self.name)
    }
}
