use std::fmt;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use hyperfrog::{Engine, compact, paper};
use hyperfrog_file::SecretKey;

use crate::context::Context;
use crate::keys::{self, KeyPaths, StoredKey};
use crate::terminal::say;

#[derive(Args)]
#[command(
    after_help = "Example:\n  hyperfrog validate frog\n\nThe exit status is 3 when the keys do not match."
)]
pub struct Validate {
    /// The key files' name, without .pk and .sk
    prefix: PathBuf,
}

/// Keys that can be read, but do not belong together.
#[derive(Debug)]
pub struct Mismatch(String);

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "key mismatch: {}", self.0)
    }
}

impl std::error::Error for Mismatch {}

impl Validate {
    pub fn run(self, context: &Context) -> Result<()> {
        let paths = KeyPaths::new(&self.prefix)?;
        let (stored, secret) = load_pair(&paths, context)?;
        say(&format!(
            "Public key matches the secret key: YES ({})",
            hex::encode(secret.public_key().fingerprint())
        ))?;
        let margin = round_trip(&secret, context.engine)?;
        let failed = || Mismatch(format!("{} does not open its own ciphertexts", stored.name));
        say(&format!("KEM round trip: OK ({})", margin.ok_or_else(failed)?))
    }
}

/// Loads both halves of a pair, and checks that they belong together.
pub(super) fn load_pair(paths: &KeyPaths, context: &Context) -> Result<(StoredKey, SecretKey)> {
    let public_name = paths.public.display().to_string();
    let public = keys::only(keys::load_public(&paths.public, context)?, &public_name)?;
    let stored = StoredKey::load(&paths.secret, context)?;
    let (secret, name) = (stored.only_key(context)?, &stored.name);
    ensure!(
        secret.public_key() == public,
        Mismatch(format!("{public_name} is not the public key of {name}"))
    );
    if let SecretKey::Paper(key) = &secret {
        let damaged = Mismatch(format!("{name} is damaged: its shape does not fit its public key"));
        ensure!(key.is_consistent(context.engine), damaged);
    }
    Ok((stored, secret))
}

/// One encapsulation and decapsulation. If they agree, how much room decoding had.
pub(super) fn round_trip(secret: &SecretKey, engine: Engine) -> Result<Option<Margin>> {
    let (agree, noise, limit) = match secret {
        SecretKey::Paper(key) => {
            let (ciphertext, sent) = key.public_key().encapsulate(engine)?;
            let agree = key.decapsulate(&ciphertext, engine) == sent;
            (agree, key.decoding_noise(&ciphertext, engine), paper::DECODING_LIMIT)
        }
        SecretKey::Hybrid(key) => {
            let (ciphertext, sent) = key.public_key().encapsulate(engine)?;
            let agree = key.decapsulate(&ciphertext, engine) == sent;
            (agree, key.decoding_noise(&ciphertext, engine), compact::DECODING_LIMIT)
        }
        _ => return Err(keys::unknown_suite()),
    };
    let largest = noise.iter().fold(0, |largest, noise| noise.unsigned_abs().max(largest));
    Ok(agree.then_some(Margin { room: limit.saturating_sub(largest), limit }))
}

/// How far the worst symbol of a ciphertext was from decoding wrongly. It is safe to show,
/// because that ciphertext is discarded.
pub(super) struct Margin {
    pub room: u16,
    pub limit: u16,
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "decoding margin {} of {}", self.room, self.limit)
    }
}
