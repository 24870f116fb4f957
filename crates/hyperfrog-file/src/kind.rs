//! Telling what a file is from its first bytes.

use std::fmt;

use crate::scan::{self, Found, Sort};
use crate::text;

pub(crate) const PUBLIC_KEY_MAGIC: &[u8] = b"HFPK";
pub(crate) const SECRET_KEY_MAGIC: &[u8] = b"HFSK";
pub(crate) const HFCT_MAGIC: &[u8] = b"HFCT";
pub(crate) const AGE_MAGIC: &[u8] = b"age-encryption.org/";

/// What a file appears to be. Only parsing it shows whether it is intact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A paper-suite public key.
    PaperPublicKey,
    /// A paper-suite secret key.
    PaperSecretKey,
    /// A file encrypted to a paper-suite key.
    Hfct,
    /// Hybrid public keys or age's post-quantum ones, as text.
    Recipients,
    /// Hybrid secret keys, as text.
    Identities,
    /// A binary age file: encrypted data, or a password-protected identity.
    Age,
    /// The same in ASCII armor.
    ArmoredAge,
    /// One of the binary kinds, after something re-encoded it as text.
    Mangled,
    /// No bytes at all.
    Empty,
    /// None of HyperFrog's files.
    Unknown,
    /// A secret key of another program, such as age or ssh.
    ForeignSecretKey,
}

impl Kind {
    /// How many bytes tell an encrypted file. A text key may need all of its bytes.
    pub const SAMPLE_BYTES: usize = 1024;

    /// The kind of the file that begins with `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        if bytes.is_empty() {
            return Self::Empty;
        }
        if let Some(kind) = Self::of_binary(bytes) {
            return kind;
        }
        let text = text::decode(bytes);
        if Self::of_binary(&text).is_some() {
            return Self::Mangled;
        }
        let kinds = scan::items(&text).filter_map(|item| match item.found {
            Found::Armor => Some(Self::ArmoredAge),
            Found::Key(Sort::Identity, _) => Some(Self::Identities),
            Found::Key(..) => Some(Self::Recipients),
            Found::ForeignSecret => Some(Self::ForeignSecretKey),
            _ => None,
        });
        // A text that holds several kinds counts as the first of these.
        let precedence =
            [Self::ArmoredAge, Self::Identities, Self::Recipients, Self::ForeignSecretKey];
        kinds.min_by_key(|kind| precedence.iter().position(|k| k == kind)).unwrap_or(Self::Unknown)
    }

    pub(crate) fn is_text_key(self) -> bool {
        matches!(
            self,
            Self::ArmoredAge | Self::Identities | Self::Recipients | Self::ForeignSecretKey
        )
    }

    /// The kind of a binary file, and `None` for anything else.
    pub(crate) fn of_binary(bytes: &[u8]) -> Option<Self> {
        let magics = [
            (PUBLIC_KEY_MAGIC, Self::PaperPublicKey),
            (SECRET_KEY_MAGIC, Self::PaperSecretKey),
            (HFCT_MAGIC, Self::Hfct),
            (AGE_MAGIC, Self::Age),
        ];
        let (magic, kind) = magics.into_iter().find(|(magic, _)| bytes.starts_with(magic))?;
        // A secret key's first bytes are the secret, which must decide no branch.
        let public = if kind == Self::PaperSecretKey { magic } else { bytes };
        Some(if is_reencoded(public) { Self::Mangled } else { kind })
    }
}

/// Whether `bytes` begin with many U+FFFD, as binary data does after a lossy decoding as UTF-8,
/// or with an age header whose line ends were converted.
pub(crate) fn is_reencoded(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(Kind::SAMPLE_BYTES)];
    start.starts_with(b"age-encryption.org/v1\r\n")
        || start.windows(3).filter(|window| *window == "\u{fffd}".as_bytes()).count() >= 8
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PaperPublicKey => "a paper-suite public key",
            Self::PaperSecretKey => "a paper-suite secret key",
            Self::Hfct => "a paper-suite encrypted file",
            Self::Recipients => "a hybrid public key",
            Self::Identities => "a hybrid secret key",
            Self::Age | Self::ArmoredAge => "an age-encrypted file",
            Self::Mangled => {
                "a binary file that was re-encoded as text, as PowerShell's `>` does; \
                 make it again with `-o FILE`"
            }
            Self::ForeignSecretKey => "a secret key of another program, such as age or ssh",
            Self::Empty => "an empty file",
            Self::Unknown => "not a HyperFrog file",
        })
    }
}
