//! The user's choice of a covariance model and its divisor.

use super::covariance::Covariance;
use super::{empirical::Empirical, gaussian::Gaussian, printed::Printed};
use crate::data::Sample;
use crate::error::Result;
use crate::work::parallel::Threads;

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
