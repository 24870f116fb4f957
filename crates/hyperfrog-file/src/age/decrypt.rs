//! Opening an age file with hybrid keys.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, Read, Write};

use age::DecryptError;
use age::armor::ArmoredReadError;
use age_core::format::FileKey;
use hyperfrog::{Engine, hybrid};

use super::source::Source;
use super::{Encoding, MAX_RECIPIENTS, Stanza};
use crate::Error;
use crate::outbox::with_outbox;
use crate::primitives::scrubbed;

/// An age file whose header has been read.
pub struct Decryptor<'a> {
    pub(crate) inner: age::Decryptor<Source<'a>>,
    encoding: Encoding,
    /// The tag and arguments of each stanza that is meant for somebody.
    stanzas: Vec<Vec<String>>,
}

impl<'a> Decryptor<'a> {
    /// Reads the header of a binary or armored file. A header that is larger than
    /// [`MAX_RECIPIENTS`] recipients need is refused before it is parsed.
    pub fn new(input: impl Read + 'a) -> Result<Self, Error> {
        let (source, encoding) = Source::open(input)?;
        // No stanza that matters here has more than two arguments.
        let words = |line| String::from_utf8_lossy(line).splitn(4, ' ').map(String::from).collect();
        let mut stanzas: Vec<Vec<String>> = source.stanza_lines().map(words).collect();
        // age adds a meaningless stanza to keep parsers tolerant.
        stanzas.retain(|words| !words[0].ends_with("-grease"));
        if stanzas.len() > MAX_RECIPIENTS {
            return Err(Error::RecipientCount(stanzas.len()));
        }
        let inner = age::Decryptor::new_buffered(source).map_err(decryption_error)?;
        Ok(Self { inner, encoding, stanzas })
    }

    /// Whether the file is armored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The tag of each recipient's stanza, such as [`Stanza::TAG`] or `scrypt`.
    pub fn recipient_tags(&self) -> Vec<&str> {
        self.stanzas.iter().map(|words| words[0].as_str()).collect()
    }

    /// log2 of the cost of a passphrase-encrypted file.
    pub(crate) fn scrypt_work_factor(&self) -> Option<u64> {
        match &self.stanzas.first().filter(|_| self.inner.is_scrypt())?[..] {
            [_, _, factor] => factor.parse().ok(),
            _ => None,
        }
    }

    /// Writes the plaintext, each chunk only once it has verified. After an error, what was
    /// written is an authentic but incomplete start of the plaintext.
    ///
    /// Keys are taken only until one fits, so they may be unlocked on demand.
    pub fn decrypt(
        self,
        keys: impl IntoIterator<Item = impl Borrow<hybrid::SecretKey>>,
        output: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        if self.inner.is_scrypt() {
            return Err(Error::malformed(
                "this age file is encrypted to a passphrase, not to a key",
            ));
        }
        scrubbed(|| {
            let identity =
                Identity { keys: RefCell::new(keys.into_iter()), engine, refusal: Cell::new(None) };
            let reader = self.inner.decrypt([&identity as _].into_iter());
            let mut reader = reader
                .map_err(|error| identity.refusal.take().unwrap_or(decryption_error(error)))?;
            with_outbox(output, engine, |outbox| {
                loop {
                    match reader.read(outbox.spare()) {
                        Ok(0) => return Ok(()),
                        Ok(count) => outbox.commit(count).map_err(Error::Write)?,
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        Err(error) => return Err(stream_error(error)),
                    }
                }
            })
        })
    }
}

impl fmt::Debug for Decryptor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Decryptor").field(&self.recipient_tags()).finish()
    }
}

struct Identity<I> {
    keys: RefCell<I>,
    engine: Engine,
    /// Why the header is invalid, for which the crate's error has no room.
    refusal: Cell<Option<Error>>,
}

impl<I: Iterator<Item: Borrow<hybrid::SecretKey>>> age::Identity for Identity<I> {
    fn unwrap_stanza(
        &self,
        stanza: &age_core::format::Stanza,
    ) -> Option<Result<FileKey, DecryptError>> {
        self.unwrap_stanzas(std::slice::from_ref(stanza))
    }

    /// Checks the form of all stanzas first, so that validity does not depend on the reader's key.
    fn unwrap_stanzas(
        &self,
        stanzas: &[age_core::format::Stanza],
    ) -> Option<Result<FileKey, DecryptError>> {
        let ours = stanzas.iter().filter(|stanza| stanza.tag == Stanza::TAG);
        match ours
            .map(|stanza| Stanza::parse(&stanza.args, &stanza.body))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(stanzas) => {
                let open = |key: I::Item| {
                    stanzas.iter().find_map(|stanza| stanza.open(key.borrow(), self.engine))
                };
                let file_key = self.keys.borrow_mut().find_map(open)?;
                Some(Ok(FileKey::init_with_mut(|bytes| *bytes = *file_key)))
            }
            Err(error) => {
                self.refusal.set(Some(error));
                Some(Err(DecryptError::InvalidHeader))
            }
        }
    }
}

pub(crate) fn decryption_error(error: DecryptError) -> Error {
    match error {
        DecryptError::NoMatchingKeys => Error::WrongKey,
        DecryptError::InvalidMac => Error::Authentication("the file's header is damaged"),
        DecryptError::UnknownFormat => {
            Error::malformed("unknown age version; this release reads v1")
        }
        DecryptError::Io(error) => stream_error(error),
        _ => Error::malformed("invalid header: the age file is damaged"),
    }
}

/// The crate reports damage as I/O errors.
pub(crate) fn stream_error(error: io::Error) -> Error {
    match error.kind() {
        _ if error.get_ref().is_some_and(|cause| cause.is::<ArmoredReadError>()) => {
            Error::malformed(
                "the ASCII armor is damaged or truncated: it needs lines of 64 Base64 characters, \
             without spaces, between its BEGIN and END lines",
            )
        }
        io::ErrorKind::UnexpectedEof => Error::Truncated("payload"),
        io::ErrorKind::InvalidData => Error::Authentication("the file is damaged or truncated"),
        _ => Error::Read(error),
    }
}
