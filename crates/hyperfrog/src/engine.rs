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
    /// AVX-512 as of Ice Lake for ChaCha20, and AVX2 for the other kernels.
    Avx512,
}

impl Backend {
    /// The back ends that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        Self::runnable().map(|(backend, _)| backend).collect()
    }

    fn runnable() -> impl DoubleEndedIterator<Item = (Self, Levels)> {
        let slowest_first = [Self::Portable, Self::Avx2, Self::Avx512];
        slowest_first.into_iter().filter_map(|backend| Some((backend, backend.levels()?)))
    }

    fn levels(self) -> Option<Levels> {
        match self {
            Self::Portable => Some(Levels::all(Level::baseline())),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Some(Levels::all(Level::Avx2(Level::new().as_avx2()?))),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => Some(Levels {
                chacha: Level::Avx512(Level::new().as_avx512()?),
                ..Self::Avx2.levels()?
            }),
            #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
            Self::Avx2 | Self::Avx512 => None,
        }
    }
}

/// The instructions of each kernel. Valgrind cannot run AVX-512, so only ChaCha20 gets it: that
/// gains the most, and has no comparison that a compiler could turn into a branch.
#[derive(Clone, Copy, Debug)]
struct Levels {
    chacha: Level,
    others: Level,
}

impl Levels {
    fn all(level: Level) -> Self {
        Self { chacha: level, others: level }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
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
    levels: Levels,
    /// Zero stands for all cores, which take a moment to count.
    threads: usize,
}

impl Default for Engine {
    fn default() -> Self {
        let (backend, levels) = Backend::runnable().next_back().expect("portable runs anywhere");
        Self { backend, levels, threads: 0 }
    }
}

impl Engine {
    /// The most threads that an engine uses.
    pub const MAX_THREADS: usize = 1024;

    /// Forces a back end, if this processor can run it.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        let levels = backend.levels().ok_or(Error::UnsupportedBackend(backend))?;
        Ok(Self { backend, levels, ..self })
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
        self.levels.others
    }

    pub(crate) fn chacha_level(self) -> Level {
        self.levels.chacha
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
