//! Long work, cut into short batches. R asks for one batch at a time, so Ctrl-C
//! and the progress bar live in R and nothing unwinds across Rust frames.

use crate::work::parallel::Threads;
use std::time::{Duration, Instant};

/// Work that can pause. Its output does not depend on where it paused.
pub trait Job {
    /// What the finished work yields.
    type Output;

    /// Works until `deadline` or the end, and returns the share done: 1 only at the end.
    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64;

    /// The result, once [`Job::advance`] has returned 1.
    fn finish(self) -> Self::Output;

    /// Runs to the end without pausing.
    fn complete(mut self, threads: Threads) -> Self::Output
    where
        Self: Sized,
    {
        while self.advance(Deadline::one_batch(), threads) < 1.0 {}
        self.finish()
    }
}

/// When a batch should stop taking on new pieces of work.
#[derive(Debug, Clone, Copy)]
pub struct Deadline(pub Instant);

impl Deadline {
    /// A tenth of a second from now.
    pub fn one_batch() -> Self {
        Self(Instant::now() + Duration::from_millis(100))
    }

    /// Yields `items` until the deadline, and always the first, so that every batch progresses.
    pub fn limit<I: Iterator>(self, items: I) -> impl Iterator<Item = I::Item> {
        items
            .enumerate()
            .take_while(move |(i, _)| *i == 0 || Instant::now() < self.0)
            .map(|(_, item)| item)
    }
}
