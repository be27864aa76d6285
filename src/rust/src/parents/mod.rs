//! Direct tests of the hypothesis that no node has more than k parents, and the best such network.
//!
//! `exact` and `best` search over orders, by way of `families` and `orders`. `peeling` searches for
//! a set in which no node can come last, with the evidence of `gaussian` or of `robust`.

mod best;
mod evidence;
mod exact;
mod families;
mod gaussian;
mod groups;
mod orders;
mod peeling;
mod robust;
mod sets;
mod witness;

pub use best::{BestNetwork, Criterion, NetworkSearch};
pub use evidence::Evidence;
pub use exact::{DevianceSearch, DevianceTest};
pub use gaussian::PartialCorrelation;
pub use groups::is_complete;
pub use robust::ResidualCovariance;
pub use witness::{Detail, PeelingTest};
