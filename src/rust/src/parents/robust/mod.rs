//! Evidence that assumes no linearity: a generalised covariance measure (Shah and Peters, 2020).
//!
//! The rows are split into strata by the factors among the parents. In each, both nodes' scores
//! are regressed on curves of the numeric parents, and the residuals' products are summed.

mod cells;
mod counts;
mod curves;
mod residuals;
mod sums;

use super::evidence::Evidence;
use crate::data::{Discounts, Strata, Variable, Variables};
use crate::error::Result;
use crate::probability::ranks::Quantiles;
use crate::probability::splines::degrees_for;
use crate::work::background::Watch;
use crate::work::cost::Workload;
use crate::work::memo::Memo;
use std::sync::Arc;

/// With no more scores than this, regressing all of them costs little more than regressing one.
const FEW_SCORES: usize = 16;

/// The most scores that are regressed together, unless one factor has more. It bounds the memory.
const BATCH: usize = 64;

/// -log of the two-sided p-value of the residuals' covariance.
pub struct ResidualCovariance {
    variables: Arc<Variables>,
    discounts: Discounts,
    workload: Workload,
    /// For a node and its parents in increasing order: the evidence against each other node, or
    /// NaN where that has not been measured.
    known: Memo<(usize, Vec<usize>), Vec<f64>>,
}

/// The evidence between `node` and each of `others`, which come with their discounts. All have the
/// same `rows` and no gaps. `quantiles` are for that many rows, if any variable is numeric.
fn compare(
    rows: usize,
    given: &[&Variable],
    node: &Variable,
    others: &[(&Variable, f64)],
    quantiles: &Quantiles,
    watch: &Watch,
) -> Result<Vec<f64>> {
    let strata = Strata::new(rows, given.iter().filter_map(|x| x.as_factor()));
    let numeric = Vec::from_iter(given.iter().copied().filter(|x| x.as_numeric().is_some()));
    let (mut evidence, mut regressed) = (vec![0.0; others.len()], Vec::new());
    for (i, &(other, discount)) in others.iter().enumerate() {
        watch.check()?;
        match node.as_factor().zip(other.as_factor()).filter(|_| numeric.is_empty()) {
            Some((a, b)) => evidence[i] = counts::sums(&strata, a, b).evidence(discount),
            None => regressed.push(i),
        }
    }
    let widest = regressed.iter().map(|&i| others[i].0.score_count()).max().unwrap_or(1);
    for batch in regressed.chunks(BATCH.div_ceil(widest)) {
        let variables = Vec::from_iter(batch.iter().map(|&i| others[i].0));
        let sums = residuals::sums(&strata, &numeric, node, &variables, quantiles, watch)?;
        batch.iter().zip(sums).for_each(|(&i, sums)| evidence[i] = sums.evidence(others[i].1));
    }
    Ok(evidence)
}

fn family(node: usize, parents: &[usize]) -> (usize, Vec<usize>) {
    let mut parents = parents.to_vec();
    parents.sort_unstable();
    (node, parents)
}

impl ResidualCovariance {
    /// The evidence in `variables`.
    pub fn new(variables: Arc<Variables>, discounts: Discounts) -> Self {
        let levels =
            |all: &[Variable]| all.iter().map(|x| x.as_factor().map_or(0, |x| x.levels)).collect();
        let (nodes, covariates) = (levels(&variables.nodes), levels(&variables.covariates));
        let workload = Workload { rows: variables.rows(), nodes, covariates, degrees: degrees_for };
        Self { variables, discounts, workload, known: Memo::default() }
    }

    /// The evidence against `others`, in the rows that have them all, `node` and its `parents`.
    fn in_shared_rows(
        &self,
        node: usize,
        parents: &[usize],
        others: &[usize],
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let Variables { nodes, covariates, gaps, quantiles } = &*self.variables;
        let involved = [&[node], others, parents].concat();
        let all = Vec::from_iter(involved.iter().map(|&j| &nodes[j]).chain(covariates));
        let of = |rows: usize, all: &[&Variable], quantiles: &Quantiles| {
            let discounts = others.iter().map(|&other| self.discounts.of(node, other));
            let pairs = Vec::from_iter(all[1..].iter().copied().zip(discounts));
            compare(rows, &all[1 + others.len()..], all[0], &pairs, quantiles, watch)
        };
        if involved.iter().all(|&j| gaps.present(j).is_none()) {
            return of(quantiles.count(), &all, quantiles);
        }
        let rows = Vec::from_iter(gaps.rows_with(&involved).into_iter().map(|row| row as usize));
        if rows.len() < 2 {
            return Ok(vec![0.0; others.len()]);
        }
        let is_ranked = all.iter().any(|x| x.as_numeric().is_some());
        let quantiles = Quantiles::new(if is_ranked { rows.len() } else { 0 });
        let parts = Vec::from_iter(all.iter().map(|x| x.in_rows(&rows, &quantiles)));
        of(rows.len(), &Vec::from_iter(&parts), &quantiles)
    }
}

