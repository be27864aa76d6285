//! The best network under no limit on the parents, and under each limit in turn.

use super::best::best_network;
use super::graph::{Graph, Work};
use super::restarts::Effort;
use super::rules::Rules;
use super::score::Score;
use crate::error::Result;
use crate::work::background::Watch;

/// A search that starts from an earlier answer, or is only for a fold, gets this part of the
/// restarts. The first gets it of the patience too.
pub const LESSER: usize = 10;

/// The best networks for some rows.
pub struct Path {
    /// Under no limit.
    pub free: Graph,
    /// Each limit, with its network. They end early if the allowance does.
    pub limited: Vec<(usize, Graph)>,
    /// What all the searches took.
    pub work: Work,
}

/// The limit to search when so many of the `limits` are `done`. If none are listed, they run from
/// the least that the rules allow to one past the `free` network's most parents.
pub fn next_limit(rules: &Rules, limits: &[usize], done: usize, free: &Graph) -> Option<usize> {
    if !limits.is_empty() {
        return limits.get(done).copied();
    }
    let next = rules.required.iter().map(Vec::len).fold(1, usize::max) + done;
    (next <= rules.max_parents.min(free.in_degree() + 1)).then_some(next)
}

impl Path {
    /// The free search has the `starts` and half of the `effort`, and the limits share the rest.
    pub fn new(
        score: &dyn Score,
        rules: &Rules,
        starts: &[&Graph],
        limits: &[usize],
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let free = best_network(score, rules, starts, Self::effort_for_free(effort), watch)?;
        Self::after(free, score, rules, limits, effort, watch)
    }

    /// That half.
    pub fn effort_for_free(effort: Effort) -> Effort {
        Effort { share: 0.5 * effort.share, allowance: 0.5 * effort.allowance, ..effort }
    }

    /// The same once the `free` network has been found.
    pub fn after(
        free: Graph,
        score: &dyn Score,
        rules: &Rules,
        limits: &[usize],
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let share = 0.5 * effort.share / limits.len().max(free.in_degree() + 1) as f64;
        let (restarts, patience) = (effort.restarts / LESSER, effort.patience / LESSER as f64);
        let lesser = Effort { restarts, patience, share, ..effort };
        let mut path = Self { work: free.work, free, limited: Vec::new() };
        while let Some(limit) = next_limit(rules, limits, path.limited.len(), &path.free) {
            path.add_limit(score, rules, limit, lesser, watch)?;
            if path.work.is_cut {
                break;
            }
        }
        // The free network may have improved since a limit that it obeys was searched.
        for (limit, graph) in &mut path.limited {
            if path.free.in_degree() <= *limit && path.free.beats(graph) {
                *graph = path.free.clone();
            }
        }
        Ok(path)
    }

    /// A limit starts from the last one's network and from the free one, so scores never fall.
    fn add_limit(
        &mut self,
        score: &dyn Score,
        rules: &Rules,
        limit: usize,
        effort: Effort,
        watch: &Watch,
    ) -> Result<()> {
        // One parent has a search of its own, which can show that no network scores higher.
        if self.free.in_degree() <= limit && (limit > 1 || self.free.complete) {
            self.limited.push((limit, self.free.clone()));
            return Ok(());
        }
        let within = rules.with_limit(limit.min(rules.max_parents));
        let last = self.limited.last().map(|(_, graph)| graph);
        let starts = Vec::from_iter(last.into_iter().chain([&self.free]));
        let graph = best_network(score, &within, &starts, self.what_is_left(effort), watch)?;
        self.work = self.work.and(graph.work);
        if graph.beats(&self.free) {
            let effort = Effort { share: 0.0, ..self.what_is_left(effort) };
            self.free = best_network(score, rules, &[&graph], effort, watch)?;
            self.work = self.work.and(self.free.work);
        }
        self.limited.push((limit, graph));
        Ok(())
    }

    fn what_is_left(&self, effort: Effort) -> Effort {
        Effort { allowance: effort.allowance - self.work.spent, ..effort }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, model_of, network_data};
    use crate::work::parallel::Threads;

    const THOROUGH: Effort = Effort {
        restarts: 0,
        exhaustive_work: f64::INFINITY,
        allowance: f64::INFINITY,
        patience: f64::INFINITY,
        seed: 1,
        threads: Threads::ONE,
        share: 1.0,
    };

    fn limits_of(path: &Path) -> Vec<usize> {
        path.limited.iter().map(|&(limit, _)| limit).collect()
    }

    #[test]
    fn each_limit_has_its_best_network_from_the_least_that_the_whitelist_allows() {
        let (model, watch) =
            (model_of(network_data(200, 8, 3, 1), 0, "bic"), Watch::new(Threads::ONE));
        let rules = Rules::new(8, 7, &[(0, 5), (1, 5)], &[]);
        let path = Path::new(model.score(), &rules, &[], &[], THOROUGH, &watch).unwrap();
        assert_eq!(limits_of(&path), Vec::from_iter(2..=path.free.in_degree() + 1));
        for (limit, graph) in &path.limited {
            let alone =
                best_network(model.score(), &rules.with_limit(*limit), &[], THOROUGH, &watch);
            assert_close(graph.score(), alone.unwrap().score(), 1e-12);
        }
        let chosen = Path::new(model.score(), &rules, &[], &[2, 6], THOROUGH, &watch).unwrap();
        assert_eq!(limits_of(&chosen), [2, 6]);
    }

    #[test]
    fn scores_never_fall_and_an_allowance_ends_the_limits_early() {
        let (rules, watch) = (Rules::new(30, 29, &[], &[]), Watch::new(Threads::ONE));
        for seed in 0..10 {
            let model = model_of(network_data(100, 30, 4, seed), 0, "bic");
            let path = Path::new(model.score(), &rules, &[], &[], THOROUGH, &watch).unwrap();
            let graphs =
                Vec::from_iter(path.limited.iter().map(|(_, graph)| graph).chain([&path.free]));
            assert!(graphs.windows(2).all(|pair| !pair[0].beats(pair[1])) && !path.work.is_cut);
            assert!(path.limited.iter().all(|(limit, graph)| graph.in_degree() <= *limit));
            let short = Effort { allowance: 0.02 * path.work.spent, ..THOROUGH };
            let cut = Path::new(model.score(), &rules, &[], &[], short, &watch).unwrap();
            assert!(cut.work.is_cut && limits_of(&cut) == [1]);
        }
    }
}
