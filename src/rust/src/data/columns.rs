//! Columns of any kind, as the scores see them: standardised numbers, and factors.

use super::covariates::Covariates;
use super::discounts::Discounts;
use super::sample::Sample;
use super::scaling::{Units, standardize};
use super::table::Table;
use super::variables::Factor;
use crate::error::{Result, probe_memory};
use crate::probability::ranks::Quantiles;
use std::sync::Arc;

/// A factor's code where its value is missing.
pub const MISSING: u32 = u32::MAX;

/// One column. A clone shares its values.
#[derive(Clone)]
pub enum Values {
    /// Standardised numbers, with NaN where they are missing, and the units that they had.
    Numbers(Arc<[f64]>, Units),
    /// Codes, which may be [`MISSING`].
    Levels(Arc<Factor>),
}

/// The nodes of a network, and what they are adjusted for.
#[derive(Clone, Default)]
pub struct Columns {
    /// The number of rows.
    pub rows: usize,
    /// The nodes.
    pub nodes: Vec<Values>,
    /// The covariates as they were given, for the scores that count.
    pub covariates: Vec<Values>,
    /// The covariates' model matrix, for the scores that regress.
    pub basis: Arc<Covariates>,
    /// What the rows are worth.
    pub discounts: Discounts,
    /// Each row's block, from 0, if some rows are related: its unit, or its stretch of time.
    pub blocks: Vec<usize>,
    /// Whether every level of a factor but the first has an indicator. A search pools rare ones.
    pub keeps_levels: bool,
}

impl Values {
    /// From numbers in any units.
    pub fn numbers(mut x: Vec<f64>) -> Self {
        let units = standardize(&mut x);
        Self::Numbers(x.into(), units)
    }

    /// From `values` that run from 1 to `levels`.
    fn levels(values: &[f64], levels: usize) -> Self {
        let code = |x: &f64| if x.is_nan() { MISSING } else { *x as u32 - 1 };
        Self::Levels(Arc::new(Factor { codes: values.iter().map(code).collect(), levels }))
    }

    /// The normal scores of the numbers that are present. With two values, or for a factor, those
    /// would be the column itself in other units, and so there are none.
    pub fn normal_scores(&self, for_all_rows: &Quantiles) -> Option<Self> {
        let Self::Numbers(x, _) = self else { return None };
        let present = Vec::from_iter(x.iter().copied().filter(|x| !x.is_nan()));
        let ranked = match present.len() == x.len() {
            true => for_all_rows.rank(present),
            false => Quantiles::new(present.len()).rank(present),
        };
        let mut scores = ranked.scores.into_iter();
        let score = |x: &f64| if x.is_nan() { f64::NAN } else { scores.next().unwrap_or(*x) };
        (ranked.distinct > 2).then(|| Self::numbers(x.iter().map(score).collect()))
    }

    /// The factor, if it is one.
    pub fn as_factor(&self) -> Option<&Factor> {
        if let Self::Levels(factor) = self { Some(factor) } else { None }
    }

    /// Whether `row` has a value.
    pub fn has(&self, row: usize) -> bool {
        match self {
            Self::Numbers(x, _) => !x[row].is_nan(),
            Self::Levels(factor) => factor.codes[row] != MISSING,
        }
    }
}

impl Columns {
    /// Reads `table`, whose first `p` columns are nodes and whose others are covariates.
    /// Column `j` is numeric if `levels[j]` is 0, and otherwise holds codes from 1 to `levels[j]`.
    pub fn new(table: &dyn Table, levels: &[usize], p: usize, basis: Covariates) -> Result<Self> {
        let (rows, width) = table.shape();
        probe_memory(4 * rows * width)?;
        let read = |j: usize| match levels[j] {
            0 => Values::numbers(table.values(j)),
            levels => Values::levels(&table.values(j), levels),
        };
        let (nodes, covariates) = ((0..p).map(read).collect(), (p..width).map(read).collect());
        Ok(Self { rows, nodes, covariates, basis: Arc::new(basis), ..Self::default() })
    }

    /// The columns of `sample`, which was made from `table`.
    pub fn from_sample(sample: &Sample, table: &dyn Table) -> Result<Self> {
        let (rows, p) = (table.shape().0, sample.p());
        probe_memory(2 * rows * p)?;
        let nodes = (0..p).map(|j| Values::numbers(sample.column(table, j))).collect();
        Ok(Self { rows, nodes, basis: Arc::new(sample.covariates.clone()), ..Self::default() })
    }

    /// The block of `row`. An unrelated row is a block of its own.
    pub fn block(&self, row: usize) -> usize {
        self.blocks.get(row).copied().unwrap_or(row)
    }

    /// The number of blocks.
    pub fn count_blocks(&self) -> usize {
        self.blocks.iter().max().map_or(self.rows, |last| last + 1)
    }

    /// The number of every row.
    pub fn all_rows(&self) -> Vec<usize> {
        (0..self.rows).collect()
    }
}
