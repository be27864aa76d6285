//! The scores.
//!
//! `gaussian` is for complete numbers. `factors` is for complete factors, with the likelihoods of
//! `counts` and `dirichlet` and the penalty of `regret`. `wilks` is for any table, with `penalties`.

mod counts;
mod dirichlet;
mod factors;
mod gaussian;
mod penalties;
mod regret;
mod wilks;

pub use factors::FactorScore;
pub use gaussian::GaussianScore;
pub use penalties::price_with_rare_values;
pub use wilks::BlockScore;
