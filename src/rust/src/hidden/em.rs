//! The EM algorithm for one graph. All columns are in standard units, and M = I - B.

use crate::linalg::{SkippingFactor, dot};
use nalgebra::{Cholesky, DMatrix, Dyn};

/// The least share of a column's variance that is its own noise.
pub const LEAST_NOISE: f64 = 1e-8;

/// A network with its hidden causes.
#[derive(Debug, Clone)]
pub struct Parameters {
    /// Each node's parents.
    pub parents: Vec<Vec<usize>>,
    /// Their weights: the entries of B.
    pub weights: Vec<Vec<f64>>,
    /// d.
    pub noise: Vec<f64>,
    /// L, with a row for each node and a column for each cause.
    pub loadings: DMatrix<f64>,
}

/// What the columns tell of the causes.
pub struct Expectation {
    /// F, the correlations of the columns with the causes. Given those, their covariance is S - F Fᵀ.
    pub f: DMatrix<f64>,
    /// The log-likelihood of a row, less that under independent columns.
    pub log_likelihood: f64,
}

/// The factor of a matrix that is positive definite in theory. If rounding has spoilt that, it is
/// that of the diagonal.
pub fn factor(a: DMatrix<f64>) -> Cholesky<f64, Dyn> {
    let diagonal = DMatrix::from_diagonal(&a.diagonal().map(|x| x.max(LEAST_NOISE)));
    a.cholesky().unwrap_or_else(|| Cholesky::new_unchecked(diagonal))
}

impl Parameters {
    /// The number of causes.
    pub fn causes(&self) -> usize {
        self.loadings.ncols()
    }

