//! The Chow-Liu tree, and direct tests of the hypothesis that a network is a tree.

mod bootstrap;
mod deviance;
mod fit;
mod local;
mod permutation;
mod spanning;

pub use bootstrap::CurveBootstrap;
pub use deviance::discrepancy;
pub use fit::{Edge, TreeFit};
pub use local::{LocalJob, LocalTest};
pub use permutation::ResidualPermutation;
pub use spanning::Tree;
