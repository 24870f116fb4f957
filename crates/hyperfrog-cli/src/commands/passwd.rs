use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::Args;
use hyperfrog_file::Suite;
use hyperfrog_fs::StagedKey;

use crate::context::Context;
use crate::keys::{self, StoredKey};
use crate::terminal::{say, warn};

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
        // Staged before the key counts as in use: replacing it is the point here.
        let staged = StagedKey::open(&self.key, &context.files);
        let staged = staged.map_err(|error| keys::explain_missing(error, &self.key, "sk"))?;
        let stored = StoredKey::load_whole(&self.key, context)?;
        let mut file = context.passwords.unlock(&stored.file, &stored.name)?;
        if file.suite() == Suite::Paper {
            let key = &file.keys(context.engine)?[0];
            keys::check_intact(key, &stored.name, context.engine).unwrap_or_else(warn);
        }

        if !self.remove_password {
            let instead = "--new-password-file FILE or --remove-password";
            let password = context.passwords.choose(self.new_password_file.as_deref(), instead)?;
            file = file.lock(&password).context(stored.name.clone())?;
        }
        staged.replace(&stored.file, &file)?;
        let change = if self.remove_password { "removed" } else { "set" };
        say(&format!("{}: the password is {change}", stored.name))
    }
}
