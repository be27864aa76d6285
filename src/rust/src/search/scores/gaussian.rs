//! The penalised likelihood of a linear Gaussian network.

use super::super::score::Score;
use crate::data::{EXACT_FIT, Units};
use crate::error::Result;
use crate::exhaustive::{Family, Terms, families};
use crate::linalg::Conditioned;
use crate::moments::{Moments, Regressors};
use crate::search::Penalty;
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The score of complete numbers.
pub struct GaussianScore {
    moments: Arc<Moments>,
    /// Each node's term when it has no parents.
    alone: Vec<f64>,
    /// The whole cost of a parent.
    arc_penalty: f64,
}

/// The term of a number with no parents. Its mean and its `scale` each cost a `parameter`.
pub fn alone_term(n: f64, scale: f64, parameter: f64) -> f64 {
    -n * (scale.ln() + 0.5 * (1.0 + TAU.ln())) - 2.0 * parameter
}

impl GaussianScore {
    /// The score of the columns in their own units.
    pub fn new(moments: Arc<Moments>, penalty: Penalty) -> Self {
        let (n, parameter) = (moments.n, penalty.of_parameter(moments.n));
        let alone = |units: &Units| alone_term(n, units.scale, parameter);
        let alone = Vec::from_iter(moments.units.iter().map(alone));
        Self { arc_penalty: parameter + penalty.of_arc(alone.len()), alone, moments }
    }

    /// The same in standard units. It ranks graphs alike, and is finite for a constant column.
    pub fn in_standard_units(moments: Arc<Moments>, penalty: Penalty) -> Self {
        let alone = alone_term(moments.n, 1.0, penalty.of_parameter(moments.n));
        Self { alone: vec![alone; moments.r.p()], ..Self::new(moments, penalty) }
    }

    /// The term of a node whose `count` parents leave this share of its variance.
    fn term(&self, node: usize, count: usize, unexplained: f64) -> f64 {
        self.alone[node]
            - 0.5 * self.moments.n * unexplained.max(EXACT_FIT).ln()
            - count as f64 * self.arc_penalty
    }
}

impl Score for GaussianScore {
    fn nodes(&self) -> usize {
        self.moments.r.p()
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        self.term(node, parents.len(), Regressors::new(&self.moments.r, parents).unexplained(node))
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        _: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let (given, count) = (Conditioned::new(&self.moments.r, parents), parents.len() + 1);
        let left = given.variance(node);
        // Turning the floor into a variance saves a logarithm for each of the many that fail.
        let needed = left - (2.0 * (self.term(node, count, 1.0) - floor) / self.moments.n).exp();
        let explained = given.explained_by_each(node).into_iter().enumerate();
        let enough =
            explained.filter(|&(c, part)| part > needed && c != node && !parents.contains(&c));
        Ok(enough.map(|(c, part)| (c, self.term(node, count, left - part))).collect())
    }

    fn removals(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let given = Regressors::new(&self.moments.r, parents);
        let (slopes, left) = given.slopes(node);
        let without = |(slope, inflation): (&f64, f64)| {
            let lost = if inflation > 0.0 { slope * slope / inflation } else { 0.0 };
            self.term(node, parents.len() - 1, left + lost)
        };
        slopes.iter().zip(given.factor.inverse_diagonal()).map(without).collect()
    }

    fn spanning_tree(&self, _: &Watch) -> Result<Option<Tree>> {
        Ok(Some(Tree::chow_liu(&self.moments.r.to_matrix())))
    }

    fn additions_cost(&self, _: usize, parents: &[usize]) -> f64 {
        cost::gaussian_additions(self.nodes(), parents.len())
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        cost::gaussian_families(self.nodes(), max_parents)
    }

    fn families(&self, node: usize, max_parents: usize, watch: &Watch) -> Result<Vec<Family>> {
        let terms = Terms { max_parents, penalty: 2.0 * self.arc_penalty / self.moments.n };
        let unexplained = |given: &mut Conditioned, _| watch.check().map(|()| given.variance(node));
        families(&self.moments.r, node, &Vec::from_iter(0..self.nodes()), terms, unexplained)
    }
}
