//! Standard age v1 files (<https://age-encryption.org/v1>) for hybrid keys, in constant memory.
//!
//! The `age` crate does the header, its MAC and the armor. The payload is sealed and opened here,
//! on all cores.

mod armor;
pub(crate) mod chunk;
mod decrypt;
mod encrypt;
mod header;
pub(crate) mod payload;
mod pq;
mod stanza;
#[cfg(test)]
mod testkit;
mod tidy;

pub use self::armor::Encoding;
pub use self::decrypt::Decryptor;
pub use self::encrypt::encrypt;
pub(crate) use self::encrypt::{Recipient, encrypt_to, encrypt_with};
pub use self::header::{MAX_RECIPIENTS, MAX_STANZAS};
pub use self::pq::PqRecipient;
pub use self::stanza::Stanza;
pub use self::tidy::Tidy;
