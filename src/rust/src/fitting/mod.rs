//! The linear families of a fitted network.
//!
//! Every family is a regression on one set of moments. With gaps those come from the EM algorithm
//! on all the columns, which is right when values are missing at random. `auxiliary` and
//! `information` then say how precise a family's coefficients are.

mod auxiliary;
mod information;
mod linear;

pub use linear::{Family, LinearFit, fit_to_rows, fit_to_sample};
