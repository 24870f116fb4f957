//! Public key files.

use hyperfrog::{hybrid, paper};

use super::bech32::RECIPIENT;
use super::{SecretKeyFile, check_size};
use crate::format::last_part;
use crate::kind::PUBLIC_KEY_MAGIC;
use crate::{Error, Format, Kind, text};

/// A public key of a suite that has files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PublicKey {
    /// A paper-suite key, of either [`Format`].
    Paper(paper::PublicKey),
    /// A hybrid key: an age recipient.
    Hybrid(hybrid::PublicKey),
}

impl PublicKey {
    /// The keys in a file, at least one. Only a text file can list several.
    pub fn parse_all(mut bytes: &[u8]) -> Result<Vec<Self>, Error> {
        check_size(bytes)?;
        let expected = "a public key";
        match Kind::of(bytes) {
            Kind::PaperPublicKey => {
                let format = Format::read(&mut bytes)?;
                let key = last_part(bytes, format.public_key_bytes(), "public key")?;
                Ok(vec![Self::Paper(paper::PublicKey::from_bytes(key)?)])
            }
            Kind::Recipients => (RECIPIENT.decode_all(&text::decode(bytes))?.iter())
                .map(|key| Ok(Self::Hybrid(hybrid::PublicKey::from_bytes(key)?)))
                .collect(),
            Kind::Age | Kind::ArmoredAge if SecretKeyFile::parse(bytes).is_ok() => {
                Err(Kind::Identities.instead_of(expected))
            }
            other => Err(other.instead_of(expected)),
        }
    }

    /// The contents of this key's file.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Paper(key) => {
                [PUBLIC_KEY_MAGIC, &[Format::of(key).byte()], key.as_bytes()].concat()
            }
            Self::Hybrid(key) => [RECIPIENT.encode(key.as_bytes()).as_bytes(), b"\n"].concat(),
        }
    }

    /// The hash that identifies the key.
    pub fn fingerprint(&self) -> [u8; 32] {
        match self {
            Self::Paper(key) => key.fingerprint(),
            Self::Hybrid(key) => key.fingerprint(),
        }
    }
}
