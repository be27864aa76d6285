//! The one value that every Gaussian test is a function of.

use super::covariates::Covariates;
use super::precision::{INDEFINITE, LEAST_RESIDUAL, Precision, dependent_set};
use super::rows::Rows;
use super::table::Table;
use crate::error::{Error, Result, probe_memory, refuse};
use crate::linalg::{Matrix, dot, factor, quadratic_form, regression_at};
use crate::work::parallel::Threads;

/// Checked data: finite, with no constant or duplicated column, and of full rank if n > p.
pub struct Sample {
    /// The number of observations, less one for each degree of freedom of the covariates.
    pub n: f64,
    /// The means, or zeros if only the covariance is known.
    pub means: Vec<f64>,
    /// The standard deviations, with divisor n.
    pub scales: Vec<f64>,
    /// The correlation matrix.
    pub correlation: Matrix,
    /// What the rows have been adjusted for.
    pub covariates: Covariates,
    precision: Option<Precision>,
    rows: Option<Rows>,
}

impl Sample {
    /// Summarises a table of observations, one a row, after adjusting for `covariates`.
    /// The sample borrows nothing from `table`, and has rows only if adjusting has made them.
    pub fn from_table(table: &dyn Table, covariates: Covariates, threads: Threads) -> Result<Self> {
        probe_memory(4 * table.shape().1.pow(2))?;
        let mut rows = Rows::checked(table, threads)?;
        if covariates.rank() == 0 {
            return Self::from_rows(&mut rows, 0, threads);
        }
        let mut rows = Rows::checked(covariates.adjust(&rows, threads)?, threads)?;
        let sample = Self::from_rows(&mut rows, covariates.rank(), threads)?;
        Ok(Self { rows: Some(rows), covariates, ..sample })
    }

    /// Summarises `rows`, which have `lost` that many degrees of freedom.
    fn from_rows(rows: &mut Rows<impl Table>, lost: usize, threads: Threads) -> Result<Self> {
        let (correlation, count) = (rows.correlate(threads), rows.count() as f64);
        let n = count - lost as f64;
        let scales = rows.scales.iter().map(|scale| scale * (count / n).sqrt()).collect();
        // A correlation of real rows is indefinite only through rounding.
        let sample = Self::new(n, scales, correlation, threads).map_err(|error| match error {
            Error::NotPositiveDefinite(set) => Error::Collinear(set),
            other => other,
        })?;
        Ok(Self { means: rows.means.clone(), ..sample })
    }

    /// The sample with its own copy of the `table` that it was made from, for methods that need rows.
    pub fn with_rows(mut self, table: &dyn Table) -> Result<Self> {
        if self.rows.is_none() {
            probe_memory(table.shape().0 * self.p())?;
            self.rows = Some(self.view((0..self.p()).map(|j| table.values(j)).collect()));
        }
        Ok(self)
    }

    /// Column `j`, adjusted and standardised. `table` is what the sample was made from.
    pub fn column(&self, table: &dyn Table, j: usize) -> Vec<f64> {
        self.rows.as_ref().map_or_else(|| self.view(table).column(j), |rows| rows.column(j))
    }

    fn view<T: Table>(&self, table: T) -> Rows<T> {
        Rows { table, means: self.means.clone(), scales: self.scales.clone() }
    }

