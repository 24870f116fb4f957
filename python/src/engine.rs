//! The one setting that all calls share.

use std::sync::atomic::{AtomicUsize, Ordering};

use hyperfrog::Engine;
use pyo3::prelude::*;

/// Zero stands for all cores.
static THREADS: AtomicUsize = AtomicUsize::new(0);

pub fn engine() -> Engine {
    Engine::default().with_threads(THREADS.load(Ordering::Relaxed))
}

#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}
