//! The Chow-Liu tree, and the tests that are for trees alone.

use super::convert::{answer, doubles, indices, tally, to_seed};
use super::fields::Fields;
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::Table;
use crate::tree::{
    CurveBootstrap, LocalJob, Resampling, ResidualPermutation, Statistic, TreeFit, filled_samples,
};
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

// `null` lists the `basis` of the covariates, the basis of those `with_factors`, the `discount`,
// whether the statistic is `of_residuals`, and the `care` to take.
#[extendr]
fn rs_bootstrap_job(
    data: Robj,
    n: usize,
    null: List,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    let (columns, seed) = (RTable::new(&data, n).columns(), to_seed(seed));
    let null = Fields(null);
    let [own, all] = ["basis", "with_factors"].map(|name| covariates_of(&null.numbers(name), n));
    let of_residuals = null.counts("of_residuals")[0] == 1;
    let statistic = if of_residuals { Statistic::Residuals } else { Statistic::Deviance };
    let care = null.counts("care")[0];
    let how = Resampling { statistic, discount: null.numbers("discount")[0], care, seed };
    answer(|| {
        let null = CurveBootstrap::new(columns, own, all, how, Threads(threads))?;
        let job = MonteCarlo::new(null, draws, seed).with_care(care);
        Ok(Handle::new_job(job, |done| tally(done.experiment.observed, done)))
    })
}

// The job gives a list of the samples' handles.
#[extendr]
fn rs_fills_job(
    data: Robj,
    n: usize,
    basis: &[f64],
    count: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    let (columns, covariates, seed) =
        (RTable::new(&data, n).columns(), covariates_of(basis, n), to_seed(seed));
    let fill = move |watch: &_| filled_samples(columns, &covariates, (count, seed), watch);
    answer(|| {
        Handle::new_search(Threads(threads), fill, |samples| {
            Ok(List::from_values(samples.into_iter().map(Handle::new_sample)))
        })
    })
}

#[extendr]
fn rs_refit_cost(rows: usize, p: usize, q: usize) -> f64 {
    crate::work::cost::tree_refit(rows, p, q)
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
    fn rs_fills_job;
    fn rs_refit_cost;
    fn rs_local_job;
}
