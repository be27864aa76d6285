//! What the estimators need to know about Cov(vec Ω̂), without ever forming it.

use crate::linalg::{Eigen, Matrix};

/// Eigenvalues closer than this share of the largest are tied to rounding.
const TIE: f64 = 1e-11;

/// Summaries of the asymptotic covariance of Ω̂, before division by the divisor.
pub trait Covariance: Sync {
    /// The trace of Cov(vec Ω̂).
    fn trace(&self) -> f64;

    /// Var(w_jᵀ Ω̂ w_i) for j = i, i + 1, ..., where the w are the eigenvectors.
    fn couplings(&self, eigen: &Eigen, i: usize) -> Vec<f64>;

    /// The covariance matrix of the sample eigenvalues.
    fn of_eigenvalues(&self, eigen: &Eigen) -> Matrix;
}

/// The rows w_i ∘ w_j for j = i, i + 1, ...
pub fn pairings(eigen: &Eigen, i: usize) -> Matrix {
    let (p, own) = (eigen.values.len(), eigen.vectors.row(i));
    Matrix::from_fn(p - i, p, |j, a| own[a] * eigen.vectors[(i + j, a)])
}

/// λ_i - λ_j, unless the two are tied.
pub fn gap(values: &[f64], i: usize, j: usize) -> Option<f64> {
    Some(values[i] - values[j]).filter(|gap| gap.abs() > TIE * values[0])
}
