//! Secret key files, open or protected by a password.

use std::fmt;

use ctutils::CtEq;
use hyperfrog::{Engine, Shape, hybrid, paper};
use zeroize::Zeroizing;

use super::parts::{check_size, split};
use super::protection::Protection;
use super::public::Suite;
use super::sealed::Sealed;
use super::secret::SecretKey;
use super::wrapped::{WRAPPED, Wrapped};
use super::{bech32, identities};
use crate::age::MAX_RECIPIENTS;
use crate::format::{field, last_part};
use crate::kind::{SECRET_KEY_MAGIC, is_reencoded};
use crate::primitives::scrubbed;
use crate::scan::{self, Found, Sort};
use crate::{Error, Format, Kind, Password, text};

const OPEN: u8 = 0;
const EXPECTED: &str = "a secret key";

/// The contents of a secret key file. Wiped on drop.
///
/// ```
/// use hyperfrog::{Engine, Miner, paper};
/// use hyperfrog_file::{Password, SecretKey, SecretKeyFile};
///
/// let engine = Engine::default();
/// let key = SecretKey::Paper(paper::SecretKey::generate(&Miner::formal(), engine)?.0);
/// let password = Password::new(b"pond lily")?;
/// let stored = SecretKeyFile::new(&key).lock(&password)?.to_bytes();
///
/// let opened = SecretKeyFile::parse(&stored)?.unlock(&password)?.keys(engine)?;
/// assert_eq!(opened[0].public_key(), key.public_key());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct SecretKeyFile(Contents);

#[derive(Clone)]
enum Contents {
    Paper(paper::SecretKey),
    Wrapped(Wrapped),
    /// Kept as text, so that a change of password keeps comments and other programs' keys.
    Identities(Zeroizing<Vec<u8>>),
    Sealed(Sealed),
}

impl SecretKeyFile {
    /// An unprotected file of one key.
    pub fn new(key: &SecretKey) -> Self {
        Self(match key {
            SecretKey::Paper(key) => Contents::Paper(key.clone()),
            SecretKey::Hybrid(key) => {
                let fingerprint = hex::encode(key.public_key().fingerprint());
                let comment =
                    format!("# HyperFrog secret key. Public key fingerprint: {fingerprint}\n");
                let line = scrubbed(|| identity_line(&key.to_bytes()));
                let text = [comment.as_bytes(), line.as_bytes(), b"\n"].concat();
                Contents::Identities(Zeroizing::new(text))
            }
        })
    }

