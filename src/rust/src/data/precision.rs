//! The normalised precision matrix Ω, and the diagnosis when there is none.

use crate::error::{Error, Result};
use crate::linalg::{Matrix, factor, invert_factor, log_determinant, regression_at};
use crate::work::parallel::Threads;

/// A column is collinear when the others leave less than this share of its
/// variance. Closer to singular, Ω would keep fewer than about five digits.
pub const LEAST_RESIDUAL: f64 = 1e-11;

/// A family that leaves no more than this share fits exactly. It is the smaller, so that rounding
/// cannot bring down to it a sample that has passed the check above.
pub const EXACT_FIT: f64 = 0.1 * LEAST_RESIDUAL;

/// A correlation matrix is indefinite, not merely singular, below minus this pivot.
pub const INDEFINITE: f64 = 1e-7;

/// The inverse `P` of a correlation matrix, as `diag(roots) Ω diag(roots)`.
pub struct Precision {
    /// `P` scaled to a unit diagonal.
    pub omega: Matrix,
    /// The square roots of the diagonal of `P`.
    pub roots: Vec<f64>,
    /// The log determinant of the correlation matrix.
    pub log_determinant: f64,
}

/// `column` with the columns that carry weight in its regression `coefficients`.
pub fn dependent_set(column: usize, coefficients: &[f64]) -> Vec<usize> {
    (0..coefficients.len().max(column + 1))
        .filter(|&j| j == column || coefficients[j].abs() > 1e-6)
        .collect()
}

impl Precision {
    /// Inverts `correlation`, or names the columns that prevent it.
    pub fn new(correlation: &Matrix, threads: Threads) -> Result<Self> {
        let mut omega = correlation.clone();
        if let Err(stop) = factor(&mut omega, LEAST_RESIDUAL, threads) {
            let set = dependent_set(stop.row, &regression_at(&omega, stop.row));
            let indefinite = stop.pivot < -INDEFINITE;
            return Err(if indefinite {
                Error::NotPositiveDefinite(set)
            } else {
                Error::Collinear(set)
            });
        }
        let log_determinant = log_determinant(&omega);
        invert_factor(&mut omega, threads);
        omega.mirror();
        let diagonal = omega.diagonal();
        // Pivots depend on the order of the columns, and this check does not.
        if let Some(j) = diagonal.iter().position(|d| d.recip() <= LEAST_RESIDUAL) {
            let coefficients: Vec<f64> = omega.row(j).iter().map(|x| x / diagonal[j]).collect();
            return Err(Error::Collinear(dependent_set(j, &coefficients)));
        }
        omega.normalize();
        Ok(Self { omega, roots: diagonal.into_iter().map(f64::sqrt).collect(), log_determinant })
    }
}
