//! The profile of the limits and the stability of arcs, for a number of causes that is settled.
//!
//! A fold or a half starts from the causes of all the rows, so that it finds the same ones. It
//! refits them, and its search starts afresh.

use super::em::Parameters;
use super::problem::{BRIEFLY, FULLY, Fit, Problem};
use crate::error::Result;
use crate::search::{Effort, Graph, Model, Prices, ProfilePlan, Rules, map_folds, next_limit};

/// Each round under a limit has at most this many restarts.
const LIMIT_RESTARTS: usize = 4;

/// The outcome.
pub struct HiddenProfile {
    /// The fit under no limit.
    pub free: Fit,
    /// Each limit, with its fit.
    pub limited: Vec<(usize, Fit)>,
    /// What the limits cost, unless too few rows could be predicted. The gain is over the causes
    /// with no arcs.
    pub prices: Option<Prices>,
}

/// The best fit within `limit`, from the `free` one.
fn within(
    problem: &Problem,
    free: &Fit,
    rules: &Rules,
    limit: usize,
    effort: Effort,
) -> Result<Fit> {
    if free.parameters.parents.iter().all(|parents| parents.len() <= limit) {
        return Ok(free.clone());
    }
    problem.improve(&problem.refit(free)?, &rules.with_limit(limit), effort, true)
}

/// `free` is the fit of the `whole` problem under no limit.
pub fn profile(whole: &Problem, mut free: Fit, plan: &ProfilePlan) -> Result<HiddenProfile> {
    let (rules, watch) = (&plan.rules, whole.watch);
    let in_fold = plan.effort_for_fold();
    let effort = Effort { restarts: in_fold.restarts.min(LIMIT_RESTARTS), ..plan.effort };
    let mut limited: Vec<(usize, Fit)> = Vec::new();
    while let Some(limit) =
        next_limit(rules, &plan.limits, limited.len(), &free.graph(whole.model.score()))
    {
        let mut fit =
            whole.settle(within(whole, &free, rules, limit, effort)?.parameters, FULLY)?;
        // A fit within a limit is within every larger one, so scores never fall.
        fit = limited.last().into_iter().fold(fit, |fit, (_, last)| fit.or_better(last.clone()));
        free = free.or_better(fit.clone());
        limited.push((limit, fit));
    }
    let effort = Effort { restarts: 0, ..in_fold };
    let of_fold = |model: &Model, _: &[usize], held: &[usize]| {
        let problem = whole.for_part(model)?;
        let own = problem.improve(&problem.refit(&free)?, rules, effort, false)?;
        let no_arcs = Parameters::maximise(&problem.s, &own.f, vec![Vec::new(); own.f.nrows()]);
        let base = problem.log_densities(&problem.settle(no_arcs, BRIEFLY)?.parameters, held);
        let ratios = |&(limit, _): &(usize, Fit)| {
            let fit = within(&problem, &own, rules, limit, effort)?;
            let densities = problem.log_densities(&fit.parameters, held);
            Ok(densities.iter().zip(&base).map(|(own, base)| own - base).collect())
        };
        let ratios = limited.iter().map(ratios).collect();
        watch.credit(effort.share);
        ratios
    };
    let prices = Prices::new(map_folds(whole.data, &plan.folds, watch, of_fold)?, &[]);
    Ok(HiddenProfile { free, limited, prices })
}

/// The graph of a `half` of the rows, from the `fit` to all of them.
pub fn learn_half(half: &Problem, fit: &Fit, rules: &Rules, effort: Effort) -> Result<Graph> {
    let first = half.round(&half.refit(fit)?, rules, effort, (1.0, false))?;
    let second = half.round(&first, rules, Effort { restarts: 0, ..effort }, (1.0, true))?;
    half.watch.credit(effort.share);
    Ok(second.graph(half.model.score()))
}
