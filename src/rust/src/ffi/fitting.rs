//! The linear families of a fitted network, and what R must know to fit the others.

use super::convert::{answer, counts, doubles, indices};
use super::handle::Handle;
use super::sample::RTable;
use crate::data::shape;
use crate::data::{Columns, Covariates, Table, Units};
use crate::error::Result;
use crate::fitting::{Family, LinearFit, fit_to_rows, fit_to_sample};
use crate::linalg::Correlations;
use crate::moments::Moments;
use crate::probability::logit::PRIOR_SD;
use crate::search::STRENGTHS;
use crate::work::cost::inference::logit_step;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

/// The `fits`, with each field's values run together. `size` counts the terms that each has used.
pub fn fits_list(fits: &[LinearFit], is_settled: bool) -> Result<List> {
    let each = |values: &dyn Fn(&LinearFit) -> Vec<f64>| doubles(fits.iter().flat_map(values));
    Ok(list!(
        size = each(&|own| vec![own.used.len() as f64])?,
        used = indices(fits.iter().flat_map(|own| own.used.clone()))?,
        slopes = each(&|own| own.fit.weights.clone())?,
        centre = each(&|own| own.units.iter().map(|units| units.mean).collect())?,
        spread = each(&|own| own.units.iter().map(|units| units.scale).collect())?,
        inverse = each(&|own| own.fit.inverse.clone())?,
        has_gaps = each(&|own| vec![f64::from(!own.errors.is_empty())])?,
        errors = each(&|own| own.errors.clone())?,
        is_rough = each(&|own| vec![f64::from(own.is_rough)])?,
        intercept = each(&|own| vec![own.fit.intercept])?,
        sd = each(&|own| vec![own.fit.noise])?,
        n = each(&|own| vec![own.rows])?,
        is_settled = is_settled
    ))
}

/// Each column's mean, its scale, and its correlations, in turn.
pub fn moments_vector(moments: Option<&Moments>) -> Result<Robj> {
    let columns = moments.into_iter().flat_map(|moments| moments.units.iter().zip(&moments.r.0));
    doubles(columns.flat_map(|(units, r)| [&[units.mean, units.scale], &r[..]].concat()))
}

/// The moments of `p` columns in `n` rows, from such a vector.
fn moments_of(values: &[f64], n: usize, p: usize) -> Option<Moments> {
    let columns = || values.chunks(2 + p);
    (!values.is_empty()).then(|| Moments {
        n: n as f64,
        units: columns().map(|own| Units { mean: own[0], scale: own[1] }).collect(),
        r: Correlations(columns().map(|own| own[2..].to_vec()).collect()),
    })
}

/// From a list of the columns of each, with its child first.
fn families_of(list: &List) -> Vec<Family> {
    let family = |members: Robj| {
        let members = counts(members.as_integer_slice().expect("R passes integers"));
        Family { child: members[0] - 1, given: members[1..].iter().map(|j| j - 1).collect() }
    };
    list.values().map(family).collect()
}

#[extendr]
fn rs_fit_sample(sample: Handle, families: List) -> Robj {
    answer(|| fits_list(&fit_to_sample(&sample.sample(), &families_of(&families))?, true))
}

// `levels` is 0 for a column of numbers. `known` is empty, or has the columns' moments.
#[extendr]
fn rs_fit_rows_job(
    data: Robj,
    n: usize,
    levels: &[i32],
    families: List,
    known: &[f64],
    threads: usize,
) -> Robj {
    let (levels, families) = (counts(levels), families_of(&families));
    let known = moments_of(known, n, levels.len());
    answer(|| {
        let columns =
            Columns::new(&RTable::new(&data, n), &levels, levels.len(), Covariates::default())?;
        let fit = move |watch: &_| fit_to_rows(columns, known, &families, watch);
        Handle::new_search(Threads(threads), fit, |(fits, settled)| fits_list(&fits, settled))
    })
}

// For each column in turn: its least value, its greatest, and 1 if all are whole.
#[extendr]
fn rs_ranges(data: Robj, n: usize) -> Robj {
    let table = RTable::new(&data, n);
    let ranges = Vec::from_iter((0..table.shape().1).map(|j| table.range(j)));
    answer(|| doubles(ranges.iter().flat_map(|x| [x.least, x.most, f64::from(x.is_whole)])))
}

// For each column in turn: its skewness, its excess kurtosis, and its number of values.
#[extendr]
fn rs_shapes(data: Robj, n: usize) -> Robj {
    let table = RTable::new(&data, n);
    let shapes = Vec::from_iter((0..table.shape().1).flat_map(|j| shape(table.values(j))));
    answer(|| doubles(shapes))
}

// What a step of Newton's method costs for a logit.
#[extendr]
fn rs_logit_step_cost(rows: usize, coefficients: usize, levels: usize) -> f64 {
    logit_step(rows, coefficients, levels)
}

// The priors of the searches, which the fitted families share.
#[extendr]
fn rs_priors() -> Robj {
    answer(|| Ok(list!(logit_sd = PRIOR_SD, strengths = doubles(STRENGTHS)?)))
}

extendr_module! {
    mod fitting;
    fn rs_fit_sample;
    fn rs_fit_rows_job;
    fn rs_ranges;
    fn rs_shapes;
    fn rs_logit_step_cost;
    fn rs_priors;
}
