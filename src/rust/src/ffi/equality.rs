//! The tests that networks are equal.

use super::convert::{answer, doubles, indices, tally, to_seed};
use super::fields::Fields;
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::{Sample, Table};
use crate::equality::{
    Adjustment, Comparison, CorrelationPermutation, Dealing, Groups, TreePermutation, linearized,
};
use crate::error::Result;
use crate::work::monte_carlo::MonteCarlo;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

// The `dealing` lists its `rows`, the `counts` and `sizes` of each stratum's blocks, and `inflation`.
fn groups(samples: List, dealing: List, adjust: &str, threads: usize) -> Result<Groups> {
    let dealing = Fields(dealing);
    let strata = dealing.counts("counts").into_iter().zip(dealing.counts("sizes")).collect();
    let inflation = dealing.numbers("inflation")[0];
    let dealing = Dealing { rows: dealing.places("rows"), strata, inflation };
    let adjustment = match adjust {
        "rank" => Adjustment::Rank,
        "none" => Adjustment::None,
        _ => Adjustment::Center,
    };
    let handle = |sample: Robj| Handle::try_from(sample).expect("R passes only live samples");
    let held: Vec<_> = samples.values().map(|sample| handle(sample).sample()).collect();
    let samples: Vec<&Sample> = held.iter().map(|sample| &**sample).collect();
    Groups::new(&samples, dealing, adjustment, Threads(threads))
}

#[extendr]
fn rs_equal_trees_job(
    samples: List,
    dealing: List,
    adjust: &str,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let null = TreePermutation::new(groups(samples, dealing, adjust, threads)?)?;
        let job = MonteCarlo::new(null, draws, to_seed(seed));
        Ok(Handle::new_job(job, |done| tally(done.experiment.observed, done)))
    })
}

fn comparison_list(found: Comparison) -> Result<List> {
    let correlations: Vec<Robj> =
        found.correlations.into_iter().map(doubles).collect::<Result<_>>()?;
    Ok(list!(
        statistic = found.evidence,
        p_value = found.p_value,
        draws = doubles(found.draws)?,
        largest = list!(statistic = found.largest.statistic, p_value = found.largest.p_value),
        total = list!(statistic = found.total.statistic, p_value = found.total.p_value),
        from = indices(found.pairs.iter().map(|&(_, earlier)| earlier))?,
        to = indices(found.pairs.iter().map(|&(later, _)| later))?,
        correlations = List::from_values(correlations),
        adjusted = doubles(found.adjusted)?
    ))
}

#[extendr]
fn rs_equal_correlations_job(
    samples: List,
    dealing: List,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let null = CorrelationPermutation::new(groups(samples, dealing, "rank", threads)?);
        let job = MonteCarlo::new(null, draws, to_seed(seed));
        Ok(Handle::new_job(job, |done| comparison_list(Comparison::new(done))))
    })
}

// The columns of `data`, each on the scale where it is linear in the covariates.
#[extendr]
fn rs_linearized(data: Robj, n: usize, basis: &[f64], threads: usize) -> Robj {
    let (table, covariates) = (RTable::new(&data, n), covariates_of(basis, n));
    let (p, threads) = (table.shape().1, Threads(threads));
    let columns =
        threads.for_work(3000 * n * p).map(p, |j| linearized(&table.values(j), &covariates));
    answer(|| Ok(List::from_values(columns.into_iter().map(doubles).collect::<Result<Vec<_>>>()?)))
}

extendr_module! {
    mod equality;
    fn rs_linearized;
    fn rs_equal_trees_job;
    fn rs_equal_correlations_job;
}
