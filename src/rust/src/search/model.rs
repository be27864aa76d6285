//! A table with its choice of score, which can be fitted to all its rows or to some.

use super::blocks::{Covariance, choose_scales};
use super::criterion::{Fit, Penalty};
use super::equivalence::{Class, arcs_of};
use super::graph::Graph;
use super::prediction::{FromCounts, FromCovariance, Predictor};
use super::regressions::Regressions;
use super::rules::Rules;
use super::score::Score;
use super::scores::{BlockScore, FactorScore, GaussianScore};
use crate::data::{Columns, Sample};
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// How a table is scored.
pub enum Kind {
    /// Complete numbers as they are, with their sample.
    Numbers(Arc<Sample>),
    /// Complete factors, by their counts.
    Factors,
    /// Anything, by the Gaussian score on blocks.
    Blocks,
}

/// What a network is learned from.
pub struct Data {
    /// The rows. A search on a whole sample needs none.
    pub columns: Columns,
    /// How they are scored.
    pub kind: Kind,
    /// How factors that are counted are fitted.
    pub fit: Fit,
    /// The price of size.
    pub penalty: Penalty,
    /// The numbers that have been replaced with their normal scores.
    pub transformed: Vec<usize>,
}

/// A score of some rows, with what it was estimated from.
pub enum Model {
    /// Of a whole sample.
    Sample(GaussianScore, Arc<Sample>),
    /// Of some of its rows.
    Numbers(GaussianScore, Covariance),
    /// Of blocks.
    Blocks(BlockScore, Covariance),
    /// Of factors.
    Factors(FactorScore),
}

impl Data {
    /// Takes each number on the scale that suits it the better.
    pub fn choose_scales(&mut self, watch: &Watch) -> Result<()> {
        self.transformed = choose_scales(&mut self.columns, watch)?;
        Ok(())
    }

    /// The model of all the rows.
    pub fn whole(&self, watch: &Watch) -> Result<Model> {
        let Kind::Numbers(sample) = &self.kind else {
            return self.part(&self.columns.all_rows(), watch.threads, watch);
        };
        let score =
            GaussianScore::new(&sample.correlation, sample.n, &sample.scales, self.penalty)?;
        Ok(Model::Sample(score, sample.clone()))
    }

    /// The model of `rows`, in which columns may be constant or collinear.
    pub fn part(&self, rows: &[usize], threads: Threads, watch: &Watch) -> Result<Model> {
        if let Kind::Factors = self.kind {
            return FactorScore::new(&self.columns, rows, self.fit, self.penalty)
                .map(Model::Factors);
        }
        let covariance = Covariance::new(&self.columns, rows, threads, watch)?;
        if let Kind::Blocks = self.kind {
            return Ok(Model::Blocks(BlockScore::new(&covariance, self.penalty)?, covariance));
        }
        let (r, scales) = (&covariance.correlation, vec![1.0; self.columns.nodes.len()]);
        Ok(Model::Numbers(GaussianScore::new(r, covariance.n, &scales, self.penalty)?, covariance))
    }
}

impl Model {
    /// The score.
    pub fn score(&self) -> &dyn Score {
        match self {
            Self::Sample(score, _) | Self::Numbers(score, _) => score,
            Self::Blocks(score, _) => score,
            Self::Factors(score) => score,
        }
    }

    /// What gives a graph its weights, if every node is a number.
    pub fn regressions(&self) -> Option<Regressions<'_>> {
        match self {
            Self::Sample(_, sample) => Some(Regressions::of_sample(sample)),
            Self::Numbers(_, covariance) | Self::Blocks(_, covariance) => {
                Regressions::of_covariance(covariance)
            }
            Self::Factors(_) => None,
        }
    }

    /// `graph` or, with factors among numbers, an equivalent one in which the factors come first as
    /// far as they can. bnlearn fits no arc from a number to a factor.
    pub fn with_factors_first(&self, graph: Graph, rules: &Rules) -> Graph {
        let Self::Blocks(score, covariance) = self else { return graph };
        let is_number = |node: usize| covariance.coding.blocks[node].values.as_factor().is_none();
        if arcs_of(&graph.parents).all(|(from, to)| is_number(to) || !is_number(from)) {
            return graph;
        }
        let class = Class::new(&graph.parents, |arc| rules.fixes(arc));
        Graph { work: graph.work, ..Graph::new(score, class.member(is_number), graph.complete) }
    }

    /// The nodes of which nothing is left to score, once rare levels are pooled and the covariates
    /// are regressed out.
    pub fn unscored(&self) -> Vec<usize> {
        let Self::Blocks(score, _) = self else { return Vec::new() };
        (0..score.nodes()).filter(|&node| score.columns[node].is_empty()).collect()
    }

    /// Its predictions for the `held` rows of `columns`, if it is the model of the `kept` ones.
    pub fn predictor<'a>(
        &'a self,
        columns: &'a Columns,
        kept: &'a [usize],
        held: &'a [usize],
    ) -> Box<dyn Predictor + 'a> {
        match self {
            Self::Sample(..) => unreachable!("a whole sample holds no rows out"),
            Self::Numbers(_, covariance) | Self::Blocks(_, covariance) => {
                Box::new(FromCovariance::new(covariance, held))
            }
            Self::Factors(score) => Box::new(FromCounts { columns, score, kept, held }),
        }
    }
}
