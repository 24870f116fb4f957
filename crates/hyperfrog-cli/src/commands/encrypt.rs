use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, bail, ensure};
use clap::Args;
use hyperfrog_file::age::{self, Encoding, PqRecipient, Stanza};
use hyperfrog_file::{Error, PublicKey, Suite};
use hyperfrog_fs::Content;

use crate::context::{Context, suggest_redirecting};
use crate::system::prompt::END_OF_INPUT;
use crate::terminal::{note, warn};
use crate::{keys, progress};

/// The largest header that Go's age 1.3.2 is reported to read, less room for its fixed lines.
const GO_HEADER_BYTES: usize = 2 * 1024 * 1024 - 512;
/// Enough to keep the cores busy, and few enough to bound the memory.
const KEY_FILES_AT_ONCE: usize = 16;

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog encrypt -r frog.pk -o notes.age notes.txt
  tar c photos | hyperfrog encrypt -r frog.pk -r toad.pk > photos.tar.age")]
pub struct Encrypt {
    /// A public key, as a file or as text. Repeat it for up to 64 hybrid keys, and for age1pq1… keys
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
        let recipients = self.recipients(context)?;
        warn_about(&recipients);
        if context.passwords.has_file() {
            warn("--password-file does not protect the file: only the recipients' keys open it");
        }

        let mut input = context.input(self.input.as_deref(), "the input")?;
        let content = if self.armor { Content::Text } else { Content::Binary };
        let output = context.output(self.output.as_deref(), content)?;
        let is_typed = input.is_terminal();
        let position = Arc::new(AtomicU64::new(0));
        if is_typed {
            note(&format!("Reading the message from the terminal; end it with {END_OF_INPUT}."));
            input.report_progress(position.clone());
        }

        let progress = progress::follow(&mut input, "Encrypting:");
        let encoding = if self.armor { Encoding::Armored } else { Encoding::Binary };
        let output = hyperfrog_fs::encrypt(&recipients, encoding, input, output, context.engine)?;
        drop(progress);
        // Most likely the input was forgotten, and the output is the file that was meant.
        if is_typed && position.load(Ordering::Relaxed) == 0 && output.replaces_a_file() {
            warn(format!("nothing was typed, so {} is left as it is", output.name()));
            return Ok(());
        }
        output.finish().map_err(suggest_redirecting)
    }

    /// The keys of all `-r`, if they can share a file.
    fn recipients(&self, context: &Context) -> Result<Vec<PublicKey>> {
        let mut recipients = Vec::new();
        let mut paper_key = None;
        for paths in self.recipient.chunks(KEY_FILES_AT_ONCE) {
            for (path, keys) in paths.iter().zip(keys::load_each_public(paths, context)?) {
                context.files.protect_partner(path);
                if count(&keys, Suite::Paper) > 0 {
                    paper_key.get_or_insert(path.display());
                }
                recipients.extend(keys);
            }
            let hybrid = count(&recipients, Suite::Hybrid);
            ensure!(hybrid <= age::MAX_RECIPIENTS, Error::RecipientCount(hybrid));
        }
        match paper_key {
            Some(name) if recipients.len() > 1 => bail!(
                "{name}: a paper-suite key cannot be mixed with other recipients, because its file \
                 format has room for one key and is not age; use keys from `keygen --suite hybrid`"
            ),
            Some(name) if self.armor => {
                bail!(
                    "{name}: --armor needs a hybrid key, because paper-suite files are binary only"
                )
            }
            _ => Ok(recipients),
        }
    }
}

fn count(keys: &[PublicKey], suite: Suite) -> usize {
    keys.iter().filter(|key| key.suite() == suite).count()
}

/// Says which programs will not be able to open the file.
fn warn_about(recipients: &[PublicKey]) {
    let hybrid = count(recipients, Suite::Hybrid);
    let of_age = count(recipients, Suite::AgePq);
    if hybrid * Stanza::ENCODED_BYTES + of_age * PqRecipient::STANZA_BYTES > GO_HEADER_BYTES {
        warn(format!(
            "with {} recipients the header is larger than 2 MiB, which some versions of Go's age \
             refuse; `hyperfrog decrypt` reads it",
            recipients.len()
        ));
    }
    if of_age == recipients.len() {
        note("note: no recipient is a HyperFrog key, so an age client must open this file");
    }
}
