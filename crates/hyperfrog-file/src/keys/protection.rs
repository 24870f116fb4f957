//! The ways in which a password protects a key.

use std::fmt;

/// How a password protects a secret key file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protection {
    /// Argon2id and AES-256-GCM, for paper-suite keys.
    Argon2idAesGcm,
    /// Argon2id and XChaCha20-Poly1305, which upstream writes on processors without AES.
    Argon2idXChaCha,
    /// age's encryption to a password, with scrypt, for hybrid keys.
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
