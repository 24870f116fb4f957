//! Sharing independent pieces of work, such as recipients, among the cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};
use std::thread;

use hyperfrog::Engine;

/// Each thread needs up to a megabyte for a KEM.
const MAX_THREADS: usize = 16;

/// The result of `work` for every item, in order. `work` gets the engine that it should use.
pub(crate) fn map<T: Sync, R: Send + Sync>(
    engine: Engine,
    items: &[T],
    work: impl Fn(&T, Engine) -> R + Sync,
) -> Vec<R> {
    let results: Vec<OnceLock<R>> = items.iter().map(|_| OnceLock::new()).collect();
    for_each(engine, items.len(), &|index, engine| {
        results[index].get_or_init(|| work(&items[index], engine));
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// The first result of `work` that is `Some`. Items well after it are not started.
pub(crate) fn find_map<T: Sync, R: Send + Sync>(
    engine: Engine,
    items: &[T],
    work: impl Fn(&T, Engine) -> Option<R> + Sync,
) -> Option<R> {
    let found = OnceLock::new();
    let results = map(engine, items, |item, engine| {
        let result = if found.get().is_none() { work(item, engine) } else { None };
        result.inspect(|_| found.set(()).unwrap_or_default())
    });
    results.into_iter().flatten().next()
}

fn for_each(engine: Engine, count: usize, work: &(dyn Fn(usize, Engine) + Sync)) {
    if count <= 1 {
        return (0..count).for_each(|index| work(index, engine));
    }
    let next = AtomicUsize::new(0);
    let drain = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in indices.take_while(|&index| index < count) {
            work(index, engine.with_threads(1));
        }
    };
    thread::scope(|scope| {
        let (unstarted, all_started) = mpsc::channel::<()>();
        let helpers = engine.threads().min(count).min(MAX_THREADS) - 1;
        for unstarted in std::iter::repeat_n(unstarted, helpers) {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                drop(unstarted);
                drain();
            });
        }
        // Linux may queue a new thread behind this one for milliseconds, unless this one sleeps.
        let _ = all_started.recv();
        drain();
    });
}
