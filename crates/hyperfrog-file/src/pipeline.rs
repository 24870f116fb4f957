//! The pipeline that both containers use, in both directions.
//!
//! A stream is cut into jobs, and each job passes three stages:
//!
//! | Stage | Order | Thread |
//! | --- | --- | --- |
//! | `read` fills it | One at a time | The caller's, because its input need not be `Send` |
//! | `convert` seals or opens it | Any | Any |
//! | `write` sends it on | One at a time, as they were read | Any |
//!
//! Helper threads convert and write by themselves. So while `read` waits for a slow input, all
//! that it has read before flows out.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use hyperfrog::Engine;

use crate::Error;
use crate::primitives::scrubbed;

/// Reading and writing are serial, so more helpers than this would only wait.
const MAX_HELPERS: usize = 31;
/// Jobs beyond one for each thread, so that no stage waits for another's hiccup.
const SPARE_JOBS: usize = 6;

/// What `read` says of the job that it has filled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    More,
    End,
}

/// Runs the three stages until `read` ends or a stage fails. Jobs are reused.
///
/// When `read` fails, the jobs before it are still written. When `write` fails, no later job is.
pub(crate) fn run<J: Default + Send>(
    engine: Engine,
    mut read: impl FnMut(&mut J) -> Result<Next, Error>,
    convert: impl Fn(&mut J) + Sync,
    mut write: impl FnMut(&J) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let pipeline = Pipeline {
        convert: &convert,
        write: Mutex::new(&mut write),
        queues: Mutex::new(Queues::default()),
        changed: Condvar::new(),
    };
    let helpers = (engine.threads() - 1).min(MAX_HELPERS);
    let reading = thread::scope(|scope| {
        let _ending = EndOfReading(&pipeline);
        pipeline.read_all(scope, helpers, &mut read)
    });
    // A job that was written came before the one that could not be read.
    pipeline.lock().failure.take().map_or(reading, Err)
}

type Write<'a, J> = &'a mut (dyn FnMut(&J) -> Result<(), Error> + Send);

struct Pipeline<'a, J> {
    convert: &'a (dyn Fn(&mut J) + Sync),
    write: Mutex<Write<'a, J>>,
    queues: Mutex<Queues<J>>,
    /// Announces every change to the queues.
    changed: Condvar,
}

/// The jobs that no thread holds. Each has the number of its place in the stream.
#[derive(Default)]
struct Queues<J> {
    to_convert: VecDeque<(u64, J)>,
    to_write: BTreeMap<u64, J>,
    to_reuse: Vec<J>,
    /// The number of jobs written, and so of the job whose turn it is.
    written: u64,
    reading_has_ended: bool,
    failure: Option<Error>,
}

impl<J: Default + Send> Pipeline<'_, J> {
    /// The caller's part.
    fn read_all<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        max_helpers: usize,
        read: &mut dyn FnMut(&mut J) -> Result<Next, Error>,
    ) -> Result<(), Error> {
        let mut helpers = 0;
        let mut number = 0;
        loop {
            let Some(mut job) = self.free_job(number, helpers + 1 + SPARE_JOBS) else {
                return Ok(());
            };
            let next = read(&mut job)?;
            // A stream of one job needs no thread. If the system refuses one, the others do its share.
            if next == Next::More
                && helpers < max_helpers
                && thread::Builder::new().spawn_scoped(scope, || scrubbed(|| self.help())).is_ok()
            {
                helpers += 1;
            }
            if helpers == 0 {
                self.convert(number, job);
                self.write_ready_jobs();
            } else {
                self.change(|queues| queues.to_convert.push_back((number, job)));
            }
            if next == Next::End {
                return Ok(());
            }
            number += 1;
        }
    }

    /// A job to fill, or `None` after a failure. While all are in use, the caller converts some.
    fn free_job(&self, number: u64, max_jobs: usize) -> Option<J> {
        let mut queues = self.lock();
        while queues.failure.is_none() {
            if let Some(job) = queues.to_reuse.pop() {
                return Some(job);
            } else if number - queues.written < max_jobs as u64 {
                return Some(J::default());
            } else if let Some((number, job)) = queues.to_convert.pop_front() {
                drop(queues);
                self.convert(number, job);
                queues = self.lock();
            } else {
                queues = self.wait(queues);
            }
        }
        None
    }

    /// A helper's part. Writing comes first, because only one thread at a time can do it.
    fn help(&self) {
        let _watch = StopOnPanic(self);
        let mut queues = self.lock();
        while queues.failure.is_none() {
            if queues.to_write.contains_key(&queues.written) {
                drop(queues);
                self.write_ready_jobs();
                queues = self.lock();
            } else if let Some((number, job)) = queues.to_convert.pop_front() {
                drop(queues);
                self.convert(number, job);
                queues = self.lock();
            } else if queues.reading_has_ended {
                // Whichever helper holds an unfinished job will write those after it too.
                return;
            } else {
                queues = self.wait(queues);
            }
        }
    }

    fn convert(&self, number: u64, mut job: J) {
        (self.convert)(&mut job);
        self.change(|queues| queues.to_write.insert(number, job));
    }

    /// Writes jobs for as long as the one whose turn it is has been converted.
    fn write_ready_jobs(&self) {
        while let Some(job) = self.take_turn() {
            let outcome = self.write.lock().unwrap_or_else(PoisonError::into_inner)(&job);
            self.change(|queues| match outcome {
                Ok(()) => {
                    queues.written += 1;
                    queues.to_reuse.push(job);
                }
                // The turn does not pass on, so nothing more is written.
                Err(error) => queues.failure = Some(error),
            });
        }
    }

    fn take_turn(&self) -> Option<J> {
        let mut queues = self.lock();
        let turn = queues.written;
        queues.to_write.remove(&turn)
    }
}

