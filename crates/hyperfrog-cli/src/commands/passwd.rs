use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use hyperfrog_file::SecretKeyFile;
use zeroize::Zeroizing;

use crate::context::{Context, choose_password};
use crate::files::{Existing, Staged};
use crate::keys::StoredKey;
use crate::platform;
use crate::terminal::say;

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog passwd frog.sk
  hyperfrog passwd frog.sk --password-file old.txt --new-password-file new.txt")]
pub struct Passwd {
    /// The secret key
    #[arg(value_name = "KEY.sk")]
    key: PathBuf,
    /// Read the new password from a file instead of the terminal
    #[arg(long, value_name = "FILE")]
    new_password_file: Option<PathBuf>,
    /// Store the key without a password
    #[arg(long, alias = "no-password", conflicts_with = "new_password_file")]
    remove_password: bool,
}

impl Passwd {
    pub fn run(self, context: &Context) -> Result<()> {
        let name = self.key.display().to_string();
        let found =
            fs::metadata(&self.key).with_context(|| format!("{name}: cannot open the key"))?;
        ensure!(found.is_file(), "{name}: is not a regular file");
        // Staged before the key counts as in use: replacing it is the point here.
        let mut staged =
            Staged::open(&self.key, true, Existing::Replace, context).context(name.clone())?;
        platform::keep_owner(staged.file(), &found);
        let stored = StoredKey::load(&self.key, context)?;
        let unlocked = stored.unlock(context)?;

        let password = match &self.new_password_file {
            Some(path) => Some(context.read_password(path)?),
            None if self.remove_password => None,
            None => Some(choose_password("--new-password-file FILE or --remove-password")?),
        };
        let bytes = match &password {
            Some(password) => unlocked.lock(password).context(name.clone())?.to_bytes(),
            None => unlocked.to_bytes(),
        };
        Staged::commit_durably(vec![(staged, &bytes)], || {
            let now = SecretKeyFile::parse(&Zeroizing::new(fs::read(&self.key)?));
            let unchanged = now.is_ok_and(|now| now == stored.file);
            ensure!(
                unchanged,
                "{name}: another program changed the key meanwhile; it is left as it is"
            );
            Ok(())
        })?;
        say(&format!(
            "{name}: the password is {}",
            if password.is_some() { "set" } else { "removed" }
        ))
    }
}
