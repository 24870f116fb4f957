//! Decrypting an input to an output, so that nobody sees plaintext that has not verified.

use std::borrow::Borrow;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

use hyperfrog::{Engine, hybrid};
use hyperfrog_file::age::{self, Tidy};
use hyperfrog_file::{Error as FileError, Kind, SecretKey, Suite, hfct};

use crate::spool::Spool;
use crate::{Error, Input, Output};

/// How much of a paste is read before a key is unlocked. The longest header takes a fifth.
const MAX_PASTE_BYTES: usize = 16 * 1024 * 1024;

/// An input that is to be decrypted, of which enough has been read to know its suite.
#[derive(Debug)]
pub struct Encrypted {
    input: Input,
    start: Vec<u8>,
    container: Container,
    max_recipients: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Container {
    Hfct,
    Age,
    /// Text, in which there may be armor.
    Text,
}

/// A whole plaintext that has verified.
#[derive(Debug)]
#[non_exhaustive]
pub struct Decrypted {
    /// The output that holds it, ready for [`Output::finish`].
    pub output: Output,
    /// Whether the input was armor that had to be [tidied](Tidy).
    pub was_tidied: bool,
}

impl Encrypted {
    /// Reads the start of `input`.
    ///
    /// # Errors
    ///
    /// If reading fails, or the input is plainly something else, such as a binary key.
    pub fn open(mut input: Input) -> Result<Self, Error> {
        let start = input.read_at_most(Kind::SAMPLE_BYTES)?.to_vec();
        let is_cut = |magic: &[u8]| !start.is_empty() && magic.starts_with(&start);
        let container = match Kind::of(&start) {
            Kind::Hfct => Container::Hfct,
            Kind::Age => Container::Age,
            _ if is_cut(b"HFCT") => Container::Hfct,
            _ if is_cut(b"age-encryption.org/") => Container::Age,
            Kind::PaperPublicKey | Kind::PaperSecretKey | Kind::Mangled | Kind::Empty => {
                let refusal = hfct::Header::read(&start[..]).expect_err("this is no HFCT file");
                return Err(Error::blame(refusal, input.name(), ""));
            }
            _ => Container::Text,
        };
        Ok(Self { input, start, container, max_recipients: age::MAX_RECIPIENTS })
    }

    /// Changes the limit on HyperFrog recipients, as in [`age::Decryptor::with_limit`].
    #[must_use]
    pub fn with_max_recipients(self, max_recipients: usize) -> Self {
        Self { max_recipients, ..self }
    }

    /// The suite of the keys that could fit.
    pub fn suite(&self) -> Suite {
        if self.container == Container::Hfct { Suite::Paper } else { Suite::Hybrid }
    }

