//! What a number's factors say of its scale, when they are logits and not straight lines.
//!
//! A straight line follows a probability better on the scale that pulls in the long tail, even where
//! the log odds are linear in the number as it is. A logit on the wrong scale then leaves the
//! number's children dependent, and they get a false edge.

use crate::error::Result;
use crate::linalg::Conditioned;
use crate::moments::{Block, Covariance};
use crate::probability::logit::{LogitRows, PRIOR_SD};
use crate::work::background::Watch;
use crate::work::cost::search as cost;

/// Two forms with a larger squared correlation than this hardly differ in any model.
const ALIKE: f64 = 0.99;

/// A number is judged beside at most this many nodes.
const MOST_NEIGHBOURS: usize = 5;

/// A logit takes at most so many rows, evenly spread, and may cost at most so much.
const MOST_ROWS: usize = 5000;
const DEAREST_FIT: f64 = 1e8;

/// The two forms of a number, as nodes of `both`, and the `others` that may be its neighbours.
pub struct Forms<'a> {
    /// The moments of every node, in each of its forms.
    pub both: &'a Covariance,
    /// The number as it is, and as its normal scores.
    pub nodes: [usize; 2],
    /// Every node before this one may be a neighbour.
    pub others: usize,
}

impl Forms<'_> {
    fn block(&self, node: usize) -> &Block {
        &self.both.coding.blocks[node]
    }

    fn columns(&self) -> [usize; 2] {
        self.nodes.map(|node| self.block(node).span.start)
    }

    /// The nodes that best explain the scores, chosen one at a time while each gains the `price`.
    fn neighbours(&self, price: f64) -> Vec<usize> {
        let (moments, scores) = (&self.both.moments, self.columns()[1]);
        let (mut given, mut chosen) = (Conditioned::new(&moments.r, &[]), Vec::new());
        while chosen.len() < MOST_NEIGHBOURS {
            let gains = given.explained_by_each(scores);
            let gain =
                |node: usize| self.block(node).span.clone().map(|j| gains[j]).fold(0.0, f64::max);
            let others = (0..self.others).filter(|node| !self.nodes.contains(node));
            let best = others.max_by(|&a, &b| gain(a).total_cmp(&gain(b)));
            let pays =
                |&node: &usize| 0.5 * moments.n * gain(node) > price * given.variance(scores);
            let Some(node) = best.filter(pays).filter(|node| !chosen.contains(node)) else { break };
            self.block(node).span.clone().for_each(|column| given.push(column));
            chosen.push(node);
        }
        chosen
    }

    /// For each form, the log-likelihood that a straight line in the `nodes` gains.
    fn linear_gains(&self, nodes: &[usize]) -> [f64; 2] {
        let columns = Vec::from_iter(nodes.iter().flat_map(|&node| self.block(node).span.clone()));
        let given = Conditioned::new(&self.both.moments.r, &columns);
        self.columns().map(|own| -0.5 * self.both.moments.n * given.variance(own).max(1e-8).ln())
    }

    /// For each form, what it gains in the logit of `factor` on the `given` nodes. A logit that is
    /// too dear gains nothing.
    fn logit_gains(&self, factor: usize, given: &[usize], watch: &Watch) -> Result<[f64; 2]> {
        let members = [given, &[factor, self.nodes[0]]].concat();
        let is_whole = |&row: &usize| members.iter().all(|&node| self.block(node).values.has(row));
        let whole = Vec::from_iter((0..self.both.coding.rows).filter(is_whole));
        let step = whole.len().div_ceil(MOST_ROWS).max(1);
        let rows = Vec::from_iter(whole.iter().copied().step_by(step));
        let mut shared = self.both.coding.covariate_terms(&rows);
        shared.extend(given.iter().flat_map(|&node| self.block(node).terms(&rows)));
        let (classes, count) =
            (self.block(factor).classes(&rows), self.block(factor).span.len() + 1);
        if rows.is_empty() || cost::logit(rows.len(), count, shared.len() + 2) > DEAREST_FIT {
            return Ok([0.0; 2]);
        }
        let likelihood = |own: Vec<Vec<f64>>| {
            let terms = shared.iter().chain(&own).map(Vec::as_slice).collect();
            let logit = LogitRows { terms, classes: &classes, count };
            logit
                .fit(PRIOR_SD, logit.without_slopes(), 1e-2, watch)
                .map(|(fit, _)| fit.log_likelihood)
        };
        let without = likelihood(Vec::new())?;
        let [plain, scored] = self.nodes.map(|form| likelihood(self.block(form).terms(&rows)));
        Ok([plain?, scored?].map(|with| step as f64 * (with - without)))
    }

    /// What to add to the scores' gain over the number. Each neighbour that is a factor may be the
    /// number's parent or its child, so each form has the better of a straight line and a logit. By
    /// the chain rule, it is taken given the numbers and the earlier factors. A neighbour must gain
    /// the `price` of an arc.
    pub fn correction(&self, price: f64, watch: &Watch) -> Result<f64> {
        let [plain, scored] = self.columns();
        if self.both.moments.r.0[plain][scored].powi(2) > ALIKE {
            return Ok(0.0);
        }
        let is_factor = |&node: &usize| self.block(node).values.as_factor().is_some();
        let (factors, mut given): (Vec<_>, Vec<_>) =
            self.neighbours(price).into_iter().partition(is_factor);
        let mut correction = 0.0;
        for factor in factors {
            let (logit, before) =
                (self.logit_gains(factor, &given, watch)?, self.linear_gains(&given));
            given.push(factor);
            let after = self.linear_gains(&given);
            let [plain, scored] = [0, 1].map(|i| (logit[i] - (after[i] - before[i])).max(0.0));
            correction += scored - plain;
        }
        Ok(correction)
    }
}
