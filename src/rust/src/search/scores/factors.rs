//! The scores of a network of factors, which count the rows in each combination of the parents.
//!
//! Covariates are parents of every node, and count neither as arcs nor towards a limit.

use super::counts::Counts;
use super::dirichlet::{ByStrength, Dirichlet, log_mean};
use super::regret::Regret;
use crate::data::{Columns, Discounts, Factor, Patterns, Strata, Values};
use crate::error::{Result, probe_memory};
use crate::linalg::Indicators;
use crate::search::score::{Economy, Score, toggled, tree_of_gains};
use crate::search::{Fit, Penalty};
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::memo::Memo;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// With more levels than this on average, counting every factor at once saves nothing.
const FEW_LEVELS: usize = 12;

/// Nor does it with more cells than this, whose list would take much memory.
const MOST_CELLS: usize = 1 << 22;

/// Under Dirichlet's fit it stops sooner: at so many counts for each row, in at least so many rows.
/// Trying a few likely parents one at a time is then the quicker.
const MOST_COUNTS: (usize, usize) = (20, 5000);

/// A child, and its parents.
type Family = (usize, Vec<usize>);

/// The score of some rows of factors.
pub struct FactorScore {
    /// The nodes, and then the covariates.
    factors: Vec<Factor>,
    nodes: usize,
    rows: usize,
    fit: Fit,
    /// Of a parameter, and of an arc.
    prices: (f64, f64),
    discounts: Discounts,
    counts: Counts,
    regret: Regret,
    /// One for each node, if the fit is Dirichlet's.
    priors: Vec<Dirichlet>,
    /// The factors' distinct rows, if they have few levels.
    patterns: Option<(Patterns, Indicators)>,
    /// The most cells of a family for which those are counted.
    most_cells: usize,
    /// For a family, its term.
    terms: Memo<Family, f64>,
    /// For a family, its [`Self::neighbours`].
    neighbours: Memo<Family, Option<Arc<[f64]>>>,
}

impl FactorScore {
    /// The score of `rows` of `columns`, whose nodes and covariates are all complete factors.
    pub fn new(
        columns: &Columns,
        rows: &[usize],
        fit: Fit,
        penalty: Penalty,
        threads: Threads,
    ) -> Result<Self> {
        let p = columns.nodes.len();
        probe_memory(3 * rows.len() * p)?;
        let all = columns.nodes.iter().chain(&columns.covariates).filter_map(Values::as_factor);
        let factors = Vec::from_iter(all.map(|factor| factor.in_rows(rows)));
        let levels: usize = factors[..p].iter().map(|factor| factor.levels).sum();
        let (priors, most_cells) = match fit {
            Fit::Dirichlet => (
                Dirichlet::for_each(&factors[..p], threads),
                MOST_COUNTS.0 * rows.len().max(MOST_COUNTS.1) / levels,
            ),
            _ => (Vec::new(), MOST_CELLS),
        };
        let patterns = (levels <= FEW_LEVELS * p).then(|| Patterns::new(&factors));
        Ok(Self {
            nodes: p,
            rows: rows.len(),
            fit,
            prices: (penalty.of_parameter(rows.len() as f64), penalty.of_arc(p)),
            discounts: columns.discounts.clone(),
            counts: Counts::new(rows.len()),
            regret: Regret::new(rows.len()),
            priors,
            patterns: patterns.map(|patterns| {
                let indicators = patterns.indicators();
                (patterns, indicators)
            }),
            most_cells,
            factors,
            terms: Memo::default(),
            neighbours: Memo::default(),
        })
    }

    /// `parents`, and the covariates.
    fn given(&self, parents: &[usize]) -> impl Iterator<Item = &Factor> {
        parents.iter().map(|&parent| &self.factors[parent]).chain(&self.factors[self.nodes..])
    }

    /// The log likelihood under each of the priors, if the fit is Dirichlet's.
    fn marginal_likelihood(&self, node: usize, parents: &[usize]) -> Option<ByStrength> {
        let prior = self.priors.get(node)?;
        Some(prior.likelihood(&Strata::with_empty(self.rows, self.given(parents))))
    }

    /// How many strata `parents` could make, empty ones included.
    fn combinations(&self, parents: &[usize]) -> f64 {
        self.given(parents).map(|factor| factor.levels as f64).product::<f64>().min(1e100)
    }

