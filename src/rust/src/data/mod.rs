//! From a table or a covariance matrix to one checked [`Sample`], or to [`Variables`] or
//! [`Columns`] of any kind.

mod columns;
mod covariates;
mod cross_products;
mod discounts;
mod gaps;
mod patterns;
mod precision;
mod rows;
mod sample;
mod scaling;
mod strata;
mod table;
mod variables;

pub use columns::{Columns, MISSING, Values};
pub use covariates::Covariates;
pub use cross_products::CrossProducts;
pub use discounts::Discounts;
pub use gaps::{Gaps, SharedRows};
pub use patterns::Patterns;
pub use precision::{EXACT_FIT, LEAST_RESIDUAL, Precision};
pub use rows::Rows;
pub use sample::Sample;
pub use scaling::{Units, shape, standardize};
pub use strata::{Groups, Strata};
pub use table::{Column, Extent, Table};
pub use variables::{Factor, Variable, Variables};
