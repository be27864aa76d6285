//! Permutation tests that several groups share one network.

mod correlation;
mod dealing;
mod groups;
mod linearizing;
mod rescoring;
mod step_down;
mod tree;

pub use correlation::{Comparison, CorrelationPermutation};
pub use dealing::Dealing;
pub use groups::{Adjustment, Groups};
pub use linearizing::linearized;
pub use tree::TreePermutation;
