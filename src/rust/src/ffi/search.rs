//! The best network, the profile of the limits, and the stability of arcs.

use super::convert::{answer, counts, doubles, indices, to_seed};
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::{Columns, Units};
use crate::error::{Error, Result};
use crate::moments::NodeFit;
use crate::search::{
    Class, Data, Effort, Graph, Kind, LastPass, Model, Profile, ProfilePlan, Rules, arcs_of,
    count_arcs, criterion_named, suit_scores,
};
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::collections::BTreeSet;

/// What R's `search_plan()` and `core_plan()` list.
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

    fn text(&self, name: &str) -> String {
        self.field(name).as_str().expect("R passes a string").to_owned()
    }

    /// From a matrix with the columns from and to.
    fn arcs(&self, name: &str) -> Vec<(usize, usize)> {
        let ends = self.counts(name);
        ends.iter().zip(&ends[ends.len() / 2..]).map(|(from, to)| (from - 1, to - 1)).collect()
    }

    fn rules(&self) -> Rules {
        let p = self.counts("p")[0];
        Rules::new(p, self.counts("limit")[0], &self.arcs("whitelist"), &self.arcs("blacklist"))
    }

    fn effort(&self) -> Effort {
        Effort {
            restarts: self.counts("restarts")[0],
            exhaustive_work: self.numbers("exhaustive_work")[0],
            allowance: self.numbers("allowance")[0],
            seed: to_seed(&self.numbers("seed")),
            threads: Threads(self.counts("threads")[0]),
            share: 1.0,
        }
    }

    fn profile(&self) -> ProfilePlan {
        let (limits, folds) = (self.counts("limits"), self.counts("folds"));
        ProfilePlan { rules: self.rules(), limits, folds, effort: self.effort() }
    }

    fn columns(&self) -> Result<Columns> {
        let (values, rows) = (self.field("columns"), self.counts("rows")[0]);
        let basis = covariates_of(&self.numbers("basis"), rows);
        Columns::new(
            &RTable::new(&values, rows),
            &self.counts("levels"),
            self.counts("p")[0],
            basis,
        )
    }

    /// The table. A sample's rows are read only if they are needed.
    fn data(&self, needs_rows: bool) -> Result<Data> {
        let (fit, penalty) = criterion_named(&self.text("score")).ok_or(Error::UnknownSetting)?;
        let kind = match &*self.text("kind") {
            "numbers" => Kind::Numbers(
                Handle::try_from(self.field("sample")).expect("R passes one").sample(),
            ),
            "factors" => Kind::Factors,
            "blocks" => Kind::Blocks,
            _ => return Err(Error::UnknownSetting),
        };
        let (values, rows) = (self.field("columns"), self.counts("rows")[0]);
        let columns = match &kind {
            Kind::Numbers(_) if !needs_rows => Columns::default(),
            Kind::Numbers(sample) => Columns::from_sample(sample, &RTable::new(&values, rows))?,
            _ => self.columns()?,
        };
        let is_number = self.counts("is_number").into_iter().map(|is| is == 1).collect();
        let has_second_pass = self.counts("passes")[0] == 2;
        Ok(Data {
            columns,
            has_second_pass,
            is_number,
            kind,
            fit,
            penalty,
            transformed: Vec::new(),
        })
    }

    /// Starts `search` on the table, once its scales are chosen.
    fn start<Found: Send + 'static>(
        &self,
        needs_rows: bool,
        search: impl FnOnce(&Data, &Watch) -> Result<Found> + Send + 'static,
        convert: impl FnOnce(Found) -> Result<List> + 'static,
    ) -> Robj {
        answer(|| {
            let transforms = match &*self.text("transform") {
                "auto" => true,
                "none" => false,
                _ => return Err(Error::UnknownSetting),
            };
            let mut data = self.data(needs_rows)?;
            let search = move |watch: &Watch| {
                if transforms {
                    data.choose_scales(watch)?;
                }
                search(&data, watch)
            };
            Handle::new_search(self.effort().threads, search, convert)
        })
    }
}

/// A graph with all that R records of it.
struct Network {
    graph: Graph,
    /// Empty unless every node is a number.
    fits: Vec<NodeFit>,
    /// Those of the columns that the fits are from.
    units: Vec<Units>,
    /// How far the score would fall without each arc.
    gains: Vec<f64>,
    /// Whether the lists keep each arc from being reversed.
    fixed: Vec<bool>,
    transformed: Vec<usize>,
    unscored: Vec<usize>,
    is_settled: bool,
}

impl Network {
    fn new(
        graph: Graph,
        data: &Data,
        model: &Model,
        pass: &LastPass,
        rules: &Rules,
    ) -> Result<Self> {
        let graph = pass.reported(graph);
        Ok(Self {
            fits: data.regressions(model.moments(), &graph)?,
            gains: graph.gains(pass.score()),
            units: model.moments().map_or(Vec::new(), |moments| moments.units.clone()),
            fixed: arcs_of(&graph.parents).map(|arc| rules.fixes(arc)).collect(),
            transformed: data.transformed.clone(),
            unscored: model.unscored(),
            is_settled: model.is_settled(),
            graph,
        })
    }

