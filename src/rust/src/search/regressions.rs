//! The weights of a network of numbers: each node's least-squares regression on its parents.

use super::blocks::Covariance;
use super::graph::Graph;
use crate::data::{LEAST_RESIDUAL, Sample};
use crate::error::{Error, Result};
use crate::linalg::{Matrix, SkippingFactor, dot};

/// A family that leaves no more than this share of a variance fits exactly.
const EXACT: f64 = 0.1 * LEAST_RESIDUAL;

/// One node's regression.
#[derive(Debug, Clone)]
pub struct NodeFit {
    /// The parents' coefficients.
    pub weights: Vec<f64>,
    /// The constant; 0 if the means are unknown.
    pub intercept: f64,
    /// The residual standard deviation, on its degrees of freedom.
    pub noise: f64,
}

/// The moments that all the regressions come from.
pub struct Regressions<'a> {
    n: f64,
    means: Vec<f64>,
    /// With divisor n.
    scales: Vec<f64>,
    correlation: &'a Matrix,
    /// Whether a family that fits exactly is refused, as it is in a sample.
    refuses_exact_fits: bool,
}

impl<'a> Regressions<'a> {
    /// Those of `sample`.
    pub fn of_sample(sample: &'a Sample) -> Self {
        let Sample { n, means, scales, correlation, .. } = sample;
        Self {
            n: *n,
            means: means.clone(),
            scales: scales.clone(),
            correlation,
            refuses_exact_fits: true,
        }
    }

    /// Those of `covariance`, unless it has a factor.
    pub fn of_covariance(covariance: &'a Covariance) -> Option<Self> {
        let units = (0..covariance.coding.blocks.len()).map(|node| covariance.units(node));
        let (means, scales) =
            units.map(|units| units.map(|x| (x.mean, x.scale))).collect::<Option<_>>()?;
        Some(Self {
            n: covariance.free_rows(),
            means,
            scales,
            correlation: &covariance.correlation,
            refuses_exact_fits: false,
        })
    }

    /// The regression of every node in `graph`.
    pub fn fit(&self, graph: &Graph) -> Result<Vec<NodeFit>> {
        graph
            .parents
            .iter()
            .enumerate()
            .map(|(node, parents)| self.fit_node(node, parents))
            .collect()
    }

    fn fit_node(&self, node: usize, parents: &[usize]) -> Result<NodeFit> {
        let Self { n, means, scales, correlation: r, .. } = self;
        let among = SkippingFactor::new(parents.len(), |a, b| r[(parents[a], parents[b])], 0.0);
        let with = Vec::from_iter(parents.iter().map(|&parent| r[(node, parent)]));
        let slopes = among.solve(with.clone());
        let unexplained = (1.0 - dot(&slopes, &with)).max(EXACT);
        let mut family = [parents, &[node]].concat();
        family.sort_unstable();
        if self.refuses_exact_fits && (unexplained <= EXACT || among.rank() < parents.len()) {
            return Err(Error::Collinear(family));
        }
        let weights: Vec<f64> =
            slopes.iter().zip(parents).map(|(b, &a)| b * scales[node] / scales[a]).collect();
        let inherited: f64 = parents.iter().zip(&weights).map(|(&a, w)| w * means[a]).sum();
        let intercept = means[node] - inherited;
        if !intercept.is_finite() || weights.iter().any(|w| w.is_subnormal() || w.is_infinite()) {
            return Err(Error::OutOfRange(family));
        }
        let noise =
            scales[node] * (unexplained * n / (n - 1.0 - parents.len() as f64).max(1.0)).sqrt();
        Ok(NodeFit { weights, intercept, noise })
    }
}
