//! The discrepancy D between the best tree and the saturated model.

use super::spanning::Tree;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Matrix, factor, gram, log_determinant};
use crate::work::parallel::Threads;

/// D = Σ log(1 - r²) over the Chow-Liu tree, less log det R. The deviance is nD.
pub fn discrepancy(sample: &Sample) -> Result<f64> {
    let saturated = sample.precision()?.log_determinant;
    let tree = Tree::chow_liu(&sample.correlation).log_determinant(&sample.correlation);
    // Two variables are always a tree; the difference would be rounding alone.
    Ok(if sample.p() == 2 { 0.0 } else { (tree - saturated).max(0.0) })
}

/// Buffers to find D for one resampled data set after another.
pub struct Refit {
    data: Matrix,
    correlation: Matrix,
    tree: Tree,
}

impl Refit {
    /// Room for `n` rows of `p` variables.
    pub fn new(n: usize, p: usize) -> Self {
        let (data, correlation) = (Matrix::zeros(p, n), Matrix::zeros(p, p));
        Self { data, correlation, tree: Tree::with_nodes(p) }
    }

    /// D of the centred `columns`, given end to end; infinite if they are collinear.
    pub fn discrepancy(&mut self, columns: &[f64]) -> f64 {
        let Self { data, correlation, tree } = self;
        data.set_rows(columns);
        gram(correlation, data);
        correlation.normalize();
        tree.grow(correlation, 0);
        let fitted = tree.log_determinant(correlation);
        match factor(correlation, 0.0, Threads::ONE) {
            Ok(()) if data.rows() == 2 => 0.0,
            Ok(()) => fitted - log_determinant(correlation),
            Err(_) => f64::INFINITY,
        }
    }
}
