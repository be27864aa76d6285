//! The paper's four estimators, for every eigenvalue.
//!
//! The second-order term of one eigenvalue costs O(p³), so all of them cost
//! O(p⁴) and are computed as a [`Job`], a few eigenvalues a batch.

use super::covariance::gap;
use super::settings::Settings;
use super::shrinkage::Shrinkage;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Eigen, Matrix};
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use std::sync::Arc;

/// An eigenvalue is close to a neighbour within this many standard errors of their difference.
const SEPARATION: f64 = 2.0;

/// All eigenvalues of Ω̂, largest first.
#[derive(Debug, Clone)]
pub struct Spectrum {
    /// The sample eigenvalues.
    pub sample: Vec<f64>,
    /// Less their second-order bias.
    pub second_order: Vec<f64>,
    /// Shrunk toward 1.
    pub shrunk: Vec<f64>,
    /// Corrected, then shrunk.
    pub both: Vec<f64>,
    /// Whether a neighbour is too near for the second-order term to be trusted.
    pub close: Vec<bool>,
    /// The covariance matrix of the sample eigenvalues.
    pub covariance: Matrix,
    /// The shrinkage weights.
    pub shrinkage: Shrinkage,
    /// How many neighbouring pairs are tied, and so left out of the bias.
    pub ties: usize,
}

/// A [`Spectrum`] under way.
pub struct SpectrumJob {
    sample: Arc<Sample>,
    settings: Settings,
    eigen: Eigen,
    shrinkage: Shrinkage,
    covariance: Matrix,
    /// Row i holds the couplings of eigenvalue i with itself and those below it.
    couplings: Result<Vec<Vec<f64>>>,
}

impl SpectrumJob {
    /// Does the O(p³) part.
    pub fn new(sample: Arc<Sample>, settings: Settings, threads: Threads) -> Result<Self> {
        let (omega, divisor) = (&sample.precision()?.omega, settings.divisor_for(&sample));
        let eigen = Eigen::new(omega)?;
        let model = settings.covariance(&sample, threads)?;
        let shrinkage = Shrinkage::under(&*model, omega, divisor);
        let mut covariance = model.of_eigenvalues(&eigen).map(|x| x / divisor);
        covariance.mirror();
        (0..sample.p()).for_each(|i| covariance[(i, i)] = covariance[(i, i)].max(0.0));
        drop(model);
        Ok(Self { sample, settings, eigen, shrinkage, covariance, couplings: Ok(Vec::new()) })
    }
}

impl Job for SpectrumJob {
    type Output = Result<Spectrum>;

    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64 {
        let p = self.sample.p();
        match (self.settings.covariance(&self.sample, Threads::ONE), &mut self.couplings) {
            (Ok(model), Ok(rows)) => {
                let threads = threads.for_work(p.saturating_pow(4));
                for first in deadline.limit((rows.len()..p).step_by(threads.0)) {
                    rows.extend(threads.map(threads.0.min(p - first), |i| {
                        model.couplings(&self.eigen, first + i)
                    }));
                }
                return 1.0 - ((p - rows.len()) as f64 / p as f64).powi(2);
            }
            (Err(error), couplings) => *couplings = Err(error),
            (_, Err(_)) => {}
        }
        1.0
    }

    fn finish(self) -> Result<Spectrum> {
        let Self { eigen: Eigen { values, .. }, shrinkage, covariance, .. } = self;
        let (p, couplings, divisor) =
            (values.len(), self.couplings?, self.settings.divisor_for(&self.sample));
        let bias = |i: usize| -> f64 {
            let term = |j: usize| Some(couplings[i.min(j)][i.abs_diff(j)] / gap(&values, i, j)?);
            (0..p).filter_map(term).sum::<f64>() / divisor
        };
        let near = |i: usize| {
            let variance =
                covariance[(i, i)] + covariance[(i + 1, i + 1)] - 2.0 * covariance[(i, i + 1)];
            gap(&values, i, i + 1).is_none_or(|gap| gap < SEPARATION * variance.max(0.0).sqrt())
        };
        let second_order: Vec<f64> = (0..p).map(|i| values[i] - bias(i)).collect();
        let shrink = |values: &[f64]| values.iter().map(|&x| shrinkage.eigenvalue(x)).collect();
        Ok(Spectrum {
            shrunk: shrink(&values),
            both: shrink(&second_order),
            close: (0..p).map(|i| (i > 0 && near(i - 1)) || (i + 1 < p && near(i))).collect(),
            ties: (1..p).filter(|&i| gap(&values, i - 1, i).is_none()).count(),
            sample: values,
            second_order,
            covariance,
            shrinkage,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Divisor, Largest, Model};
    use super::*;
    use crate::testing::{assert_close, network_data, sample_of};

    #[test]
    fn every_estimator_sums_to_p_and_the_first_is_the_tests() {
        for seed in 0..30 {
            let p = 2 + seed as usize;
            let sample = sample_of(network_data(300, p, 2, seed));
            for model in [Model::Gaussian, Model::Empirical, Model::Printed] {
                let settings = Settings { model, divisor: Divisor::Rows };
                let job = SpectrumJob::new(sample.clone(), settings, Threads(2)).unwrap();
                let spectrum = job.complete(Threads(2)).unwrap();
                for values in
                    [&spectrum.sample, &spectrum.second_order, &spectrum.shrunk, &spectrum.both]
                {
                    assert_close(values.iter().sum(), p as f64, 1e-9);
                }
                let largest = Largest::new(&sample, settings, Threads::ONE).unwrap();
                assert_close(spectrum.both[0], largest.estimate, 1e-9);
                let error = spectrum.shrinkage.kept * spectrum.covariance[(0, 0)].sqrt();
                assert_close(error, largest.standard_error, 1e-9);
            }
        }
    }
}
