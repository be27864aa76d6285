//! Tests a graph that is given, by the independences that it implies.
//!
//! `claims` lists one independence for each pair that the graph can separate. `measures` holds them
//! against any [`crate::parents::Evidence`], or all together against the deviance's law.

mod claims;
mod measures;

pub use claims::{Claim, claims};
pub use measures::{GraphDeviance, measure_claims};
