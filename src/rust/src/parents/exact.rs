//! The likelihood-ratio test of the best network with at most k parents a node.

use super::groups::{least_unexplained, split};
use crate::data::Sample;
use crate::error::Result;
use crate::exhaustive::{SubsetSearch, Terms, families, is_complete};
use crate::linalg::{Conditioned, Correlations};
use crate::probability::deviance_law::DevianceLaw;
use crate::tree::discrepancy;
use crate::work::background::Watch;
use crate::work::cost::search::gaussian_families;

/// The best network's deviance, referred to its finite-sample law at the true network.
/// It is never the larger, so the p-value is valid at every n.
#[derive(Debug, Clone, Copy)]
pub struct DevianceTest {
    /// nD, or a lower bound on it.
    pub deviance: f64,
    /// The natural logarithm of the p-value.
    pub log_p_value: f64,
    /// Whether the deviance is the best network's own.
    pub complete: bool,
}

enum Plan {
    /// D needs no search.
    Known(f64),
    /// D is the groups' least costs, less the log determinant.
    Search { r: Correlations, groups: Vec<Vec<usize>>, log_determinant: f64 },
}

/// All that the test needs of a sample.
pub struct DevianceSearch {
    plan: Plan,
    k: usize,
    law: DevianceLaw,
}

impl DevianceSearch {
    /// Plans the test of `k` parents on `sample`, which must have n > p.
    /// Its rows count for `1 / discount` of their number.
    pub fn new(sample: &Sample, k: usize, discount: f64) -> Result<Self> {
        let (precision, p) = (sample.precision()?, sample.p());
        let plan = if k + 1 >= p {
            Plan::Known(0.0)
        } else if k == 1 {
            Plan::Known(discrepancy(sample)?)
        } else {
            let groups = match is_complete(p, k) {
                true => vec![(0..p).collect()],
                false => split(&sample.correlation, &precision.omega),
            };
            let r = Correlations::new(&sample.correlation)?;
            Plan::Search { r, groups, log_determinant: precision.log_determinant }
        };
        Ok(Self { plan, k, law: DevianceLaw::of_limit(sample.n / discount, p, k) })
    }

    /// Finds the deviance and its p-value.
    pub fn run(self, watch: &Watch) -> Result<DevianceTest> {
        let (d, complete) = match &self.plan {
            Plan::Known(d) => (*d, true),
            Plan::Search { r, groups, log_determinant } => {
                let cost = least_cost(r, groups, self.k, watch)?;
                ((cost - log_determinant).max(0.0), groups.len() == 1)
            }
        };
        Ok(DevianceTest { deviance: self.law.n * d, log_p_value: self.law.log_tail(d), complete })
    }
}

/// Σ log(share of variance left), at its least over graphs that have no cycle within a group.
/// Every acyclic graph is one of those, so several groups give a lower bound.
fn least_cost(r: &Correlations, groups: &[Vec<usize>], k: usize, watch: &Watch) -> Result<f64> {
    let terms = Terms { max_parents: k, penalty: 0.0 };
    let solve = |group: &Vec<usize>| {
        let share = group.len() as f64 / r.p() as f64;
        let outside = Vec::from_iter((0..r.p()).filter(|node| !group.contains(node)));
        let of_member = |i: usize| {
            let with_outside = |given: &mut Conditioned, room: usize| {
                least_unexplained(given, group[i], &outside, room, watch)
            };
            families(r, group[i], group, terms, with_outside)
        };
        Ok(SubsetSearch::new(group.len(), of_member, gaussian_families(r.p(), k), watch, share)?
            .cost())
    };
    groups.iter().map(solve).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data, sample_of, subsets_of, unexplained};
    use crate::tree::Tree;
    use crate::work::parallel::Threads;

    fn cost(sample: &Sample, groups: &[Vec<usize>], k: usize, threads: usize) -> f64 {
        let r = Correlations::new(&sample.correlation).unwrap();
        least_cost(&r, groups, k, &Watch::new(Threads(threads))).unwrap()
    }

    /// The least cost of `nodes` over all their orders, with `earlier` free as parents.
    fn over_all_orders(sample: &Sample, earlier: &[usize], nodes: &[usize], k: usize) -> f64 {
        let with_next = |&next: &usize| {
            let own = subsets_of(earlier, k.min(earlier.len())).into_iter();
            let rest: Vec<usize> = nodes.iter().copied().filter(|&i| i != next).collect();
            own.map(|parents| unexplained(sample, next, &parents).ln()).fold(0.0, f64::min)
                + over_all_orders(sample, &[earlier, &[next]].concat(), &rest, k)
        };
        nodes.iter().map(with_next).fold(0.0, f64::min)
    }

    #[test]
    fn the_search_equals_brute_force_whole_and_in_groups() {
        for seed in 0..12 {
            let (sample, k) = (sample_of(network_data(15, 6, 3, seed)), 1 + seed as usize % 4);
            let (all, a, b) = (vec![0, 1, 2, 3, 4, 5], vec![4, 0, 3, 1], vec![2, 5]);
            let whole = cost(&sample, std::slice::from_ref(&all), k, 1);
            assert_close(whole, over_all_orders(&sample, &[], &all, k), 1e-10);
            let apart = over_all_orders(&sample, &b, &a, k) + over_all_orders(&sample, &a, &b, k);
            assert_close(cost(&sample, &[a, b], k, 1), apart, 1e-10);
        }
    }

    #[test]
    fn across_blocks_one_parent_gives_the_tree_and_all_give_the_determinant() {
        let (sample, all) = (sample_of(network_data(60, 17, 2, 1)), [(0..17).collect()]);
        let tree = Tree::chow_liu(&sample.correlation).log_determinant(&sample.correlation);
        assert_close(cost(&sample, &all, 1, 3), tree, 1e-12);
        assert_close(
            cost(&sample, &all, 16, 3),
            sample.precision().unwrap().log_determinant,
            1e-10,
        );
        assert_eq!(cost(&sample, &all, 3, 3), cost(&sample, &all, 3, 1));
    }

    #[test]
    fn a_bound_never_exceeds_the_complete_search() {
        for seed in 0..40 {
            let (sample, k) = (sample_of(network_data(40, 11, 3, seed)), 2 + seed as usize % 3);
            let nodes: Vec<usize> = (0..11).map(|i| (i * 4 + seed as usize) % 11).collect();
            let groups: Vec<_> = nodes.chunks(1 + seed as usize % 10).map(<[_]>::to_vec).collect();
            assert!(cost(&sample, &groups, k, 1) <= cost(&sample, &[nodes], k, 1) + 1e-12);
        }
    }
}
