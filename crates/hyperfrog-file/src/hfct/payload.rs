//! The payload of an HFCT file on its way through the pipeline.

use std::io::{Read, Write};

use hyperfrog::Engine;

use super::gcm::{Digest, Gcm};
use crate::Error;
use crate::buffer::{BATCH_BYTES, Buffer};
use crate::format::{read_part, read_up_to};
use crate::pipeline::{self, Next};

/// The most that one GCM message can hold: 32 bytes short of 64 GiB.
pub const MAX_PAYLOAD_BYTES: u64 = (1 << 36) - 32;

/// A batch of the payload.
#[derive(Default)]
pub(super) struct Job {
    pub(super) bytes: Buffer,
    offset: u64,
    /// Of its ciphertext, once it has been converted. Boxed, so that moving a job leaves no copy.
    pub(super) digest: Box<Digest>,
}

/// Encrypts all of `input`, and returns its length and its ciphertext's digest.
pub(super) fn encrypt(
    gcm: &Gcm,
    input: &mut dyn Read,
    output: &mut (dyn Write + Send),
    engine: Engine,
) -> Result<(u64, Digest), Error> {
    let mut length = 0;
    let read = |job: &mut Job| {
        job.bytes.set_len(BATCH_BYTES);
        let count = read_up_to(input, &mut job.bytes)?;
        job.bytes.set_len(count);
        job.offset = length;
        length += count as u64;
        if length > MAX_PAYLOAD_BYTES {
            return Err(Error::TooLarge);
        }
        Ok(if count < BATCH_BYTES { Next::End } else { Next::More })
    };
    let convert = |job: &mut Job| {
        gcm.apply_keystream(job.offset, &mut job.bytes);
        *job.digest = gcm.digest(&job.bytes);
    };
    let mut whole = Digest::default();
    let write = |job: &Job| {
        gcm.append(&mut whole, &job.digest);
        output.write_all(&job.bytes).map_err(Error::Write)
    };
    pipeline::run(engine, read, convert, write)?;
    Ok((length, whole))
}

/// What a pass over the ciphertext does besides hashing it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    HashOnly,
    Decrypt,
}

/// Hands each batch of a payload of `length` bytes to `take`, in order, and returns the digest of
/// all. There is at least one batch.
pub(super) fn read(
    gcm: &Gcm,
    pass: Pass,
    length: u64,
    input: &mut dyn Read,
    take: &mut (dyn FnMut(&Job) -> Result<(), Error> + Send),
    engine: Engine,
) -> Result<Digest, Error> {
    let mut offset = 0;
    let read = |job: &mut Job| {
        job.bytes.set_len((length - offset).min(BATCH_BYTES as u64) as usize);
        read_part(input, &mut job.bytes, "payload")?;
        job.offset = offset;
        offset += job.bytes.len() as u64;
        Ok(if offset < length { Next::More } else { Next::End })
    };
    let convert = |job: &mut Job| {
        *job.digest = gcm.digest(&job.bytes);
        if pass == Pass::Decrypt {
            gcm.apply_keystream(job.offset, &mut job.bytes);
        }
    };
    let mut whole = Digest::default();
    let write = |job: &Job| {
        gcm.append(&mut whole, &job.digest);
        take(job)
    };
    pipeline::run(engine, read, convert, write)?;
    Ok(whole)
}
