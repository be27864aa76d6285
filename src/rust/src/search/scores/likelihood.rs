//! The score of a second pass on a table of numbers and factors, under their true likelihood.
//!
//! A number keeps its linear model, and a factor gets the multinomial logit, at the same prices. A
//! logit reads the rows, so a node's parents come only from its neighbours in the moral graph of
//! the first pass.

use super::wilks::BlockScore;
use crate::error::{Result, probe_memory};
use crate::linalg::{SkippingFactor, dot};
use crate::moments::Covariance;
use crate::probability::logit::{Logit, LogitRows, PRIOR_SD};
use crate::search::score::{Economy, Score, toggled};
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::memo::Memo;
use crate::work::parallel::Threads;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A fit is close enough once a step would gain less than this.
const TOLERANCE: f64 = 0.05;

/// A factor keeps the linear score if one fit of its first family would cost more than this.
const DEAREST_FIT: f64 = 1e8;

/// The logit's gain from one more parent is guessed as this many times the linear score's. It errs
/// on the high side, since the search fits a family before it moves there.
const OPTIMISM: f64 = 1.3;

/// A logit, and the factor of its information.
type Fitted = Arc<(Logit, SkippingFactor)>;

/// The score of some complete rows.
pub struct LikelihoodScore {
    linear: BlockScore,
    /// Each node's possible parents, in increasing order.
    candidates: Vec<Vec<usize>>,
    /// For a node that has a logit: each row's class, and the number of classes.
    classes: Vec<Option<(Vec<u32>, usize)>>,
    /// Each node's terms, if it may be the parent of such a node.
    terms: Vec<Vec<Vec<f64>>>,
    covariates: Vec<Vec<f64>>,
    fits: Memo<(usize, Vec<usize>), Fitted>,
}

/// Each node's parents, children, and children's other parents.
fn moral_neighbours(parents: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![BTreeSet::new(); parents.len()];
    for (child, own) in parents.iter().enumerate() {
        let family = || own.iter().copied().chain([child]);
        family().for_each(|a| neighbours[a].extend(family().filter(|&b| b != a)));
    }
    neighbours.into_iter().map(Vec::from_iter).collect()
}

impl LikelihoodScore {
    /// For the `rows` behind `covariance` and its `linear` score, near the graph of `first`.
    pub fn new(
        linear: BlockScore,
        covariance: &Covariance,
        rows: &[usize],
        first: &[Vec<usize>],
    ) -> Result<Self> {
        let (coding, candidates) = (&covariance.coding, moral_neighbours(first));
        let (blocks, nodes) = (&coding.blocks, 0..first.len());
        let of_child = |node: usize| {
            let count = blocks[node].span.len() + 1;
            let width: usize = first[node].iter().map(|&j| blocks[j].span.len()).sum();
            let is_quick = cost::logit(rows.len(), count, coding.given + width + 1) <= DEAREST_FIT;
            let is_factor = blocks[node].values.as_factor().is_some() && count > 1;
            (is_factor && is_quick).then(|| (blocks[node].classes(rows), count))
        };
        let classes = Vec::from_iter(nodes.clone().map(of_child));
        let is_read = |&node: &usize| candidates[node].iter().any(|&j| classes[j].is_some());
        probe_memory(
            rows.len()
                * nodes.clone().filter(is_read).map(|j| blocks[j].span.len() + 1).sum::<usize>(),
        )?;
        let terms =
            nodes.map(|j| if is_read(&j) { blocks[j].terms(rows) } else { Vec::new() }).collect();
        let covariates = coding.covariate_terms(rows);
        Ok(Self { linear, candidates, classes, terms, covariates, fits: Memo::default() })
    }

