//! A precision matrix near the sample's that obeys the bound, as an upper triangular U with U Uᵀ
//! that matrix.
//!
//! The data decide the order and the signs of its variables, so that with a
//! given seed the calibrated p-value does not depend on how the columns came.

use super::shrinkage::Shrinkage;
use crate::data::Sample;
use crate::error::{Error, Result, probe_memory};
use crate::linalg::{Eigen, Matrix, Shape, add_product, eigenvalues, factor};
use crate::tree::Tree;
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;

/// The most rounds of capping. Whatever excess they leave is shrunk away, which lowers a whole
/// cluster at the bound; after only five rounds, that is enough to reject too often at large n.
const ROUNDS: usize = 20;

/// Capping stops at an excess of this many times bound / √n, well within the sampling error.
const SLACK: f64 = 0.02;

/// A null being fitted. Each round takes a full eigendecomposition.
pub enum NullFit {
    /// Rounds are left.
    Capping {
        /// The matrix so far.
        null: Matrix,
        /// The largest eigenvalue allowed.
        bound: f64,
        /// The excess that ends the rounds.
        slack: f64,
        /// The rounds done.
        rounds: usize,
    },
    /// The factor U.
    Done(Result<Matrix>),
}

impl NullFit {
    /// Starts on a null with at most `parents` parents a node. For one, it is the Chow-Liu tree.
    pub fn new(sample: &Sample, parents: usize, threads: Threads) -> Result<Self> {
        let (omega, bound) = (&sample.precision()?.omega, parents as f64 + 1.0);
        probe_memory((2 * threads.0 + 1) * sample.p().pow(2))?;
        Ok(if parents == 1 {
            Self::Done(Ok(tree_root(&sample.correlation)))
        } else {
            Self::Capping {
                null: omega.clone(),
                bound,
                slack: SLACK * bound / sample.n.sqrt(),
                rounds: 0,
            }
        })
    }
}

impl Job for NullFit {
    type Output = Result<Matrix>;

    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64 {
        let Self::Capping { null, bound, slack, rounds } = self else { return 1.0 };
        for round in deadline.limit(*rounds + 1..) {
            *rounds = round;
            let outcome = cap(null, *bound, *slack, threads);
            if outcome != Ok(true) || round == ROUNDS {
                *self = Self::Done(outcome.and_then(|_| dense_root(&shrink_to(null, *bound))));
                return 1.0;
            }
        }
        *rounds as f64 / ROUNDS as f64
    }

    fn finish(self) -> Result<Matrix> {
        match self {
            Self::Done(root) => root,
            Self::Capping { .. } => Err(Error::NoConvergence),
        }
    }
}

/// The sparse factor of the Chow-Liu tree's precision: column j is node j's regression on its parent.
fn tree_root(correlation: &Matrix) -> Matrix {
    let tree = Tree::chow_liu(correlation);
    let mut root = Matrix::zeros(correlation.rows(), correlation.rows());
    root[(0, 0)] = 1.0;
    for (j, (parent, r)) in (1..).zip(tree.regressions(correlation)) {
        root[(j, j)] = (1.0 - r * r).sqrt().recip();
        root[(parent, j)] = -r.abs() * root[(j, j)];
    }
    root
}

/// The changes that cap `values`, which decrease, at `bound` and keep their sum.
///
/// Sampling spreads a cluster of eigenvalues at the bound to both sides of it. Cutting the upper
/// half alone would leave a null with too few at the bound, and a test that rejects too often.
/// So what is cut raises the next largest to the bound, one after another.
fn refill(values: &[f64], bound: f64) -> Vec<f64> {
    let mut excess = 0.0;
    let change = |value: &f64| {
        let change = f64::min(bound - value, excess);
        excess -= change;
        (change != 0.0 || excess > 0.0).then_some(change)
    };
    values.iter().map_while(change).collect()
}

/// Refills the spectrum of `null` and restores its unit diagonal, unless it is within `slack` of the bound.
fn cap(null: &mut Matrix, bound: f64, slack: f64, threads: Threads) -> Result<bool> {
    let Eigen { values, vectors } = Eigen::new(null)?;
    if values[0] <= bound + slack {
        return Ok(false);
    }
    let changes = refill(&values, bound);
    let moved = Matrix::from_fn(null.rows(), changes.len(), |a, j| vectors[(j, a)]);
    let scaled = Matrix::from_fn(null.rows(), changes.len(), |a, j| moved[(a, j)] * changes[j]);
    add_product(null, &scaled, &moved, Shape::Lower, threads);
    null.mirror();
    null.normalize();
    Ok(true)
}

/// Shrinks `null` toward the identity until no eigenvalue exceeds `bound`.
fn shrink_to(null: &Matrix, bound: f64) -> Matrix {
    let kept = (bound - 1.0) / (eigenvalues(null)[0].max(bound) - 1.0);
    Shrinkage { intensity: 1.0 - kept, kept }.matrix(null)
}

/// An upper triangular factor of `null`, after ordering and signing its variables.
fn dense_root(null: &Matrix) -> Result<Matrix> {
    let (p, strength) = (null.rows(), null.row_squares());
    let mut order: Vec<usize> = (0..p).collect();
    order.sort_by(|&a, &b| strength[b].total_cmp(&strength[a]));
    let signs: Vec<f64> = order.iter().map(|&a| null[(a, order[0])].signum()).collect();
    let mut lower = Matrix::from_fn(p, p, |a, b| signs[a] * signs[b] * null[(order[a], order[b])]);
    factor(&mut lower, 0.0, Threads::ONE).map_err(|_| Error::NoConvergence)?;
    let mut upper =
        Matrix::from_fn(p, p, |a, b| if a < b { lower[(p - 1 - a, p - 1 - b)] } else { 0.0 });
    (0..p).for_each(|a| upper[(a, a)] = lower[(p - 1 - a, p - 1 - a)].recip());
    Ok(upper)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::product;
    use crate::testing::{network_data, sample_of};

    fn null_spectrum(columns: Vec<Vec<f64>>, parents: usize) -> Vec<f64> {
        let fit = NullFit::new(&sample_of(columns), parents, Threads::ONE).unwrap();
        let root = fit.complete(Threads::ONE).unwrap();
        let mut precision = product(&root, &root, Threads::ONE);
        precision.normalize();
        eigenvalues(&precision)
    }

    #[test]
    fn what_is_cut_raises_the_next_largest() {
        assert_eq!(refill(&[4.0, 3.5, 3.0, 2.0, 1.0, 0.5], 3.0), [-1.0, -0.5, 0.0, 1.0, 0.5]);
    }

    #[test]
    fn the_null_obeys_its_bound() {
        for seed in 0..30 {
            for parents in 1..4 {
                assert!(
                    null_spectrum(network_data(30, 20, 4, seed), parents)[0]
                        <= parents as f64 + 1.0 + 1e-12
                );
            }
        }
    }

    #[test]
    fn a_cluster_at_the_bound_is_not_lowered() {
        // Twenty families of two parents with weight 10: the cluster's true value is 2.9868.
        let mut columns = network_data(1500, 60, 0, 1);
        for child in (2..60).step_by(3) {
            let sum = |i: usize| {
                columns[child][i] + 10.0 * (columns[child - 1][i] + columns[child - 2][i])
            };
            columns[child] = (0..1500).map(sum).collect();
        }
        assert!(null_spectrum(columns, 2)[14] > 2.9868);
    }
}
