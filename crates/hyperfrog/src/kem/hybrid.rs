//! The [`compact`] KEM together with X-Wing: a shared key stays secret as long as HyperFrog,
//! ML-KEM-768 or X25519 holds. This is the suite for real data.
//!
//! ```
//! use hyperfrog::{Engine, Miner, hybrid};
//!
//! let engine = Engine::default();
//! let (secret, _) = hybrid::SecretKey::generate(&Miner::formal(), engine)?;
//! let (ciphertext, sent) = secret.public_key().encapsulate(engine)?;
//!
//! let stored = secret.to_bytes();
//! assert_eq!(stored.len(), 96);
//! let opened = hybrid::SecretKey::from_bytes(&stored, engine)?;
//! assert_eq!(opened.decapsulate(&ciphertext, engine), sent);
//! # Ok::<(), hyperfrog::Error>(())
//! ```

use x_wing::{Decapsulate, Decapsulator, KeyExport};
use zeroize::Zeroizing;

use super::compact;
use crate::error::check_length;
use crate::hash::{Xof, sha3};
use crate::secret::{Buffer, declassify, scrubbed};
use crate::{Engine, Error, Miner, Mining, Shape, SharedKey};

/// Size of a public key, `pk_compact ‖ pk_xwing`.
pub const PUBLIC_KEY_BYTES: usize = compact::PUBLIC_KEY_BYTES + x_wing::ENCAPSULATION_KEY_SIZE;
/// Size of a secret key: a seed and the winning attempt number of each shape.
pub const SECRET_KEY_BYTES: usize = compact::SECRET_KEY_BYTES;
/// Size of a ciphertext, `ct_compact ‖ ct_xwing`.
pub const CIPHERTEXT_BYTES: usize = compact::CIPHERTEXT_BYTES + x_wing::CIPHERTEXT_SIZE;

const COMPACT_WORDS: usize = compact::CIPHERTEXT_BYTES / 2;

ciphertext!("a hybrid-suite ciphertext");
key_pair!();

/// A public key, `pk_compact ‖ pk_xwing`.
#[derive(Clone)]
pub struct PublicKey {
    bytes: Box<[u8]>,
    hash: [u8; 32],
    compact: compact::PublicKey,
    x_wing: Box<x_wing::EncapsulationKey>,
}

/// A secret key, with both halves expanded. Wiped on drop.
#[derive(Clone)]
pub struct SecretKey {
    bytes: Buffer<u8>,
    compact: compact::SecretKey,
    x_wing: Box<x_wing::DecapsulationKey>,
    public: PublicKey,
}

impl PublicKey {
    /// Decodes a key.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless there are [`PUBLIC_KEY_BYTES`], and [`Error::InvalidPublicKey`] if
    /// the key fails ML-KEM's modulus check.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length("a hybrid-suite public key", PUBLIC_KEY_BYTES, bytes)?;
        let (compact, x_wing) = bytes.split_at(compact::PUBLIC_KEY_BYTES);
        let x_wing = x_wing.try_into().map_err(|_| Error::InvalidPublicKey)?;
        Ok(Self::new(compact::PublicKey::from_bytes(compact)?, x_wing))
    }

    fn new(compact: compact::PublicKey, x_wing: x_wing::EncapsulationKey) -> Self {
        let mut bytes = [compact.as_bytes(), &x_wing.to_bytes()].concat().into_boxed_slice();
        // Declassified: the public key.
        declassify(&mut bytes);
        Self { hash: sha3(&[&bytes]), bytes, compact, x_wing: Box::new(x_wing) }
    }

    /// The encoding.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// `H(pk)`, which identifies the key.
    pub fn fingerprint(&self) -> [u8; 32] {
        self.hash
    }

    /// The compact half, which holds the LWE instance. Alone it lacks X-Wing's protection.
    pub fn compact(&self) -> &compact::PublicKey {
        &self.compact
    }

    /// The same key with A kept expanded, as in [`compact::PublicKey::prepared`].
    #[must_use]
    pub fn prepared(self) -> Self {
        Self { compact: self.compact.prepared(), ..self }
    }

    /// Encapsulates with the given randomness: μ, then X-Wing's 64 bytes.
    /// **For test vectors**: whoever knows `coins` knows the shared key.
    pub fn encapsulate_deterministic(
        &self,
        coins: &[u8; 96],
        engine: Engine,
    ) -> (Ciphertext, SharedKey) {
        scrubbed(|| {
            let message = &coins.as_chunks().0[0];
            let x_wing_coins = &coins[32..].as_chunks().0[0];
            let (first, compact_key) = self.compact.encrypt(message, engine);
            let (second, x_wing_key) = self.x_wing.encapsulate_deterministic(x_wing_coins.into());
            let mut words = Buffer::zeroed(CIPHERTEXT_BYTES / 2);
            words[..COMPACT_WORDS].copy_from_slice(&first);
            words.bytes_mut()[compact::CIPHERTEXT_BYTES..].copy_from_slice(&second);
            let ciphertext = Ciphertext::publish(words);
            let key = self.combine(&compact_key, &x_wing_key, &ciphertext);
            (ciphertext, key)
        })
    }

    fn combine(&self, compact: &SharedKey, x_wing: &[u8], ciphertext: &Ciphertext) -> SharedKey {
        let label = b"hyperfrog/hybrid/key";
        SharedKey::new(sha3(&[
            label,
            compact.as_bytes(),
            x_wing,
            ciphertext.as_bytes(),
            &self.hash,
        ]))
    }
}

