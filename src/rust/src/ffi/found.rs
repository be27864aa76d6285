//! What the searches find, as R reads it.

use super::convert::{doubles, indices};
use super::fitting::moments_vector;
use crate::error::Result;
use crate::moments::Moments;
use crate::search::{Data, Graph, Model, Passes, Prices, Rules, Score, arcs_of};
use extendr_api::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A graph with all that R records of it.
pub struct Network {
    graph: Graph,
    /// The EM algorithm's result, where the fitter would only find it again.
    moments: Option<Arc<Moments>>,
    /// How far the score would fall without each arc.
    gains: Vec<f64>,
    /// Whether the lists keep each arc from being reversed.
    fixed: Vec<bool>,
    transformed: Vec<usize>,
    unscored: Vec<usize>,
    is_settled: bool,
    /// Whether the search saw signs of curves or products.
    is_bent: bool,
}

impl Network {
    /// The `graph` of `data` under its `model`. It was found with `score`.
    pub fn new(
        graph: Graph,
        data: &Data,
        model: &Model,
        score: &dyn Score,
        rules: &Rules,
    ) -> Result<Self> {
        data.check_families(model, &graph)?;
        Ok(Self {
            moments: data.moments_to_keep(model),
            gains: graph.gains(score),
            fixed: arcs_of(&graph.parents).map(|arc| rules.fixes(arc)).collect(),
            transformed: data.transformed(),
            unscored: model.unscored(),
            is_settled: model.is_settled(),
            is_bent: false,
            graph,
        })
    }

    /// The same for one that some `passes` have found.
    pub fn of_passes(
        graph: Graph,
        data: &Data,
        model: &Model,
        passes: &Passes,
        rules: &Rules,
    ) -> Result<Self> {
        let is_bent = passes.second().is_some_and(|score| score.is_bent());
        Ok(Self {
            is_bent,
            ..Self::new(passes.reported(graph), data, model, passes.score(), rules)?
        })
    }

    pub fn into_list(self) -> Result<List> {
        let Self { graph, moments, gains, fixed, transformed, unscored, is_settled, is_bent } =
            self;
        Ok(list!(
            from = indices(arcs_of(&graph.parents).map(|(from, _)| from))?,
            to = indices(arcs_of(&graph.parents).map(|(_, to)| to))?,
            gain = doubles(gains)?,
            fixed = doubles(fixed.into_iter().map(f64::from))?,
            moments = moments_vector(moments.as_deref())?,
            score = graph.score(),
            complete = graph.complete,
            is_settled = is_settled,
            is_bent = is_bent,
            is_cut = graph.work.is_cut,
            transformed = indices(transformed)?,
            unscored = indices(unscored)?
        ))
    }
}

/// The `free` network, and those under the `limits`. `loss`, `se` and `gain` are empty if the limits
/// could not be priced.
pub fn profile_list(
    free: List,
    limits: Vec<usize>,
    graphs: Vec<List>,
    prices: Option<Prices>,
    (is_cut, is_by_lines): (bool, bool),
) -> Result<List> {
    let losses = || prices.iter().flat_map(|prices| &prices.losses);
    Ok(list!(
        is_cut = is_cut,
        is_by_lines = is_by_lines,
        free = free,
        limits = doubles(limits.into_iter().map(|limit| limit as f64))?,
        graphs = List::from_values(graphs),
        loss = doubles(losses().map(|loss| loss.mean))?,
        se = doubles(losses().map(|loss| loss.error))?,
        gain = doubles(prices.iter().flat_map(|prices| [prices.gain.mean, prices.gain.error]))?
    ))
}

/// Both directions of each edge that was ever found, with their counts, and the number of halves
/// whose EM algorithm did not settle.
pub fn stability_list((counts, unsettled): (BTreeMap<(usize, usize), f64>, usize)) -> Result<List> {
    Ok(list!(
        unsettled = unsettled as f64,
        from = indices(counts.keys().map(|&(from, _)| from))?,
        to = indices(counts.keys().map(|&(_, to)| to))?,
        count = doubles(counts.into_values())?
    ))
}