    /// Takes the covariance (divisor n - 1) or correlation matrix of `n` observations.
    pub fn from_covariance(table: &dyn Table, n: f64, threads: Threads) -> Result<Self> {
        let p = table.shape().1;
        probe_memory(4 * p * p)?;
        let (mut matrix, buffer) = (Matrix::zeros(p, p), &mut Vec::new());
        for j in 0..p {
            for (i, &x) in table.column(j).read(0..p, buffer).iter().enumerate() {
                matrix[(j, i)] = x;
            }
        }
        let variances = matrix.diagonal();
        refuse(p, |j| (0..p).any(|i| matrix[(j, i)].is_nan()), Error::Missing)?;
        refuse(p, |j| (0..p).any(|i| matrix[(j, i)].is_infinite()), Error::Infinite)?;
        refuse(p, |j| variances[j] == 0.0, Error::Constant)?;
        refuse(p, |j| variances[j] < 0.0, Error::NotPositiveDefinite)?;
        refuse(p, |j| !variances[j].is_normal(), Error::OutOfRange)?;
        matrix.normalize();
        for (i, j) in (0..p).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (lower, upper) = (matrix[(i, j)], matrix[(j, i)]);
            if (lower - upper).abs() > 1e-8 {
                return Err(Error::NotSymmetric(vec![j, i]));
            } else if lower.abs() > 1.0 + INDEFINITE {
                return Err(Error::NotPositiveDefinite(vec![j, i]));
            }
            matrix[(i, j)] = 0.5 * (lower + upper);
        }
        matrix.mirror();
        if n <= p as f64 {
            // Such a matrix is singular, but may still have no negative eigenvalue.
            let mut lifted = matrix.clone();
            lifted.set_diagonal(1.0 + INDEFINITE);
            factor(&mut lifted, 0.0, threads).map_err(|stop| {
                Error::NotPositiveDefinite(dependent_set(
                    stop.row,
                    &regression_at(&lifted, stop.row),
                ))
            })?;
        }
        let scales = variances.iter().map(|v| (v * (1.0 - 1.0 / n)).sqrt()).collect();
        Self::new(n, scales, matrix, threads)
    }

    fn new(n: f64, scales: Vec<f64>, correlation: Matrix, threads: Threads) -> Result<Self> {
        let p = correlation.rows();
        let precision = if n > p as f64 {
            Some(Precision::new(&correlation, threads)?)
        } else {
            for i in 0..p {
                let twin = (0..i).find(|&j| 1.0 - correlation[(i, j)].powi(2) <= LEAST_RESIDUAL);
                twin.map_or(Ok(()), |j| Err(Error::Collinear(vec![j, i])))?;
            }
            None
        };
        Ok(Self {
            n,
            means: vec![0.0; p],
            scales,
            correlation,
            covariates: Covariates::default(),
            precision,
            rows: None,
        })
    }

    /// The number of variables.
    pub fn p(&self) -> usize {
        self.scales.len()
    }

    /// The precision matrix, which exists when n > p.
    pub fn precision(&self) -> Result<&Precision> {
        self.precision.as_ref().ok_or(Error::TooFewRows)
    }

    /// The columns of which one is nearly a constant less the sum of the others, if the column
    /// that the others explain the best is in such a set.
    pub fn nearly_constant_sum(&self) -> Vec<usize> {
        let Some(Precision { omega, roots, .. }) = &self.precision else { return Vec::new() };
        let j = (0..self.p()).max_by(|&a, &b| roots[a].total_cmp(&roots[b])).unwrap_or(0);
        let weight =
            |i: usize| omega[(j, i)] * roots[i] / roots[j] * self.scales[j] / self.scales[i];
        // Rounding leaves under a hundredth of a variance, and weights near 1.
        (0..self.p()).filter(|&i| roots[j] > 10.0 && (weight(i) - 1.0).abs() < 0.5).collect()
    }

    /// The variance of the sum of all columns, as a share of the sum of their variances.
    pub fn variance_of_sum(&self) -> f64 {
        let largest = self.scales.iter().copied().fold(0.0, f64::max);
        let weights: Vec<f64> = self.scales.iter().map(|scale| scale / largest).collect();
        quadratic_form(&self.correlation, &weights) / dot(&weights, &weights)
    }

    /// The rows, if the sample has them.
    pub fn rows(&self) -> Result<&Rows> {
        self.rows.as_ref().ok_or(Error::RowsNeeded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, assert_same, network_data, sample_of};
    use nalgebra::DMatrix;

    fn refusal(columns: Vec<Vec<f64>>) -> Error {
        Sample::from_table(&columns, Covariates::default(), Threads::ONE).err().unwrap()
    }

    #[test]
    fn the_correlation_is_the_textbook_one_on_any_number_of_threads() {
        for (n, p) in [(5, 2), (60, 20), (9001, 31), (1100, 260), (10, 40)] {
            let columns = network_data(n, p, 1, 1);
            let mut x = DMatrix::from_fn(n, p, |i, j| columns[j][i]);
            let sample = sample_of(columns.clone());
            for (j, mut column) in x.column_iter_mut().enumerate() {
                column.add_scalar_mut(-column.mean());
                assert_close(sample.scales[j], column.normalize_mut() / (n as f64).sqrt(), 1e-13);
            }
            assert_same(&sample.correlation, &(x.transpose() * x), 1e-13);
            let serial = Sample::from_table(&columns, Covariates::default(), Threads::ONE).unwrap();
            assert_eq!(serial.correlation, sample.correlation);
        }
    }

    #[test]
    fn bad_columns_are_named() {
        let spoiled = |spoil: &dyn Fn(&mut Vec<Vec<f64>>)| {
            let mut columns = network_data(30, 12, 1, 2);
            spoil(&mut columns);
            refusal(columns)
        };
        assert_eq!(spoiled(&|x| x[3][29] = f64::NAN), Error::Missing(vec![3]));
        assert_eq!(spoiled(&|x| x[4][0] = f64::INFINITY), Error::Infinite(vec![4]));
        assert_eq!(spoiled(&|x| x[5].fill(0.1)), Error::Constant(vec![5]));
        assert_eq!(spoiled(&|x| x[6][1] = f64::MAX), Error::OutOfRange(vec![6]));
        let total = |x: &mut Vec<Vec<f64>>| x[2] = (0..30).map(|i| x[0][i] + x[10][i]).collect();
        assert_eq!(spoiled(&total), Error::Collinear(vec![0, 2, 10]));
        let mut wide = network_data(6, 12, 1, 2);
        wide[9] = wide[1].iter().map(|x| 3.0 - x).collect();
        assert_eq!(refusal(wide), Error::Collinear(vec![1, 9]));
    }
}
