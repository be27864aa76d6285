//! Whether rows depend on the row before, as in a time series or a sorted table.

use super::association::Associations;
use super::shape::Finding;
use crate::linalg::dot;
use crate::probability::distributions::normal_tail;

/// The lag-1 autocorrelations ρ of the residuals along the tree.
pub struct SerialDependence {
    /// The column with the plainest autocorrelation. The p-value covers all the columns, singly
    /// and pooled.
    pub finding: Finding,
    /// How many times too precise the rows seem: the mean over pairs of columns of
    /// (1 + q) / (1 - q), with q = max(ρ_a ρ_b, 0).
    pub discount: f64,
}

#[derive(Default)]
struct Autocorrelation {
    rho: f64,
    z: f64,
}

impl Autocorrelation {
    fn new(residuals: &[Vec<f64>]) -> Self {
        let total: f64 = residuals.iter().map(|e| dot(e, e)).sum();
        if total < 1e-12 {
            return Self::default();
        }
        let n = residuals[0].len();
        let product =
            |row: usize| residuals.iter().map(|e| e[row] * e[row - 1]).sum::<f64>() / total;
        let products: Vec<f64> = (1..n).map(product).collect();
        let rho: f64 = products.iter().sum();
        // Centring biases ρ by -1/n. The products' own squares guard against two rare rows meeting.
        let error = dot(&products, &products).max((n as f64).recip()).sqrt();
        // A short series also shrinks ρ by a share of about 3/n, which matters when it is near 1.
        let (n, limit) = (n as f64, 1.0 - (n as f64).recip());
        Self { rho: (rho * (1.0 + 3.0 / n)).clamp(-limit, limit), z: (rho + n.recip()) / error }
    }
}

impl SerialDependence {
    /// Checks the residuals along the tree of `associations`.
    pub fn new(associations: &Associations) -> Self {
        let p = associations.tree.order.len();
        let found: Vec<_> =
            (0..p).map(|a| Autocorrelation::new(&associations.residuals(a))).collect();
        let column =
            (0..p).max_by(|&a, &b| found[a].z.abs().total_cmp(&found[b].z.abs())).unwrap_or(0);
        let singly = 2.0 * p as f64 * normal_tail(found[column].z.abs());
        let pooled = normal_tail(found.iter().map(|each| each.z).sum::<f64>() / (p as f64).sqrt());
        let inflation = |a: usize, b: usize| {
            let q = (found[a].rho * found[b].rho).max(0.0);
            (1.0 + q) / (1.0 - q)
        };
        let total: f64 = (0..p).flat_map(|a| (0..a).map(move |b| inflation(a, b))).sum();
        let finding = Finding {
            column,
            given: Some(associations.tree.parent[column]).filter(|&parent| parent != column),
            statistic: found[column].rho,
            p_value: (2.0 * singly.min(pooled)).min(1.0),
        };
        Self { finding, discount: total / (p * (p - 1) / 2) as f64 }
    }
}
