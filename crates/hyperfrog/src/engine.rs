//! Which instructions and how many threads do the work.

use std::fmt;
use std::num::NonZero;
use std::sync::{Mutex, OnceLock, PoisonError, mpsc};
use std::thread;

use fearless_simd::Level;

use crate::Error;
use crate::secret::scrubbed;

/// An instruction set for the kernels. All back ends give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// What the compilation target guarantees: SSE2 on x86-64, NEON on 64-bit ARM, or scalar code.
    Portable,
    /// AVX2, detected at run time.
    Avx2,
}

impl Backend {
    /// The back ends that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        let all = [Self::Portable, Self::Avx2];
        all.into_iter().filter(|backend| backend.level().is_some()).collect()
    }

    fn level(self) -> Option<Level> {
        match self {
            Self::Portable => Some(Level::baseline()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Level::new().as_avx2().map(Level::Avx2),
            #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
            Self::Avx2 => None,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
        })
    }
}

/// A back end and a thread count. Neither changes any result.
///
/// The default is the fastest back end on all cores.
///
/// ```
/// use hyperfrog::{Backend, Engine};
///
/// let engine = Engine::default().with_threads(1).with_backend(Backend::Portable)?;
/// assert_eq!((engine.backend(), engine.threads()), (Backend::Portable, 1));
/// # Ok::<(), hyperfrog::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    backend: Backend,
    level: Level,
    /// Zero stands for all cores, which take a moment to count.
    threads: usize,
}

impl Default for Engine {
    fn default() -> Self {
        let portable = Self { backend: Backend::Portable, level: Level::baseline(), threads: 0 };
        portable.with_backend(Backend::Avx2).unwrap_or(portable)
    }
}

impl Engine {
    /// The most threads that an engine uses.
    pub const MAX_THREADS: usize = 1024;

    /// Forces a back end, if this processor can run it.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        let level = backend.level().ok_or(Error::UnsupportedBackend(backend))?;
        Ok(Self { backend, level, ..self })
    }

    /// Uses up to `threads` threads, the caller's included. Zero means one for each core.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.min(Self::MAX_THREADS), ..self }
    }

    /// The back end in use.
    pub fn backend(self) -> Backend {
        self.backend
    }

    /// The most threads in use, at least 1.
    pub fn threads(self) -> usize {
        if self.threads == 0 { all_cores().min(Self::MAX_THREADS) } else { self.threads }
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }

    /// Runs `work` on every task, starting the tasks in order.
    pub(crate) fn for_each<T: Send>(
        self,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T) + Sync,
    ) {
        let threads = self.threads().min(tasks.size_hint().1.unwrap_or(usize::MAX));
        if threads <= 1 {
            return tasks.for_each(work);
        }
        let queue = Mutex::new(tasks);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(&work);
        thread::scope(|scope| {
            let (unstarted, all_started) = mpsc::channel::<()>();
            for unstarted in std::iter::repeat_n(unstarted, threads - 1) {
                let help = move || {
                    drop(unstarted);
                    scrubbed(drain);
                };
                // When the system refuses a thread, the others take its share.
                if thread::Builder::new().spawn_scoped(scope, help).is_err() {
                    break;
                }
            }
            // Linux may queue a new thread behind this one for milliseconds, with other cores
            // idle. Sleeping lets it start, and waking then moves this one to an idle core.
            let _ = all_started.recv();
            drain();
        });
    }
}

fn all_cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get))
}