    /// The term of `node`, from its `likelihood` with so many `parents`, and that many `strata`.
    fn term(&self, node: usize, likelihood: f64, parents: usize, strata: f64) -> f64 {
        let levels = self.factors[node].levels as f64;
        let price = match self.fit {
            Fit::Qnml => self.regret.of(strata * levels) - self.regret.of(strata),
            _ => self.prices.0 * strata * (levels - 1.0),
        };
        likelihood - price - parents as f64 * self.prices.1
    }

    /// What related rows add to the price of a family. They make chance gains as many times larger
    /// as their discount is, so the prices of the arcs and of the BIC's parameters rise in step.
    fn surcharge(&self, node: usize, parents: &[usize]) -> f64 {
        if self.discounts.is_none() || parents.is_empty() {
            return 0.0;
        }
        let excess = |&parent: &usize| self.discounts.of(node, parent) - 1.0;
        let parameters = (self.factors[node].levels as f64 - 1.0)
            * (self.combinations(parents) - self.combinations(&[]));
        let of_parameters = parameters * Penalty::BIC.of_parameter(self.rows as f64);
        parents.iter().map(excess).sum::<f64>() * self.prices.1
            + parents.iter().map(excess).fold(0.0, f64::max) * of_parameters
    }

    /// The same once `other` is put among the `parents`, or taken out.
    fn surcharge_toggled(&self, node: usize, parents: &[usize], other: usize) -> f64 {
        if self.discounts.is_none() { 0.0 } else { self.surcharge(node, &toggled(parents, other)) }
    }

    /// The term of a family, from a count of its own.
    fn counted_term(&self, node: usize, parents: &[usize]) -> f64 {
        let key = (node, parents.to_vec());
        if let Some(term) = self.terms.get(&key) {
            return term;
        }
        let child = &self.factors[node];
        let likelihood = match self.marginal_likelihood(node, parents).map(log_mean) {
            None => self.counts.likelihood(Strata::new(self.rows, self.given(parents)), child),
            // Any family tends to this as its strata shrink to single rows. If a node with no parents
            // scored less, for the cost of covariates that it does not need, noise would gain.
            Some(marginal) if parents.is_empty() => {
                marginal.max(self.counts.likelihood(Strata::new(self.rows, []), child))
            }
            Some(marginal) => marginal,
        };
        self.terms.insert(
            key,
            self.term(node, likelihood, parents.len(), self.combinations(parents)),
            1,
        )
    }

    /// The term with each node added to the `parents` or, if it is one, dropped. The child's place
    /// has the family's own. `None` if it is quicker to count the families one at a time.
    fn neighbours(&self, node: usize, parents: &[usize]) -> Option<Arc<[f64]>> {
        let ((patterns, indicators), key) = (self.patterns.as_ref()?, (node, parents.to_vec()));
        if let Some(terms) = self.neighbours.get(&key) {
            return terms;
        }
        let family = Vec::from_iter(
            [node].into_iter().chain(parents.iter().copied()).chain(self.nodes..self.factors.len()),
        );
        let (child, strata) =
            (&patterns.factors[node], patterns.strata(family[1..].iter().copied()));
        if strata.count * child.levels > self.most_cells {
            return self.neighbours.insert(key, None, 0);
        }
        let (cells, combinations) = (strata.pair_with(child).groups(), self.combinations(parents));
        let (likelihoods, table) = match self.priors.get(node) {
            Some(prior) => {
                let (likelihoods, sizes) = prior.likelihoods(&cells, indicators);
                (likelihoods, Some((prior, patterns.merged(&family, &cells, sizes))))
            }
            None => (self.counts.likelihoods(&cells, child.levels, indicators), None),
        };
        let (k, levels) = (parents.len(), |j: usize| self.factors[j].levels as f64);
        let term = |other: usize| match (family.iter().position(|&j| j == other), &table) {
            (None, _) => self.term(node, likelihoods[other], k + 1, combinations * levels(other)),
            (Some(0), Some(_)) if k > 0 => {
                self.term(node, likelihoods[self.factors.len()], k, combinations)
            }
            (Some(0), _) => self.counted_term(node, parents),
            (Some(place), Some((prior, table))) if k > 1 => self.term(
                node,
                prior.likelihood_without(table, place),
                k - 1,
                combinations / levels(other),
            ),
            (Some(_), _) => self.counted_term(node, &toggled(parents, other)),
        };
        self.neighbours.insert(key, Some((0..self.nodes).map(term).collect()), self.nodes)
    }

