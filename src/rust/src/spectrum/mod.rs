//! Estimation and inference for the eigenvalues of the normalised precision matrix Ω,
//! after Duttweiler, Thurston and Almudevar, "Testing Sparsity Assumptions in Bayesian Networks".

mod calibration;
mod covariance;
mod empirical;
mod estimators;
mod gaussian;
mod largest;
mod null;
mod printed;
mod settings;
mod shrinkage;

pub use calibration::Calibration;
pub use estimators::{Spectrum, SpectrumJob};
pub use largest::{BoundTest, Largest};
pub use null::NullFit;
pub use settings::{Divisor, Model, Settings};
pub use shrinkage::Shrinkage;
