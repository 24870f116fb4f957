//! age's own post-quantum recipients.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// An `age1pq1…` recipient: ML-KEM-768 with X25519, as age itself defines it.
///
/// Beside a hybrid key it serves as a backup that does not depend on HyperFrog. Its files are
/// opened by an age client, not by this crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PqRecipient(Box<age::pq::Recipient>);

impl PqRecipient {
    /// The bytes that each such recipient adds to a file's header.
    pub const STANZA_BYTES: usize = 1557;

    pub(super) fn inner(&self) -> &age::pq::Recipient {
        &self.0
    }
}

impl FromStr for PqRecipient {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(recipient) => Ok(Self(Box::new(recipient))),
            Err(cause) => Err(Error::malformed(format!("the age1pq1 key is damaged: {cause}"))),
        }
    }
}

impl fmt::Display for PqRecipient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
