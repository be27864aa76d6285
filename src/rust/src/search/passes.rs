//! The passes of a search. The first takes every node as linear in its parents.
//!
//! That finds nearly the right edges, but patches each curve with false ones, and joins factors that
//! share a strong numeric cause. So a second pass follows if there are factors beside numbers, or if
//! the first has left signs of curves or products.

use super::bends::{design_of, find_bends, find_hidden_pairs};
use super::best::{best_network, exhaustive_work};
use super::equivalence::{Class, arcs_of};
use super::graph::Graph;
use super::model::{Data, Kind, Model};
use super::path::Path;
use super::restarts::Effort;
use super::rules::Rules;
use super::score::Score;
use super::scores::{BlockScore, LikelihoodScore};
use crate::error::Result;
use crate::moments::Covariance;
use crate::shapes::Findings;
use crate::work::background::Watch;
use std::ops::RangeInclusive;

/// The second pass reads only complete rows. For the sake of logits it needs the first share of the
/// rows to be so, and for that of curves the second.
const LEAST_COMPLETE: (f64, f64) = (0.9, 2.0 / 3.0);

/// It starts from a good graph, so it has few restarts: as many as this much work allows.
const RESTARTS: RangeInclusive<usize> = 1..=9;
const RESTARTS_WORK: f64 = 2e8;

/// Its allowance for one network is at most this. A path has no such cap, since it would end the
/// limits early.
const MOST_WORK: f64 = 2e10;

/// Among dense curves a descent could go on for minutes. In a path it may cost this much a node, and
/// as much again for each so many rows. One network gets the last figure times that.
const PATIENCE: (f64, f64, f64) = (6e6, 1500.0, 5.0);

/// Before a second pass that is sure to come, the first divides its restarts by this.
const FIRST_RESTARTS_DIVISOR: usize = 3;

/// An exhaustive search that takes more work than this waits until no second pass is needed.
const QUICK_WORK: f64 = 5e7;

/// A search of some rows.
pub struct Passes<'a> {
    data: &'a Data,
    model: &'a Model,
    rules: Rules,
    /// The number of rows, and those that are complete.
    rows: (usize, Vec<usize>),
    /// The score of the second pass, once there has been one.
    second: Option<LikelihoodScore>,
}

impl<'a> Passes<'a> {
    /// For the `model` of `rows` of `data`.
    pub fn new(
        data: &'a Data,
        model: &'a Model,
        rows: &[usize],
        rules: &Rules,
        watch: &Watch,
    ) -> Self {
        let (mut rules, mut complete) = (rules.clone(), Vec::new());
        if let Kind::Factors = data.kind {
            if data.seeks_shapes {
                let find = || find_hidden_pairs(data, watch.threads);
                rules.pairs.clone_from(data.hidden_pairs.get_or_init(find));
            }
        } else if data.has_second_pass {
            let is_complete = |&row: &usize| data.columns.nodes.iter().all(|x| x.has(row));
            complete.extend(rows.iter().copied().filter(is_complete));
        }
        Self { data, model, rules, rows: (rows.len(), complete), second: None }
    }

    /// The same with no second pass.
    pub fn first_only(self) -> Self {
        Self { rows: (self.rows.0, Vec::new()), ..self }
    }

    fn has_complete(&self, share: f64) -> bool {
        !self.rows.1.is_empty() && self.rows.1.len() as f64 >= share * self.rows.0 as f64
    }

    fn has_logits(&self) -> bool {
        let factors = self.data.columns.nodes.iter().filter(|values| values.as_factor().is_some());
        (1..self.data.is_number.len()).contains(&factors.count())
            && self.has_complete(LEAST_COMPLETE.0)
    }

    /// The score of the last pass so far.
    pub fn score(&self) -> &dyn Score {
        self.second.as_ref().map_or(self.model.score(), |score| score)
    }

    /// That of the second pass, if there has been one.
    pub fn second(&self) -> Option<&LikelihoodScore> {
        self.second.as_ref()
    }