impl SecretKey {
    /// Derives a key from a seed. **For test vectors**, unless the seed is secret and random.
    ///
    /// # Errors
    ///
    /// [`Error::FormalMinerRequired`] for the practical miner, and those of [`Miner::mine`].
    pub fn generate_deterministic(
        seed: &[u8; 32],
        miner: &Miner,
        engine: Engine,
    ) -> Result<(Self, Mining), Error> {
        scrubbed(|| {
            let (compact, mining) = compact::SecretKey::mine(&compact_seed(seed), miner, engine)?;
            Ok((Self::new(seed, compact), mining))
        })
    }

    /// Decodes a key and expands both halves. Any 96 bytes are a key.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] if `bytes` has another size.
    pub fn from_bytes(bytes: &[u8], engine: Engine) -> Result<Self, Error> {
        check_length("a hybrid-suite secret key", SECRET_KEY_BYTES, bytes)?;
        let seed = &bytes.as_chunks().0[0];
        let numbers = &bytes[32..];
        Ok(scrubbed(|| {
            Self::new(seed, compact::SecretKey::open(&compact_seed(seed), numbers, engine))
        }))
    }

    /// The halves are derived apart, so that neither reveals the other.
    fn new(seed: &[u8; 32], compact: compact::SecretKey) -> Self {
        let bytes = Buffer::concat(&[seed, compact.attempt_numbers()]);
        let x_wing_seed: [u8; 32] = Xof::new(&[b"hyperfrog/hybrid/x-wing", &bytes]).array();
        let x_wing = Box::new(x_wing::DecapsulationKey::from(x_wing_seed));
        let public =
            PublicKey::new(compact.public_key().clone(), x_wing.encapsulation_key().clone());
        Self { bytes, compact, x_wing, public }
    }

    /// The encoding, which is the secret itself.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(self.bytes.to_vec())
    }

    /// The sixteen secret shapes of the compact half.
    pub fn shapes(&self) -> &[Shape] {
        self.compact.shapes()
    }

    /// The same key with A kept expanded, as in [`compact::PublicKey::prepared`].
    #[must_use]
    pub fn prepared(self) -> Self {
        let compact = self.compact.prepared();
        let public = PublicKey { compact: compact.public_key().clone(), ..self.public };
        Self { compact, public, ..self }
    }

    /// Recovers the shared key. An invalid ciphertext gives an unrelated key, in the same time.
    pub fn decapsulate(&self, ciphertext: &Ciphertext, engine: Engine) -> SharedKey {
        scrubbed(|| {
            let (first, second) = ciphertext.0.split_at(COMPACT_WORDS);
            let second = &bytemuck::cast_slice::<_, u8>(second).as_chunks().0[0];
            let compact_key = self.compact.decrypt(first, engine);
            let x_wing_key = self.x_wing.decapsulate(second.into());
            self.public.combine(&compact_key, &x_wing_key, ciphertext)
        })
    }

    /// The decoding noise of the compact half.
    ///
    /// **A diagnostic that reveals that half**: never show it for a key in real use.
    pub fn decoding_noise(&self, ciphertext: &Ciphertext, engine: Engine) -> Zeroizing<Vec<i16>> {
        scrubbed(|| self.compact.noise(&ciphertext.0[..COMPACT_WORDS], engine))
    }
}

fn compact_seed(seed: &[u8; 32]) -> [u8; 32] {
    Xof::new(&[b"hyperfrog/hybrid/compact", seed]).array()
}
