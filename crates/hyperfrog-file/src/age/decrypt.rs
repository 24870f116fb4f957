//! Opening an age file with hybrid keys.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::io::{BufRead, Read, Write};

use age::DecryptError;
use age::secrecy::ExposeSecret;
use age_core::format::FileKey;
use hyperfrog::{Engine, hybrid};

use super::armor::{self, Encoding};
use super::chunk::ChunkCipher;
use super::header::{Header, MAX_RECIPIENTS, decryption_error};
use super::payload;
use super::stanza::Stanza;
use crate::Error;
use crate::primitives::scrubbed;

/// An age file whose header has been read.
pub struct Decryptor<'a> {
    header: Header,
    payload: Box<dyn BufRead + 'a>,
    encoding: Encoding,
}

impl<'a> Decryptor<'a> {
    /// Reads the header of a binary or armored file. For armor that has passed through a mail
    /// program or an editor, put a [`Tidy`](super::Tidy) in front.
    ///
    /// # Errors
    ///
    /// If `input` fails or does not begin with a valid age header, and with
    /// [`Error::RecipientCount`] if that has more than [`MAX_RECIPIENTS`] `hyperfrog` stanzas.
    pub fn new(input: impl Read + 'a) -> Result<Self, Error> {
        Self::with_limit(input, MAX_RECIPIENTS)
    }

    /// Like [`new`](Self::new), with another limit on `hyperfrog` stanzas. Each costs every key a
    /// decapsulation. No file has more than [`MAX_STANZAS`](super::MAX_STANZAS) of all types.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_limit(input: impl Read + 'a, max_recipients: usize) -> Result<Self, Error> {
        let (mut payload, encoding) = armor::remove(input)?;
        Ok(Self { header: Header::read(&mut payload, max_recipients)?, payload, encoding })
    }

    /// Whether the file is armored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The tag of each recipient's stanza, such as [`Stanza::TAG`] or `scrypt`.
    pub fn recipient_tags(&self) -> Vec<&str> {
        self.header.stanzas.iter().map(|words| words[0].as_str()).collect()
    }

    /// log2 of the cost of a file that is encrypted to a password.
    pub(crate) fn scrypt_work_factor(&self) -> Option<u64> {
        match &self.header.stanzas.first().filter(|_| self.header.parsed.is_scrypt())?[..] {
            [_, _, factor] => factor.parse().ok(),
            _ => None,
        }
    }

    /// Writes the plaintext, each chunk only once it and all before it have verified.
    ///
    /// Keys are taken only until one fits, so they may be unlocked on demand.
    ///
    /// # Errors
    ///
    /// With [`Error::WrongKey`] if no key fits, and if the file is damaged or a stream fails.
    /// What was written by then is an authentic but incomplete start of the plaintext.
    pub fn decrypt(
        self,
        keys: impl IntoIterator<Item = impl Borrow<hybrid::SecretKey>>,
        output: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        if self.header.parsed.is_scrypt() {
            return Err(Error::malformed("this age file is encrypted to a password, not to a key"));
        }
        let keys = Keys { keys: RefCell::new(keys.into_iter()), engine, refusal: Cell::new(None) };
        let outcome = self.decrypt_with(&keys, output, engine);
        keys.refusal.take().map_or(outcome, Err)
    }

    /// Decrypts with any of the `age` crate's identities.
    pub(crate) fn decrypt_with(
        self,
        identity: &dyn age::Identity,
        mut output: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        scrubbed(|| {
            let witness = Witness { identity, file_key: OnceCell::new() };
            // This verifies the header's MAC. The reader that it returns is the crate's slower one.
            self.header.parsed.decrypt([&witness as _].into_iter()).map_err(decryption_error)?;
            let file_key = witness.file_key.get().ok_or(Error::WrongKey)?;
            let cipher = ChunkCipher::new(file_key.expose_secret(), &self.header.nonce, engine);
            payload::open(&cipher, self.payload, &mut output as &mut (dyn Write + Send), engine)
        })
    }
}

impl fmt::Debug for Decryptor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Decryptor").field(&self.recipient_tags()).finish()
    }
}

type Unwrapped = Option<Result<FileKey, DecryptError>>;

/// Keeps the file key that an identity finds, which the crate does not give out.
struct Witness<'a> {
    identity: &'a dyn age::Identity,
    file_key: OnceCell<FileKey>,
}

impl age::Identity for Witness<'_> {
    fn unwrap_stanza(&self, stanza: &age_core::format::Stanza) -> Unwrapped {
        self.unwrap_stanzas(std::slice::from_ref(stanza))
    }

    fn unwrap_stanzas(&self, stanzas: &[age_core::format::Stanza]) -> Unwrapped {
        let found = self.identity.unwrap_stanzas(stanzas)?;
        Some(found.map(|found| copy_of(self.file_key.get_or_init(|| found).expose_secret())))
    }
}

fn copy_of(file_key: &[u8; 16]) -> FileKey {
    FileKey::init_with_mut(|bytes| *bytes = *file_key)
}

/// Hybrid keys as one of the crate's identities.
struct Keys<I> {
    keys: RefCell<I>,
    engine: Engine,
    /// Why the header is invalid, for which the crate's error has no room.
    refusal: Cell<Option<Error>>,
}

impl<I: Iterator<Item: Borrow<hybrid::SecretKey>>> age::Identity for Keys<I> {
    fn unwrap_stanza(&self, stanza: &age_core::format::Stanza) -> Unwrapped {
        self.unwrap_stanzas(std::slice::from_ref(stanza))
    }

    /// Checks the form of all stanzas first, so that validity does not depend on the reader's key.
    fn unwrap_stanzas(&self, stanzas: &[age_core::format::Stanza]) -> Unwrapped {
        let ours = stanzas.iter().filter(|stanza| stanza.tag == Stanza::TAG);
        let parsed: Result<Vec<_>, _> =
            ours.map(|stanza| Stanza::parse(&stanza.args, &stanza.body)).collect();
        match parsed {
            // Without a stanza, no key is worth unlocking.
            Ok(stanzas) if stanzas.is_empty() => None,
            Ok(stanzas) => {
                let open = |key: I::Item| Stanza::open_any(&stanzas, key.borrow(), self.engine);
                let file_key = self.keys.borrow_mut().find_map(open)?;
                Some(Ok(copy_of(&file_key)))
            }
            Err(error) => {
                self.refusal.set(Some(error));
                Some(Err(DecryptError::InvalidHeader))
            }
        }
    }
}
