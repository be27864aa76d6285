//! The penalised likelihood of a network of factors, with or without numbers.
//!
//! Covariates are parents of every node, and count neither as arcs nor towards a limit.

use super::super::exhaustive::sets_of_at_most;
use super::super::groups::is_complete;
use super::super::score::{Criterion, Score};
use super::counts::Counts;
use super::discriminant::Discriminant;
use super::regression::Regression;
use super::regret::Regret;
use crate::data::{Columns, Factor, Given, Moments};
use crate::error::{Result, probe_memory};
use crate::linalg::Matrix;
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::memo::Memo;
use std::sync::Arc;

/// The most values that are read for an exhaustive search: a few seconds' work.
const EXHAUSTIVE_READS: f64 = 1e9;

/// The score of some columns.
pub struct MixedScore {
    columns: Columns,
    criterion: Criterion,
    counts: Counts,
    regret: Regret,
    /// The numeric columns.
    numbers: Vec<usize>,
    /// For a set of factors, the moments of all those in each stratum.
    moments: Memo<Vec<usize>, Arc<[Moments]>>,
    /// For a family, its term.
    terms: Memo<(usize, Vec<usize>), f64>,
    /// For a family, the term with each node added to it.
    added: Memo<(usize, Vec<usize>), Arc<[f64]>>,
}

impl MixedScore {
    /// `criterion` may be the qNML only if every column is a factor.
    pub fn new(columns: &Columns, criterion: Criterion) -> Result<Self> {
        let numbers = columns.numeric();
        probe_memory(3 * columns.rows * columns.nodes + numbers.len().pow(2))?;
        let factors = (0..columns.nodes).map(|j| columns.factor(j)).collect::<Option<_>>();
        Ok(Self {
            columns: columns.clone(),
            criterion,
            counts: Counts::new(columns.rows, factors.filter(|_| numbers.is_empty())),
            regret: Regret::new(columns.rows),
            numbers,
            moments: Memo::default(),
            terms: Memo::default(),
            added: Memo::default(),
        })
    }

    fn parameter_penalty(&self) -> f64 {
        self.criterion.parameter_penalty(self.columns.rows as f64)
    }

    /// The cost of a factor's model in `strata` strata, even empty ones, with that many `slopes`.
    fn factor_penalty(&self, child: &Factor, strata: f64, slopes: usize) -> f64 {
        let levels = child.levels as f64;
        match self.criterion {
            Criterion::Qnml => self.regret.of(strata * levels) - self.regret.of(strata),
            _ => self.parameter_penalty() * strata * (levels - 1.0) * (slopes + 1) as f64,
        }
    }

    fn factor_term(&self, child: &Factor, given: &Given) -> f64 {
        let strata = self.columns.strata(&given.factors);
        let likelihood = if given.numbers.is_empty() {
            self.counts.likelihood(strata, child)
        } else {
            let parents = self.columns.values(&given.numbers);
            let of_stratum =
                |rows: &[u32]| Discriminant::new(child, &parents, rows, None).likelihood(rows);
            strata.groups().iter().filter(|rows| rows.len() > 1).map(of_stratum).sum()
        };
        likelihood - self.factor_penalty(child, given.combinations, given.numbers.len())
    }

    /// The moments of the numeric columns `wanted`, in each stratum of `factors`.
    fn moments(&self, factors: &[usize], wanted: &[usize], strata: f64) -> Vec<Moments> {
        let of = |numbers: &[usize]| -> Vec<Moments> {
            let (values, groups) =
                (self.columns.values(numbers), self.columns.strata(factors).groups());
            groups
                .iter()
                .filter(|rows| !rows.is_empty())
                .map(|rows| Moments::new(&values, rows))
                .collect()
        };
        // Keeping those of all the columns pays if they are few, or the factors will come up often.
        let size = strata * (self.numbers.len() + 4).pow(2) as f64;
        let among_nodes = factors.iter().filter(|&&j| j < self.columns.nodes).count();
        if !factors.is_empty() && size > if among_nodes > 1 { 1e4 } else { 1e6 } {
            return of(wanted);
        }
        let key = factors.to_vec();
        let all = self.moments.get(&key).unwrap_or_else(|| {
            self.moments.insert(key, of(&self.numbers).into(), size.min(1e6) as usize / 2)
        });
        let places = Vec::from_iter(wanted.iter().map(|j| self.numbers.partition_point(|i| i < j)));
        all.iter().map(|stratum| stratum.select(&places)).collect()
    }

    /// The term of a numeric node, and the column that gives it: the node's own, or its reshaping.
    ///
    /// Without that choice a node that is not normal would take factors as parents only to be
    /// fitted by a mixture.
    fn numeric_term(&self, node: usize, given: &Given) -> (f64, usize) {
        let plain = (self.regression_term(node, given), node);
        let other = |j: usize| (self.regression_term(j, given) - 2.0 * self.parameter_penalty(), j);
        self.columns.reshaped[node].map(other).filter(|other| other.0 > plain.0).unwrap_or(plain)
    }

