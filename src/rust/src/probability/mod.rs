//! Distributions, ranks, and curves in ranks.

pub mod deviance_law;
pub mod distributions;
pub mod logit;
pub mod ranks;
pub mod splines;
