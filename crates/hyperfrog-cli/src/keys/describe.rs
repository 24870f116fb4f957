//! What the commands say about keys.

use anyhow::{Result, anyhow, bail};
use hyperfrog::{Engine, SharedKey};
use hyperfrog_file::PublicKey;
use zeroize::Zeroizing;

use crate::terminal;

/// The key of a file, for commands that work on exactly one.
pub fn only<T>(keys: Vec<T>, name: &str) -> Result<T> {
    match <[T; 1]>::try_from(keys) {
        Ok([key]) => Ok(key),
        Err(keys) => bail!("{name}: holds {} keys, but this command takes one", keys.len()),
    }
}

/// For a key of a suite that a later library knows and this command does not.
pub fn unknown_suite() -> anyhow::Error {
    anyhow!("this command does not know the key's suite")
}

pub fn warn_if_public(key: &PublicKey, name: &str, engine: Engine) {
    if matches!(key, PublicKey::Paper(key) if key.has_public_secret(engine)) {
        terminal::note(&format!(
            "WARNING: {name} is made from the practical miner's fallback shape, which is PUBLICLY \
             KNOWN. Anyone can decrypt what is encrypted to it."
        ));
    }
}

/// Prints a key in hex, without a table lookup.
pub fn print_shared_key(key: &SharedKey) -> Result<()> {
    let mut line = Zeroizing::new([b'\n'; 65]);
    base16ct::lower::encode(key.as_bytes(), &mut line[..64]).expect("64 digits hold 32 bytes");
    terminal::print(&*line)
}
