use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;
use hyperfrog_file::SecretKeyFile;
use hyperfrog_fs::{Existing, KeyPaths};
use zeroize::Zeroizing;

use crate::context::Context;
use crate::keys;
use crate::options::{FileSuite, MineMode, MiningArgs};
use crate::terminal::{note, say};

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog keygen frog --suite hybrid -p
  hyperfrog keygen study --min-cycle-rank 2800 --mine-ms 0")]
pub struct Keygen {
    /// The key files' name, without .pk and .sk
    prefix: PathBuf,
    /// The kind of key
    #[arg(long, default_value = "paper")]
    suite: FileSuite,
    /// Ask for a password that protects the secret key
    #[arg(short, long, alias = "passphrase")]
    password: bool,
    #[command(flatten)]
    mining: MiningArgs,
    /// Derive the key from 64 hex digits, for test vectors. The seed is the secret
    #[arg(long, value_name = "HEX")]
    seed: Option<String>,
    /// Replace existing keys. Files encrypted to them can never be opened again
    #[arg(long)]
    force: bool,
}

impl Keygen {
    pub fn run(self, context: &Context) -> Result<()> {
        let seed = self.seed.map(|digits| parse_seed(&Zeroizing::new(digits))).transpose()?;
        let miner = self.mining.miner()?;
        let paths = KeyPaths::new(&self.prefix)?;
        let practical = self.mining.mine_mode == MineMode::Practical;
        ensure!(
            !practical || self.suite == FileSuite::Paper,
            hyperfrog::Error::FormalMinerRequired
        );
        if let (Some(path), false) = (paths.existing().first(), self.force) {
            bail!(
                "{}: already exists; choose another prefix, or replace it with --force",
                path.display()
            );
        }
        if self.prefix.extension().is_some_and(|extension| extension == "pk" || extension == "sk") {
            note(&format!(
                "note: the files will be named {} and {}, because .pk and .sk are added to the prefix",
                paths.public.display(),
                paths.secret.display()
            ));
        }
        let existing = if self.force { Existing::Replace } else { Existing::Refuse };
        let staged = paths.stage(existing, &context.files)?;
        let password = context.passwords.for_new_key(self.password)?;

        let (key, mining) = keys::mine(self.suite, seed.as_deref(), &miner, context.engine)?;
        let public = key.public_key();
        let mut file = SecretKeyFile::new(&key);
        if let Some(password) = &password {
            file = file.lock(password)?;
        }
        staged.save(&file, &public)?;

        note(match self.suite {
            FileSuite::Paper => {
                "HyperFrog is experimental and unaudited; for real data use --suite hybrid."
            }
            FileSuite::Hybrid => {
                "HyperFrog is experimental and unaudited; this key also relies on ML-KEM-768 and X25519."
            }
        });
        if practical {
            note(
                "The practical miner is for engineering only: its shapes do not follow the paper's law.",
            );
        }
        keys::warn_if_public(&public, &paths.secret.display().to_string(), context.engine);
        let protection = if password.is_some() { "protected by a password" } else { "no password" };
        say(&format!("Public key:  {}", paths.public.display()))?;
        say(&format!("Secret key:  {} ({protection})", paths.secret.display()))?;
        say(&format!("Fingerprint: {}", hex::encode(public.fingerprint())))?;
        let milliseconds = 1e3 * mining.elapsed.as_secs_f64();
        say(&format!("Mining:      {milliseconds:.1} ms, attempts: {}", mining.attempts))
    }
}

/// Not left to clap, whose error would quote the seed.
fn parse_seed(digits: &str) -> Result<Zeroizing<[u8; 32]>> {
    let mut seed = Zeroizing::new([0; 32]);
    ensure!(
        hex::decode_to_slice(digits, &mut *seed).is_ok(),
        "--seed must be 64 hex digits (32 bytes)"
    );
    Ok(seed)
}
