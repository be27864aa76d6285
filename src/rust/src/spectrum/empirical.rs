//! The delta-method covariance of Ω̂ from fourth moments (the paper's Propositions 1 to 3).
//!
//! With y = dg(P)^(-1/2) P (x - x̄), a row's influence on Ω̂_ab is, up to sign,
//! y_a y_b - Ω_ab (y_a² + y_b²) / 2. Every variance is a mean of squared influences.

use super::covariance::{Covariance, pairings};
use crate::data::{Precision, Rows};
use crate::linalg::{Eigen, Matrix, Shape, add_product, product};
use crate::work::parallel::Threads;

/// Rows held at a time.
const BLOCK: usize = 240;

pub struct Empirical<'a> {
    pub precision: &'a Precision,
    pub rows: &'a Rows,
    pub threads: Threads,
}

impl Empirical<'_> {
    /// The vectors y, as the rows of one block after another.
    fn blocks(&self) -> impl Iterator<Item = Matrix> {
        let (n, Precision { omega, roots, .. }) = (self.rows.count(), self.precision);
        (0..n).step_by(BLOCK).map(move |start| {
            let end = n.min(start + BLOCK);
            let z: Vec<Vec<f64>> =
                (0..roots.len()).map(|a| self.rows.values(a, start..end)).collect();
            let scaled = Matrix::from_fn(end - start, roots.len(), |row, a| z[a][row] * roots[a]);
            product(&scaled, omega, self.threads)
        })
    }
}

impl Covariance for Empirical<'_> {
    fn trace(&self) -> f64 {
        let omega = &self.precision.omega;
        let (h, h_sums) = (omega.map(|x| x * x), omega.row_squares());
        let mut total = 0.0;
        for y in self.blocks() {
            let omega_y = product(&y, omega, self.threads);
            let h_squares = product(&y.map(|y| y * y), &h, self.threads);
            for (row, length) in y.row_squares().into_iter().enumerate() {
                let term = |a: usize| {
                    let y = y[(row, a)];
                    y * y
                        * (0.5 * (h_sums[a] * y * y + h_squares[(row, a)])
                            - 2.0 * y * omega_y[(row, a)])
                };
                total += length * length + (0..h.rows()).map(term).sum::<f64>();
            }
        }
        (total / self.rows.count() as f64).max(0.0)
    }

    fn couplings(&self, eigen: &Eigen, i: usize) -> Vec<f64> {
        let (u, lambda) = (pairings(eigen, i), &eigen.values);
        let mut means = vec![0.0; u.rows()];
        for y in self.blocks() {
            let scores = product(&y, &eigen.vectors, self.threads);
            let squares = product(&y.map(|y| y * y), &u, self.threads);
            for (j, mean) in (i..).zip(&mut means) {
                let influence = |row: usize| {
                    scores[(row, i)] * scores[(row, j)]
                        - 0.5 * (lambda[i] + lambda[j]) * squares[(row, j - i)]
                };
                *mean += (0..y.rows()).map(|row| influence(row).powi(2)).sum::<f64>()
                    / self.rows.count() as f64;
            }
        }
        means
    }

    fn of_eigenvalues(&self, eigen: &Eigen) -> Matrix {
        let (p, v) = (eigen.values.len(), eigen.vectors.map(|w| w * w));
        let mut total = Matrix::zeros(p, p);
        for y in self.blocks() {
            let scores = product(&eigen.vectors, &y, self.threads);
            let squares = product(&v, &y.map(|y| y * y), self.threads);
            let influence = Matrix::from_fn(p, y.rows(), |i, row| {
                scores[(i, row)].powi(2) - eigen.values[i] * squares[(i, row)]
            });
            add_product(&mut total, &influence, &influence, Shape::Full, self.threads);
        }
        total.map(|sum| sum / self.rows.count() as f64)
    }
}
