//! A table with its choice of score, which can be fitted to all its rows or to some.

use super::criterion::{Fit, Penalty};
use super::graph::Graph;
use super::prediction::{FromCounts, FromFamilies, Predictor};
use super::scales::choose_scales;
use super::score::Score;
use super::scores::{BlockScore, FactorScore, GaussianScore};
use crate::data::{Columns, Sample, Values};
use crate::error::{Error, Result};
use crate::moments::{Covariance, Moments};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::sync::{Arc, OnceLock};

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
    /// Whether each node is a number to the user. An ordered factor is not, even as its scores.
    pub is_number: Vec<bool>,
    /// How they are scored.
    pub kind: Kind,
    /// How factors that are counted are fitted.
    pub fit: Fit,
    /// The price of size.
    pub penalty: Penalty,
    /// Whether a second pass may follow the linear one.
    pub has_second_pass: bool,
    /// Whether curves, products and other noise are looked for.
    pub seeks_shapes: bool,
    /// The numbers that have been replaced with their normal scores, each with its own values.
    pub plain: Vec<(usize, Values)>,
    /// Among factors: each node's pairs that tell of it only together, once they have been sought.
    pub hidden_pairs: OnceLock<Vec<Vec<(usize, usize)>>>,
}

/// A score of some rows, with what it was estimated from.
pub enum Model {
    /// A score of moments. Unless a whole sample gave them, there is also how they were estimated.
    Gaussian(Box<dyn Score>, Arc<Moments>, Option<Box<Covariance>>),
    /// Of factors.
    Factors(Box<FactorScore>),
}

impl Data {
    /// Takes each number on the scale that suits it the better.
    pub fn choose_scales(&mut self, watch: &Watch) -> Result<()> {
        let nodes = self.columns.nodes.clone();
        let ranked = choose_scales(&mut self.columns, watch)?;
        self.plain = ranked.into_iter().map(|node| (node, nodes[node].clone())).collect();
        Ok(())
    }

    /// The numbers that have been replaced with their normal scores.
    pub fn transformed(&self) -> Vec<usize> {
        self.plain.iter().map(|own| own.0).collect()
    }

    /// The model of all the rows.
    pub fn whole(&self, watch: &Watch) -> Result<Model> {
        let Kind::Numbers(sample) = &self.kind else {
            return self.part(&self.columns.all_rows(), watch.threads, watch);
        };
        let moments = Arc::new(Moments::of_sample(sample)?);
        Ok(Model::Gaussian(self.gaussian_score(&moments, None, self.penalty)?, moments, None))
    }

    /// The model of `rows`, in which columns may be constant or collinear.
    pub fn part(&self, rows: &[usize], threads: Threads, watch: &Watch) -> Result<Model> {
        if let Kind::Factors = self.kind {
            let score = FactorScore::new(&self.columns, rows, self.fit, self.penalty, threads)?;
            return Ok(Model::Factors(Box::new(score)));
        }
        let covariance = Covariance::new(&self.columns, rows, threads, watch)?;
        let moments = covariance.moments.clone();
        let score = self.gaussian_score(&moments, Some(&covariance), self.penalty)?;
        Ok(Model::Gaussian(score, moments, Some(Box::new(covariance))))
    }

    /// The score of `moments`. They are of the rows behind `covariance`, or else of the whole sample.
    pub fn gaussian_score(
        &self,
        moments: &Arc<Moments>,
        covariance: Option<&Covariance>,
        penalty: Penalty,
    ) -> Result<Box<dyn Score>> {
        Ok(match (covariance, &self.kind) {
            (None, _) => Box::new(GaussianScore::new(moments.clone(), penalty)),
            (Some(rows), Kind::Blocks) => Box::new(BlockScore::of_moments(rows, moments, penalty)?),
            _ => Box::new(GaussianScore::in_standard_units(moments.clone(), penalty)),
        })
    }

    /// The `model`'s moments if the EM algorithm gave them, and they are of the nodes just as those
    /// are fitted: all numbers, and not adjusted for covariates.
    pub fn moments_to_keep(&self, model: &Model) -> Option<Arc<Moments>> {
        let is_plain = !self.is_number.contains(&false) && self.columns.basis.rank() == 0;
        let covariance = model.covariance().filter(|own| is_plain && own.coding.has_gaps());
        covariance.map(|own| own.moments.clone())
    }

    /// Refuses a `graph` of plain numbers in which a node follows from its parents. Their sample has
    /// been checked for that only if it has more rows than columns.
    pub fn check_families(&self, model: &Model, graph: &Graph) -> Result<()> {
        let (Kind::Numbers(_), Some(moments)) = (&self.kind, model.moments()) else {
            return Ok(());
        };
        let check = |(node, parents): (usize, &Vec<usize>)| {
            moments
                .fit(node, parents)?
                .collinear
                .map_or(Ok(()), |family| Err(Error::Collinear(family)))
        };
        graph.parents.iter().enumerate().try_for_each(check)
    }
}

impl Model {
    /// The score.
    pub fn score(&self) -> &dyn Score {
        match self {
            Self::Gaussian(score, ..) => &**score,
            Self::Factors(score) => &**score,
        }
    }

    /// The nodes of which nothing is left to score, once rare levels are pooled and the covariates
    /// are regressed out.
    pub fn unscored(&self) -> Vec<usize> {
        let Self::Gaussian(score, _, Some(covariance)) = self else { return Vec::new() };
        (0..score.nodes()).filter(|&node| covariance.columns(node).is_empty()).collect()
    }

    /// The moments, unless it counts factors.
    pub fn moments(&self) -> Option<&Moments> {
        if let Self::Gaussian(_, moments, _) = self { Some(moments) } else { None }
    }

    /// How those were estimated, unless a whole sample gave them.
    pub fn covariance(&self) -> Option<&Covariance> {
        if let Self::Gaussian(.., covariance) = self { covariance.as_deref() } else { None }
    }

    /// Whether the EM algorithm settled, if it ran.
    pub fn is_settled(&self) -> bool {
        !matches!(self, Self::Gaussian(.., Some(covariance)) if !covariance.is_settled)
    }

    /// Its predictions for the `held` rows of `columns`, if it is the model of the `kept` ones.
    pub fn predictor<'a>(
        &'a self,
        columns: &'a Columns,
        kept: &'a [usize],
        held: &'a [usize],
    ) -> Box<dyn Predictor + 'a> {
        match self {
            Self::Gaussian(.., covariance) => {
                let covariance = covariance.as_ref().expect("a whole sample holds no rows out");
                Box::new(FromFamilies::new(columns, covariance, kept, held))
            }
            Self::Factors(score) => Box::new(FromCounts { columns, score, kept, held }),
        }
    }
}
