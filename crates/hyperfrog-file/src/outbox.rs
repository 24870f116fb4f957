//! Writing in large chunks, on a second thread where the engine allows one.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use hyperfrog::Engine;

use crate::Error;

/// Bytes handled at a time: a multiple of every block size, and small enough to stay in cache.
pub(crate) const CHUNK_BYTES: usize = 256 * 1024;
/// The most chunks between the two threads.
const CHUNKS_IN_FLIGHT: usize = 8;

/// A buffer that may hold plaintext. Wiped on drop.
pub(crate) struct Chunk {
    pub(crate) bytes: Box<[u8]>,
    pub(crate) filled: usize,
}

impl Chunk {
    pub(crate) fn new() -> Self {
        Self { bytes: vec![0; CHUNK_BYTES].into(), filled: 0 }
    }

    /// The bytes in use.
    pub(crate) fn contents(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        self.bytes.fill(0);
        zeroize::optimization_barrier(&*self.bytes);
    }
}

/// Collects output. When writing fails, its methods fail too, and [`with_outbox`] has the cause.
pub(crate) struct Outbox<'a> {
    chunk: Chunk,
    /// Trades a filled chunk for one to fill.
    exchange: &'a mut dyn FnMut(&mut Chunk) -> Option<()>,
}

impl Outbox<'_> {
    /// The unused part of the current chunk. Never empty.
    pub(crate) fn spare(&mut self) -> &mut [u8] {
        &mut self.chunk.bytes[self.chunk.filled..]
    }

    /// Queues the first `count` spare bytes for writing.
    pub(crate) fn commit(&mut self, count: usize) -> io::Result<()> {
        self.chunk.filled += count;
        if self.chunk.filled == CHUNK_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        let sent = (self.exchange)(&mut self.chunk);
        self.chunk.filled = 0;
        sent.ok_or_else(|| io::Error::other("the output has failed"))
    }
}

/// Runs `produce`, and writes all that it commits to `output`, also when it then fails.
pub(crate) fn with_outbox<T>(
    output: impl Write + Send,
    engine: Engine,
    produce: impl FnOnce(&mut Outbox<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let destination = Mutex::new((output, Ok(())));
    let write = |chunk: &Chunk| {
        let (output, status) = &mut *destination.lock().unwrap_or_else(PoisonError::into_inner);
        if status.is_ok() {
            *status = output.write_all(chunk.contents());
        }
        status.as_ref().ok().copied()
    };
    let produced = thread::scope(|scope| {
        let mut may_spawn = engine.threads() > 1;
        let mut writer: Option<(Sender<Chunk>, Receiver<Chunk>)> = None;
        let mut exchange = |chunk: &mut Chunk| {
            // A thread pays off only for output of more than one chunk.
            if chunk.filled == CHUNK_BYTES && std::mem::take(&mut may_spawn) {
                writer = spawn_writer(scope, &write);
            }
            match &writer {
                Some((full, empty)) => full.send(std::mem::replace(chunk, empty.recv().ok()?)).ok(),
                None => write(chunk),
            }
        };
        let mut outbox = Outbox { chunk: Chunk::new(), exchange: &mut exchange };
        let produced = produce(&mut outbox);
        // A failure here is in `destination`.
        let _ = outbox.flush();
        produced
    });
    let (mut output, status) = destination.into_inner().unwrap_or_else(PoisonError::into_inner);
    status.and_then(|()| output.flush()).map_err(Error::Write)?;
    produced
}

/// Starts a thread that writes the chunks it is sent and returns them, until a write fails.
fn spawn_writer<'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    write: &'scope (impl Fn(&Chunk) -> Option<()> + Sync),
) -> Option<(Sender<Chunk>, Receiver<Chunk>)> {
    let ((full, to_write), (written, empty)) = (channel::<Chunk>(), channel());
    for _ in 0..CHUNKS_IN_FLIGHT {
        written.send(Chunk::new()).ok()?;
    }
    let drain = move || {
        for chunk in to_write.iter().take_while(|chunk| write(chunk).is_some()) {
            // The producer may have finished while chunks are still queued.
            let _ = written.send(chunk);
        }
    };
    thread::Builder::new().spawn_scoped(scope, drain).ok()?;
    Some((full, empty))
}
