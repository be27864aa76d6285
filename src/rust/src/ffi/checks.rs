//! The checks of what the tests assume.

use super::convert::{answer, counts, doubles, indices, matrix};
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::checks::{
    Associations, Finding, Memory, Persistence, Relation, Repeats, SerialDependence, Shape,
    UnitRows, observed_discount, related_pairs,
};
use crate::data::{Columns, Covariates, Table};
use crate::error::Result;
use crate::tree::Tree;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

fn finding(found: Finding) -> Result<List> {
    let columns = indices([found.column].into_iter().chain(found.given))?;
    Ok(list!(columns = columns, statistic = found.statistic, p_value = found.p_value))
}

fn shape_list(found: Shape) -> Result<List> {
    Ok(list!(
        kurtosis = finding(found.kurtosis)?,
        outlier = finding(found.outlier)?,
        curvature = finding(found.curvature.one_way)?,
        mutual_curvature = finding(found.curvature.both_ways)?,
        variance = finding(found.variance.one_way)?,
        mutual_variance = finding(found.variance.both_ways)?,
        interaction = finding(found.interaction)?
    ))
}

// `data` is what the sample was made from.
#[extendr]
fn rs_diagnose_shape(sample: Handle, data: Robj, n: usize, threads: usize) -> Robj {
    let (sample, table) = (sample.sample(), RTable::new(&data, n));
    let edges = Vec::from_iter(Tree::chow_liu(&sample.correlation).edges());
    let column = |j: usize| sample.column(&table, j);
    let found = Shape::new(n, column, &edges, &sample.covariates, Threads(threads));
    answer(|| shape_list(found))
}

// The same for columns with missing values, along the edges `from` and `to`.
#[extendr]
fn rs_diagnose_incomplete_shape(
    data: Robj,
    n: usize,
    basis: &[f64],
    from: &[i32],
    to: &[i32],
    threads: usize,
) -> Robj {
    let (table, covariates) = (RTable::new(&data, n), covariates_of(basis, n));
    let edges =
        Vec::from_iter(counts(from).into_iter().zip(counts(to)).map(|(a, b)| (a - 1, b - 1)));
    let column = |j: usize| covariates.standard_residuals(table.values(j));
    let found = Shape::new(n, column, &edges, &covariates, Threads(threads));
    answer(|| shape_list(found))
}

// The check of serial dependence, with the tree that it ran along.
#[extendr]
fn rs_diagnose_order_job(variables: Handle, basis: &[f64]) -> Robj {
    let variables = variables.variables();
    let covariates = covariates_of(basis, variables.rows());
    let search = move |watch: &_| {
        let associations = Associations::new(&variables, &covariates, watch)?;
        let edges = associations.tree.edges().map(|edge| (edge, associations.strengths[edge]));
        Ok((SerialDependence::new(&associations, &covariates, watch)?, Vec::from_iter(edges)))
    };
    answer(|| {
        Handle::new_search(Threads::ONE, search, |(serial, edges)| {
            Ok(list!(
                finding = finding(serial.finding)?,
                positive_p_value = serial.positive_p_value,
                discounts = doubles(serial.discounts)?,
                memory = doubles(serial.persistence.0.iter().flat_map(|m| [m.share, m.decay]))?,
                from = indices(edges.iter().map(|&((from, _), _)| from))?,
                to = indices(edges.iter().map(|&((_, to), _)| to))?,
                correlation = doubles(edges.iter().map(|&(_, strength)| strength))?
            ))
        })
    })
}

#[extendr]
fn rs_observed_discount_job(variables: Handle, basis: &[f64]) -> Robj {
    let variables = variables.variables();
    let covariates = covariates_of(basis, variables.rows());
    let search = move |watch: &_| {
        observed_discount(&Associations::new(&variables, &covariates, watch)?, watch)
    };
    answer(|| Handle::new_search(Threads::ONE, search, |mean| Ok(list!(mean = mean))))
}

// The pairs' discounts, from each column's share and decay in turn.
#[extendr]
fn rs_series_discounts(memory: &[f64]) -> Robj {
    let columns = memory.chunks(2).map(|own| Memory { share: own[0], decay: own[1] });
    answer(|| matrix(&Persistence(columns.collect()).discounts()))
}

// The pairs' discounts for rows in `units`. In a series, `past` has each node's previous value.
#[extendr]
fn rs_unit_discounts_job(variables: Handle, basis: &[f64], units: &[i32], past: &[i32]) -> Robj {
    let (variables, units) = (variables.variables(), UnitRows::new(&counts(units)));
    let covariates = covariates_of(basis, variables.rows());
    let past = Vec::from_iter(counts(past).into_iter().map(|node| node - 1));
    let search = move |watch: &_| {
        let past = (!past.is_empty()).then_some(&past[..]);
        units.discounts(&Associations::new(&variables, &covariates, watch)?, past, watch)
    };
    answer(|| Handle::new_search(Threads::ONE, search, |pairs| Ok(list!(pairs = matrix(&pairs)?))))
}

#[extendr]
fn rs_diagnose_repeats(variables: Handle) -> Robj {
    answer(|| {
        let Repeats { copies, p_value, are_counts } = Repeats::new(&variables.variables());
        Ok(list!(copies = indices(copies)?, p_value = p_value, are_counts = are_counts))
    })
}

// Each `factor` and `column` of which one follows from the other. Their `relation` is 1 for a copy,
// 2 if the column is the coarser, and 3 if the factor is cut from it.
#[extendr]
fn rs_related_pairs_job(data: Robj, n: usize, levels: &[i32], threads: usize) -> Robj {
    answer(|| {
        let levels = counts(levels);
        let columns =
            Columns::new(&RTable::new(&data, n), &levels, levels.len(), Covariates::default())?;
        Handle::new_search(
            Threads(threads),
            move |watch| related_pairs(&columns, watch),
            |pairs| {
                let code = |relation: Relation| relation as usize;
                Ok(list!(
                    factor = indices(pairs.iter().map(|&(factor, ..)| factor))?,
                    column = indices(pairs.iter().map(|&(_, column, _)| column))?,
                    relation = indices(pairs.iter().map(|&(.., relation)| code(relation)))?
                ))
            },
        )
    })
}

extendr_module! {
    mod checks;
    fn rs_related_pairs_job;
    fn rs_diagnose_shape;
    fn rs_diagnose_incomplete_shape;
    fn rs_diagnose_order_job;
    fn rs_observed_discount_job;
    fn rs_series_discounts;
    fn rs_unit_discounts_job;
    fn rs_diagnose_repeats;
}
