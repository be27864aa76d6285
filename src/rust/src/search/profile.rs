//! The best network under each limit on the parents, and how well each predicts held-out rows.

use super::graph::Graph;
use super::model::{Data, Model};
use super::passes::Passes;
use super::path::{LESSER, Path};
use super::prediction::{FromShapes, Predictor};
use super::restarts::Effort;
use super::rules::Rules;
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::collections::BTreeMap;

/// Each fold's allowance, as a share of that for all the rows.
const FOLD_ALLOWANCE: f64 = 0.25;

/// The folds get no second pass if that of all the rows took more than this share.
const DEAREST_SECOND: f64 = 0.1;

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

/// A mean difference in log density between two networks, in nats a row.
#[derive(Debug, Clone, Copy)]
pub struct Difference {
    /// The mean.
    pub mean: f64,
    /// Its standard error over the rows, or over their blocks.
    pub error: f64,
}

/// The outcome.
pub struct Profile {
    /// The networks for all the rows.
    pub path: Path,
    /// What the limits cost, unless too few rows could be predicted or a search was cut short.
    pub prices: Option<Prices>,
    /// Whether a search of a fold was cut short.
    pub is_fold_cut: bool,
    /// Whether the folds went without the second pass that all the rows had.
    pub is_by_lines: bool,
}

/// How well the limits predict held-out rows.
pub struct Prices {
    /// How much worse each limit predicts than the one that predicts best.
    pub losses: Vec<Difference>,
    /// How much better that one predicts than the network with no arcs.
    pub gain: Difference,
}

impl Difference {
    /// `blocks` has each row's block, or nothing if the rows are unrelated.
    fn new(a: &[f64], b: &[f64], blocks: &[usize]) -> Self {
        let (n, differences) = (a.len() as f64, a.iter().zip(b).map(|(a, b)| a - b));
        let mean = differences.clone().sum::<f64>() / n;
        let mut sums = BTreeMap::<usize, f64>::new();
        for (row, difference) in differences.enumerate() {
            *sums.entry(blocks.get(row).copied().unwrap_or(row)).or_default() += difference - mean;
        }
        let (count, squares) = (sums.len() as f64, sums.values().map(|sum| sum * sum).sum::<f64>());
        Self { mean, error: (squares * count / (count - 1.0).max(1.0)).sqrt() / n }
    }
}

/// For each of the `graphs`, how much more likely it makes each held row than no arcs do.
///
/// A node counts in the rows that have it and its parents in every graph. Those stand in for the
/// others, so that the mean over all the rows is the mean over them.
fn log_ratios(
    predictor: &dyn Predictor,
    graphs: &[&Graph],
    watch: &Watch,
) -> Result<Vec<Vec<f64>>> {
    let mut totals = vec![Vec::new(); graphs.len()];
    for node in 0..graphs.first().map_or(0, |graph| graph.parents.len()) {
        let mut densities = BTreeMap::from([(&[][..], predictor.log_densities(node, &[], watch)?)]);
        for parents in graphs.iter().map(|graph| &graph.parents[node][..]) {
            watch.check()?;
            if !densities.contains_key(parents) {
                densities.insert(parents, predictor.log_densities(node, parents, watch)?);
            }
        }
        let alone = &densities[&[][..]];
        let is_known = |&row: &usize| densities.values().all(|each| !each[row].is_nan());
        let known = Vec::from_iter((0..alone.len()).filter(is_known));
        let weight = alone.len() as f64 / known.len() as f64;
        for (graph, totals) in graphs.iter().zip(&mut totals) {
            let own = &densities[&graph.parents[node][..]];
            totals.resize(alone.len(), 0.0);
            known.iter().for_each(|&row| totals[row] += weight * (own[row] - alone[row]));
        }
    }
    Ok(totals)
}