    /// The rows of a family, if its child has a logit.
    fn rows(&self, node: usize, parents: &[usize]) -> Option<LogitRows<'_>> {
        let (classes, count) = self.classes[node].as_ref()?;
        let terms = self.covariates.iter().chain(parents.iter().flat_map(|&j| &self.terms[j]));
        Some(LogitRows { terms: terms.map(Vec::as_slice).collect(), classes, count: *count })
    }

    /// Its fit, which starts from that without the last parent.
    fn fit(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Fitted> {
        let key = (node, parents.to_vec());
        if let Some(fit) = self.fits.get(&key) {
            return Ok(fit);
        }
        let rows = self.rows(node, parents).expect("only a logit is fitted");
        let start = match parents.split_last() {
            None => rows.without_slopes(),
            Some((&last, others)) => {
                let (smaller, zeros) =
                    (self.fit(node, others, watch)?, vec![0.0; self.terms[last].len()]);
                let classes = smaller.0.coefficients.chunks(1 + rows.terms.len() - zeros.len());
                classes.flat_map(|own| [own, &zeros].concat()).collect()
            }
        };
        let fit = rows.fit(PRIOR_SD, start, TOLERANCE, watch)?;
        let size = fit.0.coefficients.len().pow(2);
        Ok(self.fits.insert(key, Arc::new(fit), size))
    }

    fn fit_cost(&self, node: usize, parents: &[usize]) -> f64 {
        self.rows(node, parents)
            .map_or(0.0, |x| cost::logit(x.classes.len(), x.count, 2 + x.terms.len()))
    }

    /// Whether the family is a logit with parents, and is small enough to be fitted.
    fn has_fit(&self, node: usize, parents: &[usize]) -> bool {
        self.classes[node].is_some()
            && !parents.is_empty()
            && self.linear.supports(node, parents)
            && self.fit_cost(node, parents) <= 10.0 * DEAREST_FIT
    }

    /// About what a descent from the graph of `parents` costs.
    pub fn descent_cost(&self, parents: &[Vec<usize>]) -> f64 {
        30.0 * parents.iter().enumerate().map(|(node, own)| self.fit_cost(node, own)).sum::<f64>()
    }

    fn term(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<f64> {
        if self.classes[node].is_none() {
            return Ok(self.linear.family(node, parents));
        }
        let unfitted = self.linear.unfitted(node, parents);
        if !self.has_fit(node, parents) {
            return Ok(unfitted);
        }
        let [with, without] = [self.fit(node, parents, watch)?, self.fit(node, &[], watch)?];
        Ok(unfitted + with.0.log_likelihood - without.0.log_likelihood)
    }
}

impl Score for LikelihoodScore {
    fn economy(&self) -> Economy {
        Economy { deepest_loss: 30.0, has_guesses: true, ..Economy::PLAIN }
    }

    fn nodes(&self) -> usize {
        self.candidates.len()
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        self.term(node, parents, &Watch::new(Threads::ONE)).expect("nobody stops this watch")
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let linear_gain = |parents: &[usize]| {
            self.linear.family(node, parents) - self.linear.unfitted(node, parents)
        };
        let (gain, unfitted) = (linear_gain(parents), self.linear.unfitted(node, parents));
        let (own, mut found) = (self.term(node, parents, watch)?, Vec::new());
        for &other in self.candidates[node].iter().filter(|c| !parents.contains(c)) {
            let more = toggled(parents, other);
            let term = match floor.is_finite() && self.classes[node].is_some() {
                true => {
                    own + OPTIMISM * (linear_gain(&more) - gain) + self.linear.unfitted(node, &more)
                        - unfitted
                }
                false => self.term(node, &more, watch)?,
            };
            found.extend((term > floor).then_some((other, term)));
        }
        Ok(found)
    }

    // Wald's statistic guesses what a logit loses without a parent.
    fn guessed_removals(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        if !self.has_fit(node, parents) {
            return Ok(self.removals(node, parents));
        }
        let (fit, information) = &*self.fit(node, parents, watch)?;
        let (covariance, fitted) = (
            information.inverse(),
            self.term(node, parents, watch)? - self.linear.unfitted(node, parents),
        );
        let mut end = 1 + self.covariates.len();
        let width = end + parents.iter().map(|&j| self.terms[j].len()).sum::<usize>();
        let without = |i: usize| {
            let own = end..end + self.terms[parents[i]].len();
            end = own.end;
            let places =
                Vec::from_iter((0..covariance.len()).filter(|j| own.contains(&(j % width))));
            let among =
                SkippingFactor::new(places.len(), |a, b| covariance[places[a]][places[b]], 0.0);
            let z = among.forward(places.iter().map(|&j| fit.coefficients[j]).collect());
            let others = [&parents[..i], &parents[i + 1..]].concat();
            self.linear.unfitted(node, &others) + fitted - 0.5 * dot(&z, &z) / OPTIMISM
        };
        Ok((0..parents.len()).map(without).collect())
    }

    fn spanning_tree(&self, _: &Watch) -> Result<Option<Tree>> {
        Ok(None)
    }

    fn additions_cost(&self, node: usize, parents: &[usize]) -> f64 {
        self.fit_cost(node, parents) + 3000.0 * self.candidates[node].len() as f64
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        let of_node = |(node, candidates): (usize, &Vec<usize>)| {
            let typical = &candidates[..(candidates.len() / 2).min(max_parents)];
            (candidates.len(), self.fit_cost(node, typical) + 3000.0)
        };
        cost::restricted_families(
            &Vec::from_iter(self.candidates.iter().enumerate().map(of_node)),
            max_parents,
        )
    }
}
