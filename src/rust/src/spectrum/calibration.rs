//! The simulated null distribution of the largest sample eigenvalue.
//!
//! No data are made. If the null precision is U Uᵀ and A is a Bartlett factor,
//! a sample precision is (U A⁻¹)(U A⁻¹)ᵀ.

use crate::error::{Error, Result};
use crate::linalg::{Matrix, Shape, factor, multiply, solve_upper};
use crate::work::monte_carlo::Experiment;
use crate::work::parallel::Threads;
use crate::work::replicates::Generator;
use rand_distr::{ChiSquared, Distribution, StandardNormal};

/// Draws whether a null sample's largest eigenvalue reaches the observed one.
pub struct Calibration {
    /// The upper triangular U.
    root: Matrix,
    pivots: Vec<ChiSquared<f64>>,
    eigenvalue: f64,
}

/// All that is learned of a null sample: its eigenvalue is never computed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Verdict {
    reaches: bool,
}

impl Calibration {
    /// Draws samples of size `n` from the null with factor `root`, against the observed `eigenvalue`.
    pub fn new(root: Matrix, n: f64, eigenvalue: f64) -> Result<Self> {
        let pivot = |i: usize| ChiSquared::new(n - i as f64).map_err(|_| Error::TooFewRows);
        Ok(Self { pivots: (1..=root.rows()).map(pivot).collect::<Result<_>>()?, root, eigenvalue })
    }

    /// Leaves the lower triangle of a null sample precision in `work`.
    fn draw_precision(&self, generator: &mut Generator, work: &mut Matrix, root: &mut Matrix) {
        work.fill_below_diagonal(|| StandardNormal.sample(generator));
        for (i, pivot) in self.pivots.iter().enumerate() {
            work[(i, i)] = pivot.sample(generator).sqrt().recip();
        }
        root.copy_from(&self.root);
        solve_upper(root, work, Threads::ONE);
        multiply(work, root, root, Shape::LowerFromUpper, Threads::ONE);
    }
}

impl Experiment for Calibration {
    type Scratch = [Matrix; 2];
    type Draw = Verdict;
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Self::Scratch {
        [(); 2].map(|()| Matrix::zeros(self.root.rows(), self.root.rows()))
    }

    fn work(&self) -> usize {
        let p = self.root.rows();
        p * p * (p + 60)
    }

    /// The eigenvalue λ is reached exactly when λ dg(P) - P is not positive definite.
    fn draw(&self, generator: &mut Generator, [work, root]: &mut Self::Scratch) -> Verdict {
        self.draw_precision(generator, work, root);
        work.negate_lower();
        (0..work.rows()).for_each(|a| work[(a, a)] *= 1.0 - self.eigenvalue);
        Verdict { reaches: factor(work, 0.0, Threads::ONE).is_err() }
    }

    fn reaches(&self, draw: &Verdict) -> bool {
        draw.reaches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{eigenvalues, product};
    use crate::spectrum::NullFit;
    use crate::testing::{assert_same, disguised, network_data, sample_of};
    use crate::work::job::Job;
    use crate::work::monte_carlo::MonteCarlo;
    use crate::work::replicates::stream;

    fn calibration(columns: Vec<Vec<f64>>, parents: usize, eigenvalue: f64) -> Calibration {
        let sample = sample_of(columns);
        let fit = NullFit::new(&sample, parents, Threads::ONE).unwrap();
        Calibration::new(fit.complete(Threads::ONE).unwrap(), sample.n, eigenvalue).unwrap()
    }

    #[test]
    fn draws_have_the_inverse_wishart_mean_and_are_judged_by_their_eigenvalue() {
        let null = calibration(network_data(40, 11, 1, 1), 1, 2.6);
        let ([mut work, mut root], mut scratch) = (null.scratch(), null.scratch());
        let mut mean = Matrix::zeros(11, 11);
        for i in 0..5000 {
            null.draw_precision(&mut stream(2, i), &mut work, &mut root);
            work.mirror();
            mean = Matrix::from_fn(11, 11, |a, b| mean[(a, b)] + work[(a, b)] / 5000.0);
            work.normalize();
            assert_eq!(
                null.draw(&mut stream(2, i), &mut scratch).reaches,
                eigenvalues(&work)[0] >= 2.6
            );
        }
        let precision = product(&null.root, &null.root, Threads::ONE).to_nalgebra();
        assert_same(&mean, &(precision / (39.0 - 11.0 - 1.0)), 0.02);
    }

    #[test]
    fn a_seed_gives_one_p_value_however_the_columns_come() {
        let columns = network_data(60, 12, 2, 3);
        for parents in [1, 2] {
            let p_value = |columns| {
                let null = calibration(columns, parents, 1.3 + parents as f64);
                MonteCarlo::new(null, 999, 4).complete(Threads(2)).p_value
            };
            assert_eq!(p_value(disguised(&columns)), p_value(columns.clone()));
        }
    }
}
