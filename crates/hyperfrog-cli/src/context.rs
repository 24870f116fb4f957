//! What every command works with: the engine, the source of passwords, and the files in use.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use hyperfrog::Engine;
use hyperfrog_file::Password;
use zeroize::Zeroizing;

use crate::args::Global;
use crate::files::{InUse, Input};
use crate::keys::StoredKey;
use crate::platform;

/// Where a key's password comes from.
pub enum Passwords {
    Prompt,
    /// Read when first needed.
    File(PathBuf),
    /// Upstream's `--password`. Its command line never prompts.
    Given(Option<Password>),
}

pub struct Context {
    pub engine: Engine,
    /// `--threads` as given, where 0 means all.
    pub requested_threads: usize,
    pub in_use: InUse,
    passwords: RefCell<Passwords>,
}

impl Context {
    pub fn new(global: Global, passwords: Passwords) -> Result<Self> {
        let requested_threads = global.threads.into();
        let mut engine = Engine::default().with_threads(requested_threads);
        if let Some(backend) = global.backend {
            engine = engine.with_backend(backend.into())?;
        }
        let in_use = InUse::default();
        let passwords = match (global.password_file, passwords) {
            (Some(_), Passwords::Given(Some(_))) => {
                bail!("give --password or --password-file, not both")
            }
            (Some(path), _) => {
                in_use.protect(&path, "the password file");
                Passwords::File(path)
            }
            (None, passwords) => passwords,
        };
        Ok(Self { engine, requested_threads, in_use, passwords: passwords.into() })
    }

    /// The password from the command line or its file, if there is one.
    pub fn given_password(&self) -> Result<Option<Password>> {
        let mut passwords = self.passwords.borrow_mut();
        if let Passwords::File(path) = &*passwords {
            *passwords = Passwords::Given(Some(self.read_password(path)?));
        }
        Ok(match &*passwords {
            Passwords::Given(password) => password.clone(),
            _ => None,
        })
    }

    /// The password that unlocks the named key.
    pub fn password_for(&self, key_name: &str) -> Result<Password> {
        if let Some(password) = self.given_password()? {
            return Ok(password);
        }
        let missing = hyperfrog_file::Error::PasswordRequired;
        if !matches!(*self.passwords.borrow(), Passwords::Prompt) {
            bail!("{key_name}: {missing}; use --password");
        }
        ensure!(platform::has_terminal(), "{key_name}: {missing}; use --password-file FILE");
        prompt(&format!("Password for {key_name}: "))
    }

    /// Asks for a key's password now, if it has one, and answers with it from then on.
    pub fn keep_password_for(&self, key: &StoredKey) -> Result<()> {
        if key.file.protection().is_some() {
            let password = self.password_for(&key.name)?;
            self.passwords.replace(Passwords::Given(Some(password)));
        }
        Ok(())
    }

    pub fn read_password(&self, path: &Path) -> Result<Password> {
        let mut input = Input::open(Some(path), "the password file", self)?;
        Password::from_file(&input.read_at_most(Password::MAX_BYTES + 1)?).context(input.name)
    }
}

/// Asks for a new password twice. `instead` is the option that would avoid the question.
pub fn choose_password(instead: &str) -> Result<Password> {
    ensure!(
        platform::has_terminal(),
        "there is no terminal to ask for a password on; use {instead}"
    );
    let password = prompt("New password: ")?;
    ensure!(prompt("Repeat the password: ")? == password, "the passwords do not match");
    Ok(password)
}

fn prompt(question: &str) -> Result<Password> {
    let question = crate::terminal::printable(question);
    let typed =
        Zeroizing::new(rpassword::prompt_password(question).context("cannot read the password")?);
    Ok(Password::new(typed.as_bytes())?)
}
