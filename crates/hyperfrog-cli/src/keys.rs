//! Finding, loading, mining and saving keys.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use hyperfrog::{Miner, Mining, MiningMode, Shape, hybrid, paper};
use hyperfrog_file::{MAX_KEY_FILE_BYTES, PublicKey, SecretKey, SecretKeyFile};
use zeroize::Zeroizing;

use crate::args::FileSuite;
use crate::context::Context;
use crate::files::{Existing, Input, Staged, with_suffix};
use crate::progress::{Progress, Unit};
use crate::terminal;

const KEY_ROLE: &str = "a key in use";

/// `PREFIX.pk` and `PREFIX.sk`.
pub struct KeyPaths {
    pub public: PathBuf,
    pub secret: PathBuf,
}

/// A key pair's files, staged before any time is spent on the keys.
pub struct StagedPair([Staged; 2]);

impl KeyPaths {
    pub fn new(prefix: &Path) -> Result<Self> {
        let text = prefix.to_string_lossy();
        ensure!(
            !text.is_empty() && !text.ends_with(std::path::is_separator),
            "the prefix '{text}' must end in a name, to which .pk and .sk are added"
        );
        Ok(Self { public: with_suffix(prefix, ".pk"), secret: with_suffix(prefix, ".sk") })
    }

    /// Those of the two that exist, if only as a broken link.
    pub fn existing(&self) -> Vec<&Path> {
        let both = [self.secret.as_path(), &self.public];
        both.into_iter().filter(|path| path.symlink_metadata().is_ok()).collect()
    }

    pub fn stage(&self, existing: Existing, context: &Context) -> Result<StagedPair> {
        let stage = |path: &Path, private| {
            Staged::open(path, private, existing, context)
                .with_context(|| path.display().to_string())
        };
        Ok(StagedPair([stage(&self.secret, true)?, stage(&self.public, false)?]))
    }
}

impl StagedPair {
    /// The secret key goes first: the public key can be recovered from it.
    pub fn save(self, secret: &SecretKeyFile, public: &PublicKey) -> Result<()> {
        let (secret, public) = (secret.to_bytes(), public.to_bytes());
        let files = self.0.into_iter().zip([&secret[..], &public]).collect();
        Staged::commit_durably(files, || Ok(()))
    }
}

/// Guards the other half of a pair, which is easily named by mistake.
pub fn protect_partner(key: &Path, context: &Context) {
    for (own, other) in [("pk", "sk"), ("sk", "pk")] {
        if key.extension().is_some_and(|extension| extension == own) {
            context.in_use.protect(&key.with_extension(other), "the other half of a key in use");
        }
    }
}

fn read(path: &Path, context: &Context) -> Result<(String, Zeroizing<Vec<u8>>)> {
    let mut input = Input::open(Some(path), KEY_ROLE, context)?;
    let bytes = input.read_at_most(MAX_KEY_FILE_BYTES + 1)?;
    Ok((input.name, bytes))
}

/// The public keys in a file, or the hybrid recipient that `path` itself spells.
pub fn load_public(path: &Path, context: &Context) -> Result<Vec<PublicKey>> {
    let spelled = path.as_os_str().as_encoded_bytes();
    if spelled.starts_with(b"age1") && spelled.len() > 60 && !path.exists() {
        return PublicKey::parse_all(spelled).context("the recipient on the command line");
    }
    let (name, bytes) = read(path, context)?;
    let keys = PublicKey::parse_all(&bytes).context(name.clone())?;
    keys.iter().for_each(|key| warn_if_public(key, &name, context));
    Ok(keys)
}

/// A secret key file that may still need its password.
pub struct StoredKey {
    pub name: String,
    pub file: SecretKeyFile,
}

impl StoredKey {
    pub fn load(path: &Path, context: &Context) -> Result<Self> {
        let (name, bytes) = read(path, context)?;
        Ok(Self { file: SecretKeyFile::parse(&bytes).context(name.clone())?, name })
    }

    /// The file without its password, which is asked for if there is one.
    pub fn unlock(&self, context: &Context) -> Result<SecretKeyFile> {
        if self.file.protection().is_none() {
            return Ok(self.file.clone());
        }
        self.file.unlock(&context.password_for(&self.name)?).context(self.name.clone())
    }

    pub fn keys(&self, context: &Context) -> Result<Vec<SecretKey>> {
        let keys = self.unlock(context)?.keys(context.engine).context(self.name.clone())?;
        keys.iter().for_each(|key| warn_if_public(&key.public_key(), &self.name, context));
        Ok(keys)
    }

    pub fn only_key(&self, context: &Context) -> Result<SecretKey> {
        only(self.keys(context)?, &self.name)
    }
}

/// The key of a file, for commands that work on exactly one.
pub fn only<T>(keys: Vec<T>, name: &str) -> Result<T> {
    match <[T; 1]>::try_from(keys) {
        Ok([key]) => Ok(key),
        Err(keys) => bail!("{name}: holds {} keys, but this command takes one", keys.len()),
    }
}

pub fn shapes(key: &SecretKey) -> Result<&[Shape]> {
    match key {
        SecretKey::Paper(key) => Ok(std::slice::from_ref(key.shape())),
        SecretKey::Hybrid(key) => Ok(key.shapes()),
        _ => Err(unknown_suite()),
    }
}

/// For a key of a suite that a later library knows and this command does not.
pub fn unknown_suite() -> anyhow::Error {
    anyhow!("this command does not know the key's suite")
}

pub fn warn_if_public(key: &PublicKey, name: &str, context: &Context) {
    if matches!(key, PublicKey::Paper(key) if key.has_public_secret(context.engine)) {
        terminal::note(&format!(
            "WARNING: {name} is made from the practical miner's fallback shape, which is PUBLICLY \
             KNOWN. Anyone can decrypt what is encrypted to it."
        ));
    }
}

/// Mines a key, from `seed` if there is one, and shows progress.
pub fn mine(
    suite: FileSuite,
    seed: Option<&[u8; 32]>,
    miner: &Miner,
    context: &Context,
) -> Result<(SecretKey, Mining)> {
    let progress = Progress::start("Mining:", Unit::Named("attempts"), None);
    let (miner, engine) = (&miner.clone().with_progress(progress.counter.clone()), context.engine);
    let as_paper = |(key, mining)| (SecretKey::Paper(key), mining);
    let as_hybrid = |(key, mining)| (SecretKey::Hybrid(key), mining);
    let mined = match (suite, seed) {
        (FileSuite::Paper, None) => paper::SecretKey::generate(miner, engine).map(as_paper),
        (FileSuite::Hybrid, None) => hybrid::SecretKey::generate(miner, engine).map(as_hybrid),
        (FileSuite::Paper, Some(seed)) => {
            paper::SecretKey::generate_deterministic(seed, miner, engine).map(as_paper)
        }
        (FileSuite::Hybrid, Some(seed)) => {
            hybrid::SecretKey::generate_deterministic(seed, miner, engine).map(as_hybrid)
        }
    };
    mined.map_err(|error| match error {
        hyperfrog::Error::MiningTimeout { .. } => {
            let fallback = match miner.mode() {
                MiningMode::Practical => "; --allow-fallback would use a publicly known key",
                _ => "",
            };
            anyhow!(
                "{error}; lower --min-cycle-rank, or raise --mine-ms (0 means no limit){fallback}"
            )
        }
        other => other.into(),
    })
}
