//! Threads that live for one loop. With no pool, a forked R process has none to lose.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// Arithmetic operations below which starting a thread costs more than it saves.
const WORK_PER_THREAD: usize = 4_000_000;

/// The most threads that a computation may use. Results never depend on it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Threads(pub usize);

impl Threads {
    /// The calling thread alone.
    pub const ONE: Self = Self(1);

    /// As many of these threads as `work` arithmetic operations can keep busy.
    pub fn for_work(self, work: usize) -> Self {
        Self(self.0.min(work / WORK_PER_THREAD).max(1))
    }

    /// Runs `task` on every item. Items start in order, and all have ended on return.
    pub fn for_each<I>(self, items: I, task: impl Fn(I::Item) + Sync)
    where
        I: Iterator + Send,
    {
        self.for_each_with(items, || (), |(), item| task(item));
    }

    /// Like [`Self::for_each`], with scratch space made once by each thread that gets an item.
    pub fn for_each_with<I, S>(
        self,
        items: I,
        scratch: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, I::Item) + Sync,
    ) where
        I: Iterator + Send,
    {
        let queue = Mutex::new(items.fuse());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            let mut own = None;
            while let Some(item) = next() {
                task(own.get_or_insert_with(&scratch), item);
            }
        };
        if self.0 <= 1 {
            return work();
        }
        thread::scope(|scope| {
            for _ in 1..self.0 {
                // If the system refuses a thread, the others take its share.
                drop(thread::Builder::new().spawn_scoped(scope, work));
            }
            work();
        });
    }

    /// `task(0)`, ..., `task(count - 1)`, in that order.
    pub fn map<T: Send>(self, count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
        if self.0 <= 1 {
            return (0..count).map(task).collect();
        }
        let mut slots: Vec<Option<T>> = (0..count).map(|_| None).collect();
        self.for_each(slots.iter_mut().enumerate(), |(i, slot)| *slot = Some(task(i)));
        slots.into_iter().flatten().collect()
    }
}