    fn into_list(self) -> Result<List> {
        let Self { graph, fits, units, gains, fixed, transformed, unscored, is_settled } = self;
        Ok(list!(
            from = indices(arcs_of(&graph.parents).map(|(from, _)| from))?,
            to = indices(arcs_of(&graph.parents).map(|(_, to)| to))?,
            gain = doubles(gains)?,
            fixed = doubles(fixed.into_iter().map(f64::from))?,
            weight = doubles(fits.iter().flat_map(|fit| fit.weights.clone()))?,
            intercept = doubles(fits.iter().map(|fit| fit.intercept))?,
            sd = doubles(fits.iter().map(|fit| fit.noise))?,
            inverse = doubles(fits.iter().flat_map(|fit| fit.inverse.clone()))?,
            mean = doubles(units.iter().map(|units| units.mean))?,
            scale = doubles(units.iter().map(|units| units.scale))?,
            score = graph.score(),
            complete = graph.complete,
            is_settled = is_settled,
            is_cut = graph.work.is_cut,
            transformed = indices(transformed)?,
            unscored = indices(unscored)?
        ))
    }
}

#[extendr]
fn rs_network_job(plan: List) -> Robj {
    let plan = Plan(plan);
    let (rules, effort) = (plan.rules(), plan.effort());
    let search = move |data: &Data, watch: &Watch| {
        let model = data.whole(watch)?;
        let pass = LastPass::new(data, &model, &data.columns.all_rows(), &rules, effort, watch)?;
        Network::new(pass.best(watch)?, data, &model, &pass, &rules)
    };
    plan.start(false, search, Network::into_list)
}

// `loss`, `se` and `gain` are empty if the limits could not be priced.
#[extendr]
fn rs_profile_job(plan: List) -> Robj {
    let plan = Plan(plan);
    let profile = plan.profile();
    let search = move |data: &Data, watch: &Watch| {
        let model = data.whole(watch)?;
        let (rows, effort) = (data.columns.all_rows(), profile.effort_for_whole());
        let pass = LastPass::new(data, &model, &rows, &profile.rules, effort, watch)?;
        let Profile { path, prices, is_fold_cut } = profile.run(data, &pass, watch)?;
        let is_cut = is_fold_cut || path.work.is_cut;
        let (limits, graphs): (Vec<usize>, Vec<Graph>) = path.limited.into_iter().unzip();
        let describe = |graph: Graph| Network::new(graph, data, &model, &pass, &profile.rules);
        let networks = graphs.into_iter().map(describe).collect::<Result<Vec<_>>>()?;
        Ok((describe(path.free)?, limits, networks, prices, is_cut))
    };
    plan.start(true, search, |(free, limits, networks, prices, is_cut)| {
        let graphs = networks.into_iter().map(Network::into_list).collect::<Result<Vec<_>>>()?;
        let losses = || prices.iter().flat_map(|prices| &prices.losses);
        Ok(list!(
            is_cut = is_cut,
            free = free.into_list()?,
            limits = doubles(limits.into_iter().map(|limit| limit as f64))?,
            graphs = List::from_values(graphs),
            loss = doubles(losses().map(|loss| loss.mean))?,
            se = doubles(losses().map(|loss| loss.error))?,
            gain = doubles(prices.iter().flat_map(|prices| [prices.gain.mean, prices.gain.error]))?
        ))
    })
}

// Both directions of each edge that was ever found, with their counts, and the number of halves
// whose EM algorithm did not settle.
#[extendr]
fn rs_stability_job(plan: List) -> Robj {
    let plan = Plan(plan);
    let (rules, replicates, effort) = (plan.rules(), plan.counts("replicates")[0], plan.effort());
    let search = move |data: &Data, watch: &Watch| {
        let learn = |model: &Model, rows: &[usize], effort: Effort| {
            LastPass::new(data, model, rows, &rules, effort, watch)?.best(watch)
        };
        count_arcs(data, &rules, replicates, effort, watch, learn)
    };
    plan.start(true, search, |(counts, unsettled)| {
        Ok(list!(
            unsettled = unsettled as f64,
            from = indices(counts.keys().map(|&(from, _)| from))?,
            to = indices(counts.keys().map(|&(_, to)| to))?,
            count = doubles(counts.into_values())?
        ))
    })
}

// For each of the `ordered` factors, 1 if it is best taken as its scores. Those are the last of the
// `p` nodes.
#[extendr]
fn rs_ordered_job(plan: List) -> Robj {
    let plan = Plan(plan);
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

// The cost of a sparse problem's first descent. `width` counts the levels of factors that are counted.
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

extendr_module! {
    mod search;
    fn rs_network_job;
    fn rs_profile_job;
    fn rs_descent_cost;
    fn rs_row_cost;
    fn rs_stability_job;
    fn rs_ordered_job;
    fn rs_directed_arcs;
}
