//! The choice of search: the best forest, the exhaustive search, or the search over orders.

use super::graph::Graph;
use super::restarts::{Effort, search_orders};
use super::rules::Rules;
use super::score::Score;
use crate::error::Result;
use crate::exhaustive::{Family, SubsetSearch, is_complete, members};
use crate::work::background::Watch;
use crate::work::cost::search::ordering;

/// The best graph within the `rules`, or the best that can be found from the `starts`.
pub fn best_network(
    score: &dyn Score,
    rules: &Rules,
    starts: &[&Graph],
    effort: Effort,
    watch: &Watch,
) -> Result<Graph> {
    if let Some(forest) = best_forest(score, rules, watch)? {
        watch.credit(effort.share);
        return Ok(Graph::new(score, forest, true));
    }
    let (p, work) = (score.nodes(), node_work(score, rules));
    if exhaustive_work(score, rules).is_none_or(|work| work > effort.exhaustive_work) {
        return search_orders(score, rules, starts, effort, watch);
    }
    let allowed = |node: usize| {
        let required: usize = rules.required[node].iter().map(|parent| 1_usize << parent).sum();
        let obeys = |family: &Family| {
            family.parents & required == required
                && members(family.parents).all(|parent| rules.allows(parent, node))
        };
        let mut families = score.families(node, rules.max_parents, watch)?;
        families.retain(obeys);
        Ok(families)
    };
    let search = SubsetSearch::new(p, allowed, work, watch, effort.share)?;
    let parents = search.graph().into_iter().map(|parents| members(parents).collect()).collect();
    Ok(Graph::new(score, parents, true))
}

/// The work of scoring all the families of an average node.
fn node_work(score: &dyn Score, rules: &Rules) -> f64 {
    let k = rules.max_parents;
    if is_complete(score.nodes(), k.max(2)) { score.families_cost(k) } else { f64::INFINITY }
}

/// The work of the exhaustive search, if there can be one.
pub fn exhaustive_work(score: &dyn Score, rules: &Rules) -> Option<f64> {
    let (p, work) = (score.nodes(), node_work(score, rules));
    work.is_finite().then(|| (work + ordering(p)) * p as f64)
}

/// With one parent a node: the best tree, less the edges that do not pay for themselves.
fn best_forest(score: &dyn Score, rules: &Rules, watch: &Watch) -> Result<Option<Vec<Vec<usize>>>> {
    if rules.max_parents > 1 || !rules.has_no_lists() {
        return Ok(None);
    }
    Ok(score.spanning_tree(watch)?.map(|tree| {
        let mut parents = vec![Vec::new(); score.nodes()];
        let pays = |&(a, b): &(usize, usize)| score.family(b, &[a]) > score.family(b, &[]);
        tree.edges().filter(pays).for_each(|(parent, child)| parents[child].push(parent));
        parents
    }))
}

#[cfg(test)]
mod tests {
    use super::super::graph::parents_first;
    use super::*;
    use crate::testing::{assert_close, model_of, network_data};
    use crate::work::parallel::Threads;

    fn search(score: &dyn Score, rules: &Rules, exhaustive_work: f64, threads: usize) -> Graph {
        let threads = Threads(threads);
        let effort = Effort {
            restarts: 60,
            exhaustive_work,
            allowance: f64::INFINITY,
            patience: f64::INFINITY,
            seed: 1,
            threads,
            share: 1.0,
        };
        best_network(score, rules, &[], effort, &Watch::new(threads)).unwrap()
    }

    #[test]
    fn a_start_that_breaks_the_rules_gives_a_graph_that_keeps_them() {
        let model = model_of(network_data(200, 7, 2, 1), 0, "bic");
        let (score, threads) = (model.score(), Threads::ONE);
        let free = search(score, &Rules::new(7, 6, &[], &[]), 0.0, 1);
        let child = (0..7).find(|&j| !free.parents[j].is_empty()).unwrap();
        let parent = free.parents[child][0];
        let stranger = (0..7).find(|&j| j != child && !free.parents[child].contains(&j)).unwrap();
        let rules = Rules::new(7, 6, &[(stranger, child)], &[(parent, child)]);
        let (allowance, share) = (f64::INFINITY, 1.0);
        let effort = Effort {
            restarts: 0,
            exhaustive_work: 0.0,
            allowance,
            patience: allowance,
            seed: 1,
            threads,
            share,
        };
        let found = best_network(score, &rules, &[&free], effort, &Watch::new(threads)).unwrap();
        assert!(
            found.parents[child].contains(&stranger) && !found.parents[child].contains(&parent)
        );
    }

