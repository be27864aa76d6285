//! The delta-method covariance of Ω̂ for Gaussian data. H stands for Ω ∘ Ω.

use super::covariance::{Covariance, pairings};
use crate::linalg::{
    Eigen, Eigenpair, Entry, Matrix, dot, factor, invert_factor, off_diagonal_sums, product,
    quadratic_form, quadratic_forms, symmetric_sum,
};
use crate::work::parallel::Threads;

/// Past this sum of reciprocal gaps, the top eigenvector is too uncertain to work from alone.
const CROWDED: f64 = 1e7;

pub struct Gaussian<'a> {
    pub omega: &'a Matrix,
    pub threads: Threads,
}

impl Covariance for Gaussian<'_> {
    fn trace(&self) -> f64 {
        let p = self.omega.rows() as f64;
        let sums = off_diagonal_sums(self.omega);
        (p * (p - 1.0) - 2.0 * sums.squares + sums.fourth_powers).max(0.0)
    }

    fn couplings(&self, eigen: &Eigen, i: usize) -> Vec<f64> {
        let u = pairings(eigen, i);
        let forms = quadratic_forms(&u, &self.omega.map(|x| x * x), self.threads);
        let own = eigen.values[i];
        let mut couplings: Vec<f64> = (eigen.values[i..].iter().zip(u.row_squares()).zip(forms))
            .map(|((other, norm), form)| {
                let (product, sum) = (own * other, own + other);
                (product * (1.0 - 2.0 * sum * norm) + 0.5 * sum * sum * form).max(0.0)
            })
            .collect();
        couplings[0] = self.variance(&Eigenpair { value: own, vector: eigen.vectors.row(i) });
        couplings
    }

    fn of_eigenvalues(&self, eigen: &Eigen) -> Matrix {
        let (v, lambda) = (eigen.vectors.map(|w| w * w), &eigen.values);
        let plain = product(&v, &v, self.threads);
        let weighted =
            product(&product(&v, &self.omega.map(|x| x * x), self.threads), &v, self.threads);
        Matrix::from_fn(v.rows(), v.rows(), |i, j| {
            let inner =
                f64::from(i == j) - (lambda[i] + lambda[j]) * plain[(i, j)] + weighted[(i, j)];
            2.0 * lambda[i] * lambda[j] * inner
        })
    }
}

impl Gaussian<'_> {
    /// The variance of one eigenvalue. It is written as three terms that cannot be negative,
    /// since the usual form cancels to nothing when a correlation is near 1.
    pub fn variance(&self, pair: &Eigenpair) -> f64 {
        let (lambda, w) = (pair.value, &pair.vector);
        let v: Vec<f64> = w.iter().map(|w| w * w).collect();
        let fourth = dot(&v, &v);
        let z: Vec<f64> = w.iter().map(|w| w * (w * w - fourth)).collect();
        let rest = |Entry { x: omega, outer, .. }| (omega - lambda * outer).powi(2);
        let terms = (1.0 - lambda * fourth).powi(2)
            + 2.0 * lambda * quadratic_form(self.omega, &z).max(0.0)
            + symmetric_sum(self.omega, self.omega, w, &v, rest);
        2.0 * lambda * lambda * terms
    }

    /// The second-order bias of the top eigenvalue, from the top pair alone.
    ///
    /// `None` if `top` is not the largest eigenpair or is nearly tied: the
    /// factorisation below succeeds only when it is the largest.
    pub fn bias_of_top(&self, top: &Eigenpair) -> Option<f64> {
        let (lambda, w, p) = (top.value, &top.vector, self.omega.rows());
        // (λI - Ω + wwᵀ)⁻¹ is G + wwᵀ, where G sums w_j w_jᵀ / (λ - λ_j) over the other pairs.
        let mut inverse = self.omega.clone();
        inverse.subtract_lower_from_outer(w);
        (0..p).for_each(|a| inverse[(a, a)] += lambda);
        factor(&mut inverse, 0.0, self.threads).ok()?;
        invert_factor(&mut inverse, self.threads);

        let (mut trace, mut diagonal_terms) = (0.0, 0.0);
        for (a, w_a) in top.vector.iter().enumerate() {
            let v = w_a * w_a;
            let g = inverse[(a, a)] - v;
            trace += g;
            diagonal_terms +=
                v * (2.0 * lambda * lambda * g - 3.0 * lambda * (1.0 - v) + lambda - 1.0);
        }
        let entry = |Entry { x: omega, y: inverse, outer }| {
            omega * omega * (4.0 * lambda * (lambda * (inverse - outer) + outer) - omega)
        };
        let all_terms = symmetric_sum(self.omega, &inverse, w, w, entry) - 3.0 * lambda;
        let bias =
            lambda * (lambda * trace - (p - 1) as f64 - 2.0 * diagonal_terms) + 0.5 * all_terms;
        (trace < CROWDED).then_some(bias.max(0.0))
    }
}