    /// Decrypts with the first key that fits. Keys of another suite are passed over.
    ///
    /// Keys are taken only until one fits, so they may be unlocked on demand. A paper-suite file
    /// is read only once if the iterator's size hint promises a single key.
    ///
    /// # Errors
    ///
    /// If no key fits, the file is damaged, or reading or writing fails. A staged file is then
    /// discarded, and a stream has had only an authentic start of the plaintext.
    pub fn decrypt(
        self,
        keys: impl IntoIterator<Item = impl Borrow<SecretKey>>,
        mut output: Output,
        engine: Engine,
    ) -> Result<Decrypted, Error> {
        let mut was_tidied = false;
        let Self { mut input, start, container, max_recipients } = self;
        let name = input.name().to_owned();
        if container == Container::Hfct {
            from_hfct(&start, input, keys.into_iter(), &mut output, engine)?;
            return Ok(Decrypted { output, was_tidied });
        }

        let keys =
            keys.into_iter().filter(|key| key.borrow().suite() == Suite::Hybrid).map(HybridKey);
        let from_age = |file: &mut dyn Read| {
            age::Decryptor::with_limit(file, max_recipients)?.decrypt(keys, &mut output, engine)
        };
        let outcome = if container == Container::Age {
            from_age(&mut start.chain(input))
        } else if input.is_terminal() {
            read_paste(&start, &mut input, &mut was_tidied)
                .and_then(|armor| from_age(&mut &armor[..]))
        } else {
            let mut tidy = Tidy::new(Cursor::new(start).chain(input));
            let outcome = from_age(&mut tidy);
            was_tidied = tidy.has_tidied();
            outcome
        };
        outcome.map_err(|error| Error::blame(error, &name, output.name()))?;
        Ok(Decrypted { output, was_tidied })
    }
}

/// A key that is known to be a hybrid one.
struct HybridKey<K>(K);

impl<K: Borrow<SecretKey>> Borrow<hybrid::SecretKey> for HybridKey<K> {
    fn borrow(&self) -> &hybrid::SecretKey {
        match self.0.borrow() {
            SecretKey::Hybrid(key) => key,
            _ => unreachable!("the keys have been filtered by suite"),
        }
    }
}

/// Reads pasted armor through its END line, because a password prompt would eat the rest of it.
fn read_paste(
    start: &[u8],
    input: &mut Input,
    was_tidied: &mut bool,
) -> Result<Vec<u8>, FileError> {
    let mut tidy = Tidy::new(start.chain(&mut *input));
    let mut armor = Vec::new();
    let mut read_through_end = || {
        while !tidy.has_ended() {
            let piece = tidy.fill_buf()?;
            armor.extend_from_slice(piece);
            let count = piece.len();
            tidy.consume(count);
            if armor.len() > MAX_PASTE_BYTES {
                return Err(io::Error::other("too much for a paste; save it as a file"));
            }
        }
        Ok(())
    };
    let outcome = read_through_end();
    *was_tidied = tidy.has_tidied();
    drop(tidy);
    input.discard_rest_of_paste();
    outcome.map(|()| armor).map_err(|error| error.downcast().unwrap_or_else(FileError::Read))
}

fn from_hfct(
    start: &[u8],
    mut input: Input,
    mut keys: impl Iterator<Item = impl Borrow<SecretKey>>,
    output: &mut Output,
    engine: Engine,
) -> Result<(), Error> {
    let (input_name, output_name) = (input.name().to_owned(), output.name().to_owned());
    let blame = |error| Error::blame(error, &input_name, &output_name);
    let header = hfct::Header::read(start.chain(&mut input)).map_err(blame)?;
    if let Some(available) = input.remaining() {
        header.check_payload_len(available).map_err(blame)?;
    }

    let is_unseen = output.staged().is_some_and(|staged| staged.is_unnamed());
    let outcome = if is_unseen && keys.size_hint().1 == Some(1) {
        // Nobody sees this file unless the tag verifies, so one pass is enough.
        match keys.next().as_ref().map(Borrow::borrow) {
            Some(SecretKey::Paper(key)) => header.decrypt_unverified(key, input, output, engine),
            _ => Err(FileError::WrongKey),
        }
    } else if input.remaining().is_some() {
        try_each_key(&header, input, keys, output, engine)
    } else {
        // One byte more shows trailing data.
        let spool = Spool::of(input.take(header.payload_len() + 1), &input_name)?;
        try_each_key(&header, spool.file, keys, output, engine)
    };
    outcome.map_err(blame)
}

fn try_each_key(
    header: &hfct::Header,
    mut payload: impl Read + Seek,
    keys: impl Iterator<Item = impl Borrow<SecretKey>>,
    output: &mut Output,
    engine: Engine,
) -> Result<(), FileError> {
    let start = payload.stream_position().map_err(FileError::Read)?;
    let mut refusal = FileError::WrongKey;
    for key in keys {
        let SecretKey::Paper(key) = key.borrow() else { continue };
        payload.seek(SeekFrom::Start(start)).map_err(FileError::Read)?;
        match header.decrypt(std::slice::from_ref(key), &mut payload, &mut *output, engine) {
            Err(FileError::WrongKey) => {}
            // Format 07 does not name its key, so a wrong one looks like damage.
            Err(error @ FileError::Authentication(_)) if output.is_untouched() => refusal = error,
            outcome => return outcome,
        }
    }
    Err(refusal)
}
