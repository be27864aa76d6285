//! The covariance matrix of the coded rows, given the covariates.

use super::coding::Coding;
use super::imputation::{estimate_with_gaps, shared_rows};
use super::products::{Adjustment, Products};
use crate::data::{Columns, Units, Values};
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, SkippingFactor};
use crate::work::background::Watch;
use crate::work::parallel::Threads;

/// A column of which the covariates leave a smaller share than this is constant.
const EXPLAINED: f64 = 1e-10;

/// What the Gaussian scores know of some rows.
pub struct Covariance {
    /// How a row becomes numbers.
    pub coding: Coding,
    /// The covariates' effects on those.
    pub adjustment: Adjustment,
    /// The correlations of the residuals. A constant column has none.
    pub correlation: Matrix,
    /// The share of each column's variance that is left in them, or 0 for a constant column.
    pub left: Vec<f64>,
    /// The number of rows, or the mean number that two nodes share, less the covariates' rank.
    pub n: f64,
    /// With gaps, the same for each pair of nodes.
    pub shared: Option<Matrix>,
}

impl Covariance {
    /// Estimates it from `rows` of `columns`.
    pub fn new(columns: &Columns, rows: &[usize], threads: Threads, watch: &Watch) -> Result<Self> {
        let filled = Self::with_means_in_gaps(columns, rows, threads, watch)?;
        if !filled.coding.has_gaps() {
            return Ok(filled);
        }
        let Self { coding, adjustment, .. } = filled;
        let (adjustment, products) = estimate_with_gaps(&coding, adjustment, rows, threads, watch)?;
        let lost = adjustment.rank() as f64;
        let shared = shared_rows(&coding, rows).map(|count| (count - lost).max(1.0));
        let p = shared.rows();
        let pairs = (0..p).flat_map(|a| (0..a).map(move |b| (a, b)));
        let n = pairs.map(|pair| shared[pair]).sum::<f64>() / (p * (p - 1) / 2) as f64;
        Ok(Self { n, shared: Some(shared), ..Self::from_products(coding, adjustment, products) })
    }

    /// The same if no value is missing. Otherwise it is quick, and its correlations are too weak.
    pub fn with_means_in_gaps(
        columns: &Columns,
        rows: &[usize],
        threads: Threads,
        watch: &Watch,
    ) -> Result<Self> {
        let coding = Coding::new(columns, rows);
        let mut row = vec![0.0; coding.given + coding.width()];
        probe_memory(rows.len() * columns.nodes.len() + 5 * row.len().pow(2))?;
        let mut products = Products::new(&coding, threads);
        for &i in rows {
            watch.check()?;
            coding.fill(i, &mut row);
            products.add_row(&row);
        }
        let (adjustment, products) = products.adjusted(coding.given);
        Ok(Self::from_products(coding, adjustment, products))
    }

    fn from_products(coding: Coding, adjustment: Adjustment, mut correlation: Matrix) -> Self {
        let share = |left: f64| if left > EXPLAINED { left } else { 0.0 };
        let left = Vec::from_iter(correlation.diagonal().into_iter().map(share));
        if coding.given > 0 {
            let units = Vec::from_iter(left.iter().map(|&left| root_reciprocal(left)));
            let scaled = |a: usize, b: usize| correlation[(a, b)] * (units[a] * units[b]);
            correlation = Matrix::from_fn(left.len(), left.len(), scaled);
        }
        correlation.set_diagonal(1.0);
        let n = (coding.rows - adjustment.rank()) as f64;
        Self { coding, adjustment, correlation, left, n, shared: None }
    }

    /// The number of rows, complete or not, less the covariates' rank.
    pub fn free_rows(&self) -> f64 {
        (self.coding.rows - self.adjustment.rank()) as f64
    }

    /// The columns of `node`, less those that are constant or follow from its others.
    pub fn columns(&self, node: usize) -> Vec<usize> {
        let span = self.coding.blocks[node].span.clone();
        let varying = Vec::from_iter(span.filter(|&j| self.left[j] > 0.0));
        let entry = |a: usize, b: usize| self.correlation[(varying[a], varying[b])];
        let factor = SkippingFactor::new(varying.len(), entry, EXPLAINED.sqrt());
        (0..varying.len()).filter(|&i| factor.keeps(i)).map(|i| varying[i]).collect()
    }

    /// What gives column `j`'s residuals a sum of squares of 1.
    pub fn multiplier(&self, j: usize) -> f64 {
        root_reciprocal(self.left[j])
    }

    /// The mean and the residual standard deviation of a numeric `node`, in its own units.
    pub fn units(&self, node: usize) -> Option<Units> {
        let block = &self.coding.blocks[node];
        let (Values::Numbers(_, given), j) = (&block.values, block.span.start) else { return None };
        if self.left[j] == 0.0 || block.multipliers[0] == 0.0 {
            return Some(Units { mean: given.mean, scale: 0.0 });
        }
        let shift = self.adjustment.slopes[j].first().map_or(0.0, |b| b * self.coding.constant());
        Some(Units {
            mean: given.mean + given.scale * (block.means[0] + shift / block.multipliers[0]),
            scale: given.scale * (self.left[j] / self.free_rows()).sqrt() / block.multipliers[0],
        })
    }
}

fn root_reciprocal(x: f64) -> f64 {
    if x > 0.0 { x.sqrt().recip() } else { 0.0 }
}
