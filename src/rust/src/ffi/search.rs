//! The best network, and the profile of the limits.

use super::convert::{answer, doubles, indices, to_seed};
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::Columns;
use crate::error::Result;
use crate::search::{
    Criterion, Data, Effort, Graph, Kind, Model, NodeFit, Profile, ProfilePlan, Rules, best_network,
};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

/// What R's `search_plan()` and `core_table()` list.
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
            Some("dirichlet") => Criterion::Dirichlet,
            _ => Criterion::ExtendedBic,
        }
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
            seed: to_seed(&self.numbers("seed")),
            threads: Threads(self.counts("threads")[0]),
            share: 1.0,
        }
    }

    fn profile(&self) -> ProfilePlan {
        let (limits, folds) = (self.counts("limits"), self.counts("folds"));
        ProfilePlan { rules: self.rules(), limits, folds, effort: self.effort() }
    }

    /// The table. A sample's rows are read only if they are needed.
    fn data(&self, needs_rows: bool) -> Result<Data> {
        let kind = match self.field("kind").as_str() {
            Some("numbers") => Kind::Numbers(
                Handle::try_from(self.field("sample")).expect("R passes one").sample(),
            ),
            Some("factors") => Kind::Factors,
            _ => Kind::Blocks,
        };
        let (values, rows) = (self.field("columns"), self.counts("rows")[0]);
        let columns = match &kind {
            Kind::Numbers(_) if !needs_rows => Columns::default(),
            Kind::Numbers(sample) => Columns::from_sample(sample, &RTable::new(&values, rows))?,
            _ => {
                let (levels, p) = (self.counts("levels"), self.counts("p")[0]);
                let basis = covariates_of(&self.numbers("basis"), rows);
                Columns::new(&RTable::new(&values, rows), &levels, p, basis)?
            }
        };
        Ok(Data { columns, kind, criterion: self.criterion(), transformed: Vec::new() })
    }

    /// Starts `search` on the table, once its scales are chosen.
    fn start<Found: Send + 'static>(
        &self,
        needs_rows: bool,
        search: impl FnOnce(&Data, &Watch) -> Result<Found> + Send + 'static,
        convert: impl FnOnce(Found) -> Result<List> + 'static,
    ) -> Robj {
        let transforms = self.field("transform").as_str() == Some("auto");
        answer(|| {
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
    transformed: Vec<usize>,
    unscored: Vec<usize>,
}

impl Network {
    fn new(graph: Graph, data: &Data, model: &Model) -> Result<Self> {
        let fits = model.regressions().map_or(Ok(Vec::new()), |moments| moments.fit(&graph))?;
        Ok(Self { graph, fits, transformed: data.transformed.clone(), unscored: model.unscored() })
    }

    fn into_list(self) -> Result<List> {
        let Self { graph, fits, transformed, unscored } = self;
        let families = graph.parents.iter().enumerate();
        Ok(list!(
            from = indices(graph.parents.iter().flatten().copied())?,
            to = indices(families.flat_map(|(node, parents)| parents.iter().map(move |_| node)))?,
            weight = doubles(fits.iter().flat_map(|fit| fit.weights.clone()))?,
            intercept = doubles(fits.iter().map(|fit| fit.intercept))?,
            sd = doubles(fits.iter().map(|fit| fit.noise))?,
            score = graph.score(),
            complete = graph.complete,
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
        Network::new(best_network(model.score(), &rules, &[], effort, watch)?, data, &model)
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
        let Profile { path, prices } = profile.run(data, &model, watch)?;
        let (limits, graphs): (Vec<usize>, Vec<Graph>) = path.limited.into_iter().unzip();
        let describe = |graph: Graph| Network::new(graph, data, &model);
        let networks = graphs.into_iter().map(describe).collect::<Result<Vec<_>>>()?;
        Ok((describe(path.free)?, limits, networks, prices))
    };
    plan.start(true, search, |(free, limits, networks, prices)| {
        let graphs = networks.into_iter().map(Network::into_list).collect::<Result<Vec<_>>>()?;
        let losses = || prices.iter().flat_map(|prices| &prices.losses);
        Ok(list!(
            free = free.into_list()?,
            limits = doubles(limits.into_iter().map(|limit| limit as f64))?,
            graphs = List::from_values(graphs),
            loss = doubles(losses().map(|loss| loss.mean))?,
            se = doubles(losses().map(|loss| loss.error))?,
            gain = doubles(prices.iter().flat_map(|prices| [prices.gain.mean, prices.gain.error]))?
        ))
    })
}

extendr_module! {
    mod search;
    fn rs_network_job;
    fn rs_profile_job;
}
