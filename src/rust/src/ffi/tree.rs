//! The Chow-Liu tree, and the tests that are for trees alone.

use super::convert::{answer, doubles, indices, tally, to_seed};
use super::handle::Handle;
use crate::tree::{CurveBootstrap, LocalJob, ResidualPermutation, TreeFit};
use crate::work::monte_carlo::MonteCarlo;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

#[extendr]
fn rs_chow_liu(sample: Handle) -> Robj {
    let TreeFit { edges, log_likelihood } = TreeFit::new(&sample.sample());
    answer(|| {
        Ok(list!(
            from = indices(edges.iter().map(|edge| edge.from))?,
            to = indices(edges.iter().map(|edge| edge.to))?,
            correlation = doubles(edges.iter().map(|edge| edge.correlation))?,
            information = doubles(edges.iter().map(|edge| edge.information))?,
            log_likelihood = log_likelihood
        ))
    })
}

#[extendr]
fn rs_permutation_job(sample: Handle, draws: usize, seed: &[f64], threads: usize) -> Robj {
    answer(|| {
        let null = ResidualPermutation::new(&sample.sample(), Threads(threads))?;
        let job = MonteCarlo::new(null, draws, to_seed(seed));
        Ok(Handle::new_job(job, |done| tally(done.experiment.deviance, done)))
    })
}

#[extendr]
fn rs_bootstrap_job(
    sample: Handle,
    discount: f64,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let null = CurveBootstrap::new(&sample.sample(), discount, Threads(threads))?;
        let job = MonteCarlo::new(null, draws, to_seed(seed));
        Ok(Handle::new_job(job, |done| tally(done.experiment.deviance, done)))
    })
}

#[extendr]
fn rs_local_job(sample: Handle) -> Robj {
    answer(|| {
        Ok(Handle::new_job(LocalJob::new(sample.sample())?, |test| {
            Ok(list!(statistic = test.evidence, p_value = test.p_value, path = indices(test.path)?))
        }))
    })
}

extendr_module! {
    mod tree;
    fn rs_chow_liu;
    fn rs_permutation_job;
    fn rs_bootstrap_job;
    fn rs_local_job;
}