    /// Checks a file's form, without unlocking it. Storing the result again loses no key.
    ///
    /// # Errors
    ///
    /// If the file is no secret key or is damaged, and if it has other keys beside a protected or
    /// a paper-suite one. [`parse_all`](Self::parse_all) reads those.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        check_size(bytes)?;
        let mixed = || {
            Error::malformed(
                "the file holds several keys that cannot be stored as one; put each in a file of its own",
            )
        };
        scrubbed(|| match Kind::of(bytes) {
            Kind::Mangled => Err(Kind::Mangled.instead_of(EXPECTED)),
            _ if split(bytes).iter().skip(1).any(|part| Kind::of(part) != Kind::Unknown) => {
                Err(mixed())
            }
            Kind::PaperSecretKey => Self::parse_paper(bytes).map_err(|error| {
                if is_reencoded(bytes) { Kind::Mangled.instead_of(EXPECTED) } else { error }
            }),
            Kind::Identities => Self::parse_identities(bytes),
            Kind::ArmoredAge if count_keys(&text::decode(bytes)) > 1 => Err(mixed()),
            Kind::Age | Kind::ArmoredAge => Self::parse_sealed(bytes),
            other => Err(other.instead_of(EXPECTED)),
        })
    }

    /// The secret keys of a file that may have been put together from several: both halves of a
    /// pair, or plain and protected keys. There is at least one, and each has its own password.
    ///
    /// # Errors
    ///
    /// If the file has no secret key, or a damaged one.
    pub fn parse_all(bytes: &[u8]) -> Result<Vec<Self>, Error> {
        check_size(bytes)?;
        let refusal = match Self::parse(bytes) {
            Ok(file) => return Ok(vec![file]),
            Err(error) => error,
        };
        let mut files = Vec::new();
        for part in split(bytes) {
            match Kind::of(part) {
                Kind::PaperSecretKey => files.push(Self::parse(part)?),
                Kind::Identities | Kind::ArmoredAge => {
                    files.extend(scrubbed(|| Self::parse_text(&text::decode(part)))?);
                }
                Kind::Unknown | Kind::Mangled => return Err(refusal),
                _ => {}
            }
        }
        if files.is_empty() { Err(refusal) } else { Ok(files) }
    }

    /// Whether `bytes` hold what looks like a secret key, even a damaged one or another program's.
    /// An age file under a password counts, because a protected key is one.
    pub fn is_present_in(bytes: &[u8]) -> bool {
        let is_sealed = |bytes: &[u8]| Sealed::parse(bytes).is_ok_and(|sealed| sealed.is_some());
        split(bytes).into_iter().any(|part| match Kind::of_binary(part) {
            Some(Kind::PaperSecretKey) => true,
            Some(kind) => kind == Kind::Age && is_sealed(part),
            None => {
                let text = text::decode(part);
                // Other binary files are not worth searching.
                let is_text = !text[..text.len().min(Kind::SAMPLE_BYTES)].contains(&0);
                is_text
                    && scan::items(&text).any(|item| match &item.found {
                        // Shorter than this, it is only a mention of the prefix.
                        Found::Key(Sort::Identity, key) => {
                            key.len() > Sort::Identity.characters() / 2
                        }
                        Found::ForeignSecret => true,
                        Found::Armor => is_sealed(&text[item.span]),
                        _ => false,
                    })
            }
        })
    }

    /// The plain keys of a text as one file, then each protected key.
    fn parse_text(text: &[u8]) -> Result<Vec<Self>, Error> {
        let mut files = Vec::new();
        let mut plain =
            Zeroizing::new(Vec::with_capacity(MAX_RECIPIENTS * (Sort::Identity.characters() + 1)));
        for key in identities::decode_all(text)? {
            plain.extend(identity_line(&key).bytes().chain([b'\n']));
        }
        if !plain.is_empty() {
            files.push(Self(Contents::Identities(plain)));
        }
        for item in scan::items(text).filter(|item| matches!(item.found, Found::Armor)) {
            files.push(Self::parse_sealed(&text[item.span])?);
        }
        Ok(files)
    }

    fn parse_sealed(bytes: &[u8]) -> Result<Self, Error> {
        match Sealed::parse(bytes)? {
            Some(sealed) => Ok(Self(Contents::Sealed(sealed))),
            None => Err(Kind::of(bytes).instead_of(EXPECTED)),
        }
    }

    fn parse_paper(mut bytes: &[u8]) -> Result<Self, Error> {
        let format = Format::read(&mut bytes)?;
        Ok(Self(match field(&mut bytes, "protection flag")? {
            [OPEN] => {
                let key = last_part(bytes, Shape::BYTES + format.public_key_bytes(), "secret key")?;
                Contents::Paper(paper::SecretKey::from_bytes(key)?)
            }
            [WRAPPED] => Contents::Wrapped(Wrapped::parse(format, bytes)?),
            [flag] => return Err(Error::malformed(format!("unknown protection flag {flag}"))),
        }))
    }

    fn parse_identities(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes);
        if identities::decode_all(&text)?.is_empty() {
            return Err(Error::malformed("the file has no HyperFrog secret key"));
        }
        // Other age clients need plain UTF-8. But a text that would read differently a second
        // time, such as one with two byte-order marks, stays as it is.
        let is_stable = text::decode(&text) == text && Kind::of(&text) == Kind::Identities;
        Ok(Self(Contents::Identities(if is_stable {
            text
        } else {
            Zeroizing::new(bytes.to_vec())
        })))
    }

    /// The contents to store. Without a password, they are the secret itself.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(match &self.0 {
            Contents::Paper(key) => {
                let version = Format::of(key.public_key()).byte();
                [SECRET_KEY_MAGIC, &[version, OPEN], &key.to_bytes()].concat()
            }
            Contents::Wrapped(wrapped) => wrapped.to_bytes(),
            Contents::Identities(text) => text.to_vec(),
            Contents::Sealed(sealed) => sealed.as_bytes().to_vec(),
        })
    }

    /// The suite of the file's keys, which is known without its password.
    pub fn suite(&self) -> Suite {
        if self.format().is_some() { Suite::Paper } else { Suite::Hybrid }
    }

    /// The format of a paper-suite file, or `None` for a hybrid one.
    pub fn format(&self) -> Option<Format> {
        match &self.0 {
            Contents::Paper(key) => Some(Format::of(key.public_key())),
            Contents::Wrapped(wrapped) => Some(wrapped.format),
            Contents::Identities(_) | Contents::Sealed(_) => None,
        }
    }

    /// How the file is protected, or `None` when it needs no password.
    pub fn protection(&self) -> Option<Protection> {
        match &self.0 {
            Contents::Paper(_) | Contents::Identities(_) => None,
            Contents::Wrapped(wrapped) => Some(wrapped.protection()),
            Contents::Sealed(_) => Some(Protection::AgeScrypt),
        }
    }

    /// The file without its password, which is tried as typed, then in NFC and NFD form.
    /// An unprotected file is returned as it is.
    ///
    /// # Errors
    ///
    /// With [`Error::WrongPassword`], for lack of memory, or if what the password opens is no key.
    pub fn unlock(&self, password: &Password) -> Result<Self, Error> {
        scrubbed(|| match &self.0 {
            Contents::Paper(_) | Contents::Identities(_) => Ok(self.clone()),
            Contents::Wrapped(wrapped) => {
                Ok(Self(Contents::Paper(password.try_spellings(|p| wrapped.open(p))?)))
            }
            Contents::Sealed(sealed) => {
                let text = password.try_spellings(|p| sealed.open(p))?;
                match Kind::of(&text) {
                    Kind::Identities => Self::parse_identities(&text),
                    other => Err(other.instead_of("a hybrid secret key under the password")),
                }
            }
        })
    }

    /// An unprotected file, protected by `password`.
    ///
    /// # Errors
    ///
    /// If the file has a password already, for lack of memory, or if a hybrid key's password is not
    /// UTF-8.
    pub fn lock(&self, password: &Password) -> Result<Self, Error> {
        scrubbed(|| match &self.0 {
            Contents::Paper(key) => Ok(Self(Contents::Wrapped(Wrapped::seal(key, password)?))),
            Contents::Identities(text) => Ok(Self(Contents::Sealed(Sealed::seal(text, password)?))),
            Contents::Wrapped(_) | Contents::Sealed(_) => Err(Error::PasswordRequired),
        })
    }

    /// The keys of an unprotected file, at least one. Only a text file can list several.
    ///
    /// # Errors
    ///
    /// With [`Error::PasswordRequired`] if the file is protected.
    pub fn keys(&self, engine: Engine) -> Result<Vec<SecretKey>, Error> {
        match &self.0 {
            Contents::Paper(key) => Ok(vec![SecretKey::Paper(key.clone())]),
            Contents::Identities(text) => {
                (scrubbed(|| identities::decode_all(&text::decode(text)))?.iter())
                    .map(|key| Ok(SecretKey::Hybrid(hybrid::SecretKey::from_bytes(key, engine)?)))
                    .collect()
            }
            Contents::Wrapped(_) | Contents::Sealed(_) => Err(Error::PasswordRequired),
        }
    }
}

/// A hybrid secret key as age spells it, in upper case.
fn identity_line(key: &[u8]) -> Zeroizing<String> {
    let mut line = bech32::encode(Sort::Identity, key);
    line.make_ascii_uppercase();
    line
}

/// The keys of all kinds in a text, where armor counts as one.
fn count_keys(text: &[u8]) -> usize {
    scan::items(text).filter(|item| !matches!(item.found, Found::Prose)).count()
}

/// Compares the contents in constant time.
impl PartialEq for SecretKeyFile {
    fn eq(&self, other: &Self) -> bool {
        self.to_bytes().as_slice().ct_eq(other.to_bytes().as_slice()).to_bool()
    }
}

impl Eq for SecretKeyFile {}

impl fmt::Debug for SecretKeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretKeyFile(<redacted>)")
    }
}
