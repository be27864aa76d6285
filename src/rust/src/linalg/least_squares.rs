//! Least squares on a design matrix that is made a row at a time, and never held whole.

use super::matrix::{Matrix, unpack};
use super::product::{Shape, add_product};
use super::simd::{Instructions, LANES, Pack, vectorized};
use super::skipping::SkippingFactor;
use crate::work::parallel::Threads;

/// Rows held at a time.
const BLOCK: usize = 128;

/// The regressors of a linear model.
pub trait Design {
    /// How many there are.
    fn width(&self) -> usize;

    /// Writes their values in `row` to the start of `out`.
    fn fill(&self, row: usize, out: &mut [f64]);
}

/// The regressions of several responses on one design.
pub struct Regression {
    /// The number of regressors that are not redundant.
    pub rank: usize,
    /// A row for each response.
    coefficients: Matrix,
}

impl Regression {
    /// Fits `responses`, of which there is at least one.
    pub fn new(design: &impl Design, responses: &[Vec<f64>]) -> Self {
        let (rows, width, count) = (responses[0].len(), design.width(), responses.len());
        let length = rows.div_ceil(rows.div_ceil(BLOCK));
        let (mut x, mut y) = (Matrix::zeros(width, length), Matrix::zeros(count, length));
        let (mut xx, mut yx) = (Matrix::zeros(width, width), Matrix::zeros(count, width));
        let mut values = vec![Pack::ZERO; x.panel_count()];
        for start in (0..rows).step_by(length) {
            if start + length > rows {
                x.packs_mut().fill(Pack::ZERO);
            }
            vectorized!(|_| {
                for (column, row) in (start..rows.min(start + length)).enumerate() {
                    design.fill(row, bytemuck::cast_slice_mut(&mut values));
                    let places = x.stride();
                    for (index, pack) in values.iter().enumerate() {
                        x.packs_mut()[index * places + column] = *pack;
                    }
                    responses
                        .iter()
                        .enumerate()
                        .for_each(|(t, response)| y[(t, column)] = response[row]);
                }
            });
            add_product(&mut xx, &x, &x, Shape::Lower, Threads::ONE);
            add_product(&mut yx, &y, &x, Shape::Full, Threads::ONE);
        }
        let factor = SkippingFactor::new(width, |i, j| xx[(i, j)], 0.0);
        for t in 0..count {
            factor.solve(yx.row(t)).into_iter().enumerate().for_each(|(l, b)| yx[(t, l)] = b);
        }
        Self { rank: factor.rank(), coefficients: yx }
    }

    /// The fitted values of each response in the first `rows` rows of `design`.
    pub fn fitted(&self, design: &impl Design, rows: usize) -> Vec<Vec<f64>> {
        let mut fitted = vec![vec![0.0; rows]; self.coefficients.rows()];
        let mut values = vec![Pack::ZERO; design.width().div_ceil(LANES)];
        vectorized!(|simd| {
            for row in 0..rows {
                design.fill(row, bytemuck::cast_slice_mut(&mut values));
                for (index, responses) in fitted.chunks_mut(LANES).enumerate() {
                    // Four sums keep the processor from waiting on each addition.
                    let mut sums = [simd.splat(0.0); 4];
                    let weights = self.coefficients.panel(index).chunks_exact(4);
                    for (weights, x) in weights.zip(unpack(&values).chunks_exact(4)) {
                        for i in 0..4 {
                            sums[i] =
                                sums[i].plus_product(simd.load(&weights[i]), simd.splat(x[i]));
                        }
                    }
                    let total = ((sums[0] + sums[1]) + (sums[2] + sums[3])).pack();
                    responses.iter_mut().zip(total.0).for_each(|(response, y)| response[row] = y);
                }
            }
        });
        fitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    impl Design for Matrix {
        fn width(&self) -> usize {
            self.cols()
        }
        fn fill(&self, row: usize, out: &mut [f64]) {
            out[..self.cols()].copy_from_slice(&self.row(row));
        }
    }

    #[test]
    fn fitted_values_are_projections_even_with_a_redundant_regressor() {
        for (rows, width, count) in [(9, 3, 1), (301, 19, 11)] {
            let (x, y) = (noise(rows, width, 1), noise(count, rows, 2));
            let padded = Matrix::from_fn(rows, width + 1, |i, j| match j {
                0 | 1 => x[(i, j)],
                2 => x[(i, 0)] - 2.0 * x[(i, 1)],
                _ => x[(i, j - 1)],
            });
            let responses: Vec<Vec<f64>> = (0..count).map(|t| y.row(t)).collect();
            let fit = Regression::new(&padded, &responses);
            let q = x.to_nalgebra().qr().q();
            let expected = y.to_nalgebra() * &q * q.transpose();
            assert_eq!(fit.rank, width);
            for (t, fitted) in fit.fitted(&padded, rows).iter().enumerate() {
                (0..rows).for_each(|i| assert_close(fitted[i], expected[(t, i)], 1e-12));
            }
        }
    }
}
