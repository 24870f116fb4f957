//! Writing an HFCT file.

use std::io::{self, Read, Seek, SeekFrom, Write};

use hyperfrog::{Engine, paper};

use super::header::{Header, SEAL_BYTES};
use super::payload;
use crate::Error;
use crate::primitives::{random, scrubbed};

/// Encrypts all of `input`, in the format that `key` belongs to.
///
/// # Errors
///
/// If a stream fails, or if the input is longer than [`MAX_PAYLOAD_BYTES`](super::MAX_PAYLOAD_BYTES).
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
        let gcm = header.cipher(&shared);
        let (length, digest) = payload::encrypt(&gcm, &mut input, &mut output, engine)?;
        header.payload_len = length;
        header.tag = header.tag_for(&gcm, &digest);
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
