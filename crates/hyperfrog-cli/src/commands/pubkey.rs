use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use hyperfrog_file::Suite;
use hyperfrog_fs::Content;

use crate::context::Context;
use crate::keys::{self, StoredKey};

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog pubkey frog.sk -o frog.pk")]
pub struct Pubkey {
    /// The secret key
    #[arg(value_name = "KEY.sk")]
    key: PathBuf,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Pubkey {
    pub fn run(self, context: &Context) -> Result<()> {
        let stored = StoredKey::load_all(&self.key, context)?;
        let is_binary = stored.iter().any(|key| key.file.suite() == Suite::Paper);
        let content = if is_binary { Content::Binary } else { Content::Text };
        let output = context.output(self.output.as_deref(), content)?;
        let mut bytes = Vec::new();
        for stored in &stored {
            for key in stored.keys(context)? {
                keys::check_intact(&key, &stored.name, context.engine)?;
                bytes.extend(key.public_key().to_bytes());
            }
        }
        Ok(output.finish_with(&bytes)?)
    }
}
