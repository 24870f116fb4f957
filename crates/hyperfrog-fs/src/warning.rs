//! What the user should hear of, although the operation goes on.

use std::fmt;
use std::path::PathBuf;

/// Something that an operation did, or could not do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// An output replaced a secret key, which was kept under another name.
    #[non_exhaustive]
    KeyKept {
        /// The output.
        path: PathBuf,
        /// Where the key is now.
        copy: PathBuf,
    },
    /// A replacement belongs to another user or group than the old file did.
    #[non_exhaustive]
    OwnerChanged {
        /// The output.
        path: PathBuf,
        /// Why the old owner was not kept.
        reason: &'static str,
    },
    /// The old file's group could read it, but the secret that replaced it is its owner's alone.
    GroupLockedOut(PathBuf),
    /// A key was rewritten, but its other hard links still hold it as it was.
    OtherLinks(PathBuf),
    /// Flushing was asked for, but the file system does not support it.
    NotFlushed(PathBuf),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KeyKept { path, copy } => {
                write!(
                    f,
                    "{} held a secret key, which is kept as {}",
                    path.display(),
                    copy.display()
                )
            }
            Self::OwnerChanged { path, reason } => write!(
                f,
                "{} has another owner or group than the file that it replaced, because {reason}",
                path.display()
            ),
            Self::GroupLockedOut(path) => write!(
                f,
                "{} can now be read by its owner alone; if its group needs it, use `chmod g+r`",
                path.display()
            ),
            Self::OtherLinks(path) => write!(
                f,
                "{} had other hard links, which still hold the key with its old password or none",
                path.display()
            ),
            Self::NotFlushed(path) => write!(
                f,
                "{} may not be on the disk yet: its file system does not support flushing",
                path.display()
            ),
        }
    }
}
