//! The tests of at most k parents.

use super::convert::{answer, counts, discounts_of, indices};
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::Gaps;
use crate::error::Result;
use crate::exhaustive::is_complete;
use crate::parents::{
    Acyclic, AvailableCorrelation, Detail, DevianceSearch, Evidence, PartialCorrelation,
    PeelingTest, ResidualCovariance,
};
use crate::probability::splines::degrees_for;
use crate::work::cost::{self, Workload};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

#[extendr]
fn rs_is_complete(p: usize, k: usize) -> bool {
    is_complete(p, k)
}

#[extendr]
fn rs_deviance_job(sample: Handle, k: usize, discount: f64, threads: usize) -> Robj {
    answer(|| {
        let search = DevianceSearch::new(&sample.sample(), k, discount)?;
        Handle::new_search(
            Threads(threads),
            |watch| search.run(watch),
            |test| {
                Ok(list!(
                    statistic = test.deviance,
                    log_p_value = test.log_p_value,
                    complete = test.complete
                ))
            },
        )
    })
}

// `detail` has the largest p-value that matters, the level for a witness, the p-value above which
// the acyclic search runs, and its allowance. Any may be NA.
fn peeling_job(
    evidence: impl Evidence + Send + 'static,
    k: usize,
    detail: &[f64],
    threads: usize,
) -> Result<Handle> {
    let given = |i: usize| Some(detail[i]).filter(|x| !x.is_nan());
    let acyclic = given(2).zip(given(3)).map(|(above, allowance)| Acyclic { above, allowance });
    let detail = Detail { largest_p_value: given(0), witness_level: given(1), acyclic };
    let search = move |watch: &_| PeelingTest::new(&evidence, k, detail, watch);
    Handle::new_search(Threads(threads), search, |test| {
        Ok(list!(
            statistic = test.statistic,
            p_value = test.p_value,
            witness = indices(test.witness)?,
            complete = test.complete
        ))
    })
}

#[extendr]
fn rs_gaussian_peeling_job(
    sample: Handle,
    discounts: &[f64],
    k: usize,
    detail: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let evidence = PartialCorrelation::new(&sample.sample(), discounts_of(discounts))?;
        peeling_job(evidence, k, detail, threads)
    })
}

#[extendr]
fn rs_incomplete_peeling_job(
    data: Robj,
    n: usize,
    basis: &[f64],
    discounts: &[f64],
    k: usize,
    detail: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let (covariates, discounts) = (covariates_of(basis, n), discounts_of(discounts));
        let evidence = AvailableCorrelation::new(&RTable::new(&data, n), covariates, discounts)?;
        peeling_job(evidence, k, detail, threads)
    })
}

#[extendr]
fn rs_robust_peeling_job(
    variables: Handle,
    discounts: &[f64],
    k: usize,
    detail: &[f64],
    threads: usize,
) -> Robj {
    let evidence = ResidualCovariance::new(variables.variables(), discounts_of(discounts));
    answer(|| peeling_job(evidence, k, detail, threads))
}

// The mean cost of trying one set of parents. `levels` are the `p` nodes', and then the covariates'.
#[extendr]
fn rs_robust_cost(rows: usize, levels: &[i32], p: usize, k: usize) -> f64 {
    let workload = Workload {
        rows,
        nodes: counts(&levels[..p]),
        covariates: counts(&levels[p..]),
        degrees: degrees_for,
    };
    (0..p).map(|node| workload.of_set(node, k)).sum::<f64>() / p as f64
}

// The same for the Gaussian tests.
#[extendr]
fn rs_linear_cost(has_sample: bool, rows: usize, columns: usize) -> f64 {
    if has_sample { cost::LINEAR_SET } else { cost::incomplete_set(rows, columns) }
}

// The rows that sets of `size` columns have in common.
#[extendr]
fn rs_shared_rows_job(data: Robj, n: usize, p: usize, size: usize) -> Robj {
    let gaps = Gaps::new(&RTable::new(&data, n), p);
    answer(|| {
        Handle::new_search(
            Threads::ONE,
            move |watch| gaps.shared_rows(size, watch),
            |rows| Ok(list!(least = rows.least, mean = rows.mean, most = rows.most)),
        )
    })
}

extendr_module! {
    mod parents;
    fn rs_is_complete;
    fn rs_deviance_job;
    fn rs_gaussian_peeling_job;
    fn rs_incomplete_peeling_job;
    fn rs_robust_peeling_job;
    fn rs_robust_cost;
    fn rs_linear_cost;
    fn rs_shared_rows_job;
}