    /// The nodes to try as one more parent, when each needs a count of its own. A large table leaves
    /// little to gain, so under Dirichlet's fit they must pay without the parent of most levels.
    fn likely_parents(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<usize>> {
        let widest = parents.iter().max_by_key(|&&parent| self.factors[parent].levels);
        let Some(&widest) = widest.filter(|_| self.fit == Fit::Dirichlet) else {
            return Ok((0..self.nodes).collect());
        };
        let others = toggled(parents, widest);
        let paying = self.additions(node, &others, self.family(node, &others), watch)?;
        Ok(paying.into_iter().map(|(other, _)| other).collect())
    }

    /// The priors to predict a family with: each one's worth in rows, and its chance given the data.
    /// Without Dirichlet's criterion, or with nothing to condition on, the worth is one row.
    pub fn posterior(&self, node: usize, parents: &[usize]) -> Vec<(f64, f64)> {
        let has_given = self.given(parents).next().is_some();
        let Some(logs) = self.marginal_likelihood(node, parents).filter(|_| has_given) else {
            return vec![(1.0, 1.0)];
        };
        let chances = logs.map(|log| (log - log_mean(logs)).exp() / logs.len() as f64);
        self.priors[node].strengths.into_iter().zip(chances).collect()
    }
}

impl Score for FactorScore {
    fn economy(&self) -> Economy {
        match self.fit {
            Fit::Dirichlet => {
                let deepest_loss = (self.rows as f64 / 50.0).sqrt().max(10.0);
                Economy { exchanges_up_to: 2, deepest_loss, ..Economy::PLAIN }
            }
            _ => Economy { exchanges_up_to: usize::MAX, ..Economy::PLAIN },
        }
    }

    fn nodes(&self) -> usize {
        self.nodes
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        // A search that asks for a family under Dirichlet's fit goes on to ask for its neighbours.
        let neighbours = self.priors.get(node).and_then(|_| self.neighbours(node, parents));
        neighbours.map_or_else(|| self.counted_term(node, parents), |terms| terms[node])
            - self.surcharge(node, parents)
    }

    fn removals(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let neighbours = self.neighbours(node, parents);
        let without = |&parent: &usize| match &neighbours {
            Some(terms) => terms[parent],
            None => self.counted_term(node, &toggled(parents, parent)),
        };
        let charged =
            |parent: &usize| without(parent) - self.surcharge_toggled(node, parents, *parent);
        parents.iter().map(charged).collect()
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let neighbours = self.neighbours(node, parents);
        let others = match neighbours.is_none() && floor.is_finite() {
            true => self.likely_parents(node, parents, watch)?,
            false => (0..self.nodes).collect(),
        };
        let mut found = Vec::new();
        for other in others.into_iter().filter(|c| *c != node && !parents.contains(c)) {
            watch.check()?;
            let term = match &neighbours {
                Some(terms) => terms[other],
                None => self.counted_term(node, &toggled(parents, other)),
            } - self.surcharge_toggled(node, parents, other);
            found.extend((term > floor).then_some((other, term)));
        }
        Ok(found)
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

    #[test]
    fn counting_all_factors_at_once_gives_what_counting_each_gives() {
        // Few columns repeat their rows many times, and many columns have many strata.
        for (p, fit) in [(40, Fit::Qnml), (40, Fit::Dirichlet), (10, Fit::Dirichlet)] {
            let mut columns = columns_of(network_data(900, p + 1, 2, 1), p + 1);
            columns.covariates.extend(columns.nodes.pop().filter(|_| p == 10));
            let rows = columns.all_rows();
            let score = FactorScore::new(&columns, &rows, fit, Penalty::BIC, Threads::ONE).unwrap();
            for parents in [vec![], vec![0], vec![1, 4], Vec::from_iter(0..8)] {
                let together = score.neighbours(9, &parents).unwrap();
                for (other, &term) in together.iter().enumerate() {
                    let family =
                        if other == 9 { parents.clone() } else { toggled(&parents, other) };
                    assert_close(term, score.counted_term(9, &family), 1e-12);
                }
            }
        }
    }
}
