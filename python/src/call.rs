//! Long work that Ctrl-C can stop.
//!
//! Python handles a signal only when its main thread asks. So the work runs on a thread of its own,
//! while the calling thread waits without the GIL and asks now and then. The caller also runs all
//! Python code that the work needs, such as a file object's `read`, where Ctrl-C reaches it too.
//! No thread is kept between calls, which makes `fork` safe.

use std::ffi::CString;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use hyperfrog_fs::Files;
use pyo3::prelude::*;

use crate::errors::HyperFrogWarning;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// How long stopped work gets to clean up. Work that is stuck in a password hash or on a pipe is
/// then left to end by itself, and its stop flag keeps it from replacing any file.
const GRACE: Duration = Duration::from_millis(500);
/// Bounds the memory that waits for a slow file object.
const QUEUED_ERRANDS: usize = 8;
/// A warning blames the line that called the Python half.
const WARNING_LEVEL: i32 = 2;

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The work's line to the thread that waits for it.
#[derive(Clone)]
pub struct Caller {
    errands: SyncSender<Errand>,
    /// Set when the caller has given up.
    pub stop: Arc<AtomicBool>,
}

impl Caller {
    /// Has the caller run `errand`, after those sent before. If it raises, so does the whole call.
    pub fn send(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static,
    ) -> io::Result<()> {
        self.errands.send(Box::new(errand)).map_err(|_| given_up())
    }

    /// The same, and waits for the answer.
    pub fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        let (reply, answer) = mpsc::sync_channel(1);
        self.send(move |py| question(py).map(|value| drop(reply.send(value))))?;
        answer.recv().map_err(|_| given_up())
    }

    /// Issues a Python warning, unless nobody listens any more.
    pub fn warn(&self, message: String) {
        let _ = self.send(move |py| {
            let category = py.get_type::<HyperFrogWarning>();
            PyErr::warn(py, &category, &CString::new(message)?, WARNING_LEVEL)
        });
    }

    /// File access that stops with this call, and warns through it.
    pub fn files(&self) -> Files {
        let caller = self.clone();
        Files::new(move |warning| caller.warn(warning.to_string()))
            .with_stop_flag(self.stop.clone())
    }
}

fn given_up() -> io::Error {
    io::Error::other("interrupted")
}

/// Runs `work` without the GIL. Its result must not hold on to the [`Caller`].
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (errands, inbox) = mpsc::sync_channel(QUEUED_ERRANDS);
    let stop = Arc::new(AtomicBool::new(false));
    let caller = Caller { errands, stop: stop.clone() };
    let worker = thread::Builder::new().spawn(move || work(&caller))?;

    if let Err(error) = serve(py, inbox, &stop) {
        py.detach(|| {
            let start = Instant::now();
            while !worker.is_finished() && start.elapsed() < GRACE {
                thread::sleep(Duration::from_millis(1));
            }
        });
        return Err(error);
    }
    py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs errands and signal handlers until the work ends, or until one raises, which sets `stop`.
fn serve(py: Python<'_>, mut inbox: Receiver<Errand>, stop: &AtomicBool) -> PyResult<()> {
    loop {
        let inbox = &mut inbox;
        let outcome = match py.detach(move || inbox.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(errand) => errand(py),
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        outcome.and_then(|()| py.check_signals()).inspect_err(|_| {
            stop.store(true, Ordering::SeqCst);
        })?;
    }
}
