//! Direct tests of the hypothesis that no node has more than k parents.
//!
//! `exact` takes the deviance of the best such network. `peeling` looks for a set in which no node
//! can come last, with the evidence of `gaussian`, `incomplete` or `robust`. `acyclic` takes the
//! same evidence, and also allows no cycle among the parents.

mod acyclic;
mod evidence;
mod exact;
mod gaussian;
mod groups;
mod incomplete;
mod peeling;
mod robust;
mod sets;
mod witness;

pub use evidence::Evidence;
pub use exact::{DevianceSearch, DevianceTest};
pub use gaussian::PartialCorrelation;
pub use incomplete::AvailableCorrelation;
pub use robust::ResidualCovariance;
pub use witness::{Acyclic, Detail, PeelingTest};
