//! How many hidden causes there are.

use super::em::Parameters;
use super::problem::{BRIEFLY, FULLY, Fit, Problem};
use super::starts::Precision;
use crate::error::Result;
use crate::search::{Effort, Model, Rules, Work, map_folds};
use crate::work::parallel::Threads;

/// The choice ends when at least this many further causes have lowered the best score, by this share
/// of one cause's price. On real tables the score can be level for a while, and then rise again.
const PATIENCE: usize = 2;
const CLEAR_FALL: f64 = 0.5;

/// The rounds from a start have no restarts. The search with no causes has up to this many, and so
/// do the rounds that polish a fit.
const FEW_RESTARTS: usize = 2;

/// How many causes are wanted.
#[derive(Debug, Clone, Copy)]
pub struct Number {
    /// So many, or as many as score best.
    pub fixed: Option<usize>,
    /// The most that may be tried.
    pub most: usize,
}

/// What became of one number of causes.
pub struct Tried {
    /// Its best fit.
    pub fit: Fit,
    /// The column that a cause merely stands for, if that was asked and there is one.
    pub observed: Option<usize>,
    /// What it gains in a held-out row over the best smaller number, if that was asked.
    pub held_out: Option<f64>,
}

/// The outcome.
pub struct Choice {
    /// For no cause, one cause, and so on.
    pub tried: Vec<Tried>,
    /// The number that is chosen, which is 0 if the allowance ran out.
    pub number: usize,
    /// Whether it did.
    pub is_cut: bool,
}

/// The number with the best score among `fits`.
fn best_of(fits: &[Fit]) -> usize {
    (0..fits.len()).rev().max_by(|&a, &b| fits[a].score.total_cmp(&fits[b].score)).unwrap_or(0)
}

fn work_of(fits: &[Fit]) -> Work {
    fits.iter().map(|fit| fit.work).fold(Work::default(), Work::and)
}

/// The best fit of each number in turn. Each starts from the partial correlations, and from three
/// graphs: the best with one cause fewer, a tree and the empty one. Each is then tried again from
/// the best with one more.
fn fit_each(problem: &Problem, number: Number, rules: &Rules, effort: Effort) -> Result<Vec<Fit>> {
    let (s, watch) = (&problem.s, problem.watch);
    let precision = Precision::new(s, problem.moments.n, effort.threads);
    let empty = Parameters::without_causes(s, vec![Vec::new(); s.nrows()]);
    let tree = Parameters::without_causes(s, precision.tree());
    let plain = Effort { restarts: effort.restarts.min(FEW_RESTARTS), ..effort };
    let mut fits =
        vec![problem.improve(&problem.settle(empty.clone(), BRIEFLY)?, rules, plain, false)?];
    let last = number.fixed.map_or(number.most, |fixed| number.most.min(fixed + 1));
    // A start with no graph is that from the partial correlations.
    let from = |graphs: &[Option<&Parameters>], causes: usize, spent: Work| -> Result<Fit> {
        let allowance = (effort.allowance - spent.spent) / graphs.len() as f64;
        let each = Effort { restarts: 0, allowance, threads: Threads::ONE, ..effort };
        let found = effort.threads.map(graphs.len(), |i| {
            let start = match graphs[i] {
                Some(graph) => problem.settle(graph.with_new_causes(s, causes), BRIEFLY)?,
                None => Fit::of_causes(s, precision.causes(s, causes)),
            };
            let is_warm = start.parameters.parents.iter().any(|parents| !parents.is_empty());
            problem.improve(&start, rules, each, is_warm)
        });
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(found.into_iter().reduce(Fit::or_better).expect("there is a start"))
    };
    for causes in 1..=last {
        let best = best_of(&fits);
        let has_fallen = fits[best].score - fits[causes - 1].score > CLEAR_FALL * problem.price(1);
        let has_peaked = number.fixed.is_none() && causes > best + PATIENCE && has_fallen;
        if has_peaked || work_of(&fits).is_cut {
            break;
        }
        let graphs = [Some(&fits[causes - 1].parameters), None, Some(&tree), Some(&empty)];
        fits.push(from(&graphs, causes, work_of(&fits))?);
        // How many there will be is unknown, so each takes a share of what is left.
        watch.credit(0.8 * effort.share * 0.25 * 0.75_f64.powi(causes as i32 - 1));
    }
    for causes in (number.fixed.unwrap_or(0)..fits.len() - 1).rev() {
        let again = from(&[Some(&fits[causes + 1].parameters)], causes, work_of(&fits))?;
        fits[causes] = fits[causes].clone().or_better(again);
    }
    Ok(fits)
}