    /// Holds both searches to the rules, and says whether the one over orders found the best.
    fn reaches_the_best(score: &dyn Score, k: usize, lists: bool) -> bool {
        let p = score.nodes();
        let (white, black) = ([(6, 1), (1, 0)], [(0, 2), (2, 3), (3, 2), (1, 0), (4, 5)]);
        let rules =
            if lists { Rules::new(p, k, &white, &black) } else { Rules::new(p, k, &[], &[]) };
        let (best, found) = (search(score, &rules, 1e99, 1), search(score, &rules, 0.0, 1));
        assert_eq!(found, search(score, &rules, 0.0, 3));
        assert!(best.complete && !found.beats(&best));
        for graph in [&best, &found] {
            assert!(parents_first(&Vec::from_iter(0..p), &graph.parents).is_some());
            assert_close(
                graph.score(),
                Graph::new(score, graph.parents.clone(), true).score(),
                1e-12,
            );
            assert!(graph.in_degree() <= k);
            for (child, parents) in graph.parents.iter().enumerate() {
                assert!(parents.iter().all(|&parent| rules.allows(parent, child)));
                assert!(rules.required[child].iter().all(|parent| parents.contains(parent)));
            }
        }
        !best.beats(&found)
    }

    #[test]
    fn the_searches_obey_the_rules_and_mostly_agree_for_every_kind_of_column() {
        let kinds = [(0, "bic"), (7, "qnml"), (3, "ebic"), (7, "dirichlet")];
        let agreeing = (0..48).filter(|&seed: &usize| {
            let (factors, criterion) = kinds[seed / 12];
            let model = model_of(network_data(150, 7, 3, seed as u64), factors, criterion);
            reaches_the_best(model.score(), 1 + seed % 4, seed / 4 % 3 == 0)
        });
        assert!(agreeing.count() >= 43);
    }

    #[test]
    fn a_search_stops_near_its_allowance_on_any_threads_and_still_obeys_the_rules() {
        let model = model_of(network_data(300, 60, 4, 1), 0, "bic");
        let rules = Rules::new(60, 5, &[(59, 0)], &[]);
        let within = |allowance: f64, threads: usize| {
            let threads = Threads(threads);
            let effort = Effort {
                restarts: 20,
                exhaustive_work: 0.0,
                allowance,
                patience: f64::INFINITY,
                seed: 1,
                threads,
                share: 1.0,
            };
            best_network(model.score(), &rules, &[], effort, &Watch::new(threads)).unwrap()
        };
        let whole = within(f64::INFINITY, 1);
        assert!(!whole.work.is_cut);
        assert_eq!(within(2.0 * whole.work.spent, 2), whole);
        let mut last = f64::NEG_INFINITY;
        for allowance in [0.0, 0.01, 0.3].map(|share| share * whole.work.spent) {
            let cut = within(allowance, 1);
            assert_eq!(cut, within(allowance, 2));
            assert!(cut.work.is_cut && cut.work.spent < allowance + 0.01 * whole.work.spent);
            assert!(cut.score() > last && cut.in_degree() <= 5 && cut.parents[0].contains(&59));
            assert!(parents_first(&Vec::from_iter(0..60), &cut.parents).is_some());
            last = cut.score();
        }
    }

    #[test]
    fn the_best_forest_is_what_the_exhaustive_search_finds() {
        fn compare(score: &dyn Score) {
            // No arc runs from a node to itself, so this list rules out only the shortcut.
            let [plain, listed] = [&[][..], &[(0, 0)]].map(|list| Rules::new(9, 1, &[], list));
            assert_close(
                search(score, &plain, 0.0, 1).score(),
                search(score, &listed, 1e99, 1).score(),
                1e-12,
            );
        }
        for seed in 0..10 {
            let data = network_data(60, 9, 1, seed);
            for criterion in ["loglik", "bic", "ebic"] {
                compare(model_of(data.clone(), 0, criterion).score());
                compare(model_of(data.clone(), 4, criterion).score());
            }
            compare(model_of(data, 9, "qnml").score());
        }
    }
}
