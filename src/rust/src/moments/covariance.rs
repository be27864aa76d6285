//! The covariance matrix of the coded rows, given the covariates.

use super::Moments;
use super::coding::{Block, Coding};
use super::imputation::estimate_with_gaps;
use super::overlap::Overlap;
use super::products::{Adjustment, Products};
use crate::data::{Columns, Discounts, Units, Values};
use crate::error::{Result, probe_memory};
use crate::linalg::{Correlations, Matrix, SkippingFactor};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// A column of which the covariates leave a smaller share than this is constant.
const EXPLAINED: f64 = 1e-10;

/// What the Gaussian scores know of some rows.
pub struct Covariance {
    /// How a row becomes numbers.
    pub coding: Coding,
    /// The covariates' effects on those.
    pub adjustment: Adjustment,
    /// Those of the residuals, with an entry for each coded column.
    pub moments: Arc<Moments>,
    /// The share of each column's variance that is left in them, or 0 for a constant column.
    pub left: Vec<f64>,
    /// With gaps: how many complete rows each pair of nodes is worth, less the covariates' rank.
    pub shared: Option<Matrix>,
    /// What the rows are worth.
    pub discounts: Discounts,
    /// Whether the EM algorithm settled, if it ran.
    pub is_settled: bool,
}

/// A row that a [`Covariance`] was not estimated from.
pub struct HeldRow {
    /// Its number.
    pub index: usize,
    /// Its residuals on the covariates, in the units in which each column's have a sum of squares of 1.
    pub residuals: Vec<f64>,
    /// What fitting the means and the covariates adds to their variance, as a share of it.
    pub leverage: f64,
}

/// The products of `rows` of `columns`, with the means in their gaps.
fn filled_products(
    columns: &Columns,
    rows: &[usize],
    threads: Threads,
    watch: &Watch,
) -> Result<(Coding, Matrix)> {
    let coding = Coding::new(columns, rows);
    let mut row = vec![0.0; coding.given + coding.width()];
    let matrices = if coding.has_gaps() { 20 } else { 5 };
    probe_memory(rows.len() * columns.nodes.len() + matrices * row.len().pow(2))?;
    let mut products = Products::new(&coding, threads);
    for &i in rows {
        watch.check()?;
        coding.fill(i, &mut row);
        products.add_row(&row);
    }
    Ok((coding, products.finish()))
}

impl Covariance {
    /// Estimates it from `rows` of `columns`.
    pub fn new(columns: &Columns, rows: &[usize], threads: Threads, watch: &Watch) -> Result<Self> {
        let (coding, filled) = filled_products(columns, rows, threads, watch)?;
        if !coding.has_gaps() {
            return Self::from_products(columns, coding, filled);
        }
        let overlap = Overlap::new(&coding, rows, threads, watch)?;
        let (products, is_settled) =
            estimate_with_gaps((&coding, &overlap), filled, rows, threads, watch)?;
        let estimate = Self::from_products(columns, coding, products)?;
        let lost = estimate.adjustment.rank() as f64;
        let shared = Some(overlap.rows.map(|count| (count - lost).max(1.0)));
        Ok(Self { shared, is_settled, ..estimate })
    }

    /// The same if no value is missing. Otherwise it is quick, and its correlations are too weak.
    pub fn with_means_in_gaps(columns: &Columns, rows: &[usize], watch: &Watch) -> Result<Self> {
        let (coding, filled) = filled_products(columns, rows, watch.threads, watch)?;
        Self::from_products(columns, coding, filled)
    }

