use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, value_parser};
use hyperfrog_file::age::{MAX_RECIPIENTS, MAX_STANZAS};
use hyperfrog_file::{Error, Kind, SecretKey, Suite};
use hyperfrog_fs::{Content, Encrypted};

use crate::context::{Context, suggest_redirecting};
use crate::keys::{self, StoredKey};
use crate::progress;
use crate::terminal::{note, tidied_note, warn};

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
    /// The most HyperFrog recipients that a file may have. Each costs every key some work
    #[arg(long, value_name = "N", default_value_t = MAX_RECIPIENTS as u16)]
    #[arg(value_parser = value_parser!(u16).range(1..=MAX_STANZAS as i64))]
    max_recipients: u16,
    /// Accepted and ignored: armor is recognised by itself
    #[arg(short, long)]
    armor: bool,
    /// The file to decrypt [default: standard input]
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut stored = Vec::new();
        // Why keys could not be tried. That matters only if no other key fits.
        let mut obstacles = Vec::new();
        for path in &self.identity {
            context.files.protect_partner(path);
            match StoredKey::load_all(path, context) {
                Ok(keys) => stored.extend(keys),
                Err(error) => obstacles.push(error),
            }
        }
        if stored.is_empty() {
            return Err(last_after_warnings(obstacles));
        }

        let mut input = context.input(self.input.as_deref(), "the input")?;
        let output = context.output(self.output.as_deref(), Content::Secret)?;
        let name = input.name().to_owned();
        if input.is_terminal() {
            note(
                "Reading from the terminal; paste the message through its END line, and press Enter.",
            );
        }
        let progress = progress::follow(&mut input, "Decrypting:");
        let file = Encrypted::open(input)?.with_max_recipients(self.max_recipients.into());

        let suite = file.suite();
        let (mut candidates, others): (Vec<_>, Vec<_>) =
            stored.iter().partition(|key| key.file.suite() == suite);
        // Keys without a password come first, as they may save a question.
        candidates.sort_by_key(|key| key.file.protection().is_some());
        let mut locked = Vec::new();
        let mut tried = Vec::new();
        let keys = candidates.iter().flat_map(|stored| {
            let keys = stored.keys(context).map_err(|error| locked.push(error)).unwrap_or_default();
            if let [key @ SecretKey::Paper(_)] = &keys[..] {
                tried.push((&stored.name, key.clone()));
            }
            keys
        });
        // A paper-suite key file holds one key, and knowing that can save a pass over the input.
        let most = if suite == Suite::Paper { candidates.len() } else { usize::MAX };
        let outcome = file.decrypt(keys.take(most), output, context.engine);
        drop(progress);

        match outcome {
            Ok(decrypted) => {
                let skipped =
                    obstacles.iter().filter(|error| !is_foreign_key(error)).chain(&locked);
                skipped.for_each(|error| warn(format!("skipped {error:#}")));
                if decrypted.was_tidied {
                    note(&tidied_note(&name));
                }
                decrypted.output.finish().map_err(suggest_redirecting)
            }
            Err(error) if no_key_fits(&error, suite) => {
                let damaged = tried
                    .iter()
                    .filter_map(|(name, key)| keys::check_intact(key, name, context.engine).err());
                let mut causes: Vec<_> = damaged.chain(locked).collect();
                if causes.is_empty() {
                    causes.push(match others.first().filter(|_| candidates.is_empty()) {
                        Some(key) => wrong_suite(key, &name, suite),
                        None => error.into(),
                    });
                }
                obstacles.extend(causes);
                Err(last_after_warnings(obstacles))
            }
            Err(error) => Err(self.explain_limit(error)),
        }
    }

    fn explain_limit(&self, error: hyperfrog_fs::Error) -> anyhow::Error {
        match error {
            hyperfrog_fs::Error::Contents { name, cause: Error::RecipientCount(count), .. } => {
                anyhow!(
                    "{name}: the file has {count} HyperFrog recipients. Each costs work, so the limit is \
                 1 to {} recipients; raise it with --max-recipients {count}",
                    self.max_recipients
                )
            }
            other => other.into(),
        }
    }
}

fn no_key_fits(error: &hyperfrog_fs::Error, suite: Suite) -> bool {
    match error {
        hyperfrog_fs::Error::Contents { cause: Error::WrongKey, .. } => true,
        // Format 07 does not name its key, so a wrong one looks like damage.
        hyperfrog_fs::Error::Contents { cause: Error::Authentication(_), .. } => {
            suite == Suite::Paper
        }
        _ => false,
    }
}

fn is_foreign_key(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Error::WrongKind { found: Kind::ForeignSecretKey, .. }))
}

fn wrong_suite(key: &StoredKey, input: &str, suite: Suite) -> anyhow::Error {
    let (key_kind, file_kind) = match suite {
        Suite::Paper => ("hybrid", Kind::Hfct),
        _ => ("paper-suite", Kind::Age),
    };
    anyhow!(
        "{}: wrong key: a {key_kind} key cannot open {input}, which is {file_kind}; the suites have \
         different file formats and cannot be mixed",
        key.name
    )
}

/// Prints all errors but the last as warnings, and returns that one.
fn last_after_warnings(mut errors: Vec<anyhow::Error>) -> anyhow::Error {
    let last = errors.pop().expect("there is at least one error");
    errors.iter().for_each(|error| warn(format!("skipped {error:#}")));
    last
}
