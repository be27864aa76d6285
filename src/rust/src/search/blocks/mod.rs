//! Tables of any kind as one covariance matrix, in which a node is a block of columns.
//!
//! `coding` turns rows into numbers, and `covariance` estimates their matrix, with `products` for
//! the sums and `imputation` for the gaps. `scales` chooses between a number and its normal scores.

mod coding;
mod covariance;
mod imputation;
mod products;
mod scales;

pub use covariance::Covariance;
pub use scales::choose_scales;
