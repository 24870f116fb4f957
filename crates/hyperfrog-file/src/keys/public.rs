//! Public keys.

use std::fmt;

use hyperfrog::{hybrid, paper};

use super::bech32;
use crate::Format;
use crate::age::PqRecipient;
use crate::kind::PUBLIC_KEY_MAGIC;
use crate::primitives::sha3;
use crate::scan::Sort;

/// The KEM that a key belongs to, which also decides the format of its encrypted files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Suite {
    /// The paper's KEM, with [`hfct`](crate::hfct) files.
    Paper,
    /// The compact KEM together with X-Wing, with [`age`](crate::age) files.
    Hybrid,
    /// age's own post-quantum KEM, of which this crate knows only public keys.
    AgePq,
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Hybrid => "hybrid",
            Self::AgePq => "age-pq",
        })
    }
}

/// A public key to which files can be encrypted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PublicKey {
    /// A paper-suite key, of either [`Format`].
    Paper(paper::PublicKey),
    /// A hybrid key: an age recipient.
    Hybrid(hybrid::PublicKey),
    /// One of age's own post-quantum recipients, which may stand beside hybrid keys.
    AgePq(PqRecipient),
}

impl PublicKey {
    /// The key's suite.
    pub fn suite(&self) -> Suite {
        match self {
            Self::Paper(_) => Suite::Paper,
            Self::Hybrid(_) => Suite::Hybrid,
            Self::AgePq(_) => Suite::AgePq,
        }
    }

    /// The contents of this key's file.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Paper(key) => {
                [PUBLIC_KEY_MAGIC, &[Format::of(key).byte()], key.as_bytes()].concat()
            }
            Self::Hybrid(key) => {
                [bech32::encode(Sort::Recipient, key.as_bytes()).as_bytes(), b"\n"].concat()
            }
            Self::AgePq(key) => format!("{key}\n").into(),
        }
    }

    /// The hash that identifies the key. For an `age1pq1…` key it is SHA3-256 of that text.
    pub fn fingerprint(&self) -> [u8; 32] {
        match self {
            Self::Paper(key) => key.fingerprint(),
            Self::Hybrid(key) => key.fingerprint(),
            Self::AgePq(key) => sha3(&[key.to_string().as_bytes()]),
        }
    }
}
