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
mod gcm;
mod header;

use std::io::{self, Read, Seek, SeekFrom, Write};

use hyperfrog::{Engine, paper};

pub use self::header::Header;
use self::header::SEAL_BYTES;
use crate::Error;
use crate::buffer::{BATCH_BYTES, Buffer};
use crate::format::read_up_to;
use crate::pipeline::{self, Next};
use crate::primitives::{random, scrubbed};

/// The most that one GCM message can hold: 32 bytes short of 64 GiB.
pub const MAX_PAYLOAD_BYTES: u64 = (1 << 36) - 32;

/// Encrypts all of `input`, in the format that `key` belongs to.
///
/// # Errors
///
/// If a stream fails, or if the input is longer than [`MAX_PAYLOAD_BYTES`].
pub fn encrypt(
    key: &paper::PublicKey,
    input: impl Read,
    output: impl Write + Seek + Send,
    engine: Engine,
) -> Result<(), Error> {
    scrubbed(|| encrypt_deterministic(key, &random()?, &random()?, input, output, engine))
}

/// Encrypts under a given KEM message μ and GCM nonce.
/// **For test vectors**: whoever knows μ can read the file.
///
/// # Errors
///
/// As for [`encrypt`].
pub fn encrypt_deterministic(
    key: &paper::PublicKey,
    message: &[u8; 32],
    nonce: &[u8; 12],
    mut input: impl Read,
    mut output: impl Write + Seek + Send,
    engine: Engine,
) -> Result<(), Error> {
    let (ciphertext, shared) = key.encapsulate_deterministic(message, engine);
    let recipient = key.has_commitment().then(|| key.fingerprint());
    let mut header = Header { nonce: *nonce, recipient, ciphertext, payload_len: 0, tag: [0; 16] };
    header.write(&mut output).map_err(Error::Write)?;

    scrubbed(|| {
        let (mut keystream, mut authenticator) = header.cipher(&shared);
        // GCM is one message, and costs less than writing it. So it is done while reading.
        let read = |batch: &mut Buffer| {
            batch.set_len(BATCH_BYTES);
            let length = read_up_to(&mut input, batch)?;
            batch.set_len(length);
            header.payload_len += length as u64;
            if header.payload_len > MAX_PAYLOAD_BYTES {
                return Err(Error::TooLarge);
            }
            keystream.apply(batch);
            authenticator.update(batch);
            Ok(if length < BATCH_BYTES { Next::End } else { Next::More })
        };
        let write = |batch: &Buffer| output.write_all(batch).map_err(Error::Write);
        pipeline::run(engine, read, |_| (), write)?;
        header.tag = header.tag_for(&authenticator);
        seal(&header, &mut output).map_err(Error::Write)
    })
}

/// Goes back over the payload to fill in its length and tag.
fn seal(header: &Header, output: &mut (impl Write + Seek)) -> io::Result<()> {
    let length = header.payload_len as i64;
    output.seek(SeekFrom::Current(-length - SEAL_BYTES as i64))?;
    header.write_seal(output)?;
    output.seek(SeekFrom::Current(length))?;
    output.flush()
}
