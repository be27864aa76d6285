//! Rust values that last between calls: samples, variables, and jobs under way.
//!
//! R holds only their numbers, and releases each when the function that made it ends. An external
//! pointer would need a finalizer, which R could call after the library has been unloaded.

use super::convert::answer;
use crate::data::{Sample, Variables};
use crate::error::Result;
use crate::work::background::{Background, Watch};
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A job with its output type erased.
trait Pending {
    fn advance(&mut self, threads: Threads) -> f64;
    fn finish(self: Box<Self>) -> Robj;
}

impl<J: Job, F: FnOnce(J::Output) -> Robj> Pending for (J, F) {
    fn advance(&mut self, threads: Threads) -> f64 {
        self.0.advance(Deadline::one_batch(), threads)
    }

    fn finish(self: Box<Self>) -> Robj {
        self.1(self.0.finish())
    }
}

enum Content {
    Sample(Arc<Sample>),
    Variables(Arc<Variables>),
    Job(Box<dyn Pending>),
}

thread_local! {
    static HELD: RefCell<BTreeMap<u64, Content>> = const { RefCell::new(BTreeMap::new()) };
    static ISSUED: Cell<u64> = const { Cell::new(0) };
}

/// The number of a held value. No number is used twice.
#[derive(Debug, Clone, Copy)]
pub struct Handle(u64);

impl From<Handle> for Robj {
    fn from(handle: Handle) -> Self {
        (handle.0 as f64).into()
    }
}

impl TryFrom<&Robj> for Handle {
    type Error = Error;

    fn try_from(number: &Robj) -> std::result::Result<Self, Error> {
        u64::try_from(number).map(Self)
    }
}

impl TryFrom<Robj> for Handle {
    type Error = Error;

    fn try_from(number: Robj) -> std::result::Result<Self, Error> {
        Self::try_from(&number)
    }
}

impl Handle {
    fn hold(content: Content) -> Self {
        let number = ISSUED.replace(ISSUED.get() + 1);
        HELD.with_borrow_mut(|held| held.insert(number, content));
        Self(number)
    }

    fn take(self) -> Option<Content> {
        HELD.with_borrow_mut(|held| held.remove(&self.0))
    }

    pub fn new_sample(sample: Sample) -> Self {
        Self::hold(Content::Sample(Arc::new(sample)))
    }

    pub fn new_variables(variables: Variables) -> Self {
        Self::hold(Content::Variables(Arc::new(variables)))
    }

    /// Holds `job`, whose output `convert` will turn into an R value.
    pub fn new_job<J: Job + 'static, T: Into<Robj>>(
        job: J,
        convert: impl FnOnce(J::Output) -> Result<T> + 'static,
    ) -> Self {
        let convert = |output: J::Output| answer(|| convert(output));
        Self::hold(Content::Job(Box::new((job, convert))))
    }

    /// Starts `search` in the background, and holds it as a job.
    pub fn new_search<Found: Send + 'static>(
        threads: Threads,
        search: impl FnOnce(&Watch) -> Result<Found> + Send + 'static,
        convert: impl FnOnce(Found) -> Result<List> + 'static,
    ) -> Result<Self> {
        Ok(Self::new_job(Background::start(threads, search)?, |found| convert(found?)))
    }

    pub fn variables(self) -> Arc<Variables> {
        HELD.with_borrow(|held| match held.get(&self.0) {
            Some(Content::Variables(variables)) => variables.clone(),
            _ => unreachable!("R passes only live variables"),
        })
    }

    pub fn sample(self) -> Arc<Sample> {
        HELD.with_borrow(|held| match held.get(&self.0) {
            Some(Content::Sample(sample)) => sample.clone(),
            _ => unreachable!("R passes only live samples"),
        })
    }
}

// Runs one batch, and returns the share of the job that is done.
#[extendr]
fn rs_advance(job: Handle, threads: usize) -> f64 {
    HELD.with_borrow_mut(|held| match held.get_mut(&job.0) {
        Some(Content::Job(job)) => job.advance(Threads(threads)),
        _ => unreachable!("R passes only live jobs"),
    })
}

#[extendr]
fn rs_finish(job: Handle) -> Robj {
    match job.take() {
        Some(Content::Job(job)) => job.finish(),
        _ => unreachable!("R passes only live jobs"),
    }
}

#[extendr]
fn rs_release(handle: Handle) {
    handle.take();
}

// For the test that no call leaves anything behind.
#[extendr]
fn rs_held_count() -> usize {
    HELD.with_borrow(BTreeMap::len)
}

#[extendr]
fn rs_instruction_set() -> &'static str {
    crate::linalg::instruction_set()
}

extendr_module! {
    mod handle;
    fn rs_instruction_set;
    fn rs_held_count;
    fn rs_advance;
    fn rs_finish;
    fn rs_release;
}
