//! Getting passwords: from a file, from upstream's command line, or by asking.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use hyperfrog_file::{Error, Password, SecretKeyFile};
use hyperfrog_fs::{Files, Input};
use zeroize::Zeroizing;

use crate::options::named;
use crate::system::prompt;
use crate::terminal::{note, printable, warn};

const TRIES: usize = 3;

/// Where a key's password comes from.
#[derive(Clone)]
pub enum Source {
    Prompt,
    /// Read when first needed.
    File(PathBuf),
    /// Upstream's `--password`. Its command line never prompts.
    Given(Option<Password>),
}

pub struct Passwords {
    source: RefCell<Source>,
    /// Whether the command line has `--password-file`.
    has_file: bool,
    files: Files,
}

impl Passwords {
    pub fn new(file: Option<PathBuf>, otherwise: Source, files: &Files) -> Result<Self> {
        let has_file = file.is_some();
        let source = match (file, otherwise) {
            (Some(_), Source::Given(Some(_))) => {
                bail!("give --password or --password-file, not both")
            }
            (Some(path), _) => {
                files.protect(&path, "the password file");
                Source::File(path)
            }
            (None, source) => source,
        };
        Ok(Self { source: source.into(), has_file, files: files.clone() })
    }

    pub fn has_file(&self) -> bool {
        self.has_file
    }

    /// Whether the command line offers a password.
    pub fn is_offered(&self) -> bool {
        self.has_file || matches!(*self.source.borrow(), Source::Given(Some(_)))
    }

    /// A key file without its password, if it has one.
    pub fn unlock(&self, file: &SecretKeyFile, name: &str) -> Result<SecretKeyFile> {
        if file.protection().is_none() {
            return Ok(file.clone());
        }
        Ok(self.find_password(file, name)?.1)
    }

    /// Gets a key file's password now, if it has one, and answers with it from then on.
    pub fn keep_for(&self, file: &SecretKeyFile, name: &str) -> Result<()> {
        if file.protection().is_some() && matches!(self.source()?, Source::Prompt) {
            let (password, _) = self.find_password(file, name)?;
            self.source.replace(Source::Given(Some(password)));
        }
        Ok(())
    }

    /// The password that the command line offers for a new key, or else a typed one if `ask` is set.
    pub fn for_new_key(&self, ask: bool) -> Result<Option<Password>> {
        let password = match self.source()? {
            Source::Given(password) => password,
            _ if ask || self.has_file => Some(ask_twice("--password-file FILE")?),
            _ => None,
        };
        Ok(password.inspect(warn_if_odd))
    }

    /// A new password from `file`, or else a typed one. `instead` is the option that avoids asking.
    pub fn choose(&self, file: Option<&Path>, instead: &str) -> Result<Password> {
        let password = match file.map(|path| self.read(path)).transpose()?.flatten() {
            Some(password) => password,
            None => ask_twice(instead)?,
        };
        warn_if_odd(&password);
        Ok(password)
    }

    /// The source, which is no longer a file after this.
    fn source(&self) -> Result<Source> {
        let mut source = self.source.borrow_mut();
        if let Source::File(path) = &*source {
            *source = self.read(path)?.map_or(Source::Prompt, |read| Source::Given(Some(read)));
        }
        Ok(source.clone())
    }

    /// `None` if the file is a terminal, which would show the password as it is typed.
    fn read(&self, path: &Path) -> Result<Option<Password>> {
        let mut input = Input::open(named(Some(path)), "the password file", &self.files)?;
        if input.is_terminal() && prompt::has_terminal() {
            return Ok(None);
        }
        let contents = input.read_at_most(Password::MAX_BYTES + 1)?;
        Ok(Some(Password::from_file(&contents).context(input.name().to_owned())?))
    }

    fn find_password(&self, file: &SecretKeyFile, name: &str) -> Result<(Password, SecretKeyFile)> {
        let missing = Error::PasswordRequired;
        match self.source()? {
            Source::Given(Some(password)) => match (file.unlock(&password), password.oddity()) {
                (Err(wrong @ Error::WrongPassword), Some(oddity)) if self.has_file => {
                    bail!("{name}: {wrong}; the password in the file has {oddity}")
                }
                (outcome, _) => Ok((password, outcome.context(name.to_owned())?)),
            },
            Source::Given(None) => bail!("{name}: {missing}; use --password"),
            _ if prompt::has_terminal() => ask_until_it_fits(file, name),
            _ => bail!("{name}: {missing}; use --password-file FILE"),
        }
    }
}

fn ask_until_it_fits(file: &SecretKeyFile, name: &str) -> Result<(Password, SecretKeyFile)> {
    for tries_left in (0..TRIES).rev() {
        let typed = ask(&format!("Password for {name}: "))?;
        // Some prompts drop tabs, so a key's owner may believe in one that its password lacks.
        let mut without_tabs = typed.clone();
        without_tabs.retain(|&byte| byte != b'\t');
        let spellings =
            [Some(&typed), Some(&without_tabs).filter(|short| short.len() < typed.len())];
        for password in
            spellings.into_iter().flatten().filter_map(|bytes| Password::new(bytes).ok())
        {
            match file.unlock(&password) {
                Err(Error::WrongPassword) => {}
                outcome => return Ok((password, outcome.context(name.to_owned())?)),
            }
        }
        if tries_left > 0 {
            note("Wrong password; try again.");
        }
    }
    Err(anyhow!(Error::WrongPassword).context(name.to_owned()))
}

fn ask_twice(instead: &str) -> Result<Password> {
    ensure!(prompt::has_terminal(), "there is no terminal to ask for a password on; use {instead}");
    let password = Password::new(&ask("New password: ")?)?;
    let repeated = Password::new(&ask("Repeat the password: ")?);
    ensure!(repeated.is_ok_and(|repeated| repeated == password), "the passwords do not match");
    Ok(password)
}

fn ask(question: &str) -> Result<Zeroizing<Vec<u8>>> {
    prompt::ask_secretly(&printable(question)).context("cannot read the password")
}

fn warn_if_odd(password: &Password) {
    if let Some(oddity) = password.oddity() {
        warn(format!("the password has {oddity}"));
    }
}
