//! The three key encapsulation mechanisms, and what their types have in common.

/// Defines a suite's `Ciphertext`: `CIPHERTEXT_BYTES` public bytes, on the heap.
macro_rules! ciphertext {
    ($what:literal) => {
        /// An encapsulated key of [`CIPHERTEXT_BYTES`] bytes.
        #[derive(Clone, PartialEq, Eq)]
        pub struct Ciphertext(Box<[u16]>);

        impl Ciphertext {
            /// Decodes a ciphertext. Any bytes of the right length are one.
            ///
            /// # Errors
            ///
            /// [`Error::Length`](crate::Error::Length) unless there are [`CIPHERTEXT_BYTES`].
            pub fn from_bytes(bytes: &[u8]) -> Result<Self, crate::Error> {
                crate::error::check_length($what, CIPHERTEXT_BYTES, bytes)?;
                Self::try_fill(|own| {
                    own.copy_from_slice(bytes);
                    Ok(())
                })
            }

            /// Makes a ciphertext of the bytes that `fill` writes, which saves a copy.
            ///
            /// # Errors
            ///
            /// Whatever `fill` returns.
            pub fn try_fill<E>(fill: impl FnOnce(&mut [u8]) -> Result<(), E>) -> Result<Self, E> {
                let mut words = vec![0u16; CIPHERTEXT_BYTES / 2].into_boxed_slice();
                fill(bytemuck::cast_slice_mut(&mut words)).map(|()| Self(words))
            }

            /// The encoding.
            pub fn as_bytes(&self) -> &[u8] {
                bytemuck::cast_slice(&self.0)
            }

            fn publish(mut words: crate::secret::Buffer<u16>) -> Self {
                // Declassified: the ciphertext of an encapsulation, which is made to be sent.
                // The one that decapsulation recomputes never comes here.
                crate::secret::declassify(&mut words);
                Self(words.into_public())
            }
        }

        impl AsRef<[u8]> for Ciphertext {
            fn as_ref(&self) -> &[u8] {
                self.as_bytes()
            }
        }

        impl std::fmt::Debug for Ciphertext {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "Ciphertext({CIPHERTEXT_BYTES} bytes)")
            }
        }
    };
}

/// Gives a suite's `PublicKey` and `SecretKey` all that is the same in every suite.
macro_rules! key_pair {
    () => {
        impl PublicKey {
            /// Makes a fresh shared key and the ciphertext that carries it.
            ///
            /// # Errors
            ///
            /// [`Error::Random`](crate::Error::Random) if the system's generator fails.
            pub fn encapsulate(
                &self,
                engine: crate::Engine,
            ) -> Result<(Ciphertext, crate::SharedKey), crate::Error> {
                crate::secret::scrubbed(|| {
                    Ok(self.encapsulate_deterministic(&*crate::secret::random()?, engine))
                })
            }
        }

        impl PartialEq for PublicKey {
            fn eq(&self, other: &Self) -> bool {
                self.as_bytes() == other.as_bytes()
            }
        }

        impl Eq for PublicKey {}

        impl std::fmt::Debug for PublicKey {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("PublicKey(")?;
                self.fingerprint().iter().try_for_each(|byte| write!(f, "{byte:02x}"))?;
                f.write_str(")")
            }
        }

        impl SecretKey {
            /// Mines a fresh key.
            ///
            /// # Errors
            ///
            /// [`Error::Random`](crate::Error::Random) if the system's generator fails, and those
            /// of [`generate_deterministic`](Self::generate_deterministic).
            pub fn generate(
                miner: &crate::Miner,
                engine: crate::Engine,
            ) -> Result<(Self, crate::Mining), crate::Error> {
                crate::secret::scrubbed(|| {
                    Self::generate_deterministic(&*crate::secret::random()?, miner, engine)
                })
            }

            /// The matching public key.
            pub fn public_key(&self) -> &PublicKey {
                &self.public
            }
        }

        impl zeroize::ZeroizeOnDrop for SecretKey {}

        impl std::fmt::Debug for SecretKey {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("SecretKey(<redacted>)")
            }
        }
    };
}

pub mod compact;
pub mod hybrid;
pub mod paper;
pub mod traits;
