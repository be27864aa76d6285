//! From a table or a covariance matrix to one checked [`Sample`], or to [`Variables`] of any kind.

mod covariates;
mod precision;
mod rows;
mod sample;
mod table;
mod variables;

pub use covariates::Covariates;
pub use precision::{LEAST_RESIDUAL, Precision};
pub use rows::Rows;
pub use sample::Sample;
pub use table::{Column, Table};
pub use variables::{Factor, Variable, Variables};
