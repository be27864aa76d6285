//! The Gaussian network with the best penalised likelihood, among those with at most k parents a node.

use super::families::Terms;
use super::orders::{OrderSearch, members};
use crate::data::Sample;
use crate::error::{Error, Result};
use crate::linalg::Correlations;
use crate::tree::Tree;
use crate::work::background::Watch;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::TAU;

/// What is maximised.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Criterion {
    /// The log-likelihood.
    Likelihood,
    /// That, less log(n) / 2 for each parameter.
    Bic,
    /// That, less 2 log(p) for each arc: the extended BIC with γ = 1/2.
    ExtendedBic,
}

/// One node's least-squares regression on its parents.
#[derive(Debug, Clone)]
pub struct NodeFit {
    /// The parents.
    pub parents: Vec<usize>,
    /// Their coefficients.
    pub weights: Vec<f64>,
    /// The constant; 0 if the means are unknown.
    pub intercept: f64,
    /// The residual standard deviation, on its degrees of freedom.
    pub noise: f64,
}

/// The network found.
#[derive(Debug, Clone)]
pub struct BestNetwork {
    /// Each node's regression.
    pub nodes: Vec<NodeFit>,
    /// The maximum of the criterion.
    pub score: f64,
}

/// All that the search needs of a sample.
pub struct NetworkSearch {
    r: Correlations,
    n: f64,
    means: Vec<f64>,
    scales: Vec<f64>,
    max_parents: usize,
    parameter_penalty: f64,
    arc_penalty: f64,
    /// The Chow-Liu tree, if one parent is all that is allowed.
    tree: Option<Tree>,
}

impl NetworkSearch {
    /// Plans the search, which must be one that [`super::is_complete`].
    pub fn new(sample: &Sample, max_parents: usize, criterion: Criterion) -> Result<Self> {
        let (n, p) = (sample.n, sample.p());
        let (parameter_penalty, extra) = match criterion {
            Criterion::Likelihood => (0.0, 0.0),
            Criterion::Bic => (0.5 * n.ln(), 0.0),
            Criterion::ExtendedBic => (0.5 * n.ln(), 2.0 * (p as f64).ln()),
        };
        Ok(Self {
            r: Correlations::new(&sample.correlation)?,
            n,
            means: sample.means.clone(),
            scales: sample.scales.clone(),
            max_parents,
            parameter_penalty,
            arc_penalty: parameter_penalty + extra,
            tree: (max_parents == 1).then(|| Tree::chow_liu(&sample.correlation)),
        })
    }

    /// Finds the network and fits it.
    pub fn run(self, watch: &Watch) -> Result<BestNetwork> {
        let mut network = BestNetwork { nodes: Vec::new(), score: 0.0 };
        for (node, parents) in self.graph(watch)?.into_iter().enumerate() {
            let (fit, score) = self.regress(node, parents)?;
            network.nodes.push(fit);
            network.score += score;
        }
        Ok(network)
    }

    /// Each node's parents.
    fn graph(&self, watch: &Watch) -> Result<Vec<Vec<usize>>> {
        let (p, penalty) = (self.r.p(), 2.0 * self.arc_penalty / self.n);
        if let Some(tree) = &self.tree {
            // The best forest is the best tree, less the edges that do not pay for themselves.
            let mut graph = vec![Vec::new(); p];
            let pays = |&(a, b): &(usize, usize)| (-self.r.0[a][b].powi(2)).ln_1p() + penalty < 0.0;
            tree.edges().filter(pays).for_each(|(parent, child)| graph[child].push(parent));
            return Ok(graph);
        }
        let terms = Terms { max_parents: self.max_parents, penalty };
        let search = OrderSearch::new(&self.r, &Vec::from_iter(0..p), terms, watch, 1.0)?;
        Ok(search.graph().iter().map(|family| members(family.parents).collect()).collect())
    }

    /// The regression of `node` on `parents`, and its term of the criterion.
    fn regress(&self, node: usize, parents: Vec<usize>) -> Result<(NodeFit, f64)> {
        let (r, n, count) = (&self.r.0, self.n, parents.len());
        let among = DMatrix::from_fn(count, count, |a, b| r[parents[a]][parents[b]]);
        let with = DVector::from_fn(count, |a, _| r[node][parents[a]]);
        let slopes = among.cholesky().ok_or(Error::Collinear(parents.clone()))?.solve(&with);
        let spread = self.scales[node] * (1.0 - slopes.dot(&with)).sqrt();
        let weights: Vec<f64> =
            (0..count).map(|a| slopes[a] * self.scales[node] / self.scales[parents[a]]).collect();
        let inherited: f64 = parents.iter().zip(&weights).map(|(&a, w)| w * self.means[a]).sum();
        let (intercept, noise) =
            (self.means[node] - inherited, spread * (n / (n - 1.0 - count as f64)).sqrt());
        if !intercept.is_finite() || weights.iter().any(|w| w.is_subnormal() || w.is_infinite()) {
            return Err(Error::OutOfRange([parents, vec![node]].concat()));
        }
        let score = -n * (spread.ln() + 0.5 * (1.0 + TAU.ln()))
            - 2.0 * self.parameter_penalty
            - count as f64 * self.arc_penalty;
        Ok((NodeFit { parents, weights, intercept, noise }, score))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data, sample_of};
    use crate::work::parallel::Threads;

    #[test]
    fn the_best_forest_is_what_the_search_over_orders_finds() {
        let watch = Watch::new(Threads::ONE);
        for seed in 0..10 {
            let sample = sample_of(network_data(30, 7 + seed as usize, 1, seed));
            for criterion in [Criterion::Likelihood, Criterion::Bic, Criterion::ExtendedBic] {
                let search = || NetworkSearch::new(&sample, 1, criterion).unwrap();
                let general = NetworkSearch { tree: None, ..search() }.run(&watch).unwrap();
                assert_close(search().run(&watch).unwrap().score, general.score, 1e-12);
            }
        }
    }
}
