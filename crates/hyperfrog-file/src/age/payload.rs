//! The payload of an age file: chunks of 64 KiB, sealed and opened on all cores.
//!
//! In both directions a job is laid out as the file has it: each chunk, then room for its tag.

use std::io::{Read, Write};

use hyperfrog::Engine;

use super::chunk::{CHUNK_BYTES, ChunkCipher, Position, TAG_BYTES};
use crate::Error;
use crate::buffer::{BATCH_BYTES, Buffer};
use crate::format::read_some;
use crate::pipeline::{self, Next};

const CHUNKS_PER_JOB: usize = BATCH_BYTES / CHUNK_BYTES;
const SEALED_BYTES: usize = CHUNK_BYTES + TAG_BYTES;

#[derive(Default)]
struct Job {
    bytes: Buffer,
    /// The index of its first chunk.
    first: u64,
    /// Whether the input ends with it.
    ends_input: bool,
    /// When opening: the chunks at its start that have verified.
    verified: usize,
    /// When opening: whether the last of those was sealed as the file's last.
    has_last_chunk: bool,
}

/// Cuts a stream into jobs of whole chunks, and never waits for input while it has one.
struct Cutter<R> {
    input: R,
    /// The size of a chunk in this stream.
    chunk_bytes: usize,
    /// The bytes that must follow a chunk before it counts as whole.
    lookahead: usize,
    /// What was read beyond the last job.
    carried: Buffer,
    chunks: u64,
}

impl<R: Read> Cutter<R> {
    fn new(input: R, chunk_bytes: usize, lookahead: usize) -> Self {
        Self { input, chunk_bytes, lookahead, carried: Buffer::default(), chunks: 0 }
    }

    fn fill(&mut self, job: &mut Job) -> Result<Next, Error> {
        job.bytes.set_len(CHUNKS_PER_JOB * self.chunk_bytes + self.lookahead);
        let mut filled = self.carried.len();
        job.bytes[..filled].copy_from_slice(&self.carried);
        job.first = self.chunks;
        job.ends_input = false;
        while filled < self.chunk_bytes + self.lookahead {
            match read_some(&mut self.input, &mut job.bytes[filled..])? {
                0 => {
                    job.bytes.set_len(filled);
                    job.ends_input = true;
                    return Ok(Next::End);
                }
                count => filled += count,
            }
        }
        let chunks = (filled - self.lookahead) / self.chunk_bytes;
        let whole = chunks * self.chunk_bytes;
        self.carried.set_len(filled - whole);
        self.carried.copy_from_slice(&job.bytes[whole..filled]);
        self.chunks += chunks as u64;
        job.bytes.set_len(whole);
        Ok(Next::More)
    }
}

/// Encrypts all of `input`.
pub fn seal(
    cipher: &ChunkCipher,
    input: impl Read,
    mut output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    // The last chunk is sealed differently and may be full, so a chunk waits for one more byte.
    let mut cutter = Cutter::new(input, CHUNK_BYTES, 1);
    let write = |job: &Job| {
        output.write_all(&job.bytes).and_then(|()| output.flush()).map_err(Error::Write)
    };
    pipeline::run(engine, |job| cutter.fill(job), |job| seal_job(cipher, job), write)
}

fn seal_job(cipher: &ChunkCipher, job: &mut Job) {
    let length = job.bytes.len();
    // An empty file has one empty chunk.
    let chunks = length.div_ceil(CHUNK_BYTES).max(1);
    job.bytes.set_len(length + chunks * TAG_BYTES);
    // From the end, because each chunk moves up by the tags before it.
    for chunk in (0..chunks).rev() {
        let plaintext = chunk * CHUNK_BYTES..length.min((chunk + 1) * CHUNK_BYTES);
        let size = plaintext.len();
        job.bytes.copy_within(plaintext, chunk * SEALED_BYTES);
        let (text, rest) = job.bytes[chunk * SEALED_BYTES..].split_at_mut(size);
        // The job that ends the input has one chunk.
        let position = Position { index: job.first + chunk as u64, is_last: job.ends_input };
        rest[..TAG_BYTES].copy_from_slice(&cipher.seal(position, text));
    }
}

/// Decrypts all of `input`. A chunk is written once it and every chunk before it have verified.
pub fn open(
    cipher: &ChunkCipher,
    input: impl Read,
    mut output: impl Write + Send,
    engine: Engine,
) -> Result<(), Error> {
    let mut cutter = Cutter::new(input, SEALED_BYTES, 0);
    let mut is_complete = false;
    let write = |job: &Job| release(job, &mut is_complete, &mut output);
    pipeline::run(engine, |job| cutter.fill(job), |job| open_job(cipher, job), write)
}

/// Opens chunks until one fails or is the file's last.
fn open_job(cipher: &ChunkCipher, job: &mut Job) {
    job.verified = 0;
    job.has_last_chunk = false;
    for (sealed, index) in job.bytes.chunks_mut(SEALED_BYTES).zip(job.first..) {
        let Some((text, tag)) = sealed.split_last_chunk_mut() else { return };
        // Only its tag tells whether a full chunk is the last, and only a first chunk may be empty.
        if text.len() == CHUNK_BYTES && cipher.open(Position { index, is_last: false }, text, tag) {
            job.verified += 1;
            continue;
        }
        if (index == 0 || !text.is_empty())
            && cipher.open(Position { index, is_last: true }, text, tag)
        {
            job.verified += 1;
            job.has_last_chunk = true;
        }
        return;
    }
}

/// Writes a job's verified chunks, and fails if the file is wrong after them.
fn release(job: &Job, is_complete: &mut bool, output: &mut impl Write) -> Result<(), Error> {
    let mut chunks = job.bytes.chunks(SEALED_BYTES);
    if !*is_complete {
        for sealed in chunks.by_ref().take(job.verified) {
            output.write_all(&sealed[..sealed.len() - TAG_BYTES]).map_err(Error::Write)?;
        }
        output.flush().map_err(Error::Write)?;
        *is_complete = job.has_last_chunk;
    }
    match chunks.next() {
        Some(_) if *is_complete => Err(Error::TrailingBytes),
        Some(_) => Err(Error::Authentication("the file is damaged or truncated")),
        None if job.ends_input && !*is_complete => Err(Error::Truncated("payload")),
        None => Ok(()),
    }
}