    fn from_products(columns: &Columns, coding: Coding, products: Matrix) -> Result<Self> {
        let discounts = columns.discounts.clone();
        let (adjustment, mut correlation) = Adjustment::new(products, coding.given);
        let share = |left: f64| if left > EXPLAINED { left } else { 0.0 };
        let left = Vec::from_iter(correlation.diagonal().into_iter().map(share));
        if coding.given > 0 {
            let units = Vec::from_iter(left.iter().map(|&left| root_reciprocal(left)));
            let scaled = |a: usize, b: usize| correlation[(a, b)] * (units[a] * units[b]);
            correlation = Matrix::from_fn(left.len(), left.len(), scaled);
        }
        correlation.set_diagonal(1.0);
        let n = (coding.rows - adjustment.rank()) as f64;
        let units_of = |block: &Block, j: usize| {
            let (mean, multiplier) =
                (block.means[j - block.span.start], block.multipliers[j - block.span.start]);
            let own = match block.values {
                Values::Numbers(_, units) => units,
                Values::Levels(_) => Units { mean: 0.0, scale: 1.0 },
            };
            if left[j] == 0.0 || multiplier == 0.0 {
                return Units { scale: 0.0, ..own };
            }
            let shift = adjustment.slopes[j].first().map_or(0.0, |b| b * coding.constant());
            Units {
                mean: own.mean + own.scale * (mean + shift / multiplier),
                scale: own.scale * (left[j] / n).sqrt() / multiplier,
            }
        };
        let columns =
            coding.blocks.iter().flat_map(|block| block.span.clone().map(move |j| (block, j)));
        let units = columns.map(|(block, j)| units_of(block, j)).collect();
        let moments = Arc::new(Moments { n, units, r: Correlations::new(&correlation)? });
        Ok(Self { coding, adjustment, moments, left, shared: None, discounts, is_settled: true })
    }

    /// The columns of `node`, less those that are constant or follow from its others.
    pub fn columns(&self, node: usize) -> Vec<usize> {
        let span = self.coding.blocks[node].span.clone();
        let varying = Vec::from_iter(span.filter(|&j| self.left[j] > 0.0));
        let entry = |a: usize, b: usize| self.moments.r.0[varying[a]][varying[b]];
        let factor = SkippingFactor::new(varying.len(), entry, EXPLAINED.sqrt());
        (0..varying.len()).filter(|&i| factor.keeps(i)).map(|i| varying[i]).collect()
    }

    /// A `column` in some `rows`, in the units of the moments. It is NaN where it is missing, and 0
    /// if it is constant. The covariates are not regressed out.
    pub fn standardised(&self, column: usize, rows: &[usize]) -> Vec<f64> {
        let (block, Units { mean, scale }) =
            (self.coding.block_of(column), self.moments.units[column]);
        let value = |&row: &usize| match (&block.values, block.class(row)) {
            _ if scale == 0.0 && block.values.has(row) => 0.0,
            (Values::Numbers(x, own), _) => {
                x[row] * (own.scale / scale) + (own.mean - mean) / scale
            }
            (_, Some(class)) => (f64::from(class == 1 + column - block.span.start) - mean) / scale,
            (_, None) => f64::NAN,
        };
        rows.iter().map(value).collect()
    }

    /// Those of the `held` rows whose covariates' effects are known from the others.
    pub fn held_rows(&self, held: &[usize]) -> Vec<HeldRow> {
        let Self { coding, adjustment, .. } = self;
        let multipliers = Vec::from_iter(self.left.iter().map(|&left| root_reciprocal(left)));
        let read = |&index: &usize| {
            let mut row = vec![0.0; coding.given + coding.width()];
            coding.fill(index, &mut row);
            let leverage = match coding.given {
                0 => (coding.rows as f64).recip(),
                given => adjustment.leverage(&row[..given])?,
            };
            adjustment.remove_from(&mut row);
            let residuals =
                row[coding.given..].iter().zip(&multipliers).map(|(e, m)| e * m).collect();
            Some(HeldRow { index, residuals, leverage })
        };
        held.iter().filter_map(read).collect()
    }
}

fn root_reciprocal(x: f64) -> f64 {
    if x > 0.0 { x.sqrt().recip() } else { 0.0 }
}
