//! The best network, and the profile of the limits.

use super::convert::{answer, counts, doubles, indices, to_seed};
use super::handle::Handle;
use super::sample::RTable;
use crate::data::{Columns, Sample};
use crate::error::Result;
use crate::search::scores::{GaussianScore, MixedScore};
use crate::search::{Criterion, Effort, Graph, Profile, ProfilePlan, Rules, best_network};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

/// What R's `search_plan()` lists.
struct Plan(List);

impl Plan {
    fn field(&self, name: &str) -> Robj {
        self.0.iter().find(|(own, _)| *own == name).expect("R passes a whole plan").1
    }

    fn numbers(&self, name: &str) -> Vec<f64> {
        self.field(name).as_real_vector().expect("R passes doubles")
    }

    fn counts(&self, name: &str) -> Vec<usize> {
        self.numbers(name).into_iter().map(|x| x as usize).collect()
    }

    fn criterion(&self) -> Criterion {
        match self.field("score").as_str() {
            Some("loglik") => Criterion::Likelihood,
            Some("bic") => Criterion::Bic,
            Some("qnml") => Criterion::Qnml,
            _ => Criterion::ExtendedBic,
        }
    }

    /// From a matrix with the columns from and to.
    fn arcs(&self, name: &str) -> Vec<(usize, usize)> {
        let ends = self.counts(name);
        ends.iter().zip(&ends[ends.len() / 2..]).map(|(from, to)| (from - 1, to - 1)).collect()
    }

    fn rules(&self, p: usize) -> Rules {
        Rules::new(p, self.counts("limit")[0], &self.arcs("whitelist"), &self.arcs("blacklist"))
    }

    fn effort(&self) -> Effort {
        Effort {
            restarts: self.counts("restarts")[0],
            exhaustive_work: self.numbers("exhaustive_work")[0],
            seed: to_seed(&self.numbers("seed")),
            threads: Threads(self.counts("threads")[0]),
            share: 1.0,
        }
    }

    fn profile(&self, p: usize) -> ProfilePlan {
        let (limits, folds) = (self.counts("limits"), self.counts("folds"));
        ProfilePlan { rules: self.rules(p), limits, folds, effort: self.effort() }
    }
}

/// The graph and, for a Gaussian `model`, its regressions.
fn graph_list(graph: &Graph, model: Option<(&GaussianScore, &Sample)>) -> Result<List> {
    let families = || graph.parents.iter().enumerate();
    let fits = model.into_iter().flat_map(|(score, sample)| {
        families().map(move |(node, parents)| score.fit(sample, node, parents))
    });
    let fits = fits.collect::<Result<Vec<_>>>()?;
    Ok(list!(
        from = indices(graph.parents.iter().flatten().copied())?,
        to = indices(families().flat_map(|(node, parents)| parents.iter().map(move |_| node)))?,
        weight = doubles(fits.iter().flat_map(|fit| fit.weights.clone()))?,
        intercept = doubles(fits.iter().map(|fit| fit.intercept))?,
        sd = doubles(fits.iter().map(|fit| fit.noise))?,
        score = graph.score(),
        complete = graph.complete
    ))
}

fn profile_list(profile: Profile, model: Option<(&GaussianScore, &Sample)>) -> Result<List> {
    let Profile { path, losses, gain } = profile;
    let graphs = path.limited.iter().map(|(_, graph)| graph_list(graph, model));
    Ok(list!(
        free = graph_list(&path.free, model)?,
        limits = doubles(path.limited.iter().map(|&(limit, _)| limit as f64))?,
        graphs = List::from_values(graphs.collect::<Result<Vec<List>>>()?),
        loss = doubles(losses.iter().map(|loss| loss.mean))?,
        se = doubles(losses.iter().map(|loss| loss.error))?,
        gain = doubles([gain.mean, gain.error])?
    ))
}

#[extendr]
fn rs_gaussian_network_job(sample: Handle, plan: List) -> Robj {
    let (sample, plan) = (sample.sample(), Plan(plan));
    let (rules, effort) = (plan.rules(sample.p()), plan.effort());
    answer(|| {
        let score = GaussianScore::new(&sample, plan.criterion())?;
        Handle::new_search(
            effort.threads,
            move |watch| Ok((best_network(&score, &rules, &[], effort, watch)?, score)),
            move |(graph, score)| graph_list(&graph, Some((&score, &sample))),
        )
    })
}

#[extendr]
fn rs_mixed_network_job(data: Robj, n: usize, levels: &[i32], p: usize, plan: List) -> Robj {
    let plan = Plan(plan);
    let (rules, effort, criterion) = (plan.rules(p), plan.effort(), plan.criterion());
    answer(|| {
        let columns = Columns::new(&RTable::new(&data, n), &counts(levels), p)?;
        let search = move |watch: &_| {
            best_network(&MixedScore::new(&columns, criterion)?, &rules, &[], effort, watch)
        };
        Handle::new_search(effort.threads, search, |graph| graph_list(&graph, None))
    })
}

#[extendr]
fn rs_gaussian_profile_job(sample: Handle, data: Robj, n: usize, plan: List) -> Robj {
    let (sample, plan) = (sample.sample(), Plan(plan));
    let (criterion, plan) = (plan.criterion(), plan.profile(sample.p()));
    answer(|| {
        let columns = Columns::from_sample(&sample, &RTable::new(&data, n))?;
        let (whole, lost) = (GaussianScore::new(&sample, criterion)?, 1.0 - sample.n / n as f64);
        let of_part = move |part: &Columns| GaussianScore::from_columns(part, lost, criterion);
        Handle::new_search(
            plan.effort.threads,
            move |watch| Ok((plan.run(&columns, &whole, of_part, watch)?, whole)),
            move |(profile, score)| profile_list(profile, Some((&score, &sample))),
        )
    })
}

#[extendr]
fn rs_mixed_profile_job(data: Robj, n: usize, levels: &[i32], p: usize, plan: List) -> Robj {
    let plan = Plan(plan);
    let (criterion, plan) = (plan.criterion(), plan.profile(p));
    answer(|| {
        let columns = Columns::new(&RTable::new(&data, n), &counts(levels), p)?;
        let score_of = move |part: &Columns| MixedScore::new(part, criterion);
        Handle::new_search(
            plan.effort.threads,
            move |watch| plan.run(&columns, &score_of(&columns)?, score_of, watch),
            |profile| profile_list(profile, None),
        )
    })
}

extendr_module! {
    mod search;
    fn rs_gaussian_network_job;
    fn rs_mixed_network_job;
    fn rs_gaussian_profile_job;
    fn rs_mixed_profile_job;
}
