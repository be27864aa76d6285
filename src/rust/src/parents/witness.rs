//! The test built on peeling, and the witness that explains a rejection.

use super::acyclic::AcyclicSearch;
use super::evidence::Evidence;
use super::peeling::Peeling;
use super::sets::without;
use crate::error::Result;
use crate::work::background::Watch;

/// How much is wanted. Weak evidence is the most costly to pin down.
#[derive(Debug, Clone, Copy)]
pub struct Detail {
    /// If given, the search ends once the p-value is known to be at least this. The statistic
    /// and the p-value are then those of this limit.
    pub largest_p_value: Option<f64>,
    /// If given, a p-value of at most this level comes with a witness.
    pub witness_level: Option<f64>,
    /// If given, the search that allows no cycle follows peeling.
    pub acyclic: Option<Acyclic>,
}

/// When to run the search that allows no cycle.
#[derive(Debug, Clone, Copy)]
pub struct Acyclic {
    /// Only if peeling leaves a p-value above this.
    pub above: f64,
    /// The nanoseconds that it may take.
    pub allowance: f64,
}

/// The outcome of the test.
#[derive(Debug, Clone)]
pub struct PeelingTest {
    /// The max over sets of the least need in the set, or what the acyclic search raises that to.
    pub statistic: f64,
    /// A union bound over the pairs that the true network leaves without an arc.
    pub p_value: f64,
    /// A set that refutes the hypothesis at the level, while no smaller part of it does.
    pub witness: Vec<usize>,
    /// False if the acyclic search gave only a lower bound on its statistic.
    pub complete: bool,
}

impl PeelingTest {
    /// Tests that no node has more than `k` parents.
    pub fn new<E: Evidence>(evidence: &E, k: usize, detail: Detail, watch: &Watch) -> Result<Self> {
        if evidence.nodes() < k + 2 {
            return Ok(Self { statistic: 0.0, p_value: 1.0, witness: Vec::new(), complete: true });
        }
        let free = (evidence.nodes() - k) as f64;
        let bound = |e: f64| 0.5 * free * (free - 1.0) * evidence.tail(e, k);
        // The most evidence whose bound exceeds `p_value`, by bisection.
        let critical = |p_value: f64| {
            let halve = |(low, high): (f64, f64), _| match 0.5 * (low + high) {
                middle if bound(middle) > p_value => (middle, high),
                middle => (low, middle),
            };
            (0..60).fold((0.0, E::OVERWHELMING), halve).0
        };
        let mut peeling = Peeling::new(evidence, k, watch);
        let (statistic, set) = peeling.statistic(detail.largest_p_value.map_or(0.0, critical))?;
        let p_value = bound(statistic).min(1.0);
        let witness = match detail.witness_level {
            Some(level) if p_value <= level => cut_down(&mut peeling, set, critical(level))?,
            _ => Vec::new(),
        };
        // The true network has no cycle, so the same bound holds for the larger statistic.
        let (statistic, complete) = match detail.acyclic {
            Some(Acyclic { above, allowance }) if p_value > above => {
                AcyclicSearch { evidence, k, watch }.statistic(statistic, allowance)?
            }
            _ => (statistic, true),
        };
        Ok(Self { statistic, p_value: bound(statistic).min(1.0), witness, complete })
    }
}

/// A subset of the `witness` in which every need still exceeds `bar`, with no member to spare.
fn cut_down<E: Evidence>(
    peeling: &mut Peeling<E>,
    mut witness: Vec<usize>,
    bar: f64,
) -> Result<Vec<usize>> {
    // One guess usually does most of the cutting. Trying each member then proves it finished.
    let guess = peeling.guessed_smallest(&witness, bar)?;
    for node in std::iter::once(None).chain(witness.clone().into_iter().map(Some)) {
        let part = node.map_or(guess.clone(), |node| without(&witness, node));
        if part.len() < witness.len() {
            let core = peeling.core(&part, bar)?;
            witness = if core.is_empty() { witness } else { core };
        }
    }
    Ok(witness)
}

#[cfg(test)]
mod tests {
    use super::super::{PartialCorrelation, ResidualCovariance};
    use super::*;
    use crate::checks::{Memory, Persistence};
    use crate::data::Discounts;
    use crate::testing::{
        assert_close, disguised, network_data, sample_of, subsets_of, variables_of,
    };
    use crate::work::parallel::Threads;

