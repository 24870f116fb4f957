//! HFCT, the paper suite's encrypted file: a KEM ciphertext and one AES-256-GCM message.
//!
//! The payload's length and tag come before it, so encryption seeks in its output, and nothing
//! can be verified until the last byte is read.
//!
//! ```
//! use std::io::Cursor;
//!
//! use hyperfrog::{Engine, Miner, paper};
//! use hyperfrog_file::hfct;
//!
//! let engine = Engine::default();
//! let (key, _) = paper::SecretKey::generate(&Miner::formal(), engine)?;
//! let mut file = Cursor::new(Vec::new());
//! hfct::encrypt(key.public_key(), &b"ribbit"[..], &mut file, engine)?;
//!
//! file.set_position(0);
//! let mut plaintext = Vec::new();
//! hfct::Header::read(&mut file)?.decrypt(&[key], file, &mut plaintext, engine)?;
//! assert_eq!(plaintext, b"ribbit");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decrypt;
mod encrypt;
mod gcm;
mod header;
mod payload;

pub use self::encrypt::{encrypt, encrypt_deterministic};
pub use self::header::Header;
pub use self::payload::MAX_PAYLOAD_BYTES;
