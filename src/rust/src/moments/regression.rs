//! The least-squares regression of one column on others, from their moments.

use super::Moments;
use crate::data::EXACT_FIT;
use crate::error::{Error, Result};
use crate::linalg::{Correlations, SkippingFactor, dot};

/// Some standardised columns, ready for any other to be regressed on them. One that follows from
/// those before it gets no slope.
pub struct Regressors<'a> {
    r: &'a Correlations,
    columns: &'a [usize],
    /// The Cholesky factor L of their correlations.
    pub factor: SkippingFactor,
}

impl<'a> Regressors<'a> {
    /// These `columns` of `r`.
    pub fn new(r: &'a Correlations, columns: &'a [usize]) -> Self {
        let factor = SkippingFactor::new(columns.len(), |a, b| r.0[columns[a]][columns[b]], 0.0);
        Self { r, columns, factor }
    }

    /// L⁻¹ times the regressors' part of `values`, which has an entry for every column.
    pub fn whitened(&self, values: &[f64]) -> Vec<f64> {
        self.factor.forward(self.columns.iter().map(|&j| values[j]).collect())
    }

    /// What each regressor explains of `column` beyond those before it, as a correlation.
    pub fn parts(&self, column: usize) -> Vec<f64> {
        self.whitened(&self.r.0[column])
    }

    /// The share of `column`'s variance that is left.
    pub fn unexplained(&self, column: usize) -> f64 {
        let parts = self.parts(column);
        1.0 - dot(&parts, &parts)
    }

    /// The slopes of `column`, and that share.
    pub fn slopes(&self, column: usize) -> (Vec<f64>, f64) {
        let parts = self.parts(column);
        let unexplained = 1.0 - dot(&parts, &parts);
        (self.factor.backward(parts), unexplained)
    }
}

/// One node's regression on its parents, in their own units.
#[derive(Debug, Clone)]
pub struct NodeFit {
    /// The parents' coefficients.
    pub weights: Vec<f64>,
    /// The constant; 0 if the means are unknown.
    pub intercept: f64,
    /// The residual standard deviation, on its degrees of freedom.
    pub noise: f64,
    /// The inverse of the parents' correlation matrix.
    pub inverse: Vec<f64>,
    /// The members of the family, if one of them follows from the others.
    pub collinear: Option<Vec<usize>>,
}

impl Moments {
    /// The regression of the column `node` on the columns `parents`.
    pub fn fit(&self, node: usize, parents: &[usize]) -> Result<NodeFit> {
        let (Self { n, units, .. }, given) = (self, Regressors::new(&self.r, parents));
        let (slopes, unexplained) = given.slopes(node);
        let mut family = [parents, &[node]].concat();
        family.sort_unstable();
        let in_units = |(b, &a): (&f64, &usize)| b * units[node].scale / units[a].scale;
        let weights = Vec::from_iter(slopes.iter().zip(parents).map(in_units));
        let inherited: f64 = parents.iter().zip(&weights).map(|(&a, w)| w * units[a].mean).sum();
        let intercept = units[node].mean - inherited;
        if !intercept.is_finite() || weights.iter().any(|w| w.is_subnormal() || w.is_infinite()) {
            return Err(Error::OutOfRange(family));
        }
        let df = (n - 1.0 - parents.len() as f64).max(1.0);
        let noise = units[node].scale * (unexplained.max(EXACT_FIT) * n / df).sqrt();
        let is_exact = unexplained <= EXACT_FIT || given.factor.rank() < parents.len();
        let inverse = given.factor.whole_inverse();
        Ok(NodeFit { weights, intercept, noise, inverse, collinear: is_exact.then_some(family) })
    }
}