    fn regression_term(&self, response: usize, given: &Given) -> f64 {
        let wanted = [&given.numbers[..], &[response]].concat();
        let all = self.moments(&[], &wanted, 1.0).swap_remove(0);
        let pooled = Regression::pooled(&all);
        let (mut likelihood, mut own_fits, mut uses_pooled) = (0.0, 0, given.factors.is_empty());
        if uses_pooled {
            likelihood = pooled.likelihood(&all);
        } else {
            for stratum in self.moments(&given.factors, &wanted, given.combinations) {
                let own = pooled.within(&stratum);
                likelihood += own.as_ref().unwrap_or(&pooled).likelihood(&stratum);
                own_fits += u32::from(own.is_some());
                uses_pooled |= own.is_none();
            }
        }
        let parameters = f64::from(own_fits + u32::from(uses_pooled)) * pooled.parameters();
        likelihood + all.rows * self.columns.log_slope(response, None)
            - parameters * self.parameter_penalty()
    }

    /// The term with each node as one more parent, or -∞ for a member of the family.
    fn with_each(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let (given, mut terms) =
            (self.columns.given(parents), vec![f64::NEG_INFINITY; self.nodes()]);
        let others = (0..self.nodes()).filter(|c| *c != node && !parents.contains(c));
        let counted = self.columns.factor(node).and_then(|child| {
            Some((child, self.counts.likelihoods(&self.columns.strata(&given.factors), child)?))
        });
        let Some((child, likelihoods)) = counted else {
            for other in others {
                watch.check()?;
                let mut more = [parents, &[other]].concat();
                more.sort_unstable();
                terms[other] = self.family(node, &more);
            }
            return Ok(terms);
        };
        let arcs = (parents.len() + 1) as f64 * self.criterion.arc_penalty(self.nodes());
        let mut penalties = std::collections::BTreeMap::new();
        for other in others {
            let levels = self.columns.factor(other).map_or(1, |factor| factor.levels);
            let penalty = || self.factor_penalty(child, given.combinations * levels as f64, 0);
            terms[other] =
                likelihoods[other] - *penalties.entry(levels).or_insert_with(penalty) - arcs;
        }
        watch.check().map(|()| terms)
    }
}

impl Score for MixedScore {
    fn rewards_exchanges(&self) -> bool {
        self.numbers.is_empty()
    }

    fn nodes(&self) -> usize {
        self.columns.nodes
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        let key = (node, parents.to_vec());
        if let Some(term) = self.terms.get(&key) {
            return term;
        }
        let given = self.columns.given(parents);
        let term = match self.columns.factor(node) {
            Some(child) => self.factor_term(child, &given),
            None => self.numeric_term(node, &given).0,
        };
        let arcs = parents.len() as f64 * self.criterion.arc_penalty(self.nodes());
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
                self.added.insert(key, self.with_each(node, parents, watch)?.into(), self.nodes())
            }
        };
        Ok(terms.iter().copied().enumerate().filter(|&(_, term)| term > floor).collect())
    }

    fn response(&self, node: usize, parents: &[usize]) -> usize {
        let chosen = |_| self.numeric_term(node, &self.columns.given(parents)).1;
        self.columns.reshaped[node].map_or(node, chosen)
    }

    fn spanning_tree(&self, watch: &Watch) -> Result<Option<Tree>> {
        if !self.numbers.is_empty() {
            return Ok(None);
        }
        let (p, mut tree) = (self.nodes(), Tree::with_nodes(self.nodes()));
        probe_memory(p * p)?;
        let mut gains = Matrix::zeros(p, p);
        for node in 0..p {
            let alone = self.family(node, &[]);
            let paying = self.additions(node, &[], alone, watch)?;
            paying.into_iter().for_each(|(other, term)| gains[(node, other)] = term - alone);
        }
        gains.mirror();
        tree.grow(&gains, 0);
        Ok(Some(tree))
    }

    fn exhaustive_work(&self, max_parents: usize) -> f64 {
        let p = self.nodes();
        if !is_complete(p, max_parents.max(2)) {
            return f64::INFINITY;
        }
        let (sets, rows) = (1.0 + sets_of_at_most(max_parents - 1, p - 1), self.columns.rows + 100);
        let reads = sets * (p * rows) as f64 * if self.numbers.is_empty() { 1.0 } else { 20.0 };
        if reads * p as f64 > EXHAUSTIVE_READS {
            f64::INFINITY
        } else {
            reads + 8.0 * (1 << p) as f64
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, columns_of, network_data};
    use crate::work::parallel::Threads;

    #[test]
    fn counting_all_factors_at_once_gives_what_counting_each_gives() {
        let (columns, watch) =
            (columns_of(network_data(900, 40, 2, 1), 40), Watch::new(Threads::ONE));
        let score = || MixedScore::new(&columns, Criterion::Qnml).unwrap();
        for parents in [vec![], vec![0], Vec::from_iter(0..9)] {
            let together = score().additions(9, &parents, f64::NEG_INFINITY, &watch).unwrap();
            assert_eq!(together.len(), 39 - parents.len());
            for (other, term) in together {
                assert_close(term, score().family(9, &[&parents[..], &[other]].concat()), 1e-12);
            }
        }
    }
}
