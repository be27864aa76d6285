//! Columns of any kind, as the methods that assume no linearity see them.

use super::gaps::Gaps;
use super::table::Table;
use crate::error::{Result, probe_memory};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::work::parallel::Threads;

/// An unordered factor.
#[derive(Debug, Clone)]
pub struct Factor {
    /// Each row's level, from 0.
    pub codes: Vec<u32>,
    /// The number of levels.
    pub levels: usize,
}

/// One column.
#[derive(Debug, Clone)]
pub enum Variable {
    /// Numbers, or an ordered factor's codes.
    Numeric(Ranked),
    /// Unordered levels.
    Factor(Factor),
}

/// Columns that may be functions of each other. In its gaps, a node has a value that means nothing.
pub struct Variables {
    /// The network's variables.
    pub nodes: Vec<Variable>,
    /// The variables that every test is conditional on.
    pub covariates: Vec<Variable>,
    /// Which of the nodes' values are missing.
    pub gaps: Gaps,
    /// The normal quantiles for this many rows.
    pub quantiles: Quantiles,
}

impl Factor {
    /// From `values` that run from 1 to `levels`. A NaN gets the first level.
    pub fn new(values: &[f64], levels: usize) -> Self {
        Self { codes: values.iter().map(|&code| (code - 1.0) as u32).collect(), levels }
    }

    /// The factor in `rows` alone, with all its levels.
    pub fn in_rows(&self, rows: &[usize]) -> Self {
        Self { codes: rows.iter().map(|&i| self.codes[i]).collect(), levels: self.levels }
    }

    /// The number of rows at each level.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.levels];
        self.codes.iter().for_each(|&code| counts[code as usize] += 1);
        counts
    }

    /// The levels that get an indicator: all of them, or one of two.
    pub fn scored_levels(&self) -> usize {
        if self.levels == 2 { 1 } else { self.levels }
    }
}

impl Variable {
    /// The numbers that stand for it: its normal scores, or its levels' indicators.
    pub fn scores(&self) -> Vec<Vec<f64>> {
        match self {
            Self::Numeric(ranked) => vec![ranked.scores.clone()],
            Self::Factor(factor) => (0..factor.scored_levels() as u32)
                .map(|level| factor.codes.iter().map(|&code| f64::from(code == level)).collect())
                .collect(),
        }
    }

    /// How many vectors [`Self::scores`] gives.
    pub fn score_count(&self) -> usize {
        self.as_factor().map_or(1, Factor::scored_levels)
    }

    /// The variable in `rows` alone, ranked afresh with the `quantiles` for that many.
    pub fn in_rows(&self, rows: &[usize], quantiles: &Quantiles) -> Self {
        match self {
            Self::Numeric(ranked) => {
                Self::Numeric(quantiles.rank(rows.iter().map(|&i| ranked.values[i]).collect()))
            }
            Self::Factor(factor) => Self::Factor(factor.in_rows(rows)),
        }
    }

    /// The factor, if it is one.
    pub fn as_factor(&self) -> Option<&Factor> {
        if let Self::Factor(factor) = self { Some(factor) } else { None }
    }

    /// The ranked numbers, unless it is a factor.
    pub fn as_numeric(&self) -> Option<&Ranked> {
        if let Self::Numeric(ranked) = self { Some(ranked) } else { None }
    }
}

impl Variables {
    /// Reads `table`, whose first `p` columns are nodes and whose others are covariates.
    /// Column `j` is numeric if `levels[j]` is 0, and otherwise holds codes from 1 to `levels[j]`.
    pub fn new(table: &dyn Table, levels: &[usize], p: usize, threads: Threads) -> Result<Self> {
        let (n, width) = table.shape();
        probe_memory(4 * n * width)?;
        // Infinities rank last, and tie.
        let filled = |x: f64| if x.is_nan() { f64::INFINITY } else { x };
        let quantiles = Quantiles::new(n);
        let mut nodes = threads.for_work(200 * n * width).map(width, |j| match levels[j] {
            0 => {
                Variable::Numeric(quantiles.rank(table.values(j).into_iter().map(filled).collect()))
            }
            levels => Variable::Factor(Factor::new(&table.values(j), levels)),
        });
        let covariates = nodes.split_off(p);
        Ok(Self { nodes, covariates, gaps: Gaps::new(table, p), quantiles })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.quantiles.count()
    }
}
