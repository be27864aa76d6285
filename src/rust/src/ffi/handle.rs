//! Rust values that R holds between calls: samples, and jobs under way.

use super::convert::answer;
use crate::data::{Sample, Variables};
use crate::error::Result;
use crate::work::background::{Background, Watch};
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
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
    Released,
}

/// What an R external pointer points to.
pub struct Held(Content);

/// An R external pointer.
pub type Handle = ExternalPtr<Held>;

impl Held {
    pub fn new_sample(sample: Sample) -> Handle {
        Handle::new(Self(Content::Sample(Arc::new(sample))))
    }

    pub fn new_variables(variables: Variables) -> Handle {
        Handle::new(Self(Content::Variables(Arc::new(variables))))
    }

    /// Holds `job`, whose output `convert` will turn into an R value.
    pub fn new_job<J: Job + 'static, T: Into<Robj>>(
        job: J,
        convert: impl FnOnce(J::Output) -> Result<T> + 'static,
    ) -> Handle {
        let convert = |output: J::Output| answer(|| convert(output));
        Handle::new(Self(Content::Job(Box::new((job, convert)))))
    }

    /// Starts `search` in the background, and holds it as a job.
    pub fn new_search<Found: Send + 'static>(
        threads: Threads,
        search: impl FnOnce(&Watch) -> Result<Found> + Send + 'static,
        convert: impl FnOnce(Found) -> Result<List> + 'static,
    ) -> Result<Handle> {
        Ok(Self::new_job(Background::start(threads, search)?, |found| convert(found?)))
    }

    pub fn variables(&self) -> &Arc<Variables> {
        let Content::Variables(variables) = &self.0 else {
            unreachable!("R passes live variables")
        };
        variables
    }

    pub fn sample(&self) -> &Arc<Sample> {
        let Content::Sample(sample) = &self.0 else { unreachable!("R passes only live samples") };
        sample
    }
}

// Runs one batch, and returns the share of the job that is done.
#[extendr]
fn rs_advance(mut job: Handle, threads: usize) -> f64 {
    let Content::Job(job) = &mut job.addr_mut().0 else { unreachable!("R passes only live jobs") };
    job.advance(Threads(threads))
}

#[extendr]
fn rs_finish(mut job: Handle) -> Robj {
    match std::mem::replace(&mut job.addr_mut().0, Content::Released) {
        Content::Job(job) => job.finish(),
        _ => unreachable!("R passes only live jobs"),
    }
}

// Frees the memory now: R's collector cannot see its size, and would wait.
#[extendr]
fn rs_release(mut handle: Handle) {
    handle.addr_mut().0 = Content::Released;
}

#[extendr]
fn rs_instruction_set() -> &'static str {
    crate::linalg::instruction_set()
}

extendr_module! {
    mod handle;
    fn rs_instruction_set;
    fn rs_advance;
    fn rs_finish;
    fn rs_release;
}
