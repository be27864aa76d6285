//! The scores of a network of factors, which count the rows in each combination of the parents.
//!
//! Covariates are parents of every node, and count neither as arcs nor towards a limit.

use super::super::score::{Score, tree_of_gains};
use super::counts::Counts;
use super::dirichlet::{ByStrength, Dirichlet, log_mean};
use super::regret::Regret;
use crate::data::{Columns, Factor, Strata, Values};
use crate::error::{Result, probe_memory};
use crate::linalg::Indicators;
use crate::search::{Fit, Penalty};
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::memo::Memo;
use std::collections::BTreeMap;
use std::sync::Arc;

/// With more levels than this on average, counting every factor at once saves nothing.
const FEW_LEVELS: usize = 12;

/// Nor does it with more cells than this, whose list would take much memory.
const MOST_CELLS: usize = 1 << 22;

/// About the most counts that the Dirichlet priors tabulate, over all the nodes.
const TABULATED: usize = 1 << 21;

/// The score of some rows of factors.
pub struct FactorScore {
    /// The nodes, and then the covariates.
    factors: Vec<Factor>,
    nodes: usize,
    rows: usize,
    fit: Fit,
    penalty: Penalty,
    counts: Counts,
    regret: Regret,
    /// One for each node, if the criterion is Dirichlet's.
    priors: Vec<Dirichlet>,
    /// Those of the nodes, if they have few levels.
    indicators: Option<Indicators>,
    /// For a family, its term.
    terms: Memo<(usize, Vec<usize>), f64>,
    /// For a family, the term with each node added to it.
    added: Memo<(usize, Vec<usize>), Arc<[f64]>>,
}

impl FactorScore {
    /// The score of `rows` of `columns`, whose nodes and covariates are all complete factors.
    pub fn new(columns: &Columns, rows: &[usize], fit: Fit, penalty: Penalty) -> Result<Self> {
        let p = columns.nodes.len();
        probe_memory(3 * rows.len() * p)?;
        let all = columns.nodes.iter().chain(&columns.covariates).filter_map(Values::as_factor);
        let factors = Vec::from_iter(all.map(|factor| factor.in_rows(rows)));
        let levels: usize = factors[..p].iter().map(|factor| factor.levels).sum();
        let codes = Vec::from_iter(factors[..p].iter().map(|x| (&x.codes[..], x.levels)));
        let prior = |child: &Factor| Dirichlet::new(child, (TABULATED / (levels + p)).max(64));
        Ok(Self {
            nodes: p,
            rows: rows.len(),
            fit,
            penalty,
            counts: Counts::new(rows.len()),
            regret: Regret::new(rows.len()),
            priors: match fit {
                Fit::Dirichlet => factors[..p].iter().map(prior).collect(),
                _ => Vec::new(),
            },
            indicators: (levels <= FEW_LEVELS * p).then(|| Indicators::new(rows.len(), &codes)),
            factors,
            terms: Memo::default(),
            added: Memo::default(),
        })
    }

    /// `parents`, and the covariates.
    fn given(&self, parents: &[usize]) -> impl Iterator<Item = &Factor> {
        parents.iter().map(|&parent| &self.factors[parent]).chain(&self.factors[self.nodes..])
    }

    fn strata(&self, parents: &[usize]) -> Strata {
        Strata::new(self.rows, self.given(parents))
    }

    /// How many strata `parents` could make, empty ones included.
    fn combinations(&self, parents: &[usize]) -> f64 {
        self.given(parents).map(|factor| factor.levels as f64).product::<f64>().min(1e100)
    }

    /// The cost of a node's table in that many strata.
    fn penalty(&self, node: usize, strata: f64) -> f64 {
        let levels = self.factors[node].levels as f64;
        let regret = |cells: f64| if self.fit == Fit::Qnml { self.regret.of(cells) } else { 0.0 };
        regret(strata * levels) - regret(strata)
            + self.penalty.of_parameter(self.rows as f64) * strata * (levels - 1.0)
    }

    /// The maximised log-likelihood or, with priors, the marginal one.
    fn likelihood(&self, node: usize, parents: &[usize]) -> f64 {
        let (child, strata) = (&self.factors[node], self.strata(parents));
        let Some(prior) = self.priors.get(node) else {
            return self.counts.likelihood(strata, child);
        };
        let marginal = log_mean(prior.likelihood(strata, child));
        if !parents.is_empty() {
            return marginal;
        }
        // Any family tends to this as its strata shrink to single rows. If a node with no parents
        // scored less, for the cost of covariates that it does not need, noise would gain.
        marginal.max(self.counts.likelihood(Strata::new(self.rows, []), child))
    }

