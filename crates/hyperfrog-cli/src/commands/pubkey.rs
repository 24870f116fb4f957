use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::context::Context;
use crate::files::{Content, Output};
use crate::keys::StoredKey;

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
        let stored = StoredKey::load(&self.key, context)?;
        let content = if stored.file.format().is_some() { Content::Binary } else { Content::Text };
        let output = Output::create(self.output.as_deref(), content, context)?;
        let keys = stored.keys(context)?;
        output.finish_with(
            &keys.iter().flat_map(|key| key.public_key().to_bytes()).collect::<Vec<_>>(),
        )
    }
}
