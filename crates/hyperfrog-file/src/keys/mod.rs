//! Key files of both suites.

mod bech32;
mod identities;
mod parts;
mod protection;
mod public;
mod recipients;
mod sealed;
mod secret;
mod secret_file;
mod wrapped;

pub use self::parts::MAX_KEY_FILE_BYTES;
pub use self::protection::Protection;
pub use self::public::{PublicKey, Suite};
pub use self::recipients::Recipients;
pub use self::secret::SecretKey;
pub use self::secret_file::SecretKeyFile;