impl Prices {
    /// From each fold's log ratios, under each limit and in each of its rows. If some are related,
    /// `blocks` has the block of each of those rows in turn.
    pub fn new(folds: Vec<Vec<Vec<f64>>>, blocks: &[usize]) -> Option<Self> {
        let mut ratios = vec![Vec::new(); folds.first()?.len()];
        for fold in folds {
            ratios.iter_mut().zip(fold).for_each(|(all, held)| all.extend(held));
        }
        let total = |rows: &&Vec<f64>| rows.iter().sum::<f64>();
        let best = ratios.iter().max_by(|a, b| total(a).total_cmp(&total(b)))?;
        (best.len() > 1).then(|| Self {
            losses: ratios.iter().map(|rows| Difference::new(best, rows, blocks)).collect(),
            gain: Difference::new(best, &vec![0.0; best.len()], blocks),
        })
    }
}

impl ProfilePlan {
    /// The effort for the search of all the rows.
    pub fn effort_for_whole(&self) -> Effort {
        Effort { share: 0.4, ..self.effort }
    }

    /// And for that of a fold.
    pub fn effort_for_fold(&self) -> Effort {
        Effort {
            restarts: self.effort.restarts / LESSER,
            exhaustive_work: 0.0,
            allowance: FOLD_ALLOWANCE * self.effort.allowance,
            threads: Threads::ONE,
            share: 0.6 / count_folds(&self.folds) as f64,
            ..self.effort
        }
    }

    /// `whole` is the search of all the rows of `data`.
    pub fn run(&self, data: &Data, whole: &mut Passes, watch: &Watch) -> Result<Profile> {
        let path = whole.path(&self.limits, self.effort_for_whole(), watch)?;
        if path.work.is_cut {
            return Ok(Profile { path, prices: None, is_fold_cut: false, is_by_lines: false });
        }
        let limits: Vec<usize> = path.limited.iter().map(|&(limit, _)| limit).collect();
        let effort = self.effort_for_fold();
        let is_by_lines =
            whole.second().is_some() && path.work.spent > DEAREST_SECOND * self.effort.allowance;
        let of_fold = |model: &Model, kept: &[usize], held: &[usize]| {
            let mut passes = Passes::new(data, model, kept, &self.rules, watch);
            if is_by_lines {
                passes = passes.first_only();
            }
            let path = passes.path(&limits, effort, watch)?;
            let graphs = Vec::from_iter(path.limited.iter().map(|(_, graph)| graph));
            let plain = model.predictor(&data.columns, kept, held);
            let predictor = FromShapes { plain, columns: &data.columns, score: passes.second() };
            let ratios = || Ok((log_ratios(&predictor, &graphs, watch)?, predictor.rows()));
            (!path.work.is_cut).then(ratios).transpose()
        };
        let folds = map_folds(data, &self.folds, watch, of_fold)?;
        let Some((folds, rows)): Option<(_, Vec<_>)> = folds.into_iter().collect() else {
            return Ok(Profile { path, prices: None, is_fold_cut: true, is_by_lines });
        };
        let blocks = Vec::from_iter(rows.iter().flatten().map(|&row| data.columns.block(row)));
        Ok(Profile { path, prices: Prices::new(folds, &blocks), is_fold_cut: false, is_by_lines })
    }
}

/// What `task` makes of each fold, from the model of the rows that are kept, those rows, and the
/// ones that are held out. `folds` has each row's fold.
pub fn map_folds<T: Send>(
    data: &Data,
    folds: &[usize],
    watch: &Watch,
    task: impl Fn(&Model, &[usize], &[usize]) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let of_fold = |fold: usize| {
        let (held, kept): (Vec<usize>, Vec<usize>) =
            (0..folds.len()).partition(|&row| folds[row] == fold);
        task(&data.part(&kept, Threads::ONE, watch)?, &kept, &held)
    };
    watch.threads.map(count_folds(folds), of_fold).into_iter().collect()
}

fn count_folds(folds: &[usize]) -> usize {
    folds.iter().max().map_or(0, |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn copies_within_a_block_do_not_shrink_the_standard_error() {
        let once = Difference::new(&[1.0, 2.0, 6.0], &[0.0; 3], &[]);
        assert_close(once.error, (7.0_f64 / 3.0).sqrt(), 1e-12);
        let twice =
            Difference::new(&[1.0, 2.0, 6.0, 1.0, 2.0, 6.0], &[0.0; 6], &[0, 1, 2, 0, 1, 2]);
        assert_close(twice.error, once.error, 1e-12);
    }
}
