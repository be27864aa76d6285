//! The Chow-Liu tree, the tree tests and the checks along the tree.

use super::convert::{answer, indices, tally, to_seed};
use super::handle::{Handle, Held};
use crate::monte_carlo::MonteCarlo;
use crate::parallel::Threads;
use crate::tree::{Diagnostics, ExactTest, Finding, LocalJob, ResidualPermutation, TreeFit};
use extendr_api::prelude::*;

#[extendr]
fn rs_chow_liu(sample: Handle) -> List {
    let TreeFit { edges, log_likelihood } = TreeFit::new(sample.sample());
    list!(
        from = indices(edges.iter().map(|edge| edge.from)),
        to = indices(edges.iter().map(|edge| edge.to)),
        correlation = edges.iter().map(|edge| edge.correlation).collect::<Vec<f64>>(),
        information = edges.iter().map(|edge| edge.information).collect::<Vec<f64>>(),
        log_likelihood = log_likelihood
    )
}

#[extendr]
fn rs_exact_test(sample: Handle) -> Robj {
    answer(|| {
        let test = ExactTest::new(sample.sample())?;
        Ok(list!(statistic = test.deviance, log_p_value = test.log_p_value))
    })
}

#[extendr]
fn rs_permutation_job(sample: Handle, draws: usize, seed: &[f64], threads: usize) -> Robj {
    answer(|| {
        let null = ResidualPermutation::new(sample.sample(), Threads(threads))?;
        Ok(Held::new_job(MonteCarlo::new(null, draws, to_seed(seed)), |done| {
            tally(done.experiment.deviance, done)
        }))
    })
}

#[extendr]
fn rs_local_job(sample: Handle) -> Robj {
    answer(|| {
        Ok(Held::new_job(LocalJob::new(sample.sample().clone())?, |test| {
            list!(statistic = test.evidence, p_value = test.p_value, path = indices(test.path))
                .into()
        }))
    })
}

fn finding(found: Finding) -> List {
    let columns = indices([found.column].into_iter().chain(found.given));
    list!(columns = columns, statistic = found.statistic, p_value = found.p_value)
}

#[extendr]
fn rs_diagnostics(sample: Handle, threads: usize) -> Robj {
    answer(|| {
        let found = Diagnostics::new(sample.sample(), Threads(threads))?;
        Ok(list!(
            kurtosis = finding(found.kurtosis),
            outlier = finding(found.outlier),
            curvature = finding(found.curvature),
            mutual_curvature = finding(found.mutual_curvature)
        ))
    })
}

extendr_module! {
    mod tree;
    fn rs_chow_liu;
    fn rs_exact_test;
    fn rs_permutation_job;
    fn rs_local_job;
    fn rs_diagnostics;
}
