//! The statistics behind the bnsparsity R package.
//!
//! Rows become one checked [`data::Sample`], and every Gaussian test is a function of it.
//! The methods for any kind of column take [`data::Variables`] instead, or to score
//! a network [`data::Columns`].
//! Only `ffi` knows about R. `vignette("methods")` derives the formulas.

pub mod checks;
pub mod data;
pub mod equality;
pub mod error;
pub mod exhaustive;
mod ffi;
pub mod fitting;
pub mod flips;
pub mod hidden;
pub mod implied;
pub mod inference;
pub mod linalg;
pub mod moments;
pub mod network;
pub mod parents;
pub mod probability;
pub mod search;
pub mod shapes;
pub mod spectrum;
#[cfg(test)]
mod testing;
pub mod tree;
pub mod work;

use extendr_api::prelude::*;

extendr_module! {
    mod bnsparsity;
    use ffi;
}
