//! The full symmetric eigendecomposition, by nalgebra.

use super::matrix::Matrix;
use crate::error::{Error, Result, probe_memory};
use nalgebra::SymmetricEigen;

/// All eigenpairs of a symmetric matrix, largest first.
#[derive(Debug, Clone)]
pub struct Eigen {
    /// The eigenvalues, in decreasing order.
    pub values: Vec<f64>,
    /// Row `j` is the unit eigenvector of `values[j]`.
    pub vectors: Matrix,
}

impl Eigen {
    /// Decomposes the symmetric matrix `a`.
    pub fn new(a: &Matrix) -> Result<Self> {
        let p = a.rows();
        // Callers go on to hold about this many matrices of the same size.
        probe_memory(8 * p * p)?;
        let raw = SymmetricEigen::try_new(a.to_nalgebra(), f64::EPSILON, 100 * p)
            .ok_or(Error::NoConvergence)?;
        let mut order: Vec<usize> = (0..p).collect();
        order.sort_by(|&i, &j| raw.eigenvalues[j].total_cmp(&raw.eigenvalues[i]));
        Ok(Self {
            values: order.iter().map(|&j| raw.eigenvalues[j]).collect(),
            vectors: Matrix::from_fn(p, p, |j, a| raw.eigenvectors[(a, order[j])]),
        })
    }
}

/// The eigenvalues of a finite symmetric matrix, in decreasing order.
pub fn eigenvalues(a: &Matrix) -> Vec<f64> {
    let mut values: Vec<f64> = a.to_nalgebra().symmetric_eigenvalues().iter().copied().collect();
    values.sort_by(|x, y| y.total_cmp(x));
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::product;
    use crate::parallel::Threads;
    use crate::testing::{assert_same, noise};

    #[test]
    fn eigenpairs_rebuild_tied_and_nearly_diagonal_matrices() {
        for seed in 0..600 {
            let p = 2 + seed % 17;
            let (jitter, size) = (noise(p, p, seed as u64), 0.1_f64.powi((seed % 19) as i32));
            let a = Matrix::from_fn(p, p, |i, j| {
                let block = if seed % 2 == 0 && i / 2 == j / 2 { 0.6 } else { 0.0 };
                if i == j { 1.0 } else { block + size * (jitter[(i, j)] + jitter[(j, i)]) }
            });
            let Eigen { values, vectors } = Eigen::new(&a).unwrap();
            let scaled = Matrix::from_fn(p, p, |i, j| vectors[(j, i)] * values[j]);
            let rebuilt = product(&scaled, &vectors.transpose(), Threads::ONE);
            assert_same(&rebuilt, &a.to_nalgebra(), 1e-12);
        }
    }
}
