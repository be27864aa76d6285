//! Fits linear families to a sample, or to rows that may have gaps.

use super::auxiliary::Auxiliaries;
use super::information::error_covariance;
use super::levels::with_whole_levels;
use crate::data::{Columns, Sample, Units};
use crate::error::{Error, Result};
use crate::moments::{Block, Covariance, Moments, NodeFit, Regressors};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// A number, and the nodes that it is regressed on.
pub struct Family {
    /// The number.
    pub child: usize,
    /// The columns of the covariates' model matrix, and then the parents.
    pub given: Vec<usize>,
}

impl Family {
    fn members(&self) -> Vec<usize> {
        [&self.given[..], &[self.child]].concat()
    }
}

/// A fitted family. Its terms are numbered as in a model matrix that has no constant, and in which
/// each factor has an indicator for every level, with the first level's last.
pub struct LinearFit {
    /// The terms that do not follow from those before them.
    pub used: Vec<usize>,
    /// Their means and standard deviations.
    pub units: Vec<Units>,
    /// The regression on them.
    pub fit: NodeFit,
    /// The fewest rows that two members of the family share.
    pub rows: f64,
    /// Empty unless a member has gaps. Otherwise it is the covariance matrix of the fitted value at
    /// the terms' means, and of the slopes of the standardised terms, in units of σ² / `rows`.
    pub errors: Vec<f64>,
    /// Whether it should have been fitted with whole levels, and could not be.
    pub is_rough: bool,
}

impl LinearFit {
    /// The regression of the column `child` on `terms`, each of which is a column with its number.
    /// It also gives the columns that it used.
    fn new(
        moments: &Moments,
        child: usize,
        terms: &[(usize, usize)],
    ) -> Result<(Self, Vec<usize>)> {
        let varying = terms.iter().filter(|(column, _)| moments.units[*column].scale > 0.0);
        let (columns, numbers): (Vec<usize>, Vec<usize>) = varying.copied().unzip();
        let factor = Regressors::new(&moments.r, &columns).factor;
        // One degree of freedom is left for the noise.
        let kept = (0..columns.len()).filter(|&i| factor.keeps(i)).take((moments.n - 2.0) as usize);
        let (columns, used): (Vec<usize>, _) = kept.map(|i| (columns[i], numbers[i])).unzip();
        let units = columns.iter().map(|&column| moments.units[column]).collect();
        let fit = moments.fit(child, &columns)?;
        Ok((
            Self { used, units, fit, rows: moments.n, errors: Vec::new(), is_rough: false },
            columns,
        ))
    }

    /// The fit of a `child` to its `parents`, where each node is one column of `moments`.
    pub fn of_numbers(moments: &Moments, child: usize, parents: &[usize]) -> Result<Self> {
        let terms = Vec::from_iter(parents.iter().copied().zip(0..));
        Self::new(moments, child, &terms).map(|(fit, _)| fit)
    }
}

/// Fits the `families` to complete numbers, of which there is a `sample` already.
pub fn fit_to_sample(sample: &Sample, families: &[Family]) -> Result<Vec<LinearFit>> {
    let moments = Moments::of_sample(sample)?;
    families.iter().map(|own| LinearFit::of_numbers(&moments, own.child, &own.given)).collect()
}

/// The coded columns of the `given` nodes, each with its number as a term.
fn terms_of(covariance: &Covariance, given: &[usize]) -> Vec<(usize, usize)> {
    let (mut terms, mut next) = (Vec::new(), 0);
    for block in given.iter().map(|&node| &covariance.coding.blocks[node]) {
        terms.extend(block.span.clone().zip(next..));
        next += block.values.as_factor().map_or(1, |factor| factor.levels);
    }
    terms
}

