//! What related rows are worth.

use crate::linalg::Matrix;
use std::sync::Arc;

/// For each pair of nodes: how many times too precise the rows make their correlation seem.
/// The default is for independent rows.
#[derive(Clone, Default)]
pub struct Discounts {
    pairs: Option<Arc<Matrix>>,
    /// Whether a present value counts only for what its past leaves, as in a dynamic network.
    pub are_given_past: bool,
}

impl Discounts {
    /// From a symmetric matrix, whose entries are at least 1.
    pub fn new(pairs: Matrix) -> Self {
        Self { pairs: Some(Arc::new(pairs)), are_given_past: false }
    }

    /// Whether the rows are independent.
    pub fn is_none(&self) -> bool {
        self.pairs.is_none()
    }

    /// The mean of those of all pairs.
    pub fn mean(&self) -> f64 {
        let p = self.pairs.as_ref().map_or(0, |pairs| pairs.rows());
        let pairs = (0..p).flat_map(|a| (0..a).map(move |b| self.of(a, b)));
        if p < 2 { 1.0 } else { pairs.sum::<f64>() / (p * (p - 1) / 2) as f64 }
    }

    /// The discount of two nodes.
    pub fn of(&self, a: usize, b: usize) -> f64 {
        self.pairs.as_ref().map_or(1.0, |pairs| pairs[(a, b)])
    }
}
