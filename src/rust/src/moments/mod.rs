//! The moments that a Gaussian search reads, wherever they come from, and their regressions.
//!
//! A [`Sample`] has them already. For a table of any kind, `coding` turns rows into numbers, in
//! which a node is a block of columns. `covariance` then estimates their matrix, with `products`
//! for the sums and `imputation` for the gaps. `overlap` says how much those leave of each pair.

mod coding;
mod covariance;
mod imputation;
mod overlap;
mod products;
mod regression;

pub use coding::Block;
pub use covariance::{Covariance, HeldRow};
pub use regression::{NodeFit, Regressors};

use crate::data::{Sample, Units};
use crate::error::Result;
use crate::linalg::Correlations;

/// The first two moments of some columns.
pub struct Moments {
    /// The number of rows, less one for each degree of freedom of the covariates.
    pub n: f64,
    /// Each column's mean, or 0 if that is unknown, and its standard deviation with divisor n.
    pub units: Vec<Units>,
    /// The correlations. A constant column has none.
    pub r: Correlations,
}

impl Moments {
    /// Those of `sample`.
    pub fn of_sample(sample: &Sample) -> Result<Self> {
        let units = sample.means.iter().zip(&sample.scales);
        Ok(Self {
            n: sample.n,
            units: units.map(|(&mean, &scale)| Units { mean, scale }).collect(),
            r: Correlations::new(&sample.correlation)?,
        })
    }
}
