//! Converting a stream on a second thread while the first both reads and writes.
//!
//! This suits a conversion that costs more than all the I/O, as age's encryption does. For a
//! cheaper one, [`outbox`](crate::outbox) balances two threads better.

use std::io::{self, Read, Write};
use std::sync::mpsc::channel;
use std::sync::{Mutex, PoisonError};
use std::thread;

use hyperfrog::Engine;

use crate::Error;
use crate::format::read_up_to;
use crate::outbox::{CHUNK_BYTES, Chunk};
use crate::primitives::scrubbed;

/// The most jobs between the two threads.
const JOBS_IN_FLIGHT: usize = 4;

/// A piece of input, and what it was converted to.
struct Job {
    input: Chunk,
    output: Vec<u8>,
}

impl Job {
    fn new() -> Self {
        Self { input: Chunk::new(), output: Vec::new() }
    }

    /// Takes the next piece, and says whether another may follow.
    fn read(&mut self, input: &mut impl Read) -> Result<bool, Error> {
        self.input.filled = read_up_to(input, &mut self.input.bytes)?;
        Ok(self.input.filled == CHUNK_BYTES)
    }
}

/// Passes each piece of `input` to `convert` with an empty buffer, and writes what that then holds.
/// The buffer is not wiped.
pub(crate) fn relay(
    mut input: impl Read,
    mut output: impl Write,
    engine: Engine,
    convert: impl FnMut(&[u8], &mut Vec<u8>) -> io::Result<()> + Send,
) -> Result<(), Error> {
    let convert = Mutex::new(convert);
    let run = |mut job: Job| {
        job.output.clear();
        let mut convert = convert.lock().unwrap_or_else(PoisonError::into_inner);
        convert(job.input.contents(), &mut job.output).map(|()| job)
    };
    let mut write = |converted: io::Result<Job>| {
        converted.and_then(|job| output.write_all(&job.output).map(|()| job)).map_err(Error::Write)
    };
    thread::scope(|scope| {
        let ((submit, submitted), (finish, finished)) = (channel(), channel());
        let help = move || scrubbed(|| submitted.iter().try_for_each(|job| finish.send(run(job))));
        let (mut job, mut sent) = (Job::new(), 0);
        let mut more = job.read(&mut input)?;
        // A thread pays off only for input of more than one piece.
        if more && engine.threads() > 1 && thread::Builder::new().spawn_scoped(scope, help).is_ok()
        {
            // The helper stops early only by a panic, which the scope passes on.
            let next = || finished.recv().unwrap_or_else(|error| Err(io::Error::other(error)));
            while submit.send(job).is_ok() && more {
                sent += 1;
                job = if sent < JOBS_IN_FLIGHT { Job::new() } else { write(next())? };
                more = job.read(&mut input)?;
            }
            drop(submit);
            return finished.iter().try_for_each(|converted| write(converted).map(drop));
        }
        while more {
            job = write(run(job))?;
            more = job.read(&mut input)?;
        }
        write(run(job)).map(drop)
    })
}
