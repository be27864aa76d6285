//! Stein-type shrinkage of Ω̂ toward the identity (the paper's Theorem 2).

use super::covariance::Covariance;
use super::settings::Settings;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Matrix, off_diagonal_sums};
use crate::work::parallel::Threads;

/// Ω̂ is the identity to rounding below this sum of squared off-diagonal entries.
const IDENTITY: f64 = 1e-24;

/// The weights in (1 - ρ) Ω̂ + ρ I.
#[derive(Debug, Clone, Copy)]
pub struct Shrinkage {
    /// ρ.
    pub intensity: f64,
    /// 1 - ρ, kept apart because ρ can round to 1.
    pub kept: f64,
}

impl Shrinkage {
    /// Estimates the weights for `sample`.
    pub fn new(sample: &Sample, settings: Settings, threads: Threads) -> Result<Self> {
        let covariance = settings.covariance(sample, threads)?;
        Ok(Self::under(&*covariance, &sample.precision()?.omega, settings.divisor_for(sample)))
    }

    pub(super) fn under(covariance: &dyn Covariance, omega: &Matrix, divisor: f64) -> Self {
        let (noise, signal) = (covariance.trace() / divisor, off_diagonal_sums(omega).squares);
        if signal < IDENTITY {
            return Self { intensity: 1.0, kept: 0.0 };
        }
        Self { intensity: noise / (noise + signal), kept: signal / (noise + signal) }
    }

    /// Shrinks an eigenvalue.
    pub fn eigenvalue(self, value: f64) -> f64 {
        self.kept * value + self.intensity
    }

    /// Shrinks Ω̂.
    pub fn matrix(self, omega: &Matrix) -> Matrix {
        let mut shrunk = omega.map(|x| self.kept * x);
        shrunk.set_diagonal(1.0);
        shrunk
    }
}