/// The fewest rows that any two of the `gappy` blocks share, among so many.
fn least_shared(gappy: &[&Block], rows: usize) -> usize {
    let pairs = (0..gappy.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
    let shared = |(a, b): (usize, usize)| {
        (0..rows).filter(|&row| gappy[a].values.has(row) && gappy[b].values.has(row)).count()
    };
    pairs.map(shared).min().unwrap_or(rows)
}

/// The `family` under `covariance`, and the auxiliary columns that its errors allow for.
fn fit_family(
    covariance: &Covariance,
    auxiliaries: &Auxiliaries,
    family: &Family,
) -> Result<(LinearFit, Vec<usize>)> {
    let (blocks, rows) = (&covariance.coding.blocks, covariance.coding.rows);
    let (child, terms) = (blocks[family.child].span.start, terms_of(covariance, &family.given));
    let (mut fit, used) = LinearFit::new(&covariance.moments, child, &terms)
        .map_err(|_| Error::OutOfRange(family.members()))?;
    let members = family.members().into_iter().map(|node| &blocks[node]);
    let gappy = Vec::from_iter(members.filter(|block| block.present < rows));
    if gappy.is_empty() {
        return Ok((fit, Vec::new()));
    }
    fit.rows = least_shared(&gappy, rows) as f64;
    let others = auxiliaries.of_family(&[&used[..], &[child]].concat());
    let errors = error_covariance(covariance, child, &used, &others);
    fit.errors = (errors * fit.rows.max(1.0)).as_slice().to_vec();
    Ok((fit, others))
}

/// The most columns that a family may have to be fitted with whole levels, and that an auxiliary
/// factor may add to it.
const WIDEST_FAMILY: usize = 60;
const WIDEST_AUXILIARY: usize = 5;

/// The `family` fitted with whole levels, if that can be done. It takes the nodes of `covariance` that
/// have the auxiliary columns `others`, and each node `is_outcome` or not.
fn refit_family(
    covariance: &Covariance,
    (family, others): (&Family, &[usize]),
    is_outcome: &[bool],
    watch: &Watch,
) -> Result<Option<LinearFit>> {
    let (blocks, mut nodes) = (&covariance.coding.blocks, family.members());
    if nodes.iter().map(|&node| blocks[node].span.len()).sum::<usize>() > WIDEST_FAMILY {
        return Ok(None);
    }
    let is_added = |&node: &usize| {
        let span = &blocks[node].span;
        span.len() <= WIDEST_AUXILIARY
            && !nodes.contains(&node)
            && others.iter().any(|j| span.contains(j))
    };
    nodes.extend(Vec::from_iter((0..blocks.len()).filter(is_added)));
    let columns = Columns {
        rows: covariance.coding.rows,
        nodes: nodes.iter().map(|&node| blocks[node].values.clone()).collect(),
        keeps_levels: true,
        ..Columns::default()
    };
    let normal = Covariance::new(&columns, &columns.all_rows(), Threads::ONE, watch)?;
    let are_outcomes = Vec::from_iter(nodes.iter().map(|&node| is_outcome[node]));
    let Some(moments) = with_whole_levels(&normal, &are_outcomes, watch)? else { return Ok(None) };
    let own = Covariance { moments: Arc::new(moments), ..normal };
    let family = Family { child: family.given.len(), given: (0..family.given.len()).collect() };
    Ok(fit_family(&own, &Auxiliaries::new(&own), &family).ok().map(|(fit, _)| fit))
}

/// Fits the `families` to the nodes of `columns`. Also gives whether the EM algorithm settled. It
/// does not run if its result is `known`.
pub fn fit_to_rows(
    mut columns: Columns,
    known: Option<Moments>,
    families: &[Family],
    watch: &Watch,
) -> Result<(Vec<LinearFit>, bool)> {
    columns.keeps_levels = true;
    let covariance = match known.map(Arc::new) {
        Some(moments) => Covariance {
            moments,
            ..Covariance::with_means_in_gaps(&columns, &columns.all_rows(), watch)?
        },
        None => Covariance::new(&columns, &columns.all_rows(), watch.threads, watch)?,
    };
    let (auxiliaries, blocks) = (Auxiliaries::new(&covariance), &covariance.coding.blocks);
    let mut is_outcome = vec![false; blocks.len()];
    families.iter().for_each(|family| is_outcome[family.child] = true);
    let has_selective_gaps = |block: &Block| {
        block.values.as_factor().is_some()
            && block.present < columns.rows
            && !auxiliaries.of_gaps(block).is_empty()
    };
    let is_selective = Vec::from_iter(blocks.iter().map(has_selective_gaps));
    let fit = |family: &Family| {
        watch.check()?;
        let (fit, others) = fit_family(&covariance, &auxiliaries, family)?;
        if !family.given.iter().any(|&node| is_selective[node]) {
            return Ok(fit);
        }
        let refit = refit_family(&covariance, (family, &others), &is_outcome, watch)?;
        Ok(refit.unwrap_or(LinearFit { is_rough: true, ..fit }))
    };
    let fits = watch.threads.map(families.len(), |i| fit(&families[i]));
    Ok((fits.into_iter().collect::<Result<_>>()?, covariance.is_settled))
}
