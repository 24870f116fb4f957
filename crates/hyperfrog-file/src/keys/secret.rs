//! Secret keys.

use hyperfrog::{Engine, Shape, hybrid, paper};

use super::public::{PublicKey, Suite};

/// A secret key of a suite that has files.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "keys are few, and their bulk is on the heap")]
pub enum SecretKey {
    /// A paper-suite key, of either [`Format`](crate::Format).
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

    /// The key's suite.
    pub fn suite(&self) -> Suite {
        match self {
            Self::Paper(_) => Suite::Paper,
            Self::Hybrid(_) => Suite::Hybrid,
        }
    }

    /// The secret shapes: one of a paper-suite key, and sixteen of a hybrid key.
    pub fn shapes(&self) -> &[Shape] {
        match self {
            Self::Paper(key) => std::slice::from_ref(key.shape()),
            Self::Hybrid(key) => key.shapes(),
        }
    }

    /// Whether the key is provably damaged: a paper-suite key whose shape does not fit its public
    /// half. That format has no checksum, so a change as small as the key's own noise goes unseen.
    /// A hybrid key's checksum is verified when it is read.
    pub fn is_damaged(&self, engine: Engine) -> bool {
        matches!(self, Self::Paper(key) if !key.is_consistent(engine))
    }
}
