//! The searches under hidden causes. Each job gives the `causes` that were tried and, if it chose
//! some, what the plain job would have `found`.

use super::convert::doubles;
use super::fitting::fits_list;
use super::found::{Network, profile_list, stability_list};
use super::plan::Plan;
use crate::error::Result;
use crate::fitting::LinearFit;
use crate::hidden::{
    Choice, Fit, HiddenProfile, Number, Problem, Tried, choose, learn_half, profile,
};
use crate::search::{Data, Effort, Model, Penalty, Rules, count_arcs};
use crate::work::background::Watch;
use extendr_api::prelude::*;

/// A network with what R records of its causes.
struct Fitted {
    network: Network,
    /// Each node's regression on its parents, given the causes.
    fits: Vec<LinearFit>,
    /// L and F in standard units, by columns.
    loadings: Vec<f64>,
    correlations: Vec<f64>,
    /// The sd of each column.
    scales: Vec<f64>,
    score: f64,
    log_likelihood: f64,
    /// The rows that those count.
    rows: f64,
}

impl Fitted {
    fn new(problem: &Problem, fit: &Fit, rules: &Rules) -> Result<Self> {
        let given = problem.given(&fit.f, problem.moments.n);
        let score = problem.score_of(&given)?;
        let (data, graph) = (problem.data, fit.graph(&*score));
        let of_node =
            |(node, parents): (usize, &Vec<usize>)| LinearFit::of_numbers(&given, node, parents);
        Ok(Self {
            fits: graph.parents.iter().enumerate().map(of_node).collect::<Result<_>>()?,
            network: Network::new(graph, data, problem.model, &*score, rules)?,
            loadings: problem.next_loadings(fit).as_slice().to_vec(),
            correlations: fit.f.as_slice().to_vec(),
            scales: problem.moments.units.iter().map(|units| units.scale).collect(),
            score: fit.score,
            log_likelihood: fit.log_likelihood,
            rows: problem.moments.n,
        })
    }

    fn into_list(self) -> Result<List> {
        Ok(list!(
            graph = self.network.into_list()?,
            fits = fits_list(&self.fits, true)?,
            loadings = doubles(self.loadings)?,
            correlations = doubles(self.correlations)?,
            scales = doubles(self.scales)?,
            score = self.score,
            log_likelihood = self.log_likelihood,
            rows = self.rows
        ))
    }
}

// A column that is `observed` is 0 where there is none, and `held_out` is NaN.
fn choice_list(Choice { tried, number, is_cut }: Choice) -> Result<List> {
    let sizes = |tried: &Tried| Vec::from_iter(tried.fit.parameters.parents.iter().map(Vec::len));
    let each = |value: &dyn Fn(&Tried) -> f64| doubles(tried.iter().map(value));
    Ok(list!(
        number = number as f64,
        is_cut = is_cut,
        score = each(&|tried| tried.fit.score)?,
        arcs = each(&|tried| sizes(tried).iter().sum::<usize>() as f64)?,
        max_parents = each(&|tried| sizes(tried).into_iter().max().unwrap_or(0) as f64)?,
        held_out = each(&|tried| tried.held_out.unwrap_or(f64::NAN))?,
        observed = each(&|tried| tried.observed.map_or(0.0, |column| column as f64 + 1.0))?
    ))
}

/// Starts a job that gives this `share` of its time to choosing the causes, under `penalty` or else
/// the plan's. If there are some, it `goes_on` with their fit.
fn start<Found: Send + 'static>(
    plan: &Plan,
    (share, penalty): (f64, Option<Penalty>),
    goes_on: impl FnOnce(&Problem, &Fit) -> Result<Found> + Send + 'static,
    convert: impl FnOnce(Found) -> Result<List> + 'static,
) -> Robj {
    let fixed = plan.counts("causes").first().copied();
    let number = Number { fixed, most: plan.counts("most_causes")[0] };
    let restarts = plan.counts("causes_restarts")[0];
    let (rules, effort) = (plan.rules(), Effort { share, restarts, ..plan.effort() });
    let folds = plan.counts("causes_folds");
    let has_rows = !folds.is_empty();
    let search = move |data: &Data, watch: &Watch| {
        let model = data.whole(watch)?;
        let problem = Problem::new(data, &model, penalty.unwrap_or(data.penalty), watch)?;
        let choice = choose(&problem, number, &folds, &rules, effort)?;
        let found =
            (choice.number > 0).then(|| goes_on(&problem, &choice.tried[choice.number].fit));
        Ok((found.transpose()?, choice))
    };
    plan.start(has_rows, search, |(found, choice)| {
        let found = found.map(convert).transpose()?.map_or_else(|| Robj::from(()), Robj::from);
        Ok(list!(causes = choice_list(choice)?, found = found))
    })
}

#[extendr]
fn rs_hidden_network_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let rules = plan.rules();
    start(&plan, (1.0, None), move |whole, fit| Fitted::new(whole, fit, &rules), Fitted::into_list)
}

#[extendr]
fn rs_hidden_profile_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let own = plan.profile();
    let share = own.effort_for_whole().share;
    let goes_on = move |whole: &Problem, fit: &Fit| {
        let HiddenProfile { free, limited, prices } = profile(whole, fit.clone(), &own)?;
        let (limits, fits): (Vec<usize>, Vec<Fit>) = limited.into_iter().unzip();
        let describe = |fit: &Fit| Fitted::new(whole, fit, &own.rules);
        Ok((
            describe(&free)?,
            limits,
            fits.iter().map(describe).collect::<Result<Vec<_>>>()?,
            prices,
        ))
    };
    start(&plan, (share, None), goes_on, |(free, limits, fitted, prices)| {
        let graphs = fitted.into_iter().map(Fitted::into_list).collect::<Result<_>>()?;
        profile_list(free.into_list()?, limits, graphs, prices, (false, false))
    })
}

// The halves have a lighter penalty than the choice of the causes may. `whole` is their network.
#[extendr]
fn rs_hidden_stability_job(plan: List) -> Robj {
    const CHOOSING: f64 = 0.2;
    let plan = Plan::new(plan);
    let (rules, replicates) = (plan.rules(), plan.counts("replicates")[0]);
    let effort = Effort { share: 1.0 - CHOOSING, ..plan.effort() };
    let goes_on = move |whole: &Problem, fit: &Fit| {
        let (data, watch) = (whole.data, whole.watch);
        let learn = |model: &Model, _: &[usize], effort: Effort| {
            learn_half(&Problem::new(data, model, data.penalty, watch)?, fit, &rules, effort)
        };
        let counts = count_arcs(data, &rules, replicates, effort, watch, learn)?;
        Ok((Fitted::new(whole, fit, &rules)?, counts))
    };
    start(&plan, (CHOOSING, Some(Penalty::EXTENDED_BIC)), goes_on, |(whole, counts)| {
        Ok(list!(whole = whole.into_list()?, halves = stability_list(counts)?))
    })
}

extendr_module! {
    mod hidden;
    fn rs_hidden_network_job;
    fn rs_hidden_profile_job;
    fn rs_hidden_stability_job;
}