    /// The effort of a first pass that needs only to come near.
    fn rough(effort: Effort) -> Effort {
        let restarts = effort.restarts.div_ceil(FIRST_RESTARTS_DIVISOR);
        Effort { restarts, share: 0.5 * effort.share, allowance: 0.5 * effort.allowance, ..effort }
    }

    /// Gets ready for a second pass after the `first` graph, if one is needed, and gives its effort.
    fn prepare(&mut self, first: &Graph, effort: Effort, watch: &Watch) -> Result<Option<Effort>> {
        let (data, rows) = (self.data, &self.rows.1);
        let found = match data.seeks_shapes && self.has_complete(LEAST_COMPLETE.1) {
            true => find_bends(data, rows, &first.parents, effort.threads),
            false => Findings::none(first.parents.len()),
        };
        if !self.has_logits() && found.bends.iter().all(|&bend| bend == 0.0) {
            return Ok(None);
        }
        let covariance = Covariance::new(&data.columns, rows, effort.threads, watch)?;
        let (linear, design) = (BlockScore::new(&covariance, data.penalty)?, design_of(data, rows));
        let score =
            LikelihoodScore::new(linear, &covariance, (rows, design), &first.parents, &found)?;
        let affordable = (RESTARTS_WORK / score.descent_cost(&first.parents)) as usize;
        let restarts = affordable.clamp(*RESTARTS.start(), *RESTARTS.end()).min(effort.restarts);
        let share = if self.has_logits() { 0.5 * effort.share } else { 0.0 };
        (self.second, self.rules.pairs) = (Some(score), found.pairs);
        let exhaustive_work = effort.exhaustive_work.min(4.0 * QUICK_WORK);
        let allowance = 0.5 * effort.allowance;
        let patience =
            PATIENCE.0 * first.parents.len() as f64 * (1.0 + rows.len() as f64 / PATIENCE.1);
        Ok(Some(Effort { restarts, share, allowance, patience, exhaustive_work, ..effort }))
    }

    /// The best graph. A second pass that runs out of work keeps what it has of the first.
    pub fn best(&mut self, effort: Effort, watch: &Watch) -> Result<Graph> {
        let work = exhaustive_work(self.score(), &self.rules);
        let is_dear =
            work.is_some_and(|work| (QUICK_WORK..=effort.exhaustive_work).contains(&work));
        let waits = is_dear && self.data.seeks_shapes && !self.rows.1.is_empty();
        let mut own = if self.has_logits() { Self::rough(effort) } else { effort };
        if waits {
            own = Effort { exhaustive_work: 0.0, share: 0.0, ..Self::rough(effort) };
        }
        let first = best_network(self.score(), &self.rules, &[], own, watch)?;
        let Some(effort) = self.prepare(&first, effort, watch)? else {
            return if waits {
                best_network(self.score(), &self.rules, &[], effort, watch)
            } else {
                Ok(first)
            };
        };
        let (allowance, patience) = (effort.allowance.min(MOST_WORK), PATIENCE.2 * effort.patience);
        let effort = Effort { allowance, patience, ..effort };
        let mut graph = best_network(self.score(), &self.rules, &[&first], effort, watch)?;
        graph.work.is_cut = first.work.is_cut || graph.work.is_cut && allowance < MOST_WORK;
        Ok(graph)
    }

    /// The best graphs under no limit and under the `limits`.
    pub fn path(&mut self, limits: &[usize], effort: Effort, watch: &Watch) -> Result<Path> {
        let own =
            if self.has_logits() { Self::rough(effort) } else { Path::effort_for_free(effort) };
        let first = best_network(self.score(), &self.rules, &[], own, watch)?;
        let share = effort.share - own.share;
        let Some(effort) = self.prepare(&first, effort, watch)? else {
            return Path::after(first, self.score(), &self.rules, limits, effort, watch);
        };
        let effort = Effort { share, ..effort };
        let mut path = Path::new(self.score(), &self.rules, &[&first], limits, effort, watch)?;
        path.free.work.is_cut = first.work.is_cut;
        path.work.is_cut |= first.work.is_cut;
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
