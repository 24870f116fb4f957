//! The RustCrypto `kem` traits, for every suite.
//!
//! These are the traits of `kem` 0.2. Version 0.3 passes ciphertexts on the stack and accepts only
//! the sizes that `hybrid-array` lists, and none of HyperFrog's is among them.
//!
//! ```
//! use hyperfrog::traits::{Decapsulator, Encapsulator};
//! use hyperfrog::{Engine, Miner, compact};
//! use rand_core::OsRng;
//!
//! let engine = Engine::default();
//! let (secret, _) = compact::SecretKey::generate(&Miner::formal(), engine)?;
//! let (ciphertext, sent): (compact::Ciphertext, _) =
//!     engine.try_encap(&mut OsRng, secret.public_key())?;
//! assert_eq!(secret.try_decap(&ciphertext)?.as_bytes(), sent.as_bytes());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(deprecated, reason = "the traits are defined on generic-array 0.14")]

use kem::generic_array::GenericArray;
use kem::generic_array::typenum::{Prod, Sum, U32, U128, U225, U544, U935, U1024, U2048};
pub use kem::{Decapsulator, EncappedKey, Encapsulator, Error, SharedSecret};
use rand_core::{CryptoRng, RngCore};

use super::{compact, hybrid, paper};
use crate::Engine;
use crate::secret::scrubbed;

macro_rules! implement {
    ($suite:ident, $size:ty) => {
        impl EncappedKey for $suite::Ciphertext {
            type EncappedKeySize = $size;
            type SharedSecretSize = U32;
            type SenderPublicKey = ();
            type RecipientPublicKey = $suite::PublicKey;

            fn from_bytes(bytes: &GenericArray<u8, $size>) -> Result<Self, Error> {
                Self::from_bytes(bytes).map_err(|_| Error)
            }
        }

        impl Encapsulator<$suite::Ciphertext> for Engine {
            fn try_encap<R: CryptoRng + RngCore>(
                &self,
                rng: &mut R,
                public: &$suite::PublicKey,
            ) -> Result<($suite::Ciphertext, SharedSecret<$suite::Ciphertext>), Error> {
                scrubbed(|| {
                    let mut coins = [0; _];
                    rng.try_fill_bytes(&mut coins).map_err(|_| Error)?;
                    let (ciphertext, key) = public.encapsulate_deterministic(&coins, *self);
                    Ok((ciphertext, SharedSecret::new((*key.as_bytes()).into())))
                })
            }
        }

        /// Uses the default [`Engine`], and never fails.
        impl Decapsulator<$suite::Ciphertext> for $suite::SecretKey {
            fn try_decap(
                &self,
                ciphertext: &$suite::Ciphertext,
            ) -> Result<SharedSecret<$suite::Ciphertext>, Error> {
                let key = self.decapsulate(ciphertext, Engine::default());
                Ok(SharedSecret::new((*key.as_bytes()).into()))
            }
        }
    };
}

implement!(paper, Sum<Prod<U2048, U1024>, U544>);
implement!(compact, Prod<U225, U128>);
implement!(hybrid, Prod<U935, U32>);
