//! The scores: `gaussian` for numbers alone, and `mixed` for factors with or without numbers.
//!
//! In `mixed` a node follows a table of `counts`, a `regression` or a `discriminant`, by its kind
//! and its parents' kinds. `prediction` gives held-out rows their densities under the same models.

mod counts;
mod discriminant;
mod gaussian;
mod mixed;
mod prediction;
mod regression;
mod regret;
mod walk;

pub use gaussian::{GaussianScore, NodeFit};
pub use mixed::MixedScore;
pub use prediction::log_densities;
pub use walk::{Terms, families, families_work};
