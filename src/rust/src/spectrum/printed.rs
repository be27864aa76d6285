//! The paper's covariance of Ω̂ as printed: Jᵀ Cov(vec P̂) J, where the delta method has J Cov(vec P̂) Jᵀ.
//!
//! It depends on the units of the columns through T = d Ω d⁻¹, where d² is the diagonal of P̂.

use super::covariance::{Covariance, pairings};
use crate::data::Precision;
use crate::error::{Error, Result};
use crate::linalg::{Eigen, Matrix, product, quadratic_forms};
use crate::work::parallel::Threads;

/// A larger ratio between two entries of d would overflow once squared and summed.
const WIDEST_RATIO: f64 = 1e140;

pub struct Printed {
    t_transposed: Matrix,
    /// (ΩT) ∘ (ΩT)ᵀ + (TᵀΩT) ∘ Ω.
    kernel: Matrix,
    trace: f64,
    threads: Threads,
}

impl Printed {
    pub fn new(precision: &Precision, scales: &[f64], threads: Threads) -> Result<Self> {
        let (omega, p) = (&precision.omega, scales.len());
        let d: Vec<f64> =
            precision.roots.iter().zip(scales).map(|(root, scale)| root / scale).collect();
        let least = d.iter().copied().fold(f64::INFINITY, f64::min);
        if !d.iter().all(|d| d / least < WIDEST_RATIO) {
            return Err(Error::UnitsOverflow);
        }
        let t_transposed = Matrix::from_fn(p, p, |a, b| omega[(a, b)] * (d[b] / d[a]));
        let omega_t = product(omega, &t_transposed, threads);
        let both_sides = product(&t_transposed, &omega_t.transpose(), threads);
        let mut trace = p as f64 * (p as f64 - 2.0);
        let kernel = Matrix::from_fn(p, p, |a, b| {
            let omega_t0 = omega_t[(a, b)] - omega[(a, b)];
            let partner = if a == b { omega_t0 } else { t_transposed[(b, a)] };
            trace += omega[(a, b)].powi(2) + partner * omega_t0;
            omega_t[(a, b)] * omega_t[(b, a)] + both_sides[(a, b)] * omega[(a, b)]
        });
        Ok(Self { t_transposed, kernel, trace, threads })
    }

    /// Row j is Tᵀ w_j.
    fn images(&self, eigen: &Eigen) -> Matrix {
        product(&eigen.vectors, &self.t_transposed, self.threads)
    }
}

impl Covariance for Printed {
    fn trace(&self) -> f64 {
        self.trace.max(0.0)
    }

    fn couplings(&self, eigen: &Eigen, i: usize) -> Vec<f64> {
        let (u, images, w) = (pairings(eigen, i), self.images(eigen), &eigen.vectors);
        let mixed = Matrix::from_fn(u.rows(), u.cols(), |j, a| {
            images[(i + j, a)] * w[(i, a)] + images[(i, a)] * w[(i + j, a)]
        });
        let forms = quadratic_forms(&u, &self.kernel, self.threads);
        (u.row_dots(&mixed).into_iter().zip(forms).enumerate())
            .map(|(j, (cross, form))| {
                let product = eigen.values[i] * eigen.values[i + j];
                (product * (1.0 + f64::from(j == 0) - 2.0 * cross) + form).max(0.0)
            })
            .collect()
    }

    fn of_eigenvalues(&self, eigen: &Eigen) -> Matrix {
        let (images, w, lambda) = (self.images(eigen), &eigen.vectors, &eigen.values);
        let (p, v) = (lambda.len(), w.map(|w| w * w));
        let mixed = Matrix::from_fn(p, p, |i, a| lambda[i].powi(2) * images[(i, a)] * w[(i, a)]);
        let cross = product(&mixed, &v, self.threads);
        let forms = product(&product(&v, &self.kernel, self.threads), &v, self.threads);
        Matrix::from_fn(p, p, |i, j| {
            2.0 * (f64::from(i == j) * lambda[i].powi(2) - cross[(i, j)] - cross[(j, i)])
                + forms[(i, j)]
        })
    }
}