    /// The entries of column `j` of M that are not 0, with their rows.
    pub fn m_column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let of_parents = self.parents[j].iter().zip(&self.weights[j]).map(|(&i, &b)| (i, -b));
        of_parents.chain([(j, 1.0)])
    }

    /// M `a`.
    fn m_times(&self, a: &DMatrix<f64>) -> DMatrix<f64> {
        let mut product = DMatrix::zeros(a.nrows(), a.ncols());
        for (j, k) in (0..a.ncols()).flat_map(|k| (0..a.nrows()).map(move |j| (j, k))) {
            self.m_column(j).for_each(|(i, m)| product[(i, k)] += m * a[(j, k)]);
        }
        product
    }

    /// Mᵀ `a`: what the parents leave of each row.
    pub fn residuals(&self, a: &DMatrix<f64>) -> DMatrix<f64> {
        let entry = |j: usize, k: usize| self.m_column(j).map(|(i, m)| m * a[(i, k)]).sum();
        DMatrix::from_fn(a.nrows(), a.ncols(), entry)
    }

    /// The E-step.
    pub fn expect(&self, s: &DMatrix<f64>) -> Expectation {
        let (l, d, (p, q)) = (&self.loadings, &self.noise, self.loadings.shape());
        let w = DMatrix::from_fn(p, q, |j, k| l[(j, k)] / d[j]);
        let precision = factor(DMatrix::identity(q, q) + l.tr_mul(&w));
        let (g, mw) = (precision.inverse(), self.m_times(&w));
        // E[H | X] = KᵀX, so E[X Hᵀ] = S K and E[H Hᵀ] = G + Kᵀ S K = UᵀU.
        let k = &mw * &g;
        let sk = s * &k;
        let u_transposed = factor(&g + k.tr_mul(&sk)).unpack();
        // F = S K U⁻¹. Rescaling the causes by U is parameter expansion, which speeds EM up.
        let f = u_transposed.solve_lower_triangular_unchecked(&sk.transpose()).transpose();

        // The residuals MᵀX have the covariance diag(d) + L Lᵀ, whose inverse is diag(1/d) - W G Wᵀ.
        let variance = |j: usize| -> f64 {
            let times =
                |(a, m): (usize, f64)| self.m_column(j).map(move |(b, n)| m * n * s[(a, b)]);
            self.m_column(j).flat_map(times).sum()
        };
        let own: f64 = (0..p).map(|j| d[j].ln() + variance(j) / d[j] - 1.0).sum();
        Expectation { f, log_likelihood: -0.5 * (own + precision.ln_determinant() - mw.dot(&sk)) }
    }

    /// The M-step: each node's regression on its `parents` in C = S - F Fᵀ, and L = MᵀF.
    pub fn maximise(s: &DMatrix<f64>, f: &DMatrix<f64>, parents: Vec<Vec<usize>>) -> Self {
        let by_node = f.transpose();
        let c = |a: usize, b: usize| s[(a, b)] - by_node.column(a).dot(&by_node.column(b));
        let regress = |(j, parents): (usize, &Vec<usize>)| {
            let among = SkippingFactor::new(parents.len(), |a, b| c(parents[a], parents[b]), 0.0);
            let parts = among.forward(parents.iter().map(|&i| c(i, j)).collect());
            let noise = (c(j, j) - dot(&parts, &parts)).max(LEAST_NOISE);
            (among.backward(parts), noise)
        };
        let (weights, noise) = parents.iter().enumerate().map(regress).unzip();
        let mut fitted = Self { parents, weights, noise, loadings: DMatrix::zeros(0, 0) };
        fitted.loadings = fitted.residuals(f);
        fitted
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data, noise, sample_of};

    /// A correlation matrix, and arbitrary parameters for it.
    pub fn example(causes: usize, seed: u64) -> (DMatrix<f64>, Parameters) {
        let parents = vec![vec![], vec![0], vec![0, 1], vec![], vec![2, 3], vec![4], vec![]];
        let weights = parents.iter().map(|own| own.iter().map(|&i| 0.5 - 0.2 * i as f64).collect());
        let parameters = Parameters {
            weights: weights.collect(),
            parents,
            noise: (0..7).map(|j| 0.3 + 0.1 * f64::from(j)).collect(),
            loadings: 0.5 * noise(7, causes, seed).to_nalgebra(),
        };
        (sample_of(network_data(200, 7, 3, seed)).correlation.to_nalgebra(), parameters)
    }

    /// The covariance of the columns, written out.
    pub fn covariance(parameters: &Parameters) -> DMatrix<f64> {
        let Parameters { loadings, noise, .. } = parameters;
        let mut m_transposed = DMatrix::<f64>::identity(7, 7);
        for (j, parents) in parameters.parents.iter().enumerate() {
            parents
                .iter()
                .zip(&parameters.weights[j])
                .for_each(|(&i, b)| m_transposed[(j, i)] -= b);
        }
        let total = m_transposed.try_inverse().unwrap();
        let own = DMatrix::from_fn(7, 7, |a, b| if a == b { noise[a] } else { 0.0 });
        &total * (own + loadings * loadings.transpose()) * total.transpose()
    }

    #[test]
    fn the_likelihood_is_that_of_the_normal_distribution() {
        for causes in 0..4 {
            let (s, parameters) = example(causes, 1);
            let sigma = covariance(&parameters);
            let misfit = (sigma.clone().try_inverse().unwrap() * &s).trace() - 7.0;
            let expected = -0.5 * (sigma.determinant().ln() + misfit);
            assert_close(parameters.expect(&s).log_likelihood, expected, 1e-10);
        }
    }

    #[test]
    fn no_step_lowers_the_likelihood() {
        for seed in 0..20 {
            let (s, mut parameters) = example(1 + seed as usize % 3, seed);
            let mut last = f64::NEG_INFINITY;
            for _ in 0..30 {
                let Expectation { f, log_likelihood } = parameters.expect(&s);
                assert!(log_likelihood > last - 1e-10);
                last = log_likelihood;
                parameters = Parameters::maximise(&s, &f, parameters.parents);
            }
        }
    }

    #[test]
    fn the_true_parameters_are_a_fixed_point() {
        let (_, truth) = example(2, 3);
        let s = covariance(&truth);
        let next = Parameters::maximise(&s, &truth.expect(&s).f, truth.parents.clone());
        assert_close((covariance(&next) - s).amax(), 0.0, 1e-10);
        assert_close(next.weights[4][1], truth.weights[4][1], 1e-10);
    }
}
