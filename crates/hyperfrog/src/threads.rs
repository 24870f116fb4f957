//! Sharing tasks among an engine's threads. The schemes say what to do, and this says when.

use std::sync::{Mutex, OnceLock, PoisonError, mpsc};
use std::thread;

use crate::Engine;
use crate::secret::{on_clean_stack, scrubbed};

/// Runs `work` on every task, starting the tasks in order.
pub(crate) fn for_each<T: Send>(
    engine: Engine,
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    let threads = engine.threads().min(tasks.size_hint().1.unwrap_or(usize::MAX));
    let queue = Mutex::new(tasks);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_through_queue = || std::iter::from_fn(next).for_each(&work);
    if threads <= 1 {
        return work_through_queue();
    }
    on_clean_stack(|| on_threads(threads, &work_through_queue));
}

/// Runs `work` on every task, and meanwhile gives the results to `consume`, in order.
pub(crate) fn for_each_then<T: Send, R: Send + Sync>(
    engine: Engine,
    tasks: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    mut consume: impl FnMut(&R) + Send,
) {
    if engine.threads() == 1 {
        return tasks.for_each(|task| consume(&work(task)));
    }
    let results: Vec<OnceLock<R>> =
        on_clean_stack(|| (0..tasks.len()).map(|_| OnceLock::new()).collect());
    let mut consumed = 0;
    let consume_ready = Mutex::new(|| {
        while let Some(result) = results.get(consumed).and_then(OnceLock::get) {
            consume(result);
            consumed += 1;
        }
    });
    for_each(engine, tasks.zip(&results), |(task, result)| {
        result.get_or_init(|| work(task));
        // If another thread is at it, this one moves on, so that none ever waits.
        if let Ok(mut consume_ready) = consume_ready.try_lock() {
            consume_ready();
        }
    });
    consume_ready.into_inner().unwrap_or_else(PoisonError::into_inner)();
}

/// Runs `work` once on each of up to `threads` threads, this one included.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        let (unstarted, all_started) = mpsc::channel::<()>();
        for unstarted in std::iter::repeat_n(unstarted, threads - 1) {
            let help = move || {
                drop(unstarted);
                scrubbed(work);
            };
            // When the system refuses a thread, the others take its share.
            if thread::Builder::new().spawn_scoped(scope, help).is_err() {
                break;
            }
        }
        // Linux may queue a new thread behind this one for milliseconds, with other cores
        // idle. Sleeping lets it start, and waking then moves this one to an idle core.
        let _ = all_started.recv();
        work();
    });
}
