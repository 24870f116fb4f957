use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;
use hyperfrog::{hybrid, paper};
use hyperfrog_file::age::{self, Encoding};
use hyperfrog_file::{Error, PublicKey, hfct};

use crate::context::Context;
use crate::files::{Content, Input, Output, Spool, blame};
use crate::keys;

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog encrypt -r frog.pk -o notes.age notes.txt
  tar c photos | hyperfrog encrypt -r frog.pk -r toad.pk > photos.tar.age")]
pub struct Encrypt {
    /// A public key. Repeat it for up to 64 hybrid keys
    #[arg(short, long, value_name = "KEY.pk", required = true)]
    recipient: Vec<PathBuf>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write ASCII text instead of bytes (hybrid keys only)
    #[arg(short, long)]
    armor: bool,
    /// The file to encrypt [default: standard input]
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
}

impl Encrypt {
    pub fn run(self, context: &Context) -> Result<()> {
        let (mut paper, mut hybrid) = (Vec::new(), Vec::new());
        for path in &self.recipient {
            keys::protect_partner(path, context);
            for key in keys::load_public(path, context)? {
                match key {
                    PublicKey::Paper(key) => paper.push((path.display(), key)),
                    PublicKey::Hybrid(key) => hybrid.push(key),
                    _ => return Err(keys::unknown_suite()),
                }
            }
            ensure!(hybrid.len() <= age::MAX_RECIPIENTS, Error::RecipientCount(hybrid.len()));
        }
        match &paper[..] {
            [] => self.to_age(&hybrid, context),
            [(name, _), ..] if paper.len() + hybrid.len() > 1 => bail!(
                "{name}: a paper-suite key cannot be mixed with other recipients, because its file \
                 format has room for one key and is not age; use keys from `keygen --suite hybrid`"
            ),
            [(name, _), ..] if self.armor => {
                bail!(
                    "{name}: --armor needs a hybrid key, because paper-suite files are binary only"
                )
            }
            [(_, key), ..] => self.to_hfct(key, context),
        }
    }

    fn open(&self, context: &Context) -> Result<(Input, Output)> {
        let mut input = Input::open(self.input.as_deref(), "the input", context)?;
        let content = if self.armor { Content::Text } else { Content::Binary };
        let output = Output::create(self.output.as_deref(), content, context)?;
        input.show_progress("Encrypting:");
        Ok((input, output))
    }

    fn to_age(&self, keys: &[hybrid::PublicKey], context: &Context) -> Result<()> {
        let (mut input, mut output) = self.open(context)?;
        let encoding = if self.armor { Encoding::Armored } else { Encoding::Binary };
        age::encrypt(keys, encoding, &mut input, &mut output, context.engine)
            .map_err(|error| blame(error, &input.name, &output.name))?;
        output.finish()
    }

    fn to_hfct(&self, key: &paper::PublicKey, context: &Context) -> Result<()> {
        let (mut input, mut output) = self.open(context)?;
        let name = output.name.clone();
        if input.remaining().is_some_and(|size| size > hfct::MAX_PAYLOAD_BYTES) {
            bail!("{}: {}", input.name, Error::TooLarge);
        }
        let mut encrypt = |file, name: &str| {
            hfct::encrypt(key, &mut input, file, context.engine)
                .map_err(|error| blame(error, &input.name, name))
        };
        if let Some(staged) = output.staged() {
            encrypt(staged.file(), &name)?;
        } else {
            // The length and the tag come first, and a stream cannot go back to fill them in.
            let mut spool = Spool::new()?;
            encrypt(&mut spool.file, &spool.name)?;
            spool.drain(&mut output, &name)?;
        }
        output.finish()
    }
}
