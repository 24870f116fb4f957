use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use clap::Args;
use hyperfrog_file::{Error, Kind, SecretKey, age, hfct};

use crate::context::Context;
use crate::files::{Content, Input, Output, Spool, blame};
use crate::keys::{self, StoredKey};

#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog decrypt -i frog.sk -o notes.txt notes.age
  hyperfrog decrypt -i frog.sk --password-file pw.txt < photos.tar.age | tar x")]
pub struct Decrypt {
    /// A secret key. Repeat it to try several
    #[arg(short, long, value_name = "KEY.sk", required = true)]
    identity: Vec<PathBuf>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The file to decrypt [default: standard input]
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Result<()> {
        self.identity.iter().for_each(|path| keys::protect_partner(path, context));
        let stored = self.identity.iter().map(|path| StoredKey::load(path, context));
        let mut stored = stored.collect::<Result<Vec<_>>>()?;
        // Keys without a password come first, as they may save a question.
        stored.sort_by_key(|key| key.file.protection().is_some());

        let mut input = Input::open(self.input.as_deref(), "the input", context)?;
        let mut output = Output::create(self.output.as_deref(), Content::Secret, context)?;
        let start = input.read_at_most(Kind::SAMPLE_BYTES)?;
        let kind = Kind::of(&start);
        let is_paper = |key: &StoredKey| key.file.format().is_some();
        let stranger = match kind {
            Kind::Hfct => stored.iter().find(|key| !is_paper(key)).map(|key| (key, "hybrid")),
            Kind::Age | Kind::ArmoredAge => {
                stored.iter().find(|key| is_paper(key)).map(|key| (key, "paper-suite"))
            }
            _ => None,
        };
        if let Some((StoredKey { name, .. }, suite)) = stranger {
            bail!(
                "{name}: wrong key: a {suite} key cannot open {}, which is {kind}; the suites \
                 have different file formats and cannot be mixed",
                input.name
            );
        }
        if is_paper(&stored[0]) {
            from_hfct(&stored, &start, input, &mut output, context)?;
        } else {
            from_age(&stored, &start, input, &mut output, context)?;
        }
        output.finish()
    }
}

fn from_hfct(
    stored: &[StoredKey],
    start: &[u8],
    mut input: Input,
    output: &mut Output,
    context: &Context,
) -> Result<()> {
    let header = hfct::Header::read(start.chain(&mut input)).context(input.name.clone())?;
    if let Some(available) = input.remaining() {
        header.check_payload_len(available).context(input.name.clone())?;
    }
    let mut keys = Vec::new();
    for stored in stored {
        keys.extend(stored.keys(context)?.into_iter().filter_map(|key| match key {
            SecretKey::Paper(key) => Some(key),
            _ => None,
        }));
    }

    input.show_progress("Decrypting:");
    let (engine, name) = (context.engine, input.name.clone());
    let unseen = output.staged().is_some_and(|staged| staged.is_unnamed());
    let outcome = match &keys[..] {
        // Nobody sees this file unless the tag verifies, so one pass is enough.
        [key] if unseen => header.decrypt_unverified(key, input, &mut *output, engine),
        _ if input.remaining().is_some() => header.decrypt(&keys, input, &mut *output, engine),
        _ => {
            // One byte more shows trailing data.
            let spool = Spool::of(input.take(header.payload_len() + 1), &name)?;
            header.decrypt(&keys, spool.file, &mut *output, engine)
        }
    };
    outcome.map_err(|error| blame(error, &name, &output.name))
}

fn from_age(
    stored: &[StoredKey],
    start: &[u8],
    mut input: Input,
    output: &mut Output,
    context: &Context,
) -> Result<()> {
    let name = input.name.clone();
    input.show_progress("Decrypting:");
    let decryptor = age::Decryptor::new(start.chain(input)).context(name.clone())?;
    // A key that stays locked matters only if no other fits.
    let mut locked = None;
    let keys = stored.iter().flat_map(|stored| {
        stored.keys(context).unwrap_or_else(|error| {
            locked.get_or_insert(error);
            Vec::new()
        })
    });
    let keys = keys.filter_map(|key| match key {
        SecretKey::Hybrid(key) => Some(key),
        _ => None,
    });
    match (decryptor.decrypt(keys, &mut *output, context.engine), locked) {
        (Err(Error::WrongKey), Some(error)) => Err(error),
        (outcome, _) => outcome.map_err(|error| blame(error, &name, &output.name)),
    }
}
