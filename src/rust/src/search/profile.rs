//! The best network under each limit on the parents, and how well each predicts held-out rows.

use super::best::best_network;
use super::graph::Graph;
use super::restarts::Effort;
use super::rules::Rules;
use super::score::Score;
use super::scores::log_densities;
use crate::data::Columns;
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;

/// A search that starts from an earlier answer, or is only for a fold, gets this part of the restarts.
const LESSER: usize = 10;

/// What to find.
pub struct ProfilePlan {
    /// The lists, and the limit that stands for none.
    pub rules: Rules,
    /// The limits, in increasing order. If there are none, they run to one past the estimate.
    pub limits: Vec<usize>,
    /// Each row's fold, from 0.
    pub folds: Vec<usize>,
    /// The effort of the search under no limit.
    pub effort: Effort,
}

/// The best networks for some rows.
pub struct Path {
    /// Under no limit.
    pub free: Graph,
    /// Each limit, with its network.
    pub limited: Vec<(usize, Graph)>,
}

/// A mean difference in log density between two networks, in nats a row.
#[derive(Debug, Clone, Copy)]
pub struct Difference {
    /// The mean.
    pub mean: f64,
    /// Its standard error over the rows.
    pub error: f64,
}

/// The outcome.
pub struct Profile {
    /// The networks for all the rows.
    pub path: Path,
    /// How much worse each limit predicts than the one that predicts best.
    pub losses: Vec<Difference>,
    /// How much better that one predicts than the network with no arcs.
    pub gain: Difference,
}

impl Difference {
    fn new(a: &[f64], b: &[f64]) -> Self {
        let (n, differences) = (a.len() as f64, a.iter().zip(b).map(|(a, b)| a - b));
        let mean = differences.clone().sum::<f64>() / n;
        let squares: f64 = differences.map(|d| (d - mean).powi(2)).sum();
        Self { mean, error: (squares / (n * (n - 1.0))).sqrt() }
    }
}

impl Path {
    /// Each limit starts from the last one's answer and from the free one, so scores never fall.
    fn new(
        score: &dyn Score,
        rules: &Rules,
        limits: &[usize],
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let mut free =
            best_network(score, rules, &[], Effort { share: 0.5 * effort.share, ..effort }, watch)?;
        let share = 0.5 * effort.share / limits.len().max(free.in_degree() + 1) as f64;
        let lesser = Effort { restarts: effort.restarts / LESSER, share, ..effort };
        let least = rules.required.iter().map(Vec::len).fold(1, usize::max);
        let mut limited: Vec<(usize, Graph)> = Vec::new();
        while let Some(limit) = match limits {
            [] => Some(least + limited.len())
                .filter(|&limit| limit <= rules.max_parents.min(free.in_degree() + 1)),
            _ => limits.get(limited.len()).copied(),
        } {
            let within = rules.with_limit(limit.min(rules.max_parents));
            let starts =
                Vec::from_iter(limited.last().map(|(_, last)| last).into_iter().chain([&free]));
            let graph = match free.in_degree() <= limit && (limit > 1 || free.complete) {
                true => free.clone(),
                false => best_network(score, &within, &starts, lesser, watch)?,
            };
            if graph.beats(&free) {
                free =
                    best_network(score, rules, &[&graph], Effort { share: 0.0, ..lesser }, watch)?;
            }
            limited.push((limit, graph));
        }
        for (limit, graph) in &mut limited {
            if free.in_degree() <= *limit && free.beats(graph) {
                *graph = free.clone();
            }
        }
        Ok(Self { free, limited })
    }
}

impl ProfilePlan {
    /// `whole` scores all the rows of `columns`, and `score_of` makes the score of some of them.
    pub fn run<S: Score>(
        &self,
        columns: &Columns,
        whole: &dyn Score,
        score_of: impl Fn(&Columns) -> Result<S> + Sync,
        watch: &Watch,
    ) -> Result<Profile> {
        let effort = Effort { share: 0.4, ..self.effort };
        let path = Path::new(whole, &self.rules, &self.limits, effort, watch)?;
        let limits: Vec<usize> = path.limited.iter().map(|&(limit, _)| limit).collect();
        let count = self.folds.iter().max().map_or(0, |last| last + 1);
        let effort = Effort {
            restarts: effort.restarts / LESSER,
            exhaustive_work: 0.0,
            threads: Threads::ONE,
            share: 0.6 / count as f64,
            ..effort
        };
        // For the empty network and then for each limit, the log density of each held-out row.
        let of_fold = |fold: usize| -> Result<Vec<Vec<f64>>> {
            let is_held: Vec<bool> = self.folds.iter().map(|&own| own == fold).collect();
            let kept = Vec::from_iter((0..is_held.len()).filter(|&row| !is_held[row]));
            let score = score_of(&columns.in_rows(&kept))?;
            let path = Path::new(&score, &self.rules, &limits, effort, watch)?;
            let empty = vec![Vec::new(); whole.nodes()];
            let graphs = path.limited.iter().map(|(_, graph)| &graph.parents[..]);
            log_densities(
                columns,
                &score,
                &Vec::from_iter([&empty[..]].into_iter().chain(graphs)),
                &is_held,
                watch,
            )
        };
        let mut densities = vec![Vec::new(); limits.len() + 1];
        for fold in watch.threads.map(count, of_fold) {
            densities.iter_mut().zip(fold?).for_each(|(all, held)| all.extend(held));
        }
        let total = |rows: &&Vec<f64>| rows.iter().sum::<f64>();
        let best = densities[1..].iter().max_by(|a, b| total(a).total_cmp(&total(b)));
        let best = best.unwrap_or(&densities[0]);
        let losses = densities[1..].iter().map(|rows| Difference::new(best, rows)).collect();
        Ok(Profile { path, losses, gain: Difference::new(best, &densities[0]) })
    }
}
