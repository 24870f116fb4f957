//! Sharing numbered tasks among threads, counting them, and stopping on request.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use crate::Error;

/// Threads live only as long as one call, so a process may fork between calls.
#[derive(Clone, Default)]
pub(crate) struct Workers {
    pub(crate) threads: usize,
    pub(crate) progress: Arc<AtomicU64>,
    pub(crate) cancel: Arc<AtomicBool>,
}

impl Workers {
    /// Fails once the work is cancelled. Tasks that take long call this as they go.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.cancel.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn advance(&self, steps: u64) {
        self.progress.fetch_add(steps, Ordering::Relaxed);
    }

    /// Adds each number to the total of the thread that claims it, and merges the totals.
    /// Neither `add` nor `merge` may depend on the order.
    pub(crate) fn fold<T: Send>(
        &self,
        numbers: Range<u64>,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, u64) -> Result<(), Error> + Sync,
        merge: impl Fn(T, T) -> T,
    ) -> Result<T, Error> {
        let next = AtomicU64::new(numbers.start);
        let drain = || {
            let mut total = empty();
            loop {
                self.check()?;
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= numbers.end {
                    return Ok(total);
                }
                add(&mut total, number)?;
            }
        };
        let totals: Mutex<Vec<Result<T, Error>>> = Mutex::default();
        self.on_each_thread(numbers.end.saturating_sub(numbers.start), &|| {
            let total = drain();
            totals.lock().unwrap_or_else(PoisonError::into_inner).push(total);
        });
        let totals = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
        totals.into_iter().try_fold(empty(), |merged, total| Ok(merge(merged, total?)))
    }

    /// `work` for each number, with the results in order.
    pub(crate) fn map<T: Send>(
        &self,
        numbers: Range<u64>,
        work: impl Fn(u64) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut results: Vec<Option<T>> = numbers.clone().map(|_| None).collect();
        self.for_each(results.iter_mut(), |offset, result| {
            *result = Some(work(numbers.start + offset as u64)?);
            Ok(())
        })?;
        Ok(results.into_iter().flatten().collect())
    }

    /// `work` on each item with its number, in place.
    pub(crate) fn for_each<T: Send>(
        &self,
        items: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(usize, T) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let count = items.len() as u64;
        let queue = Mutex::new(items.enumerate());
        let take_one = |_: &mut (), _| {
            let item = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            item.map_or(Ok(()), |(number, item)| work(number, item))
        };
        self.fold(0..count, || (), take_one, |(), ()| ())
    }

    fn on_each_thread(&self, tasks: u64, work: &(dyn Fn() + Sync)) {
        thread::scope(|scope| {
            for _ in 1..tasks.min(self.threads as u64) {
                // When the system refuses a thread, the others take its share.
                if thread::Builder::new().spawn_scoped(scope, work).is_err() {
                    break;
                }
            }
            work();
        });
    }
}
