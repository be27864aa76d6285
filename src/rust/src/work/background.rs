//! A search that cannot pause, run as a [`Job`] on a thread of its own.
//!
//! R's thread only waits for it, a batch at a time, so Ctrl-C and the progress bar work as for
//! any job. Dropping the job stops the search and ends its thread.

use crate::error::{Error, Result};
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{Builder, JoinHandle};
use std::time::Instant;

/// A search's link to whoever waits for it.
pub struct Watch {
    /// The threads that the search may use.
    pub threads: Threads,
    stopped: AtomicBool,
    share: AtomicU64,
}

impl Watch {
    /// A watch that nobody has stopped.
    pub fn new(threads: Threads) -> Self {
        Self { threads, stopped: AtomicBool::new(false), share: AtomicU64::new(0) }
    }

    /// Fails once the search should stop. Searches ask every few milliseconds.
    pub fn check(&self) -> Result<()> {
        if self.stopped.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Adds to the share of the search that is done.
    pub fn credit(&self, share: f64) {
        self.share.fetch_add((share * WHOLE) as u64, Relaxed);
    }

    /// The share done so far, which is below 1.
    pub fn share(&self) -> f64 {
        (self.share.load(Relaxed) as f64 / WHOLE).min(0.999)
    }
}

/// Shares are counted in this many parts.
const WHOLE: f64 = 1e12;

/// A search under way.
pub struct Background<T> {
    watch: Arc<Watch>,
    worker: Option<JoinHandle<()>>,
    receiver: Receiver<Result<T>>,
    output: Result<T>,
}

impl<T: Send + 'static> Background<T> {
    /// Starts `search`. It must own its data: R's memory may be read only during a call from R.
    pub fn start(
        threads: Threads,
        search: impl FnOnce(&Watch) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let (watch, (sender, receiver)) = (Arc::new(Watch::new(threads)), channel());
        let own = watch.clone();
        let worker = Builder::new().spawn(move || drop(sender.send(search(&own))));
        let worker = Some(worker.map_err(|_| Error::OutOfMemory)?);
        Ok(Self { watch, worker, receiver, output: Err(Error::Interrupted) })
    }
}

impl<T> Job for Background<T> {
    type Output = Result<T>;

    fn advance(&mut self, deadline: Deadline, _: Threads) -> f64 {
        match self.receiver.recv_timeout(deadline.0.saturating_duration_since(Instant::now())) {
            Ok(output) => self.output = output,
            Err(RecvTimeoutError::Timeout) => return self.watch.share(),
            Err(RecvTimeoutError::Disconnected) => {}
        }
        if let Some(Err(panic)) = self.worker.take().map(JoinHandle::join) {
            std::panic::resume_unwind(panic);
        }
        1.0
    }

    fn finish(mut self) -> Result<T> {
        std::mem::replace(&mut self.output, Err(Error::Interrupted))
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.watch.stopped.store(true, Relaxed);
        drop(self.worker.take().map(JoinHandle::join));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_yields_its_value() {
        let job = Background::start(Threads::ONE, |_| Ok(7)).unwrap();
        assert_eq!(job.complete(Threads::ONE), Ok(7));
    }

    #[test]
    fn dropping_an_endless_search_ends_its_thread() {
        let held = Arc::new(());
        let borrowed = held.clone();
        let mut job = Background::<()>::start(Threads::ONE, move |watch| {
            let _alive = borrowed;
            loop {
                watch.check()?;
            }
        })
        .unwrap();
        assert!(job.advance(Deadline(Instant::now()), Threads::ONE) < 1.0);
        drop(job);
        assert_eq!(Arc::strong_count(&held), 1);
    }
}
