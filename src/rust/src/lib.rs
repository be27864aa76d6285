//! The statistics behind the bnsparsity R package.
//!
//! Rows become one checked [`data::Sample`], and every test is a function of it.
//! Only `ffi` knows about R. `vignette("methods")` derives the formulas.

pub mod data;
pub mod distributions;
pub mod equality;
pub mod error;
mod ffi;
pub mod job;
pub mod linalg;
pub mod monte_carlo;
pub mod network;
pub mod parallel;
mod ranks;
pub mod spectrum;
#[cfg(test)]
mod testing;
pub mod tree;

use extendr_api::prelude::*;

extendr_module! {
    mod bnsparsity;
    use ffi;
}
