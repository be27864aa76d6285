//! Linear adjustment for covariates.

use super::precision::LEAST_RESIDUAL;
use super::rows::Rows;
use super::table::Table;
use crate::error::{Error, Result, probe_memory, refuse};
use crate::linalg::{dot, subtract_multiple};
use crate::work::parallel::Threads;

/// An orthonormal basis of the covariates' centred model matrix. It is empty without covariates.
#[derive(Debug, Clone, Default)]
pub struct Covariates(pub Vec<Vec<f64>>);

impl Covariates {
    /// The degrees of freedom that adjusting uses up, beyond the mean's.
    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// Replaces the centred `column` with its residuals.
    pub fn remove_from(&self, column: &mut [f64]) {
        for direction in &self.0 {
            subtract_multiple(column, dot(column, direction), direction);
        }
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
