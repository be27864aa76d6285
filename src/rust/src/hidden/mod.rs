//! A sparse network under hidden causes that act on many columns.
//!
//! The model is X = BᵀX + L H + ε, with H ~ N(0, I) and ε ~ N(0, diag(d)). `em` fits B, L and d for
//! one graph, from the correlation matrix S, and `problem` scores that fit. `structural` lets the
//! search change the graph, `starts` says where it begins, and `number` chooses how many causes there
//! are. `held_out` scores rows that were not fitted, for that choice and for the `profile`.

mod em;
mod held_out;
mod number;
mod problem;
mod profile;
mod starts;
mod structural;

pub use number::{Choice, Number, Tried, choose};
pub use problem::{Fit, Problem};
pub use profile::{HiddenProfile, learn_half, profile};