impl<J> Pipeline<'_, J> {
    fn lock(&self) -> MutexGuard<'_, Queues<J>> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, queues: MutexGuard<'a, Queues<J>>) -> MutexGuard<'a, Queues<J>> {
        self.changed.wait(queues).unwrap_or_else(PoisonError::into_inner)
    }

    fn change<T>(&self, change: impl FnOnce(&mut Queues<J>) -> T) {
        change(&mut self.lock());
        self.changed.notify_all();
    }
}

/// Lets the helpers finish, however the caller stops reading.
struct EndOfReading<'p, 'a, J>(&'p Pipeline<'a, J>);

impl<J> Drop for EndOfReading<'_, '_, J> {
    fn drop(&mut self) {
        self.0.change(|queues| queues.reading_has_ended = true);
    }
}

/// Wakes the other threads when a helper panics in the user's writer. The scope passes the panic on.
struct StopOnPanic<'p, 'a, J>(&'p Pipeline<'a, J>);

impl<J> Drop for StopOnPanic<'_, '_, J> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.change(|queues| queues.failure = Some(Error::malformed("a thread panicked")));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use super::*;

    /// Passes the numbers below 500 through, with conversions that finish out of order.
    fn written(threads: usize, unreadable: u64, unwritable: u64) -> (Vec<u64>, Result<(), Error>) {
        let mut count = 0;
        let read = |job: &mut u64| {
            *job = count;
            count += 1;
            match *job {
                number if number == unreadable => Err(Error::Truncated("input")),
                499 => Ok(Next::End),
                _ => Ok(Next::More),
            }
        };
        let convert = |job: &mut u64| (0..*job % 7).for_each(|_| thread::yield_now());
        let mut written = Vec::new();
        let write = |&job: &u64| {
            if job == unwritable {
                return Err(Error::TrailingBytes);
            }
            written.push(job);
            Ok(())
        };
        let outcome = run(Engine::default().with_threads(threads), read, convert, write);
        (written, outcome)
    }

    #[test]
    fn jobs_are_written_in_order_up_to_the_first_failure() {
        for threads in [1, 2, 3, 64] {
            let (all, outcome) = written(threads, u64::MAX, u64::MAX);
            assert!(all.into_iter().eq(0..500) && outcome.is_ok());
            for at in [0, 1, 250, 498] {
                let (start, outcome) = written(threads, at, u64::MAX);
                assert!(start.into_iter().eq(0..at) && matches!(outcome, Err(Error::Truncated(_))));
                let (start, outcome) = written(threads, at + 1, at);
                assert!(
                    start.into_iter().eq(0..at) && matches!(outcome, Err(Error::TrailingBytes))
                );
            }
        }
    }

    #[test]
    fn a_panic_in_a_stage_reaches_the_caller() {
        let engine = Engine::default().with_threads(3);
        let endless = |_: &mut u8| Ok(Next::More);
        assert!(catch_unwind(|| run(engine, endless, |_| (), |_| panic!("writer"))).is_err());
        assert!(catch_unwind(|| run(engine, endless, |_| panic!("cipher"), |_| Ok(()))).is_err());
    }
}
