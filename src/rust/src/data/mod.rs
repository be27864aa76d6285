//! From a table or a covariance matrix to one checked [`Sample`].

mod precision;
mod rows;
mod sample;
mod table;

pub use precision::Precision;
pub use rows::Rows;
pub use sample::Sample;
pub use table::{Column, Table};
