//! The best network, the profile of the limits, and the stability of arcs.

use super::convert::{answer, counts, doubles, indices};
use super::found::{Network, profile_list, stability_list};
use super::handle::Handle;
use super::plan::Plan;
use crate::error::Result;
use crate::search::{
    Class, Data, Effort, Graph, Model, Passes, Profile, count_arcs, missed_shares, suit_scores,
};
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::collections::BTreeSet;

#[extendr]
fn rs_network_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let (rules, effort) = (plan.rules(), plan.effort());
    let search = move |data: &Data, watch: &Watch| {
        let model = data.whole(watch)?;
        let mut passes = Passes::new(data, &model, &data.columns.all_rows(), &rules, watch);
        let graph = passes.best(effort, watch)?;
        Network::of_passes(graph, data, &model, &passes, &rules)
    };
    plan.start(false, search, Network::into_list)
}

#[extendr]
fn rs_profile_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let profile = plan.profile();
    let search = move |data: &Data, watch: &Watch| {
        let model = data.whole(watch)?;
        let mut passes = Passes::new(data, &model, &data.columns.all_rows(), &profile.rules, watch);
        let Profile { path, prices, is_fold_cut, is_by_lines } =
            profile.run(data, &mut passes, watch)?;
        let is_cut = is_fold_cut || path.work.is_cut;
        let (limits, graphs): (Vec<usize>, Vec<Graph>) = path.limited.into_iter().unzip();
        let describe =
            |graph: Graph| Network::of_passes(graph, data, &model, &passes, &profile.rules);
        let networks = graphs.into_iter().map(describe).collect::<Result<Vec<_>>>()?;
        Ok((describe(path.free)?, limits, networks, prices, (is_cut, is_by_lines)))
    };
    plan.start(true, search, |(free, limits, networks, prices, shortcuts)| {
        let graphs = networks.into_iter().map(Network::into_list).collect::<Result<Vec<_>>>()?;
        profile_list(free.into_list()?, limits, graphs, prices, shortcuts)
    })
}

#[extendr]
fn rs_stability_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let (rules, replicates, effort) = (plan.rules(), plan.counts("replicates")[0], plan.effort());
    let search = move |data: &Data, watch: &Watch| {
        let learn = |model: &Model, rows: &[usize], effort: Effort| {
            Passes::new(data, model, rows, &rules, watch).best(effort, watch)
        };
        count_arcs(data, &rules, replicates, effort, watch, learn)
    };
    plan.start(true, search, stability_list)
}

// The numbers that a search would take as their normal scores.
#[extendr]
fn rs_scales_job(plan: List) -> Robj {
    let convert = |transformed| Ok(list!(transformed = indices(transformed)?));
    Plan::new(plan).start(true, |data, _| Ok(data.transformed()), convert)
}

// For each of the `ordered` factors, 1 if it is best taken as its scores. Those are the last of the
// `p` nodes.
#[extendr]
fn rs_ordered_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let ordered = Vec::from_iter(plan.counts("ordered").into_iter().map(|node| node - 1));
    answer(|| {
        let columns = plan.columns()?;
        let search = move |watch: &Watch| suit_scores(&columns, &ordered, watch);
        let convert =
            |suits: Vec<bool>| Ok(list!(suits = doubles(suits.into_iter().map(f64::from))?));
        Handle::new_search(Threads(plan.counts("threads")[0]), search, convert)
    })
}

// For each arc of an acyclic graph, 1 if every equivalent graph that keeps the `fixed` ones has it.
#[extendr]
fn rs_directed_arcs(p: usize, from: &[i32], to: &[i32], fixed: &[i32]) -> Robj {
    let ends = counts(from).into_iter().zip(counts(to));
    let arcs = Vec::from_iter(ends.map(|(from, to)| (from - 1, to - 1)));
    let fixed = BTreeSet::from_iter(counts(fixed).into_iter().map(|place| arcs[place - 1]));
    let mut parents = vec![Vec::new(); p];
    arcs.iter().for_each(|&(from, to)| parents[to].push(from));
    let class = Class::new(&parents, |arc| fixed.contains(&arc));
    answer(|| doubles(arcs.iter().map(|&arc| f64::from(class.is_directed(arc)))))
}

// The cost of a sparse problem's first descent. `width` counts the levels of factors that are
// counted.
#[extendr]
fn rs_descent_cost(is_counted: bool, p: usize, rows: usize, width: usize) -> f64 {
    if is_counted {
        cost::counted_descent(p, rows, width)
    } else {
        cost::gaussian_descent(p, width)
    }
}

#[extendr]
fn rs_row_cost(width: usize, missing: f64) -> f64 {
    cost::covariance_row(width, missing)
}

// `shares` has the estimate and the two ends for each limit. Each of `splits` has every row's fold.
#[extendr]
fn rs_missed_job(plan: List) -> Robj {
    let plan = Plan::new(plan);
    let (splits, rows) = (plan.counts("splits"), plan.counts("rows")[0]);
    let (limits, effort) = ((plan.counts("refuted")[0], plan.counts("limit")[0]), plan.effort());
    let search = move |data: &Data, watch: &Watch| {
        let folds_of = |split: &[usize]| {
            let held = |fold: usize| Vec::from_iter(split.iter().map(|&own| own == fold));
            Vec::from_iter((0..=split.iter().copied().max().unwrap_or(0)).map(held))
        };
        missed_shares(
            data,
            &Vec::from_iter(splits.chunks(rows).flat_map(folds_of)),
            limits,
            effort,
            watch,
        )
    };
    plan.start(true, search, |(missed, strength)| {
        let shares = missed.iter().flat_map(|own| [own.estimate, own.ends[0], own.ends[1]]);
        Ok(list!(shares = doubles(shares)?, strength = strength))
    })
}

extendr_module! {
    mod search;
    fn rs_network_job;
    fn rs_profile_job;
    fn rs_descent_cost;
    fn rs_row_cost;
    fn rs_stability_job;
    fn rs_scales_job;
    fn rs_ordered_job;
    fn rs_directed_arcs;
    fn rs_missed_job;
}
