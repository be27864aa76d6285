//! The Chow-Liu tree, and direct tests of the hypothesis that a network is a tree.

mod bootstrap;
mod curves;
mod deviance;
mod filling;
mod fit;
mod local;
mod permutation;
mod residuals;
mod spanning;

pub use bootstrap::{CurveBootstrap, Resampling, Statistic};
pub use deviance::discrepancy;
pub use filling::filled_samples;
pub use fit::{Edge, TreeFit};
pub use local::{LocalJob, LocalTest};
pub use permutation::ResidualPermutation;
pub use spanning::Tree;
