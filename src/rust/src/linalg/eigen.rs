//! The full symmetric eigendecomposition.
//!
//! nalgebra reduces the matrix to tridiagonal form. The last step is ours, because the
//! `SymmetricEigen` of nalgebra 0.33 gives wrong eigenvectors for some nearly diagonal matrices.

use super::matrix::Matrix;
use crate::error::{Error, Result, probe_memory};
use nalgebra::{DMatrix, SymmetricTridiagonal};

/// Sweeps allowed for one eigenvalue. Two or three are usual.
const SWEEPS: usize = 100;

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
        let (mut basis, mut values, links) = SymmetricTridiagonal::new(a.to_nalgebra()).unpack();
        diagonalize(values.as_mut_slice(), links.as_slice(), &mut basis)?;
        let mut order: Vec<usize> = (0..p).collect();
        order.sort_by(|&i, &j| values[j].total_cmp(&values[i]));
        Ok(Self {
            values: order.iter().map(|&j| values[j]).collect(),
            vectors: Matrix::from_fn(p, p, |j, a| basis[(a, order[j])]),
        })
    }
}

/// Turns the diagonal `d` of a tridiagonal matrix into its eigenvalues, and rotates the
/// columns of `basis` to match, by QR steps with Wilkinson's shift.
fn diagonalize(d: &mut [f64], links: &[f64], basis: &mut DMatrix<f64>) -> Result<()> {
    let mut e = links.to_vec();
    let tiny = f64::EPSILON * d.iter().chain(links).fold(0.0, |m: f64, x| m.max(x.abs()));
    for last in (1..d.len()).rev() {
        for sweep in 0.. {
            let first = e[..last].iter().rposition(|link| link.abs() <= tiny).map_or(0, |i| i + 1);
            if first == last {
                break;
            } else if sweep == SWEEPS {
                return Err(Error::NoConvergence);
            }
            let (half_gap, link) = (0.5 * (d[last - 1] - d[last]), e[last - 1]);
            let shift =
                d[last] - link * link / (half_gap + half_gap.hypot(link).copysign(half_gap));
            // Each rotation clears `bulge` against `pivot`, and leaves a new bulge one row down.
            let (mut pivot, mut bulge) = (d[first] - shift, e[first]);
            for i in first..last {
                let length = pivot.hypot(bulge);
                let (cos, sin) =
                    if length > 0.0 { (pivot / length, bulge / length) } else { (1.0, 0.0) };
                if i > first {
                    e[i - 1] = length;
                }
                let turn = sin * (d[i + 1] - d[i]) + 2.0 * cos * e[i];
                (d[i], d[i + 1], e[i]) =
                    (d[i] + sin * turn, d[i + 1] - sin * turn, cos * turn - e[i]);
                if i + 1 < last {
                    (pivot, bulge) = (e[i], sin * e[i + 1]);
                    e[i + 1] *= cos;
                }
                let (left, right) = basis.as_mut_slice()[i * d.len()..].split_at_mut(d.len());
                for (x, y) in left.iter_mut().zip(right) {
                    (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
                }
            }
        }
    }
    Ok(())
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
    use crate::testing::{assert_close, assert_same, noise};
    use crate::work::parallel::Threads;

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
            for (alone, paired) in eigenvalues(&a).into_iter().zip(&values) {
                assert_close(alone, *paired, 1e-13);
            }
            let scaled = Matrix::from_fn(p, p, |i, j| vectors[(j, i)] * values[j]);
            let rebuilt = product(&scaled, &vectors.transpose(), Threads::ONE);
            assert_same(&rebuilt, &a.to_nalgebra(), 1e-12);
        }
    }
}
