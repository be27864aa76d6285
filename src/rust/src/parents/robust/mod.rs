//! Evidence that assumes no linearity: a generalised covariance measure (Shah and Peters, 2020).
//!
//! The rows are split into strata by the factors among the parents. In each, both nodes' scores
//! are regressed on curves of the numeric parents, and the residuals' products are summed.

mod counts;
mod curves;
mod residuals;
mod sums;

use super::evidence::Evidence;
use crate::data::{Strata, Variable, Variables};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// With no more nodes than this, measuring all of them costs little more than measuring one.
const FEW_NODES: usize = 16;

/// The most measures remembered.
const MEMORY: usize = 1 << 21;

/// A node, and its parents in increasing order.
type Family = (usize, Vec<usize>);

/// -log of the two-sided p-value of the residuals' covariance.
pub struct ResidualCovariance {
    variables: Arc<Variables>,
    discount: f64,
    /// The evidence against each other node, as far as it has been measured.
    known: Mutex<HashMap<Family, Vec<Option<f64>>>>,
}

impl ResidualCovariance {
    /// The evidence in `variables`, whose rows count for `1 / discount` of their number.
    pub fn new(variables: Arc<Variables>, discount: f64) -> Self {
        Self { variables, discount, known: Mutex::default() }
    }

    /// `parents`, and the covariates.
    fn given(&self, parents: &[usize]) -> Vec<&Variable> {
        let Variables { nodes, covariates, .. } = &*self.variables;
        parents.iter().map(|&parent| &nodes[parent]).chain(covariates).collect()
    }

    fn strata(&self, given: &[&Variable]) -> Strata {
        Strata::new(self.variables.rows(), given.iter().filter_map(|x| x.as_factor()))
    }

    fn all_factors(&self) -> bool {
        let Variables { nodes, covariates, .. } = &*self.variables;
        nodes.iter().chain(covariates).all(|variable| variable.as_factor().is_some())
    }

    /// The evidence within `strata`, given also the numeric variables in `given`.
    fn within(
        &self,
        strata: &Strata,
        given: &[&Variable],
        node: usize,
        others: &[usize],
    ) -> Vec<f64> {
        let nodes = &self.variables.nodes;
        let others: Vec<&Variable> = others.iter().map(|&other| &nodes[other]).collect();
        let numeric: Vec<&Variable> =
            given.iter().copied().filter(|v| v.as_numeric().is_some()).collect();
        let counted = numeric.is_empty().then(|| counts::sums(strata, &nodes[node], &others));
        let pairs = counted.flatten().unwrap_or_else(|| {
            residuals::sums(strata, &numeric, &nodes[node], &others, &self.variables.quantiles)
        });
        pairs.iter().map(|pairs| sums::evidence(pairs, self.discount)).collect()
    }
}

impl Evidence for ResidualCovariance {
    const OVERWHELMING: f64 = 800.0;

    fn nodes(&self) -> usize {
        self.variables.nodes.len()
    }

    fn work(&self) -> usize {
        self.variables.rows() * (20 * self.nodes() + if self.all_factors() { 0 } else { 2000 })
    }

    fn measure(&self, node: usize, parents: &[usize], others: &[usize]) -> Vec<f64> {
        let mut family = (node, parents.to_vec());
        family.1.sort_unstable();
        let memory = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut known = memory().get(&family).cloned().unwrap_or_else(|| vec![None; self.nodes()]);
        let mut wanted: Vec<usize> =
            others.iter().copied().filter(|&i| known[i].is_none()).collect();
        if !wanted.is_empty() {
            if self.nodes() <= FEW_NODES {
                wanted = (0..self.nodes()).filter(|i| *i != node && !parents.contains(i)).collect();
            }
            let given = self.given(&family.1);
            let strata = self.strata(&given);
            let measured = self.within(&strata, &given, node, &wanted);
            wanted.iter().zip(measured).for_each(|(&i, evidence)| known[i] = Some(evidence));
            let mut memory = memory();
            if memory.len() * self.nodes() > MEMORY {
                memory.clear();
            }
            memory.insert(family, known.clone());
        }
        others.iter().filter_map(|&other| known[other]).collect()
    }

    fn tail(&self, evidence: f64, _: usize) -> f64 {
        (-evidence).exp()
    }

    /// Counting costs as much for each member, so it pays to stop at the first that rules out.
    fn screen(
        &self,
        node: usize,
        first: &[usize],
        last: Range<usize>,
        others: &mut [usize],
        bar: f64,
    ) -> Vec<usize> {
        let last = last.filter(|&parent| parent != node);
        if !self.all_factors() {
            return last.collect();
        }
        let coarse = self.strata(&self.given(first));
        let is_ruled_out = |parent: usize, others: &mut [usize]| {
            let strata = self.variables.nodes[parent]
                .as_factor()
                .into_iter()
                .fold(coarse.clone(), Strata::split_by);
            let rules_out = |&i: &usize| {
                i != parent && !first.contains(&i) && self.within(&strata, &[], node, &[i])[0] > bar
            };
            others
                .iter()
                .position(rules_out)
                .map(|place| others[..=place].rotate_right(1))
                .is_some()
        };
        last.filter(|&parent| !is_ruled_out(parent, others)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, variables_of};

    #[test]
    fn counting_gives_what_regression_gives() {
        let variables = variables_of(network_data(150, 6, 2, 1), 6);
        let nodes = &variables.nodes;
        for parents in [vec![], vec![&nodes[2]], vec![&nodes[2], &nodes[3], &nodes[4]]] {
            let (strata, others) = (
                Strata::new(150, parents.iter().filter_map(|x| x.as_factor())),
                [&nodes[1], &nodes[5]],
            );
            let counted = counts::sums(&strata, &nodes[0], &others).unwrap();
            let regressed = residuals::sums(&strata, &[], &nodes[0], &others, &variables.quantiles);
            for (a, b) in counted.iter().zip(&regressed) {
                assert_close(sums::evidence(a, 1.0), sums::evidence(b, 1.0), 1e-10);
            }
        }
    }

    #[test]
    fn order_signs_and_units_do_not_matter() {
        let columns = network_data(300, 5, 2, 2);
        let evidence = |columns| ResidualCovariance::new(variables_of(columns, 0), 1.0);
        let (a, b) = (evidence(disguised(&columns)), evidence(columns));
        for (x, y) in a.measure(0, &[1, 2], &[3, 4]).iter().zip(b.measure(4, &[3, 2], &[1, 0])) {
            assert_close(*x, y, 1e-7);
        }
    }
}
