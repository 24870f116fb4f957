//! Checking that keys are intact and belong together.

use std::fmt;

use anyhow::{Result, ensure};
use hyperfrog::{Engine, compact, paper};
use hyperfrog_file::SecretKey;
use hyperfrog_fs::KeyPaths;

use super::describe::{only, unknown_suite};
use super::public::load_public;
use super::stored::StoredKey;
use crate::context::Context;

/// Keys that can be read, but do not belong together.
#[derive(Debug)]
pub struct Mismatch(pub String);

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "key mismatch: {}", self.0)
    }
}

impl std::error::Error for Mismatch {}

/// Fails for a key that is provably damaged.
pub fn check_intact(key: &SecretKey, name: &str, engine: Engine) -> Result<()> {
    ensure!(!key.is_damaged(engine), "{name} is damaged: its shape does not fit its public key");
    Ok(())
}

/// Loads both halves of a pair, and checks that they belong together.
pub fn load_pair(paths: &KeyPaths, context: &Context) -> Result<(StoredKey, SecretKey)> {
    let public_name = paths.public.display().to_string();
    let public = only(load_public(&paths.public, context)?, &public_name)?;
    let stored = StoredKey::load(&paths.secret, context)?;
    let (secret, name) = (stored.only_key(context)?, &stored.name);
    ensure!(
        secret.public_key() == public,
        Mismatch(format!("{public_name} is not the public key of {name}"))
    );
    check_intact(&secret, name, context.engine).map_err(|damage| Mismatch(damage.to_string()))?;
    Ok((stored, secret))
}

/// One encapsulation and decapsulation. If they agree, how much room decoding had.
pub fn round_trip(secret: &SecretKey, engine: Engine) -> Result<Option<Margin>> {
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
        _ => return Err(unknown_suite()),
    };
    let largest = noise.iter().fold(0, |largest, noise| noise.unsigned_abs().max(largest));
    Ok(agree.then_some(Margin { room: limit.saturating_sub(largest), limit }))
}

/// How far the worst symbol of a ciphertext was from decoding wrongly. It is safe to show,
/// because that ciphertext is discarded.
pub struct Margin {
    pub room: u16,
    pub limit: u16,
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "decoding margin {} of {}", self.room, self.limit)
    }
}
