//! The test of a given graph.

use super::convert::{answer, counts, discounts_of, doubles, indices};
use super::fields::Fields;
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::Table;
use crate::error::Result;
use crate::flips::{FlipTest, Flipped, Graph};
use crate::implied::{Claim, GraphDeviance, claims, measure_claims};
use crate::parents::{AvailableCorrelation, Evidence, PartialCorrelation, ResidualCovariance};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

fn places(values: &Robj) -> Vec<usize> {
    counts(values.as_integer_slice().unwrap_or_default()).into_iter().map(|j| j - 1).collect()
}

fn each_places(list: &List) -> Vec<Vec<usize>> {
    list.values().map(|own| places(&own)).collect()
}

// Each node has its `parents`, and the first so many are `measured`.
#[extendr]
fn rs_claims(parents: List, order: Robj, measured: usize) -> Robj {
    answer(|| {
        let listed = |Claim { node, given, others }| {
            Ok(list!(node = indices([node])?, given = indices(given)?, others = indices(others)?))
        };
        let found = claims(&each_places(&parents), &places(&order), measured);
        Ok(List::from_values(found.into_iter().map(listed).collect::<Result<Vec<List>>>()?))
    })
}

fn claims_job(
    evidence: impl Evidence + Send + 'static,
    claims: &List,
    threads: usize,
) -> Result<Handle> {
    let claim = |own: Robj| {
        let fields = Fields::from(own);
        let [node, given, others] =
            ["node", "given", "others"].map(|name| places(&fields.field(name)));
        Claim { node: node[0], given, others }
    };
    let claims = Vec::from_iter(claims.values().map(claim));
    let search = move |watch: &_| measure_claims(&evidence, &claims, watch);
    Handle::new_search(Threads(threads), search, |found| {
        let (evidence, p_values): (Vec<f64>, Vec<f64>) = found.into_iter().unzip();
        Ok(list!(evidence = doubles(evidence)?, p_values = doubles(p_values)?))
    })
}

#[extendr]
fn rs_gaussian_claims_job(sample: Handle, discounts: &[f64], claims: List, threads: usize) -> Robj {
    answer(|| {
        claims_job(
            PartialCorrelation::new(&sample.sample(), discounts_of(discounts))?,
            &claims,
            threads,
        )
    })
}

#[extendr]
fn rs_incomplete_claims_job(
    data: Robj,
    n: usize,
    basis: &[f64],
    discounts: &[f64],
    claims: List,
    threads: usize,
) -> Robj {
    answer(|| {
        let (covariates, discounts) = (covariates_of(basis, n), discounts_of(discounts));
        let evidence = AvailableCorrelation::new(&RTable::new(&data, n), covariates, discounts)?;
        claims_job(evidence, &claims, threads)
    })
}

#[extendr]
fn rs_robust_claims_job(
    variables: Handle,
    discounts: &[f64],
    claims: List,
    threads: usize,
) -> Robj {
    let evidence = ResidualCovariance::new(variables.variables(), discounts_of(discounts));
    answer(|| claims_job(evidence, &claims, threads))
}

#[extendr]
fn rs_graph_deviance(sample: Handle, parents: List, order: Robj, discount: f64) -> Robj {
    answer(|| {
        let found = GraphDeviance::new(
            &sample.sample(),
            &each_places(&parents),
            &places(&order),
            discount,
        )?;
        Ok(list!(statistic = found.deviance, log_p_value = found.log_p_value))
    })
}

// The `graph` lists the `parents` and their `order`, and is empty for a tree that is to be found.
#[extendr]
fn rs_flips_job(
    data: Robj,
    n: usize,
    basis: &[f64],
    graph: List,
    discount: f64,
    is_series: bool,
    threads: usize,
) -> Robj {
    let flipped = Flipped {
        columns: RTable::new(&data, n).columns(),
        covariates: covariates_of(basis, n),
        graph: (!graph.is_empty()).then_some(Fields(graph)).map(|graph| Graph {
            parents: graph.items("parents").iter().map(places).collect(),
            order: places(&graph.field("order")),
        }),
        discount,
        is_series,
    };
    let test = move |watch: &_| FlipTest::new(flipped, watch);
    answer(|| {
        Handle::new_search(Threads(threads), test, |found| {
            Ok(list!(statistic = found.statistic, p_value = found.p_value))
        })
    })
}

extendr_module! {
    mod implied;
    fn rs_claims;
    fn rs_gaussian_claims_job;
    fn rs_incomplete_claims_job;
    fn rs_robust_claims_job;
    fn rs_graph_deviance;
    fn rs_flips_job;
}
