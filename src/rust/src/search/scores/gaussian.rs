//! The penalised likelihood of a linear Gaussian network.

use super::super::score::Score;
use crate::data::LEAST_RESIDUAL;
use crate::error::Result;
use crate::exhaustive::{Family, Terms, families};
use crate::linalg::{Conditioned, Correlations, Matrix, SkippingFactor, dot};
use crate::search::Penalty;
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use std::f64::consts::TAU;

/// A family that leaves less than this share of a variance is collinear, and scores as if it left this.
const EXACT: f64 = 0.1 * LEAST_RESIDUAL;

/// All that a search needs of a sample.
pub struct GaussianScore {
    r: Correlations,
    tree: Tree,
    n: f64,
    /// Each node's term when it has no parents.
    alone: Vec<f64>,
    /// The whole cost of a parent.
    arc_penalty: f64,
}

impl GaussianScore {
    /// The score of `n` rows with the correlations `r`, and with these `scales` (divisor n).
    pub fn new(r: &Matrix, n: f64, scales: &[f64], penalty: Penalty) -> Result<Self> {
        let parameter = penalty.of_parameter(n);
        let alone = |scale: &f64| -n * (scale.ln() + 0.5 * (1.0 + TAU.ln())) - 2.0 * parameter;
        Ok(Self {
            r: Correlations::new(r)?,
            tree: Tree::chow_liu(r),
            n,
            alone: scales.iter().map(alone).collect(),
            arc_penalty: parameter + penalty.of_arc(scales.len()),
        })
    }

    /// The factor of the parents' correlations, and theirs with the node.
    fn normal_equations(&self, node: usize, parents: &[usize]) -> (SkippingFactor, Vec<f64>) {
        let r = &self.r.0;
        let among = SkippingFactor::new(parents.len(), |a, b| r[parents[a]][parents[b]], 0.0);
        (among, parents.iter().map(|&parent| r[node][parent]).collect())
    }

    /// The term of a node whose `count` parents leave this share of its variance.
    fn term(&self, node: usize, count: usize, unexplained: f64) -> f64 {
        self.alone[node]
            - 0.5 * self.n * unexplained.max(EXACT).ln()
            - count as f64 * self.arc_penalty
    }
}

impl Score for GaussianScore {
    fn nodes(&self) -> usize {
        self.r.p()
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        let (among, with) = self.normal_equations(node, parents);
        let parts = among.forward(with);
        self.term(node, parents.len(), 1.0 - dot(&parts, &parts))
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        _: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let (given, count) = (Conditioned::new(&self.r, parents), parents.len() + 1);
        let left = given.variance(node);
        // Turning the floor into a variance saves a logarithm for each of the many that fail.
        let needed = left - (2.0 * (self.term(node, count, 1.0) - floor) / self.n).exp();
        let explained = given.explained_by_each(node).into_iter().enumerate();
        let enough =
            explained.filter(|&(c, part)| part > needed && c != node && !parents.contains(&c));
        Ok(enough.map(|(c, part)| (c, self.term(node, count, left - part))).collect())
    }

    fn removals(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let (among, with) = self.normal_equations(node, parents);
        let slopes = among.solve(with.clone());
        let left = 1.0 - dot(&slopes, &with);
        let without = |(slope, inflation): (&f64, f64)| {
            let lost = if inflation > 0.0 { slope * slope / inflation } else { 0.0 };
            self.term(node, parents.len() - 1, left + lost)
        };
        slopes.iter().zip(among.inverse_diagonal()).map(without).collect()
    }

    fn spanning_tree(&self, _: &Watch) -> Result<Option<Tree>> {
        Ok(Some(self.tree.clone()))
    }

    fn additions_cost(&self, _: usize, parents: &[usize]) -> f64 {
        cost::gaussian_additions(self.nodes(), parents.len())
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        cost::gaussian_families(self.nodes(), max_parents)
    }

    fn families(&self, node: usize, max_parents: usize, watch: &Watch) -> Result<Vec<Family>> {
        let terms = Terms { max_parents, penalty: 2.0 * self.arc_penalty / self.n };
        let unexplained = |given: &mut Conditioned, _| watch.check().map(|()| given.variance(node));
        families(&self.r, node, &Vec::from_iter(0..self.nodes()), terms, unexplained)
    }
}
