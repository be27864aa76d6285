//! Where the EM algorithm begins. With one start alone, the arcs or the causes keep what belongs to
//! the other.

use super::em::{LEAST_NOISE, Parameters, factor};
use crate::linalg::{Matrix, ridged_inverse, top_eigenpair};
use crate::tree::Tree;
use crate::work::parallel::Threads;
use nalgebra::DMatrix;

/// A cause starts with at least this eigenvalue beyond 1, since one with no loadings never moves.
const LEAST_EXCESS: f64 = 0.1;

/// And it leaves a node at least this share of its residual variance.
const LEAST_LEFT: f64 = 0.1;

/// The fit to the partial correlations takes so many steps. It ignores those that are further from
/// it than a bound, which shrinks at each step from the first figure to so many standard errors.
const STEPS: i32 = 30;
const FIRST_BOUND: f64 = 0.2;
const SHRINKING: f64 = 0.85;
const STANDARD_ERRORS: f64 = 2.5;

/// The inverse of S. Arcs make a few of its entries large, and causes add a little to them all.
pub struct Precision {
    /// It has 1s on the diagonal, so the rest are partial correlations with the sign reversed.
    normalized: Matrix,
    /// What each row and column was divided by.
    scales: Vec<f64>,
    n: f64,
}

impl Precision {
    /// A ridge keeps it finite in few rows, and soon fades in more.
    pub fn new(s: &DMatrix<f64>, n: f64, threads: Threads) -> Self {
        let p = s.nrows();
        let ridge = (p as f64 / n).powi(3).min(p as f64 / n).max(LEAST_NOISE);
        let mut normalized =
            ridged_inverse(&Matrix::from_fn(p, p, |a, b| s[(a, b)]), ridge, threads);
        let scales = (0..p).map(|j| normalized[(j, j)].sqrt()).collect();
        normalized.normalize();
        Self { normalized, scales, n }
    }

    /// Each node's parents in the spanning tree of the partial correlations.
    pub fn tree(&self) -> Vec<Vec<usize>> {
        let mut parents = vec![Vec::new(); self.scales.len()];
        Tree::chow_liu(&self.normalized).edges().for_each(|(from, to)| parents[to].push(from));
        parents
    }

    /// F for so many `causes`, with no graph. The inverse of S is a sparse matrix less V Vᵀ, so V is
    /// fitted to its small entries. Then F = S V U⁻¹, where UᵀU = I + Vᵀ S V.
    pub fn causes(&self, s: &DMatrix<f64>, causes: usize) -> DMatrix<f64> {
        let p = s.nrows();
        let target = |v: &DMatrix<f64>, step: i32| {
            let bound = (FIRST_BOUND * SHRINKING.powi(step)).max(STANDARD_ERRORS / self.n.sqrt());
            (v * v.transpose()).map_with_location(|a, b, fitted| {
                let partial = -self.normalized[(a, b)];
                if a != b && (partial - fitted).abs() < bound { partial } else { fitted }
            })
        };
        let first = target(&DMatrix::zeros(p, causes), 0);
        let mut basis = leading_pairs(first + DMatrix::identity(p, p), causes).1;
        let mut v = DMatrix::zeros(p, causes);
        for step in 0..STEPS {
            // One step of the power method towards the target's leading eigenvectors.
            let image = target(&v, step) * &basis;
            let values = (0..causes).map(|k| basis.column(k).dot(&image.column(k)));
            let sizes = Vec::from_iter(values.map(|value| value.max(LEAST_NOISE).sqrt()));
            basis = image.qr().q();
            v = basis.map_with_location(|_, k, entry| entry * sizes[k]);
        }
        let v = v.map_with_location(|j, _, entry| entry * self.scales[j]);
        let sv = s * &v;
        let u_transposed = factor(DMatrix::identity(causes, causes) + v.tr_mul(&sv)).unpack();
        u_transposed.solve_lower_triangular_unchecked(&sv.transpose()).transpose()
    }
}

/// The `count` largest eigenvalues of the symmetric `a`, and their vectors.
fn leading_pairs(mut a: DMatrix<f64>, count: usize) -> (Vec<f64>, DMatrix<f64>) {
    let p = a.nrows();
    let (mut values, mut vectors) = (Vec::new(), DMatrix::zeros(p, count));
    for k in 0..count {
        let top = top_eigenpair(&Matrix::from_fn(p, p, |i, j| a[(i, j)]));
        vectors.column_mut(k).copy_from_slice(&top.vector);
        a -= top.value * vectors.column(k) * vectors.column(k).transpose();
        values.push(top.value);
    }
    (values, vectors)
}

impl Parameters {
    /// The regressions on `parents`, with no causes.
    pub fn without_causes(s: &DMatrix<f64>, parents: Vec<Vec<usize>>) -> Self {
        Self::maximise(s, &DMatrix::zeros(s.nrows(), 0), parents)
    }

    /// The same arcs, with so many `causes`: the leading principal components of the residuals.
    pub fn with_new_causes(&self, s: &DMatrix<f64>, causes: usize) -> Self {
        let (p, covariance) = (s.nrows(), self.residuals(&self.residuals(s).transpose()));
        let spread = covariance.diagonal().map(|variance| variance.max(LEAST_NOISE).sqrt());
        let mut correlation = covariance.map_with_location(|a, b, c| c / (spread[a] * spread[b]));
        correlation.fill_diagonal(1.0);
        let (values, vectors) = leading_pairs(correlation, causes);
        let size = |k: usize| (values[k] - 1.0).max(LEAST_EXCESS).sqrt();
        let loadings = vectors.map_with_location(|j, k, entry| size(k) * entry * spread[j]);
        let noise = |j: usize| {
            let variance: f64 = spread[j].powi(2);
            (variance - loadings.row(j).norm_squared()).max(LEAST_LEFT * variance)
        };
        Self { noise: (0..p).map(noise).collect(), loadings, ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn the_partial_correlations_give_the_causes_and_the_tree() {
        let p = 30;
        let loadings = noise(p, 2, 1).to_nalgebra().map(|x| 0.5 * x.signum());
        let chain = |a: usize, b: usize| 0.6_f64.powi(a.abs_diff(b) as i32);
        let shared = &loadings * loadings.transpose();
        let s = DMatrix::from_fn(p, p, chain) + &shared;
        let precision = Precision::new(&s, 1e4, Threads::ONE);
        let f = precision.causes(&s, 2);
        assert!((&f * f.transpose() - &shared).norm() < 0.2 * shared.norm());
        let is_in_chain = |(j, own): (usize, &Vec<usize>)| own.iter().all(|i| i.abs_diff(j) == 1);
        assert!(precision.tree().iter().enumerate().all(is_in_chain));
    }
}
