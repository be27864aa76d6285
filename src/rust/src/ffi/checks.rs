//! The checks of what the tests assume.

use super::convert::{answer, doubles, indices};
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::checks::{Associations, Finding, Repeats, SerialDependence, Shape};
use crate::error::Result;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

fn finding(found: Finding) -> Result<List> {
    let columns = indices([found.column].into_iter().chain(found.given))?;
    Ok(list!(columns = columns, statistic = found.statistic, p_value = found.p_value))
}

#[extendr]
fn rs_diagnose_shape(sample: Handle, data: Robj, n: usize, threads: usize) -> Robj {
    answer(|| {
        let found = Shape::new(&sample.sample(), &RTable::new(&data, n), Threads(threads))?;
        Ok(list!(
            kurtosis = finding(found.kurtosis)?,
            outlier = finding(found.outlier)?,
            curvature = finding(found.curvature.one_way)?,
            mutual_curvature = finding(found.curvature.both_ways)?,
            variance = finding(found.variance.one_way)?,
            mutual_variance = finding(found.variance.both_ways)?
        ))
    })
}

// The check of serial dependence, with the tree that it ran along.
#[extendr]
fn rs_diagnose_order(variables: Handle, basis: &[f64]) -> Robj {
    answer(|| {
        let variables = variables.variables();
        let associations = Associations::new(&variables, &covariates_of(basis, variables.rows()))?;
        let (serial, tree) = (SerialDependence::new(&associations), &associations.tree);
        Ok(list!(
            finding = finding(serial.finding)?,
            discount = serial.discount,
            from = indices(tree.edges().map(|(from, _)| from))?,
            to = indices(tree.edges().map(|(_, to)| to))?,
            correlation = doubles(tree.edges().map(|edge| associations.strengths[edge]))?
        ))
    })
}

#[extendr]
fn rs_diagnose_repeats(variables: Handle) -> Robj {
    answer(|| {
        let Repeats { copies, p_value } = Repeats::new(&variables.variables());
        Ok(list!(copies = indices(copies)?, p_value = p_value))
    })
}

extendr_module! {
    mod checks;
    fn rs_diagnose_shape;
    fn rs_diagnose_order;
    fn rs_diagnose_repeats;
}
