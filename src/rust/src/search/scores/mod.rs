//! The scores.
//!
//! `gaussian` is for complete numbers. `factors` is for complete factors, with the likelihoods of
//! `counts` and `dirichlet` and the penalty of `regret`. `wilks` is for any table, with `penalties`
//! and `wide`. `likelihood` is for a second pass on numbers with factors.

mod counts;
mod dirichlet;
mod factors;
mod gaussian;
mod likelihood;
mod penalties;
mod regret;
mod wide;
mod wilks;

pub use dirichlet::STRENGTHS;
pub use factors::FactorScore;
pub use gaussian::GaussianScore;
pub use likelihood::LikelihoodScore;
pub use penalties::price_with_rare_values;
pub use wilks::BlockScore;
