use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use hyperfrog::{hybrid, paper};
use hyperfrog_file::SecretKey;

use crate::context::Context;
use crate::keys::{self, StoredKey};

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog decaps -i frog.sk key.ct")]
pub struct Decaps {
    /// The secret key
    #[arg(short, long, value_name = "KEY.sk")]
    identity: PathBuf,
    /// The ciphertext, as raw bytes
    #[arg(value_name = "CT")]
    ciphertext: PathBuf,
}

impl Decaps {
    pub fn run(self, context: &Context) -> Result<()> {
        let stored = StoredKey::load(&self.identity, context)?;
        let mut input = context.input(Some(&self.ciphertext), "the ciphertext")?;
        let bytes = input.read_at_most(paper::CIPHERTEXT_BYTES + 1)?;
        ensure!(
            bytes.len() <= paper::CIPHERTEXT_BYTES,
            "{}: too long for a KEM ciphertext; for an encrypted file, use `decrypt`",
            input.name()
        );
        let key = stored.only_key(context)?;
        keys::check_intact(&key, &stored.name, context.engine)?;
        let shared =
            match key {
                SecretKey::Paper(key) => paper::Ciphertext::from_bytes(&bytes)
                    .map(|c| key.decapsulate(&c, context.engine)),
                SecretKey::Hybrid(key) => hybrid::Ciphertext::from_bytes(&bytes)
                    .map(|c| key.decapsulate(&c, context.engine)),
                _ => return Err(keys::unknown_suite()),
            };
        keys::print_shared_key(&shared.context(input.name().to_owned())?)
    }
}
