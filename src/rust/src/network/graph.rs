//! A linear network and its exact covariance and spectrum.

use crate::error::{Error, Result, probe_memory, refuse};
use crate::linalg::{Matrix, eigenvalues};

/// X_j = Σ weight × parent + noise_j, with independent noise.
#[derive(Debug, Clone)]
pub struct Network {
    /// Each node's parents with their weights.
    pub parents: Vec<Vec<(usize, f64)>>,
    /// Each node's noise standard deviation.
    pub noise: Vec<f64>,
    /// The nodes, parents before children.
    pub order: Vec<usize>,
}

impl Network {
    /// From a p × p matrix stored by columns, whose column j holds the weights of j's parents.
    pub fn new(weights: &[f64], noise: &[f64]) -> Result<Self> {
        let p = noise.len();
        let nonzero = |column: &[f64]| {
            column.iter().copied().enumerate().filter(|(_, w)| *w != 0.0).collect()
        };
        let parents: Vec<Vec<(usize, f64)>> = weights.chunks(p).map(nonzero).collect();
        let mut waiting: Vec<usize> = parents.iter().map(Vec::len).collect();
        let mut order: Vec<usize> = (0..p).filter(|&j| waiting[j] == 0).collect();
        let mut next = 0;
        while let Some(&parent) = order.get(next) {
            for child in (0..p).filter(|child| weights[child * p + parent] != 0.0) {
                waiting[child] -= 1;
                if waiting[child] == 0 {
                    order.push(child);
                }
            }
            next += 1;
        }
        refuse(p, |j| waiting[j] > 0, Error::Cycle)?;
        Ok(Self { parents, noise: noise.to_vec(), order })
    }

    /// The covariance matrix.
    pub fn covariance(&self) -> Result<Matrix> {
        let p = self.order.len();
        probe_memory(3 * p * p)?;
        let mut sigma = Matrix::zeros(p, p);
        for (done, &node) in self.order.iter().enumerate() {
            // The node itself comes last, once its covariances with its parents are known.
            for &other in &self.order[..=done] {
                let inherited: f64 =
                    self.parents[node].iter().map(|&(parent, w)| w * sigma[(other, parent)]).sum();
                (sigma[(node, other)], sigma[(other, node)]) = (inherited, inherited);
            }
            sigma[(node, node)] += self.noise[node].powi(2);
        }
        refuse(p, |j| !sigma[(j, j)].is_normal(), Error::Overflow)?;
        Ok(sigma)
    }

    /// The eigenvalues of the normalised precision matrix, largest first.
    pub fn spectrum(&self) -> Result<Vec<f64>> {
        let p = self.order.len();
        probe_memory(3 * p * p)?;
        let mut precision = Matrix::zeros(p, p);
        for (node, (parents, noise)) in self.parents.iter().zip(&self.noise).enumerate() {
            let family =
                || parents.iter().map(|&(a, w)| (a, -w / noise)).chain([(node, noise.recip())]);
            for (a, x) in family() {
                family().for_each(|(b, y)| precision[(a, b)] += x * y);
            }
        }
        refuse(p, |j| !precision[(j, j)].is_normal(), Error::Overflow)?;
        precision.normalize();
        Ok(eigenvalues(&precision))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, assert_same};
    use crate::work::replicates::stream;
    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, seq::SliceRandom};

    #[test]
    fn random_networks_obey_the_bound_and_the_matrix_formula() {
        for seed in 0..300 {
            let (mut generator, p, k) = (stream(1, seed), 2 + seed % 25, 1 + seed % 4);
            let mut order: Vec<usize> = (0..p).collect();
            order.shuffle(&mut generator);
            let mut weights = DMatrix::zeros(p, p);
            for j in (1..p).flat_map(|j| std::iter::repeat_n(j, k)) {
                weights[(order[generator.random_range(0..j)], order[j])] =
                    generator.random_range(-2.0..2.0);
            }
            let noise = DVector::from_fn(p, |_, _| generator.random_range(0.1..3.0));
            let network = Network::new(weights.as_slice(), noise.as_slice()).unwrap();
            let spectrum = network.spectrum().unwrap();
            assert!(spectrum[0] <= k as f64 + 1.0 + 1e-12);
            assert_close(spectrum.iter().sum(), p as f64, 1e-12);
            let mixing = (DMatrix::identity(p, p) - weights.transpose())
                .lu()
                .solve(&DMatrix::from_diagonal(&noise))
                .unwrap();
            assert_same(&network.covariance().unwrap(), &(&mixing * mixing.transpose()), 1e-10);
        }
    }

    #[test]
    fn a_cycle_is_refused() {
        let weights = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0];
        assert_eq!(Network::new(&weights, &[1.0; 3]).unwrap_err(), Error::Cycle(vec![1, 2]));
    }
}