    /// That, with each node as one more parent, if it is quicker to count them all at once.
    fn likelihoods(&self, node: usize, parents: &[usize]) -> Option<Vec<f64>> {
        let (indicators, child) = (self.indicators.as_ref()?, &self.factors[node]);
        let strata = Some(self.strata(parents)).filter(|x| x.count * child.levels <= MOST_CELLS)?;
        Some(match self.priors.get(node) {
            Some(prior) => prior.likelihoods(&strata, child, indicators),
            None => self.counts.likelihoods(&strata, child, indicators),
        })
    }

    /// The term with each node as one more parent, or -∞ for a member of the family.
    fn with_each(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let mut terms = vec![f64::NEG_INFINITY; self.nodes];
        let others = (0..self.nodes).filter(|c| *c != node && !parents.contains(c));
        let Some(likelihoods) = self.likelihoods(node, parents) else {
            for other in others {
                watch.check()?;
                let mut more = [parents, &[other]].concat();
                more.sort_unstable();
                terms[other] = self.family(node, &more);
            }
            return Ok(terms);
        };
        let arcs = (parents.len() + 1) as f64 * self.penalty.of_arc(self.nodes);
        let (strata, mut penalties) = (self.combinations(parents), BTreeMap::new());
        for other in others {
            let levels = self.factors[other].levels;
            let penalty = || self.penalty(node, strata * levels as f64);
            terms[other] =
                likelihoods[other] - *penalties.entry(levels).or_insert_with(penalty) - arcs;
        }
        watch.check().map(|()| terms)
    }

    /// The priors to predict a family with: each one's worth in rows, and its chance given the data.
    /// Without Dirichlet's criterion, or with nothing to condition on, the worth is one row.
    pub fn posterior(&self, node: usize, parents: &[usize]) -> Vec<(f64, f64)> {
        let Some(prior) = self.priors.get(node).filter(|_| self.given(parents).next().is_some())
        else {
            return vec![(1.0, 1.0)];
        };
        let logs: ByStrength = prior.likelihood(self.strata(parents), &self.factors[node]);
        let chances = logs.map(|log| (log - log_mean(logs)).exp() / logs.len() as f64);
        prior.strengths().into_iter().zip(chances).collect()
    }
}

impl Score for FactorScore {
    fn rewards_exchanges(&self) -> bool {
        true
    }

    fn nodes(&self) -> usize {
        self.nodes
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        let key = (node, parents.to_vec());
        if let Some(term) = self.terms.get(&key) {
            return term;
        }
        let term = self.likelihood(node, parents) - self.penalty(node, self.combinations(parents));
        let arcs = parents.len() as f64 * self.penalty.of_arc(self.nodes);
        self.terms.insert(key, term - arcs, 1)
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let key = (node, parents.to_vec());
        let terms = match self.added.get(&key) {
            Some(terms) => terms,
            None => {
                self.added.insert(key, self.with_each(node, parents, watch)?.into(), self.nodes)
            }
        };
        Ok(terms.iter().copied().enumerate().filter(|&(_, term)| term > floor).collect())
    }

    fn spanning_tree(&self, watch: &Watch) -> Result<Option<Tree>> {
        self.priors.is_empty().then(|| tree_of_gains(self, watch)).transpose()
    }

    fn additions_cost(&self, node: usize, parents: &[usize]) -> f64 {
        let levels: usize = self.factors[..self.nodes].iter().map(|factor| factor.levels).sum();
        let levels = levels.min(FEW_LEVELS * self.nodes);
        let cells = self.combinations(parents) * self.factors[node].levels as f64;
        cost::counted_additions(self.rows, levels, parents.len(), cells)
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        cost::counted_families(self.nodes, max_parents, self.rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, columns_of, network_data};
    use crate::work::parallel::Threads;

    #[test]
    fn counting_all_factors_at_once_gives_what_counting_each_gives() {
        let columns = columns_of(network_data(900, 40, 2, 1), 40);
        for fit in [Fit::Qnml, Fit::Dirichlet] {
            let score =
                || FactorScore::new(&columns, &columns.all_rows(), fit, Penalty::BIC).unwrap();
            for parents in [vec![], vec![0], Vec::from_iter(0..9)] {
                let watch = Watch::new(Threads::ONE);
                let together = score().additions(9, &parents, f64::NEG_INFINITY, &watch).unwrap();
                assert_eq!(together.len(), 39 - parents.len());
                for (other, term) in together {
                    let alone = score().family(9, &[&parents[..], &[other]].concat());
                    assert_close(term, alone, 1e-12);
                }
            }
        }
    }
}