impl Evidence for ResidualCovariance {
    const OVERWHELMING: f64 = 800.0;

    fn nodes(&self) -> usize {
        self.variables.nodes.len()
    }

    fn work(&self, node: usize, k: usize) -> f64 {
        self.workload.of_set(node, k)
    }

    fn shares_work(&self) -> bool {
        let Workload { nodes, covariates, .. } = &self.workload;
        !self.variables.gaps.any()
            && nodes.iter().chain(covariates).any(|&levels| levels == 0)
            && nodes.iter().all(|&levels| levels <= FEW_SCORES)
    }

    fn measure(
        &self,
        node: usize,
        parents: &[usize],
        others: &[usize],
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let (p, key) = (self.nodes(), family(node, parents));
        let mut known = self.known.get(&key).unwrap_or_else(|| vec![f64::NAN; p]);
        let mut wanted = Vec::from_iter(others.iter().copied().filter(|&i| known[i].is_nan()));
        if !wanted.is_empty() {
            let scores: usize = self.variables.nodes.iter().map(Variable::score_count).sum();
            if scores <= FEW_SCORES && self.shares_work() {
                wanted = (0..p).filter(|i| *i != node && !parents.contains(i)).collect();
            }
            // A column with gaps of its own has rows of its own.
            let (gappy, whole): (Vec<usize>, Vec<usize>) =
                wanted.iter().partition(|&&i| self.variables.gaps.present(i).is_some());
            for batch in gappy.chunks(1).chain(whole.chunks(p)) {
                let measured = self.in_shared_rows(node, &key.1, batch, watch)?;
                batch.iter().zip(measured).for_each(|(&i, evidence)| known[i] = evidence);
            }
            known = self.known.insert(key, known, p);
        }
        Ok(others.iter().map(|&other| known[other]).collect())
    }

    fn recall(&self, node: usize, parents: &[usize], others: &[usize]) -> f64 {
        let most = |known: Vec<f64>| others.iter().map(|&other| known[other]).fold(0.0, f64::max);
        self.known.get(&family(node, parents)).map_or(0.0, most)
    }

    fn tail(&self, evidence: f64, _: usize) -> f64 {
        (-evidence).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, variables_of};
    use crate::work::parallel::Threads;

    #[test]
    fn counting_gives_what_regression_gives_in_full_and_in_sparse_tables() {
        let (variables, watch) =
            (variables_of(network_data(150, 8, 2, 1), 8), Watch::new(Threads::ONE));
        let (nodes, quantiles) = (&variables.nodes, &variables.quantiles);
        let factor = |j: usize| nodes[j].as_factor().unwrap();
        for (parents, other) in [(2..2, 1), (2..3, 7), (2..5, 1), (2..7, 7)] {
            let strata = Strata::new(150, parents.map(factor));
            let regressed = residuals::sums(
                &strata,
                &[],
                &nodes[1 - other % 7],
                &[&nodes[other]],
                quantiles,
                &watch,
            );
            let counted = counts::sums(&strata, factor(1 - other % 7), factor(other));
            assert_close(counted.evidence(0.1), regressed.unwrap()[0].evidence(0.1), 1e-10);
        }
    }

    #[test]
    fn rows_that_share_their_work_get_the_fit_of_rows_that_do_not() {
        let mut columns = network_data(400, 4, 2, 3);
        columns[..3].iter_mut().flatten().for_each(|x| *x = x.round());
        let (variables, response) = (variables_of(columns.clone(), 0), columns.split_off(3));
        let parents = Vec::from_iter(variables.nodes[..3].iter().filter_map(Variable::as_numeric));
        let curves = curves::Curves::new(&parents, None, &response, 8);
        let shared =
            cells::fit(&curves, &response, Some(&cells::Cells::new(400, &parents).unwrap()));
        let plain = cells::fit(&curves, &response, None);
        assert_eq!(shared.0, plain.0);
        shared.1[0].iter().zip(&plain.1[0]).for_each(|(&a, &b)| assert_close(a, b, 1e-7));
    }

    #[test]
    fn order_signs_and_units_do_not_matter() {
        let (columns, watch) = (network_data(300, 5, 2, 2), Watch::new(Threads::ONE));
        let evidence =
            |columns| ResidualCovariance::new(variables_of(columns, 0), Discounts::default());
        let a = evidence(disguised(&columns)).measure(0, &[1, 2], &[3, 4], &watch).unwrap();
        let b = evidence(columns).measure(4, &[3, 2], &[1, 0], &watch).unwrap();
        a.into_iter().zip(b).for_each(|(x, y)| assert_close(x, y, 1e-7));
    }
}
