//! Which instructions and how many threads do the work.

use std::fmt;
use std::num::NonZero;
use std::sync::OnceLock;
use std::thread;

use fearless_simd::Level;

use crate::Error;

/// An instruction set for the kernels. All back ends give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// What the compilation target guarantees, such as SSE2 on x86-64, without shuffles by secrets.
    Portable,
    /// AVX2, detected at run time.
    Avx2,
    /// AVX-512 with VAES, as of Ice Lake and Zen 4, detected at run time.
    Avx512,
    /// NEON with its table lookup, on 64-bit ARM.
    Neon,
}

impl Backend {
    /// The back ends that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        Self::runnable().map(|(backend, _)| backend).collect()
    }

    fn runnable() -> impl DoubleEndedIterator<Item = (Self, Level)> {
        let slowest_first = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];
        slowest_first.into_iter().filter_map(|backend| Some((backend, backend.level()?)))
    }

    fn level(self) -> Option<Level> {
        match self {
            Self::Portable => Some(Level::baseline()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Level::new().as_avx2().map(Level::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => Level::new().as_avx512().map(Level::Avx512),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Level::Neon),
            _ => None,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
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
        let (backend, level) = Backend::runnable().next_back().expect("portable runs anywhere");
        Self { backend, level, threads: 0 }
    }
}

impl Engine {
    /// The most threads that an engine uses.
    pub const MAX_THREADS: usize = 1024;

    /// Forces a back end, if this processor can run it.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBackend`] if it is not among [`Backend::available`].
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

    /// For kernels that load a value only to mask it by a secret. AVX-512 would do both in one
    /// masked load, and no processor promises that such a load touches the cache alike.
    pub(crate) fn level_without_masked_loads(self) -> Level {
        match self.backend {
            Backend::Avx512 => Backend::Avx2.level().expect("AVX-512 includes AVX2"),
            _ => self.level,
        }
    }
}

fn all_cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get))
}
