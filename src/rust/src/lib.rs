//! The statistics behind the bnsparsity R package.
//!
//! Rows become one checked [`data::Sample`], and every Gaussian test is a function of it.
//! The methods for any kind of column take [`data::Variables`] instead.
//! Only `ffi` knows about R. `vignette("methods")` derives the formulas.

pub mod background;
pub mod checks;
pub mod data;
mod deviance_law;
pub mod distributions;
pub mod equality;
pub mod error;
mod ffi;
pub mod job;
pub mod linalg;
pub mod monte_carlo;
pub mod network;
pub mod parallel;
pub mod parents;
pub mod ranks;
pub mod spectrum;
mod splines;
#[cfg(test)]
mod testing;
pub mod tree;

use extendr_api::prelude::*;

extendr_module! {
    mod bnsparsity;
    use ffi;
}
