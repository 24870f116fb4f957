//! The crate's error type. No message quotes the contents of a file.

use std::io;

use crate::Kind;

/// Why a key or a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading the input failed.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// Writing the output failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The file is something else than was asked for.
    #[error("expected {expected}, but this is {found}")]
    #[non_exhaustive]
    WrongKind {
        /// What was asked for.
        expected: &'static str,
        /// What the file is.
        found: Kind,
    },
    /// The format's version byte is neither 07 nor 0A.
    #[error("unknown format version {0:02X}; this release reads versions 07 and 0A")]
    UnknownVersion(u8),
    /// The file ends inside the named part.
    #[error("the file is truncated: it ends inside its {0}")]
    Truncated(&'static str),
    /// The file goes on after its last part.
    #[error("the file has trailing bytes after its end")]
    TrailingBytes,
    /// The file breaks its format in the way described.
    #[error("{0}")]
    Malformed(String),
    /// The secret key is wrapped, and has not been unlocked.
    #[error("the key is protected by a password, and none was given")]
    PasswordRequired,
    /// The password does not unlock the key.
    #[error("wrong password, or the key file is damaged")]
    WrongPassword,
    /// The password cannot be used, for the reason given.
    #[error("{0}")]
    UnusablePassword(&'static str),
    /// Stretching the password needs more memory than there is.
    #[error("not enough memory: this key's password hash needs {0} MiB")]
    OutOfMemory(u64),
    /// The file is not for any of the given keys.
    #[error("wrong key: the file was encrypted to another key, or its header is damaged")]
    WrongKey,
    /// The contents fail authentication.
    #[error("authentication failed: {0}")]
    Authentication(&'static str),
    /// The input is longer than one AES-GCM message may be.
    #[error("too large: a paper-suite file holds less than 64 GiB; a hybrid key has no limit")]
    TooLarge,
    /// There are no recipients, or more HyperFrog keys than
    /// [`MAX_RECIPIENTS`](crate::age::MAX_RECIPIENTS) or than the reader's own limit.
    #[error("a file takes 1 to 64 recipients, not {0}")]
    RecipientCount(usize),
    /// The KEM refused a key, or had no randomness.
    #[error(transparent)]
    Kem(#[from] hyperfrog::Error),
}

impl Error {
    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed(message.into())
    }

    /// For one of this crate's readers to fail with. [`reading`](Self::reading) gets it back.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, self)
    }

    pub(crate) fn reading(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Read)
    }
}

impl Kind {
    pub(crate) fn instead_of(self, expected: &'static str) -> Error {
        Error::WrongKind { expected, found: self }
    }
}
