//! The simulated null distribution of the largest sample eigenvalue.
//!
//! No data are made. If the null precision is U Uᵀ and A is a Bartlett factor,
//! a sample precision is (U A⁻¹)(U A⁻¹)ᵀ. Both nulls put the variables in an
//! order and give them signs that the data decide, so that with a given seed the
//! p-value does not depend on how the columns came.

use crate::data::Sample;
use crate::error::{Error, Result, probe_memory};
use crate::linalg::simd::LANES;
use crate::linalg::{
    Eigen, Matrix, Shape, add_product, eigenvalues, factor, multiply, solve_upper,
};
use crate::monte_carlo::{Experiment, Generator};
use crate::parallel::Threads;
use crate::tree::Tree;
use rand_distr::{ChiSquared, Distribution, StandardNormal};

/// Rounds of capping the eigenvalues and restoring the unit diagonal.
const CAPPING_ROUNDS: usize = 5;

/// Draws whether a null sample's largest eigenvalue reaches the observed one.
pub struct Calibration {
    /// The upper triangular U.
    root: Matrix,
    pivots: Vec<ChiSquared<f64>>,
    eigenvalue: f64,
}

impl Calibration {
    /// Fits a null with at most `parents` parents a node, against the observed `eigenvalue`.
    pub fn new(sample: &Sample, parents: usize, eigenvalue: f64, threads: Threads) -> Result<Self> {
        let (omega, p) = (&sample.precision()?.omega, sample.p());
        probe_memory((2 * threads.0 + 1) * p * p)?;
        let root = if parents == 1 {
            tree_root(&sample.correlation)
        } else {
            dense_root(&capped(omega, parents as f64 + 1.0, threads)?, threads)?
        };
        let pivot = |i: usize| ChiSquared::new(sample.n - i as f64).map_err(|_| Error::TooFewRows);
        Ok(Self { root, pivots: (1..=p).map(pivot).collect::<Result<_>>()?, eigenvalue })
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

/// A matrix near `omega` with a unit diagonal and no eigenvalue above `bound`.
fn capped(omega: &Matrix, bound: f64, threads: Threads) -> Result<Matrix> {
    let (mut null, p) = (omega.clone(), omega.rows());
    for _ in 0..CAPPING_ROUNDS {
        let Eigen { values, vectors } = Eigen::new(&null)?;
        if values[0] <= bound {
            return Ok(null);
        }
        let changes = refill(&values, bound);
        let moved = Matrix::from_fn(p, changes.len(), |a, j| vectors[(j, a)]);
        let scaled = Matrix::from_fn(p, changes.len(), |a, j| moved[(a, j)] * changes[j]);
        add_product(&mut null, &scaled, &moved, Shape::Lower, threads);
        null.mirror();
        null.normalize();
    }
    let kept = ((bound - 1.0) / (eigenvalues(&null)[0] - 1.0)).min(1.0);
    null = null.map(|x| kept * x);
    null.set_diagonal(1.0);
    Ok(null)
}

/// An upper triangular factor of `null`, after ordering and signing its variables.
fn dense_root(null: &Matrix, threads: Threads) -> Result<Matrix> {
    let (p, strength) = (null.rows(), null.row_squares());
    let mut order: Vec<usize> = (0..p).collect();
    order.sort_by(|&a, &b| strength[b].total_cmp(&strength[a]));
    let signs: Vec<f64> = order.iter().map(|&a| null[(a, order[0])].signum()).collect();
    let mut lower = Matrix::from_fn(p, p, |a, b| signs[a] * signs[b] * null[(order[a], order[b])]);
    factor(&mut lower, 0.0, threads).map_err(|_| Error::NoConvergence)?;
    let mut upper =
        Matrix::from_fn(p, p, |a, b| if a < b { lower[(p - 1 - a, p - 1 - b)] } else { 0.0 });
    (0..p).for_each(|a| upper[(a, a)] = lower[(p - 1 - a, p - 1 - a)].recip());
    Ok(upper)
}

impl Calibration {
    /// Leaves the lower triangle of a null sample precision in `work`.
    fn draw_precision(&self, generator: &mut Generator, work: &mut Matrix, root: &mut Matrix) {
        let p = self.root.rows();
        for (top, panel) in (0..).step_by(LANES).zip(work.panels_mut()) {
            let height = LANES.min(p - top);
            for (j, column) in panel[..top + height].iter_mut().enumerate() {
                for x in &mut column.0[(j + 1).saturating_sub(top)..height] {
                    *x = StandardNormal.sample(generator);
                }
            }
        }
        for (i, pivot) in self.pivots.iter().enumerate() {
            work[(i, i)] = pivot.sample(generator).sqrt().recip();
        }
        root.packs_mut().copy_from_slice(self.root.packs());
        solve_upper(root, work, Threads::ONE);
        multiply(work, root, root, Shape::LowerFromUpper, Threads::ONE);
    }
}

impl Experiment for Calibration {
    type Scratch = [Matrix; 2];
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Self::Scratch {
        [(); 2].map(|()| Matrix::zeros(self.root.rows(), self.root.rows()))
    }

    fn work(&self) -> usize {
        let p = self.root.rows();
        p * p * (p + 60)
    }

    fn observed(&self) -> f64 {
        1.0
    }

    /// 1 if the eigenvalue is reached, which is when λ dg(P) - P is not positive definite, and else 0.
    fn draw(&self, generator: &mut Generator, [work, root]: &mut Self::Scratch) -> f64 {
        self.draw_precision(generator, work, root);
        for (index, panel) in work.panels_mut().enumerate() {
            panel[..(index + 1) * LANES].iter_mut().for_each(|x| x.0 = x.0.map(|x| -x));
        }
        (0..work.rows()).for_each(|a| work[(a, a)] *= 1.0 - self.eigenvalue);
        f64::from(factor(work, 0.0, Threads::ONE).is_err())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Job;
    use crate::linalg::product;
    use crate::monte_carlo::{MonteCarlo, stream};
    use crate::testing::{assert_close, assert_same, disguised, network_data, sample_of};

    #[test]
    fn draws_have_the_inverse_wishart_mean_and_are_judged_by_their_eigenvalue() {
        let sample = sample_of(network_data(40, 11, 1, 1));
        let null = Calibration::new(&sample, 1, 2.6, Threads::ONE).unwrap();
        let ([mut work, mut root], mut scratch) = (null.scratch(), null.scratch());
        let mut mean = Matrix::zeros(11, 11);
        for i in 0..5000 {
            null.draw_precision(&mut stream(2, i), &mut work, &mut root);
            work.mirror();
            mean = Matrix::from_fn(11, 11, |a, b| mean[(a, b)] + work[(a, b)] / 5000.0);
            work.normalize();
            assert_eq!(
                null.draw(&mut stream(2, i), &mut scratch),
                f64::from(eigenvalues(&work)[0] >= 2.6)
            );
        }
        let precision = product(&null.root, &null.root, Threads::ONE).to_nalgebra();
        assert_same(&mean, &(precision / (39.0 - 11.0 - 1.0)), 0.02);
    }

    #[test]
    fn what_is_cut_raises_the_next_largest() {
        assert_eq!(refill(&[4.0, 3.5, 3.0, 2.0, 1.0, 0.5], 3.0), [-1.0, -0.5, 0.0, 1.0, 0.5]);
    }

    #[test]
    fn the_null_obeys_its_bound() {
        for seed in 0..30 {
            let sample = sample_of(network_data(30, 20, 4, seed));
            for parents in 1..4 {
                let null = Calibration::new(&sample, parents, 2.0, Threads::ONE).unwrap();
                let mut precision = product(&null.root, &null.root, Threads::ONE);
                precision.normalize();
                assert!(eigenvalues(&precision)[0] <= parents as f64 + 1.0 + 1e-12);
            }
        }
    }

    #[test]
    fn a_seed_gives_one_p_value_however_the_columns_come() {
        let columns = network_data(60, 12, 2, 3);
        for parents in [1, 2] {
            let p_value = |columns| {
                let null = Calibration::new(
                    &sample_of(columns),
                    parents,
                    1.3 + parents as f64,
                    Threads::ONE,
                );
                MonteCarlo::new(null.unwrap(), 999, 4).complete(Threads(2)).p_value
            };
            assert_close(p_value(disguised(&columns)), p_value(columns.clone()), 0.0);
        }
    }
}
