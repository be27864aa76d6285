//! The Chow-Liu tree, and direct tests of the hypothesis that a network is a tree.

mod deviance;
mod deviance_law;
mod diagnostics;
mod fit;
mod local;
mod permutation;
mod spanning;

pub use deviance::{ExactTest, discrepancy};
pub use diagnostics::{Diagnostics, Finding};
pub use fit::{Edge, TreeFit};
pub use local::{LocalJob, LocalTest};
pub use permutation::ResidualPermutation;
pub use spanning::Tree;
