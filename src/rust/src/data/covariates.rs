//! Linear adjustment for covariates.

use super::precision::LEAST_RESIDUAL;
use super::rows::Rows;
use super::scaling::standardize;
use super::table::Table;
use crate::error::{Error, Result, probe_memory, refuse};
use crate::linalg::{dot, subtract_multiple, sum};
use crate::work::parallel::Threads;

/// An orthonormal basis of the covariates' centred model matrix. It is empty without covariates.
#[derive(Debug, Clone, Default)]
pub struct Covariates(pub Vec<Vec<f64>>);

impl Covariates {
    /// The degrees of freedom that adjusting uses up, beyond the mean's.
    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// How far adjusting lowers the lag-1 autocorrelation of independent rows, beyond what centring
    /// does. It is large for groups of few rows that each stand together.
    pub fn taken_autocorrelation(&self) -> f64 {
        let rows = self.0.first().map_or(0, Vec::len);
        let neighbours: f64 = self.0.iter().map(|x| dot(&x[1..], &x[..rows - 1])).sum();
        neighbours / rows.saturating_sub(self.rank() + 1).max(1) as f64
    }

    /// Replaces the centred `column` with its residuals.
    pub fn remove_from(&self, column: &mut [f64]) {
        for direction in &self.0 {
            subtract_multiple(column, dot(column, direction), direction);
        }
    }

    /// The residuals of `x` on the constant and the covariates, among the rows that are `present`.
    /// They are 0 in the others. Projecting and blanking in turn converges to them.
    pub fn residuals(&self, mut x: Vec<f64>, present: Option<&[bool]>) -> Vec<f64> {
        const ROUNDS: usize = 40;
        let blank = |x: &mut [f64]| {
            x.iter_mut()
                .zip(present.unwrap_or(&[]))
                .for_each(|(x, &is)| *x = if is { *x } else { 0.0 });
        };
        let count = present.map_or(x.len(), |is| is.iter().filter(|&&is| is).count());
        blank(&mut x);
        for _ in 0..if present.is_some() && self.rank() > 0 { ROUNDS } else { 1 } {
            self.remove_from(&mut x);
            blank(&mut x);
            let mean = sum(&x) / count.max(1) as f64;
            x.iter_mut().for_each(|x| *x -= mean);
            blank(&mut x);
        }
        x
    }

    /// The residuals of `x` in units of its standard deviation. A NaN stays one.
    pub fn standard_residuals(&self, mut x: Vec<f64>) -> Vec<f64> {
        let present = Vec::from_iter(x.iter().map(|x| !x.is_nan()));
        standardize(&mut x);
        let residuals = self.residuals(x, Some(&present)).into_iter().zip(present);
        residuals.map(|(e, is)| if is { e } else { f64::NAN }).collect()
    }

    /// The columns of `rows` in their own units and with their own means, less the covariates' effects.
    pub(super) fn adjust(
        &self,
        rows: &Rows<impl Table>,
        threads: Threads,
    ) -> Result<Vec<Vec<f64>>> {
        let (n, p) = (rows.count(), rows.means.len());
        probe_memory(n * p)?;
        let columns = threads.for_work(4 * n * p * self.rank()).map(p, |j| {
            let mut column = rows.column(j);
            let before = dot(&column, &column);
            self.remove_from(&mut column);
            let varies = dot(&column, &column) > LEAST_RESIDUAL * before;
            column.iter_mut().for_each(|x| *x = rows.means[j] + rows.scales[j] * *x);
            varies.then_some(column)
        });
        refuse(p, |j| columns[j].is_none(), Error::Explained)?;
        Ok(columns.into_iter().flatten().collect())
    }
}
