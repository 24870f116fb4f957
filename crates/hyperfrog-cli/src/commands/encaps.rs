use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use hyperfrog::SharedKey;
use hyperfrog_file::PublicKey;
use zeroize::Zeroizing;

use crate::context::Context;
use crate::files::{Content, Output};
use crate::{keys, platform};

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
        keys::protect_partner(&self.recipient, context);
        let keys = keys::load_public(&self.recipient, context)?;
        let key = keys::only(keys, &self.recipient.display().to_string())?;
        // Otherwise the secret would travel with the ciphertext.
        ensure!(
            self.output != Path::new("-"),
            "standard output carries the shared key; give -o a file"
        );
        context.in_use.protect_stdout("standard output, which carries the shared key");
        let output = Output::create(Some(&self.output), Content::Binary, context)?;
        let (ciphertext, shared) = match key {
            PublicKey::Paper(key) => {
                key.encapsulate(context.engine).map(|(c, k)| (c.as_bytes().to_vec(), k))?
            }
            PublicKey::Hybrid(key) => {
                key.encapsulate(context.engine).map(|(c, k)| (c.as_bytes().to_vec(), k))?
            }
            _ => return Err(keys::unknown_suite()),
        };
        output.finish_with(&ciphertext)?;
        print_key(&shared)
    }
}

/// Prints a key in hex, without a table lookup and past any buffer that is not wiped.
pub(super) fn print_key(key: &SharedKey) -> Result<()> {
    let mut line = Zeroizing::new([b'\n'; 65]);
    base16ct::lower::encode(key.as_bytes(), &mut line[..64]).expect("64 digits hold 32 bytes");
    (platform::unbuffered(io::stdout()).and_then(|mut stdout| stdout.write_all(&*line)))
        .context("standard output: cannot write")
}
