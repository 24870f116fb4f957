use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use hyperfrog_fs::KeyPaths;

use crate::context::Context;
use crate::keys::{Mismatch, load_pair, round_trip};
use crate::terminal::say;

#[derive(Args)]
#[command(
    after_help = "Example:\n  hyperfrog validate frog\n\nThe exit status is 3 when the keys do not match."
)]
pub struct Validate {
    /// The key files' name without .pk and .sk, or either file
    prefix: PathBuf,
}

impl Validate {
    pub fn run(self, context: &Context) -> Result<()> {
        let paths = find_pair(&self.prefix)?;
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

/// The pair that a prefix names, or else the one that has the named file as a half or as a whole.
fn find_pair(given: &Path) -> Result<KeyPaths> {
    let mut paths = KeyPaths::new(given)?;
    if !paths.existing().is_empty() {
        return Ok(paths);
    }
    if given.extension().is_some_and(|extension| extension == "pk" || extension == "sk") {
        paths = KeyPaths::new(&given.with_extension(""))?;
    } else if given.is_file() {
        paths.public = given.into();
        paths.secret = given.into();
    }
    Ok(paths)
}
