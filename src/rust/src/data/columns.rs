//! Columns of any kind, as the scores see them: standardised numbers, and factors.

use super::sample::Sample;
use super::scaling::standardize;
use super::strata::Strata;
use super::table::Table;
use super::variables::Factor;
use crate::error::{Result, probe_memory};
use crate::probability::reshaping::Reshaping;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
enum Values {
    /// Standardised, with the log of their slope in the given values: its mean, and any row's excess.
    Numbers {
        x: Arc<[f64]>,
        log_slope: f64,
        excess: Arc<[f64]>,
    },
    Levels(Arc<Factor>),
}

/// The nodes, then the covariates, and then any reshaped nodes. A clone shares their values.
#[derive(Clone)]
pub struct Columns {
    /// The number of rows.
    pub rows: usize,
    /// The number of nodes.
    pub nodes: usize,
    covariates: Range<usize>,
    /// For each node, the column that holds it in a more normal shape, if there is one.
    pub reshaped: Vec<Option<usize>>,
    values: Vec<Values>,
}

/// Some parents and all the covariates, by kind.
pub struct Given {
    /// The factors.
    pub factors: Vec<usize>,
    /// The product of their numbers of levels.
    pub combinations: f64,
    /// The numeric columns.
    pub numbers: Vec<usize>,
}

impl Values {
    fn numbers(mut x: Vec<f64>) -> Self {
        let log_slope = -standardize(&mut x);
        Self::Numbers { x: x.into(), log_slope, excess: Arc::default() }
    }

    fn reshaped(&self) -> Option<Self> {
        let Self::Numbers { x, log_slope, .. } = self else { return None };
        let map = Reshaping::fit(x)?;
        let (mut z, slopes): (Vec<f64>, Vec<f64>) = x.iter().map(|&x| map.apply(x)).unzip();
        let mean = slopes.iter().sum::<f64>() / x.len() as f64;
        let log_slope = log_slope + mean - standardize(&mut z);
        Some(Self::Numbers {
            x: z.into(),
            log_slope,
            excess: slopes.iter().map(|s| s - mean).collect(),
        })
    }

    fn in_rows(&self, rows: &[usize]) -> Self {
        match self {
            Self::Levels(factor) => Self::Levels(Arc::new(factor.in_rows(rows))),
            Self::Numbers { x, log_slope, excess } => {
                let excess: Vec<f64> =
                    rows.iter().filter_map(|&i| excess.get(i).copied()).collect();
                let mean = excess.iter().sum::<f64>() / rows.len() as f64;
                Self::Numbers {
                    x: rows.iter().map(|&i| x[i]).collect(),
                    log_slope: log_slope + mean,
                    excess: excess.iter().map(|e| e - mean).collect(),
                }
            }
        }
    }
}

impl Columns {
    /// Reads a complete `table`, whose first `nodes` columns are nodes.
    /// Column `j` is numeric if `levels[j]` is 0, and otherwise holds codes from 1 to `levels[j]`.
    pub fn new(table: &dyn Table, levels: &[usize], nodes: usize) -> Result<Self> {
        let (rows, width) = table.shape();
        probe_memory(4 * rows * width)?;
        let read = |j: usize| match levels[j] {
            0 => Values::numbers(table.values(j)),
            levels => Values::Levels(Arc::new(Factor::new(&table.values(j), levels))),
        };
        let mut values: Vec<Values> = (0..width).map(read).collect();
        let mut reshape = |node: usize| {
            values.push(values[node].reshaped()?);
            Some(values.len() - 1)
        };
        let reshaped = (0..nodes).map(&mut reshape).collect();
        Ok(Self { rows, nodes, covariates: nodes..width, reshaped, values })
    }

    /// The columns of `sample`, which was made from `table`, less its covariates' effects.
    pub fn from_sample(sample: &Sample, table: &dyn Table) -> Result<Self> {
        let (rows, nodes) = table.shape();
        probe_memory(2 * rows * nodes)?;
        let values = (0..nodes).map(|j| Values::numbers(sample.column(table, j))).collect();
        Ok(Self { rows, nodes, covariates: 0..0, reshaped: vec![None; nodes], values })
    }

    /// The same columns in `rows` alone, on the same scales.
    pub fn in_rows(&self, rows: &[usize]) -> Self {
        let values = self.values.iter().map(|values| values.in_rows(rows)).collect();
        Self { rows: rows.len(), values, ..self.clone() }
    }

    /// Column `j`, if it is a factor.
    pub fn factor(&self, j: usize) -> Option<&Factor> {
        if let Values::Levels(factor) = &self.values[j] { Some(factor) } else { None }
    }

    /// Every column that is not.
    pub fn numeric(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&j| self.factor(j).is_none()).collect()
    }

    /// The numbers in column `j`. A factor has none.
    pub fn numbers(&self, j: usize) -> &[f64] {
        if let Values::Numbers { x, .. } = &self.values[j] { x } else { &[] }
    }

    /// The numbers in each of the columns `which`.
    pub fn values(&self, which: &[usize]) -> Vec<&[f64]> {
        which.iter().map(|&j| self.numbers(j)).collect()
    }

    /// What turns a log density of column `j`'s numbers into one of the values as they were given:
    /// in one `row`, or on average.
    pub fn log_slope(&self, j: usize, row: Option<usize>) -> f64 {
        let Values::Numbers { log_slope, excess, .. } = &self.values[j] else { return 0.0 };
        log_slope + row.and_then(|row| excess.get(row)).unwrap_or(&0.0)
    }

    /// `parents`, and the covariates.
    pub fn given(&self, parents: &[usize]) -> Given {
        let all = parents.iter().copied().chain(self.covariates.clone());
        let (factors, numbers): (Vec<usize>, _) = all.partition(|&j| self.factor(j).is_some());
        let levels = factors.iter().filter_map(|&j| self.factor(j)).map(|x| x.levels as f64);
        Given { combinations: levels.product::<f64>().min(1e100), factors, numbers }
    }

    /// The strata of the columns `factors`.
    pub fn strata(&self, factors: &[usize]) -> Strata {
        Strata::new(self.rows, factors.iter().filter_map(|&j| self.factor(j)))
    }
}
