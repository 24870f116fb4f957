use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use hyperfrog_file::PublicKey;
use hyperfrog_fs::Content;

use crate::context::Context;
use crate::keys;

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog encaps -r frog.pk -o key.ct")]
pub struct Encaps {
    /// The public key
    #[arg(short, long, value_name = "KEY.pk")]
    recipient: PathBuf,
    /// Where to write the ciphertext, as raw bytes
    #[arg(short, long, value_name = "CT")]
    output: PathBuf,
}

impl Encaps {
    pub fn run(self, context: &Context) -> Result<()> {
        context.files.protect_partner(&self.recipient);
        let keys = keys::load_public(&self.recipient, context)?;
        let key = keys::only(keys, &self.recipient.display().to_string())?;
        // Otherwise the secret would travel with the ciphertext.
        ensure!(
            self.output != Path::new("-"),
            "standard output carries the shared key; give -o a file"
        );
        context.files.protect_stdout("standard output, which carries the shared key");
        let output = context.output(Some(&self.output), Content::Binary)?;
        let (ciphertext, shared) = match key {
            PublicKey::Paper(key) => {
                key.encapsulate(context.engine).map(|(c, k)| (c.as_bytes().to_vec(), k))?
            }
            PublicKey::Hybrid(key) => {
                key.encapsulate(context.engine).map(|(c, k)| (c.as_bytes().to_vec(), k))?
            }
            _ => bail!("an age1pq1 key is only for `encrypt`; `encaps` needs a HyperFrog key"),
        };
        output.finish_with(&ciphertext)?;
        keys::print_shared_key(&shared)
    }
}
