//! The crate's error type. Every error names the file at fault.

use std::io;

/// Why a file could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    #[error("{name}: {action}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file's path, or a description such as "standard input".
        name: String,
        /// What failed, such as "cannot write".
        action: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file exists and may be written to, but no new file can take its place: its folder is
    /// read-only, or it is a mount point.
    #[error("{name}: cannot be replaced by a new file: {cause}")]
    #[non_exhaustive]
    Irreplaceable {
        /// The file's path.
        name: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file's contents are not what they should be, or no key fits them.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Contents {
        /// The file's path, or a description.
        name: String,
        /// What is wrong.
        cause: hyperfrog_file::Error,
    },
    /// Going on would lose or leak something.
    #[error("{name}: {reason}")]
    #[non_exhaustive]
    Refused {
        /// The file's path, or a description.
        name: String,
        /// Why.
        reason: String,
    },
}

impl Error {
    /// The operating system's error behind this one, if there is one.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self {
            Self::Io { cause, .. } | Self::Irreplaceable { cause, .. } => Some(cause),
            Self::Contents { .. } | Self::Refused { .. } => None,
        }
    }

    pub(crate) fn io(name: impl ToString, action: impl Into<String>, cause: io::Error) -> Self {
        Self::Io { name: name.to_string(), action: action.into(), cause }
    }

    pub(crate) fn refused(name: impl ToString, reason: impl Into<String>) -> Self {
        Self::Refused { name: name.to_string(), reason: reason.into() }
    }

    /// Names the file at fault: `output` when writing failed, and otherwise `input`.
    pub(crate) fn blame(error: hyperfrog_file::Error, input: &str, output: &str) -> Self {
        match error {
            hyperfrog_file::Error::Read(cause) => Self::io(input, "cannot read", cause),
            hyperfrog_file::Error::Write(cause) => Self::io(output, "cannot write", cause),
            cause => Self::Contents { name: input.into(), cause },
        }
    }
}
