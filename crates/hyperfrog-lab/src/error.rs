//! The crate's error type.

use std::io;

/// Why a measurement failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings ask for something impossible, as described.
    #[error("{0}")]
    Settings(String),
    /// A benchmark file breaks schema v3.
    #[error("{field}: {problem}")]
    #[non_exhaustive]
    Schema {
        /// Where the fault is.
        field: String,
        /// What is wrong there.
        problem: String,
    },
    /// A benchmark file has another schema than v3.
    #[error("benchmark_schema: is {0:?}, but only \"v3\" can be read")]
    SchemaVersion(String),
    /// A KEM operation failed.
    #[error(transparent)]
    Kem(#[from] hyperfrog::Error),
    /// Encrypting or decrypting a file failed.
    #[error(transparent)]
    File(#[from] hyperfrog_file::Error),
    /// Writing a result or a scratch file failed.
    #[error("cannot write")]
    Io(#[from] io::Error),
    /// The flag of [`Lab::with_cancel`](crate::Lab::with_cancel) was set.
    #[error("cancelled")]
    Cancelled,
}

/// Fails with `message` unless the settings are `valid`.
pub(crate) fn require(valid: bool, message: impl Into<String>) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(Error::Settings(message.into())) }
}
