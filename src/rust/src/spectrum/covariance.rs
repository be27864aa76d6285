//! What the estimators need to know about Cov(vec Ω̂), without ever forming it.

use super::{empirical::Empirical, gaussian::Gaussian, printed::Printed};
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Eigen, Matrix};
use crate::parallel::Threads;

/// Eigenvalues closer than this share of the largest are tied to rounding.
const TIE: f64 = 1e-11;

/// A model for the covariance of Ω̂.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Model {
    /// The delta method for Gaussian data.
    Gaussian,
    /// The delta method with the sample's fourth moments.
    Empirical,
    /// The paper's formula as printed, with its Jacobian transposed.
    Printed,
}

/// What the asymptotic covariance is divided by.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Divisor {
    /// n - p, the paper's recommendation.
    Residual,
    /// n.
    Rows,
}

/// The choices that every estimator shares.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The covariance model.
    pub model: Model,
    /// Its divisor.
    pub divisor: Divisor,
}

/// Summaries of the asymptotic covariance of Ω̂, before division by the divisor.
pub trait Covariance: Sync {
    /// The trace of Cov(vec Ω̂).
    fn trace(&self) -> f64;

    /// Var(w_jᵀ Ω̂ w_i) for j = i, i + 1, ..., where the w are the eigenvectors.
    fn couplings(&self, eigen: &Eigen, i: usize) -> Vec<f64>;

    /// The covariance matrix of the sample eigenvalues.
    fn of_eigenvalues(&self, eigen: &Eigen) -> Matrix;
}

impl Settings {
    /// The divisor's value for `sample`.
    pub fn divisor_for(self, sample: &Sample) -> f64 {
        match self.divisor {
            Divisor::Residual => sample.n - sample.p() as f64,
            Divisor::Rows => sample.n,
        }
    }

    pub(super) fn covariance(
        self,
        sample: &Sample,
        threads: Threads,
    ) -> Result<Box<dyn Covariance + '_>> {
        let precision = sample.precision()?;
        Ok(match self.model {
            Model::Gaussian => Box::new(Gaussian { omega: &precision.omega, threads }),
            Model::Empirical => Box::new(Empirical { precision, rows: sample.rows()?, threads }),
            Model::Printed => Box::new(Printed::new(precision, &sample.scales, threads)?),
        })
    }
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