    const ALL: Detail = Detail { largest_p_value: None, witness_level: Some(0.05), acyclic: None };

    /// The greatest, over the subsets of `nodes`, of the least need.
    fn by_definition(evidence: &impl Evidence, nodes: &[usize], k: usize) -> f64 {
        let watch = Watch::new(Threads::ONE);
        let need = |node: usize, set: &[usize]| {
            let left = |parents: Vec<usize>| {
                let others = parents.iter().fold(without(set, node), |rest, &i| without(&rest, i));
                let each = others
                    .iter()
                    .map(|&i| evidence.measure(node, &parents, &[i], &watch).unwrap()[0]);
                each.fold(0.0, f64::max)
            };
            let candidates = without(&Vec::from_iter(0..evidence.nodes()), node);
            subsets_of(&candidates, k).into_iter().map(left).fold(f64::INFINITY, f64::min)
        };
        let sets = (1..=nodes.len()).flat_map(|size| subsets_of(nodes, size));
        sets.map(|set| set.iter().map(|&j| need(j, &set)).fold(f64::INFINITY, f64::min))
            .fold(0.0, f64::max)
    }

    /// Holds the test against the definitions, and says whether it had a witness.
    fn agrees_with_definition(evidence: &impl Evidence, k: usize) -> bool {
        let (p, watch) = (evidence.nodes(), Watch::new(Threads(2)));
        let test = PeelingTest::new(evidence, k, ALL, &watch).unwrap();
        assert_close(test.statistic, by_definition(evidence, &Vec::from_iter(0..p), k), 1e-8);
        let pairs = ((p - k) * (p - k - 1) / 2) as f64;
        let refutes =
            |set: &[usize]| pairs * evidence.tail(by_definition(evidence, set, k), k) <= 0.05;
        assert_eq!(refutes(&test.witness), test.p_value <= 0.05);
        assert!(test.witness.iter().all(|&node| !refutes(&without(&test.witness, node))));
        let brief = Detail { largest_p_value: Some(0.05), witness_level: None, acyclic: None };
        let decided = PeelingTest::new(evidence, k, brief, &watch).unwrap();
        assert_eq!(decided.p_value <= 0.05, test.p_value <= 0.05);
        !test.witness.is_empty()
    }

    #[test]
    fn gaussian_peeling_equals_brute_force() {
        let witnesses = (0..120).filter(|&seed| {
            let (n, k) = ([6, 40, 900][seed % 3], 1 + seed / 3 % 3);
            let sample = sample_of(network_data(n, 5 + seed % 4, 1 + seed % 5, seed as u64));
            let series =
                (0..sample.p()).map(|j| Memory { share: 0.8, decay: 0.3 * (j % 4) as f64 });
            let of_series = Discounts::new(Persistence(series.collect()).discounts());
            let discounts = if seed % 5 == 0 { of_series } else { Discounts::default() };
            agrees_with_definition(&PartialCorrelation::new(&sample, discounts).unwrap(), k)
        });
        assert!(witnesses.count() > 10);
    }

    #[test]
    fn robust_peeling_equals_brute_force_on_factors_numbers_and_both() {
        let witnesses = (0..24).filter(|&seed| {
            let variables = variables_of(network_data(400, 6, 4, seed as u64), 3 * (seed % 3));
            agrees_with_definition(
                &ResidualCovariance::new(variables, Discounts::default()),
                1 + seed / 3 % 2,
            )
        });
        assert!(witnesses.count() > 5);
    }

    #[test]
    fn order_signs_units_and_threads_do_not_matter() {
        for (seed, n, p, k) in [(1, 200, 12, 1), (2, 30, 60, 2), (3, 500, 40, 3)] {
            let columns = network_data(n, p, 3, seed);
            let statistic = |columns, threads| {
                let evidence =
                    PartialCorrelation::new(&sample_of(columns), Discounts::default()).unwrap();
                PeelingTest::new(&evidence, k, ALL, &Watch::new(Threads(threads)))
                    .unwrap()
                    .statistic
            };
            assert_close(statistic(disguised(&columns), 3), statistic(columns, 1), 1e-8);
        }
    }
}
