//! How likely a network with hidden causes makes rows that it was not fitted to.

use super::em::{Parameters, factor};
use super::problem::Problem;
use nalgebra::DMatrix;

impl Parameters {
    /// The log density of the entries of `x` that are not NaN, up to a constant.
    ///
    /// The noise terms over their sd, and the causes, are independent standard normals. They are
    /// r + A u, where u holds the causes and the missing values, which are integrated out.
    fn log_density(&self, x: &[f64]) -> f64 {
        let (p, q) = self.loadings.shape();
        let missing = Vec::from_iter((0..p).filter(|&j| x[j].is_nan()));
        let (mut r, mut a) = (DMatrix::zeros(p + q, 1), DMatrix::zeros(p + q, q + missing.len()));
        for j in 0..p {
            let sd = self.noise[j].sqrt();
            (0..q).for_each(|k| a[(j, k)] = -self.loadings[(j, k)] / sd);
            for (i, m) in self.m_column(j) {
                match missing.binary_search(&i) {
                    Ok(place) => a[(j, q + place)] = m / sd,
                    Err(_) => r[j] += m * x[i] / sd,
                }
            }
        }
        (0..q).for_each(|k| a[(p + k, k)] = 1.0);
        let (precision, pull) = (factor(a.tr_mul(&a)), a.tr_mul(&r));
        let squares = r.norm_squared() - pull.dot(&precision.solve(&pull));
        -0.5 * (squares
            + precision.ln_determinant()
            + self.noise.iter().map(|d| d.ln()).sum::<f64>())
    }
}

impl Problem<'_> {
    /// The log density of each of the `held` rows under `parameters`. Rows whose covariates'
    /// effects are unknown are left out.
    pub fn log_densities(&self, parameters: &Parameters, held: &[usize]) -> Vec<f64> {
        let covariance = self.model.covariance().expect("a whole sample holds no rows out");
        let (nodes, root_n) = (&self.data.columns.nodes, self.moments.n.sqrt());
        let rows = covariance.held_rows(held).into_iter().map(|row| {
            let standard = |j: usize| match nodes[j].has(row.index) {
                true => root_n * row.residuals[j],
                false => f64::NAN,
            };
            Vec::from_iter((0..nodes.len()).map(standard))
        });
        rows.map(|x| parameters.log_density(&x)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::em::tests::{covariance, example};
    use crate::testing::assert_close;
    use nalgebra::DVector;

    #[test]
    fn a_row_has_the_normal_density_of_the_values_that_it_holds() {
        for (causes, gaps) in [(0, 0), (2, 0), (0, 0b10010), (1, 0b101), (3, 0b1111110)] {
            let (_, parameters) = example(causes, 2);
            let value = |j: usize| if gaps >> j & 1 == 1 { f64::NAN } else { (j as f64).sin() };
            let present = Vec::from_iter((0..7).filter(|&j| !value(j).is_nan()));
            let sigma = covariance(&parameters).select_rows(&present).select_columns(&present);
            let x = DVector::from_iterator(present.len(), present.iter().map(|&j| value(j)));
            let squares = x.dot(&(sigma.clone().try_inverse().unwrap() * &x));
            let found = parameters.log_density(&Vec::from_iter((0..7).map(value)));
            assert_close(found, -0.5 * (squares + sigma.determinant().ln()), 1e-10);
        }
    }
}
