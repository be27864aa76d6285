//! The Gaussian tree of greatest likelihood (Chow and Liu, 1968).

use super::spanning::Tree;
use crate::data::Sample;
use std::f64::consts::TAU;

/// An edge of a fitted tree. Its direction, away from the root, is arbitrary.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    /// The end nearer the root.
    pub from: usize,
    /// The other end.
    pub to: usize,
    /// Their sample correlation.
    pub correlation: f64,
    /// Their mutual information, in nats.
    pub information: f64,
}

/// A fitted tree.
#[derive(Debug, Clone)]
pub struct TreeFit {
    /// The p - 1 edges; `from` is the root or an earlier edge's `to`.
    pub edges: Vec<Edge>,
    /// The maximised log-likelihood.
    pub log_likelihood: f64,
}

impl TreeFit {
    /// Fits the tree to `sample`.
    pub fn new(sample: &Sample) -> Self {
        let edge = |(from, to)| {
            let correlation: f64 = sample.correlation[(from, to)];
            Edge { from, to, correlation, information: -0.5 * (-correlation * correlation).ln_1p() }
        };
        let edges: Vec<Edge> = Tree::chow_liu(&sample.correlation).edges().map(edge).collect();
        let entropy: f64 =
            sample.scales.iter().map(|scale| scale.ln() + 0.5 * (1.0 + TAU.ln())).sum();
        let information: f64 = edges.iter().map(|edge| edge.information).sum();
        Self { edges, log_likelihood: sample.n * (information - entropy) }
    }
}
