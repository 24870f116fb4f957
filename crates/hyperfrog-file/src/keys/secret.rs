//! Secret key files, open or protected by a password.

use std::fmt;

use ctutils::CtEq;
use hyperfrog::{Engine, Shape, hybrid, paper};
use zeroize::Zeroizing;

use super::bech32::IDENTITY;
use super::passphrase::Sealed;
use super::wrapped::Wrapped;
use super::{PublicKey, check_size};
use crate::format::{field, last_part};
use crate::kind::{SECRET_KEY_MAGIC, is_reencoded};
use crate::primitives::scrubbed;
use crate::{Error, Format, Kind, Password, text};

const OPEN: u8 = 0;
pub(super) const WRAPPED: u8 = 1;

/// A secret key of a suite that has files.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "keys are few, and their bulk is on the heap")]
pub enum SecretKey {
    /// A paper-suite key, of either [`Format`].
    Paper(paper::SecretKey),
    /// A hybrid key: an age identity.
    Hybrid(hybrid::SecretKey),
}

impl SecretKey {
    /// The matching public key.
    pub fn public_key(&self) -> PublicKey {
        match self {
            Self::Paper(key) => PublicKey::Paper(key.public_key().clone()),
            Self::Hybrid(key) => PublicKey::Hybrid(key.public_key().clone()),
        }
    }
}

/// How a password protects a secret key file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protection {
    /// Argon2id and AES-256-GCM, for paper-suite keys.
    Argon2idAesGcm,
    /// Argon2id and XChaCha20-Poly1305, which upstream writes on processors without AES.
    Argon2idXChaCha,
    /// age's scrypt passphrase encryption, for hybrid keys.
    AgeScrypt,
}

impl fmt::Display for Protection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Argon2idAesGcm => "Argon2id, AES-256-GCM",
            Self::Argon2idXChaCha => "Argon2id, XChaCha20-Poly1305",
            Self::AgeScrypt => "age passphrase (scrypt)",
        })
    }
}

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
                let mut line = scrubbed(|| IDENTITY.encode(&key.to_bytes()));
                line.make_ascii_uppercase();
                let text = [comment.as_bytes(), line.as_bytes(), b"\n"].concat();
                Contents::Identities(Zeroizing::new(text))
            }
        })
    }

    /// Checks a file's form, without unlocking it.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        check_size(bytes)?;
        let expected = "a secret key";
        scrubbed(|| match Kind::of(bytes) {
            Kind::PaperSecretKey => Self::parse_paper(bytes).map_err(|error| {
                if is_reencoded(bytes) { Kind::Mangled.instead_of(expected) } else { error }
            }),
            Kind::Identities => Self::parse_identities(bytes),
            kind @ (Kind::Age | Kind::ArmoredAge) => match Sealed::parse(kind, bytes)? {
                Some(sealed) => Ok(Self(Contents::Sealed(sealed))),
                None => Err(kind.instead_of(expected)),
            },
            other => Err(other.instead_of(expected)),
        })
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
        IDENTITY.decode_all(&text)?;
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
    pub fn lock(&self, password: &Password) -> Result<Self, Error> {
        scrubbed(|| match &self.0 {
            Contents::Paper(key) => Ok(Self(Contents::Wrapped(Wrapped::seal(key, password)?))),
            Contents::Identities(text) => Ok(Self(Contents::Sealed(Sealed::seal(text, password)?))),
            Contents::Wrapped(_) | Contents::Sealed(_) => Err(Error::PasswordRequired),
        })
    }

    /// The keys of an unprotected file, at least one. Only a text file can list several.
    pub fn keys(&self, engine: Engine) -> Result<Vec<SecretKey>, Error> {
        match &self.0 {
            Contents::Paper(key) => Ok(vec![SecretKey::Paper(key.clone())]),
            Contents::Identities(text) => (scrubbed(|| IDENTITY.decode_all(&text::decode(text)))?
                .iter())
            .map(|key| Ok(SecretKey::Hybrid(hybrid::SecretKey::from_bytes(key, engine)?)))
            .collect(),
            Contents::Wrapped(_) | Contents::Sealed(_) => Err(Error::PasswordRequired),
        }
    }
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
