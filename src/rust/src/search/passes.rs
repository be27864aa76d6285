//! The passes of a search. A table of numbers and factors gets a second, under the true likelihood.
//!
//! The first takes a factor as linear in its parents. That finds nearly the right edges, but directs
//! them badly, and joins factors that share a strong numeric cause.

use super::best::best_network;
use super::equivalence::{Class, arcs_of};
use super::graph::Graph;
use super::model::{Data, Model};
use super::path::Path;
use super::restarts::Effort;
use super::rules::Rules;
use super::score::Score;
use super::scores::{BlockScore, LikelihoodScore};
use crate::error::Result;
use crate::moments::Covariance;
use crate::work::background::Watch;
use std::ops::RangeInclusive;

/// The second pass reads only complete rows, so it needs this share of the rows to be so.
const LEAST_COMPLETE: f64 = 0.9;

/// It starts from a good graph, so it has few restarts: as many as this much work allows.
const RESTARTS: RangeInclusive<usize> = 1..=9;
const RESTARTS_WORK: f64 = 2e8;

/// Its allowance for one network is at most this. A path has no such cap, since it would end the
/// limits early.
const MOST_WORK: f64 = 2e10;

/// The first pass need only come near, so it divides its restarts by this.
const FIRST_RESTARTS_DIVISOR: usize = 3;

/// A search of some rows that is ready for its last pass.
pub struct LastPass<'a> {
    data: &'a Data,
    model: &'a Model,
    rules: &'a Rules,
    effort: Effort,
    /// If it is the second: its score, and what the first found.
    second: Option<(LikelihoodScore, Graph)>,
}

impl<'a> LastPass<'a> {
    /// For the `model` of `rows` of `data`. This runs the first pass, if there are two.
    pub fn new(
        data: &'a Data,
        model: &'a Model,
        rows: &[usize],
        rules: &'a Rules,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let (nodes, mut pass) =
            (&data.columns.nodes, Self { data, model, rules, effort, second: None });
        let factors = nodes.iter().filter(|values| values.as_factor().is_some()).count();
        if !data.has_second_pass || factors == 0 || factors == nodes.len() {
            return Ok(pass);
        }
        let complete =
            Vec::from_iter(rows.iter().copied().filter(|&row| nodes.iter().all(|x| x.has(row))));
        if (complete.len() as f64) < LEAST_COMPLETE * rows.len() as f64 {
            return Ok(pass);
        }
        let half =
            Effort { share: 0.5 * effort.share, allowance: 0.5 * effort.allowance, ..effort };
        let restarts = effort.restarts.div_ceil(FIRST_RESTARTS_DIVISOR);
        let first = best_network(model.score(), rules, &[], Effort { restarts, ..half }, watch)?;
        let covariance = Covariance::new(&data.columns, &complete, effort.threads, watch)?;
        let linear = BlockScore::new(&covariance, data.penalty)?;
        let score = LikelihoodScore::new(linear, &covariance, &complete, &first.parents)?;
        let affordable = (RESTARTS_WORK / score.descent_cost(&first.parents)) as usize;
        let restarts = affordable.clamp(*RESTARTS.start(), *RESTARTS.end()).min(effort.restarts);
        pass.effort = Effort { restarts, ..half };
        pass.second = Some((score, first));
        Ok(pass)
    }

    /// The score of the last pass.
    pub fn score(&self) -> &dyn Score {
        self.second.as_ref().map_or(self.model.score(), |(score, _)| score)
    }

    fn starts(&self) -> Vec<&Graph> {
        self.second.iter().map(|(_, first)| first).collect()
    }

    /// The best graph. A second pass that runs out of work keeps what it has of the first.
    pub fn best(&self, watch: &Watch) -> Result<Graph> {
        let Some((score, first)) = &self.second else {
            return best_network(self.score(), self.rules, &[], self.effort, watch);
        };
        let effort = Effort { allowance: self.effort.allowance.min(MOST_WORK), ..self.effort };
        let mut graph = best_network(score, self.rules, &[first], effort, watch)?;
        graph.work.is_cut = first.work.is_cut;
        Ok(graph)
    }

    /// The best graphs under no limit and under the `limits`.
    pub fn path(&self, limits: &[usize], watch: &Watch) -> Result<Path> {
        let mut path =
            Path::new(self.score(), self.rules, &self.starts(), limits, self.effort, watch)?;
        if let Some((_, first)) = &self.second {
            path.free.work.is_cut = first.work.is_cut;
            path.work.is_cut |= first.work.is_cut;
        }
        Ok(path)
    }

    /// `graph` as it is reported. With factors among numbers, that is an equivalent one in which the
    /// factors come first as far as they can, since bnlearn fits no arc from a number to a factor.
    /// After a second pass, that one must not lose more than the price of an arc.
    pub fn reported(&self, mut graph: Graph) -> Graph {
        graph.complete &= self.second.is_none();
        let is_number = |node: usize| self.data.is_number[node];
        if arcs_of(&graph.parents).all(|(from, to)| is_number(to) || !is_number(from)) {
            return graph;
        }
        let parents = Class::new(&graph.parents, |arc| self.rules.fixes(arc)).member(is_number);
        let turned =
            Graph { work: graph.work, ..Graph::new(self.score(), parents, graph.complete) };
        let (penalty, columns) = (self.data.penalty, &self.data.columns);
        let price = penalty.of_parameter(columns.rows as f64) + penalty.of_arc(columns.nodes.len());
        if self.second.is_some() && turned.score() < graph.score() - price { graph } else { turned }
    }
}
