//! The exhaustive search, which both the exact test and the best network rest on.
//!
//! `walk` lists a node's Gaussian families, and `subsets` chooses among families of any kind.

mod subsets;
mod walk;

pub use subsets::{SubsetSearch, is_complete, members};
pub use walk::{Terms, families};

/// A choice of parents within a small group of nodes.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    /// Bit i is set if the group's member i is a parent.
    pub parents: usize,
    /// Lower is better. All nodes share one scale, and each may have its own origin.
    pub cost: f64,
}
