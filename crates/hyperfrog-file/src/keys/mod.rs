//! Key files of both suites.

pub(crate) mod bech32;
mod passphrase;
mod public;
mod secret;
mod wrapped;

pub use self::public::PublicKey;
pub use self::secret::{Protection, SecretKey, SecretKeyFile};
use crate::Error;

/// The largest key file that is read: room for 64 hybrid recipients in wrapped UTF-16.
pub const MAX_KEY_FILE_BYTES: usize = 12 * 1024 * 1024;

fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > MAX_KEY_FILE_BYTES {
        return Err(Error::malformed("too large to be a key file: the limit is 12 MiB"));
    }
    Ok(())
}
