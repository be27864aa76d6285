//! The paper's test: no node has more than k parents only if λ₁ ≤ k + 1.

use super::covariance::gap;
use super::gaussian::Gaussian;
use super::settings::{Model, Settings};
use super::shrinkage::Shrinkage;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Eigen, top_eigenpair};
use crate::probability::distributions::student_tail;
use crate::work::parallel::Threads;

/// The corrected, shrunken estimate of the largest eigenvalue, with its parts.
#[derive(Debug, Clone, Copy)]
pub struct Largest {
    /// The largest eigenvalue of Ω̂.
    pub sample: f64,
    /// The shrinkage intensity ρ.
    pub shrinkage: f64,
    /// The second-order bias c.
    pub bias: f64,
    /// (1 - ρ)(λ̂₁ - c) + ρ.
    pub estimate: f64,
    /// Its standard error, given ρ and c.
    pub standard_error: f64,
    /// n - p.
    pub df: f64,
    /// How many eigenvalues tie with the largest, and so were left out of c.
    pub ties: usize,
}

/// The t test of one bound.
#[derive(Debug, Clone, Copy)]
pub struct BoundTest {
    /// The t statistic.
    pub statistic: f64,
    /// Its upper tail probability.
    pub p_value: f64,
}

/// The top eigenvalue, with its bias and variance before division by the divisor.
struct Moments {
    value: f64,
    bias: f64,
    variance: f64,
    ties: usize,
}

impl Moments {
    fn from_top_pair(model: &Gaussian) -> Option<Self> {
        let top = top_eigenpair(model.omega);
        Some(Self {
            value: top.value,
            bias: model.bias_of_top(&top)?,
            variance: model.variance(&top),
            ties: 0,
        })
    }

    fn from_all_pairs(values: &[f64], couplings: &[f64]) -> Self {
        let terms = || (1..values.len()).map(|j| gap(values, 0, j).map(|gap| couplings[j] / gap));
        Self {
            value: values[0],
            bias: terms().flatten().fold(0.0, |sum, term| sum + term),
            variance: couplings[0],
            ties: terms().filter(Option::is_none).count(),
        }
    }
}

impl Largest {
    /// Estimates the largest eigenvalue from `sample`.
    pub fn new(sample: &Sample, settings: Settings, threads: Threads) -> Result<Self> {
        let (omega, divisor) = (&sample.precision()?.omega, settings.divisor_for(sample));
        let covariance = settings.covariance(sample, threads)?;
        let shrinkage = Shrinkage::under(&*covariance, omega, divisor);
        let shortcut = settings.model == Model::Gaussian && shrinkage.kept > 0.0;
        let moments = match shortcut.then(|| Moments::from_top_pair(&Gaussian { omega, threads })) {
            Some(Some(moments)) => moments,
            _ => {
                let eigen = Eigen::new(omega)?;
                Moments::from_all_pairs(&eigen.values, &covariance.couplings(&eigen, 0))
            }
        };
        let bias = moments.bias / divisor;
        Ok(Self {
            sample: moments.value,
            shrinkage: shrinkage.intensity,
            bias,
            estimate: shrinkage.eigenvalue(moments.value - bias),
            standard_error: shrinkage.kept * (moments.variance / divisor).sqrt(),
            df: sample.n - sample.p() as f64,
            ties: moments.ties,
        })
    }

    /// Tests λ₁ ≤ `bound` against Student's t on n - p degrees of freedom.
    pub fn test(&self, bound: f64) -> BoundTest {
        let excess = self.estimate - bound;
        let statistic = if excess == 0.0 { 0.0 } else { excess / self.standard_error };
        BoundTest { statistic, p_value: student_tail(statistic, self.df) }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Divisor, covariance::Covariance};
    use super::*;
    use crate::linalg::Eigenpair;
    use crate::testing::{assert_close, disguised, network_data, sample_of};

    fn largest(sample: &Sample, model: Model) -> Result<Largest> {
        Largest::new(sample, Settings { model, divisor: Divisor::Residual }, Threads::ONE)
    }

    fn pairs(correlations: &[f64]) -> Sample {
        let p = 2 * correlations.len();
        let entry = |a: usize, b: usize| {
            if a == b { 1.0 } else { f64::from(a / 2 == b / 2) * correlations[a / 2] }
        };
        let table: Vec<Vec<f64>> = (0..p).map(|a| (0..p).map(|b| entry(a, b)).collect()).collect();
        Sample::from_covariance(&table, 100.0 + p as f64, Threads::ONE).unwrap()
    }

    #[test]
    fn the_top_pair_route_agrees_with_the_dense_one() {
        for seed in 0..150 {
            let p = 2 + seed % 45;
            let sample = sample_of(network_data(p + 2 + seed, p, seed % 4, seed as u64));
            let model =
                Gaussian { omega: &sample.precision().unwrap().omega, threads: Threads::ONE };
            let eigen = Eigen::new(model.omega).unwrap();
            let dense = Moments::from_all_pairs(&eigen.values, &model.couplings(&eigen, 0));
            let top = Moments::from_top_pair(&model).unwrap();
            assert_close(top.bias, dense.bias, 1e-9);
            assert_close(top.variance, model.of_eigenvalues(&eigen)[(0, 0)], 1e-9);
            assert_close(eigen.values.iter().sum(), p as f64, 1e-12);
            let second = Eigenpair { value: eigen.values[1], vector: eigen.vectors.row(1) };
            assert!(model.bias_of_top(&second).is_none());
        }
    }

    #[test]
    fn order_signs_and_units_do_not_matter() {
        for seed in 0..40 {
            let columns = network_data(50, 3 + seed as usize / 2, 2, seed);
            let (a, b) = (sample_of(disguised(&columns)), sample_of(columns));
            for model in [Model::Gaussian, Model::Empirical] {
                let t = |sample| largest(sample, model).unwrap().test(2.0).statistic;
                assert_close(t(&a), t(&b), 1e-8);
            }
        }
    }

    #[test]
    fn one_pair_has_the_variance_of_a_correlation_even_when_nearly_singular() {
        for r in [0.1, -0.9, 1.0 - 1e-9] {
            let fit = largest(&pairs(&[r]), Model::Gaussian).unwrap();
            let expected = (1.0 - fit.shrinkage) * (1.0 - r * r) / 10.0;
            assert_close(fit.standard_error / expected, 1.0, 1e-5);
        }
    }

    #[test]
    fn ties_are_left_out_and_the_identity_never_rejects() {
        let tied = largest(&pairs(&[0.5, -0.5, 0.2]), Model::Gaussian).unwrap();
        assert!(tied.ties == 1 && tied.test(2.0).statistic.is_finite());
        let identity = largest(&pairs(&[0.0, 0.0]), Model::Gaussian).unwrap();
        assert_eq!((identity.shrinkage, identity.test(2.0).p_value), (1.0, 1.0));
    }

    #[test]
    fn nearly_singular_data_give_a_probability_or_a_refusal() {
        for seed in 0..200 {
            let mut columns = network_data(12, 9, 3, seed);
            let size = 0.1_f64.powi(seed as i32 % 14);
            columns[8] =
                (0..12).map(|i| columns[0][i] - columns[3][i] + size * columns[8][i]).collect();
            let Ok(sample) = Sample::from_table(&columns, Default::default(), Threads::ONE) else {
                assert!(size < 1e-2);
                continue;
            };
            let sample = sample.with_rows(&columns).unwrap();
            for model in [Model::Gaussian, Model::Empirical, Model::Printed] {
                assert!((0.0..=1.0).contains(&largest(&sample, model).unwrap().test(2.0).p_value));
            }
        }
    }
}