/// Gives more work to the best of the `fits`. If the number is open, the one below it gets the same,
/// unless that is slow and hopeless.
fn polish_best(
    problem: &Problem,
    fits: &mut [Fit],
    number: Number,
    rules: &Rules,
    effort: Effort,
) -> Result<()> {
    let best = best_of(fits);
    let is_close = |q: usize| q == 0 || fits[best].score - fits[q].score < problem.price(1);
    let near = match number.fixed {
        Some(fixed) => vec![fixed],
        None => Vec::from_iter((best.saturating_sub(1)..=best).filter(|&q| is_close(q))),
    };
    let allowance = (effort.allowance - work_of(fits).spent) / near.len() as f64;
    let restarts = effort.restarts.min(FEW_RESTARTS);
    let each = Effort { allowance, restarts, threads: Threads::ONE, ..effort };
    let polished = effort.threads.map(near.len(), |i| {
        problem.polish(Fit { work: Work::default(), ..fits[near[i]].clone() }, rules, each)
    });
    for (causes, fit) in near.into_iter().zip(polished) {
        fits[causes] = fits[causes].clone().or_better(fit?);
    }
    Ok(())
}

/// How much more likely `fit` makes a held-out row than its `rival` does, on average. Each fold
/// refits both, with one search.
fn held_out_gain(
    whole: &Problem,
    [fit, rival]: [&Fit; 2],
    folds: &[usize],
    rules: &Rules,
    effort: Effort,
) -> Result<Option<f64>> {
    let (data, watch) = (whole.data, whole.watch);
    let effort = Effort { restarts: 0, threads: Threads::ONE, ..effort };
    let of_fold = |model: &Model, _: &[usize], held: &[usize]| {
        let problem = whole.for_part(model)?;
        let densities = |fit: &Fit| -> Result<Vec<f64>> {
            let refitted = problem.round(&problem.refit(fit)?, rules, effort, (1.0, true))?;
            Ok(problem.log_densities(&refitted.parameters, held))
        };
        let (own, other) = (densities(fit)?, densities(rival)?);
        Ok(Vec::from_iter(own.iter().zip(other).map(|(own, other)| own - other)))
    };
    let gains = map_folds(data, folds, watch, of_fold)?.concat();
    Ok((!gains.is_empty()).then(|| gains.iter().sum::<f64>() / gains.len() as f64))
}

/// Fits the `number` of causes. If that is open, it takes the one with the best score in which no
/// cause is an observed column, and which does not lose to the best smaller one in the `folds`.
pub fn choose(
    problem: &Problem,
    number: Number,
    folds: &[usize],
    rules: &Rules,
    effort: Effort,
) -> Result<Choice> {
    let mut fits = fit_each(problem, number, rules, effort)?;
    if !work_of(&fits).is_cut {
        polish_best(problem, &mut fits, number, rules, effort)?;
    }
    let is_cut = work_of(&fits).is_cut;
    let untested = |fit: &Fit| Tried { fit: fit.clone(), observed: None, held_out: None };
    let mut tried = Vec::from_iter(fits.iter().map(untested));
    let mut chosen = if is_cut { 0 } else { number.fixed.unwrap_or_else(|| best_of(&fits)) };
    while number.fixed.is_none() && chosen > 0 {
        let (own, rival) = (&mut tried[chosen], best_of(&fits[..chosen]));
        own.observed = problem.observed_cause(&own.fit)?;
        if own.observed.is_none() {
            own.held_out = held_out_gain(problem, [&own.fit, &fits[rival]], folds, rules, effort)?;
            if own.held_out.is_none_or(|gain| gain >= 0.0) {
                break;
            }
        }
        chosen = rival;
    }
    if chosen > 0 {
        let fit = &fits[chosen];
        let thorough = problem.round(fit, rules, effort, (1.0, true))?;
        tried[chosen].fit = problem.settle(fit.clone().or_better(thorough).parameters, FULLY)?;
    }
    problem.watch.credit(0.2 * effort.share);
    Ok(Choice { tried, number: chosen, is_cut })
}
