//! The log densities of held-out rows, under families whose parameters are fitted to the others.

use super::criterion::{Fit, Penalty};
use super::scores::{FactorScore, LikelihoodScore};
use crate::data::{Columns, Factor, LEAST_RESIDUAL, Strata, Values};
use crate::error::Result;
use crate::linalg::dot;
use crate::moments::{Covariance, HeldRow, Regressors};
use crate::probability::logit::{LogitRows, PRIOR_SD};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use statrs::function::gamma::ln_gamma;
use std::sync::Arc;

/// A model of some held-out rows.
pub trait Predictor {
    /// The numbers of the rows that it predicts.
    fn rows(&self) -> Vec<usize>;

    /// The log density of `node` given `parents` in each row, up to a constant for each node.
    /// It is NaN in a row that lacks one of them.
    fn log_densities(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>>;
}

/// Predicts factors from the counts in the other rows.
pub struct FromCounts<'a> {
    /// All the rows.
    pub columns: &'a Columns,
    /// The score of those that are kept.
    pub score: &'a FactorScore,
    /// The rows that were fitted.
    pub kept: &'a [usize],
    /// The rows to predict.
    pub held: &'a [usize],
}

impl Predictor for FromCounts<'_> {
    fn rows(&self) -> Vec<usize> {
        self.held.to_vec()
    }

    fn log_densities(&self, node: usize, parents: &[usize], _: &Watch) -> Result<Vec<f64>> {
        let Self { columns, score, kept, held } = self;
        let child = columns.nodes[node].as_factor().expect("only factors are counted");
        let given = parents.iter().map(|&j| &columns.nodes[j]).chain(&columns.covariates);
        let strata = Strata::new(columns.rows, given.filter_map(Values::as_factor));
        let cells = strata.clone().split_by(child);
        let count = |labels: &[u32], count: usize| {
            let mut counts = vec![0.0; count];
            kept.iter().for_each(|&row| counts[labels[row] as usize] += 1.0);
            Vec::from_iter(held.iter().map(|&row| counts[labels[row] as usize]))
        };
        let in_level = count(&child.codes, child.levels);
        let (in_stratum, in_cell) =
            (count(&strata.labels, strata.count), count(&cells.labels, cells.count));
        let priors = score.posterior(node, parents);
        let of_row = |i: usize| {
            // The margin is smoothed too, since a rare level may be in the held rows alone.
            let margin = (in_level[i] + (child.levels as f64).recip()) / (kept.len() + 1) as f64;
            let under = |&(a, chance): &(f64, f64)| {
                chance * (in_cell[i] + a * margin) / (in_stratum[i] + a)
            };
            priors.iter().map(under).sum::<f64>().ln()
        };
        Ok((0..held.len()).map(of_row).collect())
    }
}

/// Predicts a number by its regression, and a factor by its table or its logit.
pub struct FromFamilies<'a> {
    columns: &'a Columns,
    covariance: &'a Covariance,
    kept: &'a [usize],
    rows: Vec<HeldRow>,
}

impl<'a> FromFamilies<'a> {
    /// For those of the `held` rows whose covariates' effects are known from the others.
    pub fn new(
        columns: &'a Columns,
        covariance: &'a Covariance,
        kept: &'a [usize],
        held: &[usize],
    ) -> Self {
        Self { columns, covariance, kept, rows: covariance.held_rows(held) }
    }

    /// Student's predictive density of a number, in each of the `held` rows.
    fn of_number(&self, node: usize, parents: &[usize], held: &[&HeldRow]) -> Vec<f64> {
        let Some(&own) = self.covariance.columns(node).first() else {
            return vec![0.0; held.len()];
        };
        let given = Vec::from_iter(parents.iter().flat_map(|&j| self.covariance.columns(j)));
        let among = Regressors::new(&self.covariance.moments.r, &given);
        let (parts, left) = (among.parts(own), among.unexplained(own).max(0.0) + LEAST_RESIDUAL);
        let df = (self.covariance.moments.n - 1.0 - among.factor.rank() as f64).max(1.0);
        let constant = ln_gamma(0.5 * (df + 1.0)) - ln_gamma(0.5 * df);
        let of_row = |row: &&HeldRow| {
            let place = among.whitened(&row.residuals);
            let error = row.residuals[own] - dot(&parts, &place);
            let spread = left * (1.0 + row.leverage + dot(&place, &place));
            constant - 0.5 * spread.ln() - 0.5 * (df + 1.0) * (error * error / spread).ln_1p()
        };
        held.iter().map(of_row).collect()
    }

    /// The log probability of a factor's level in each of the `held` rows, from the `kept` ones.
    fn of_factor(
        &self,
        node: usize,
        parents: &[usize],
        [kept, held]: [&[usize]; 2],
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let (coding, all) = (&self.covariance.coding, [kept, held].concat());
        let child = &coding.blocks[node];
        if child.span.is_empty() || kept.is_empty() {
            return Ok(vec![if child.span.is_empty() { 0.0 } else { f64::NAN }; held.len()]);
        }
        let (classes, count) = (child.classes(&all), child.span.len() + 1);
        let given = parents.iter().map(|&j| &self.columns.nodes[j]).chain(&self.columns.covariates);
        let level = |factor: Factor| Values::Levels(Arc::new(factor));
        let factors = given.map(|values| Some(level(values.as_factor()?.in_rows(&all))));
        if let Some(covariates) = factors.collect() {
            let nodes = vec![level(Factor { codes: classes, levels: count })];
            let columns = &Columns { rows: all.len(), nodes, covariates, ..Columns::default() };
            let places = columns.all_rows();
            let (kept, held) = places.split_at(kept.len());
            let score =
                &FactorScore::new(columns, kept, Fit::Dirichlet, Penalty::BIC, Threads::ONE)?;
            return FromCounts { columns, score, kept, held }.log_densities(0, &[], watch);
        }
        let mut terms = coding.covariate_terms(&all);
        parents.iter().for_each(|&j| terms.extend(coding.blocks[j].terms(&all)));
        let [kept, held] = [0..kept.len(), kept.len()..all.len()].map(|part| LogitRows {
            terms: terms.iter().map(|term| &term[part.clone()]).collect(),
            classes: &classes[part],
            count,
        });
        let (fit, _) = kept.fit(PRIOR_SD, kept.without_slopes(), 1e-3, watch)?;
        Ok(held.log_probabilities(&fit.coefficients))
    }
}

impl Predictor for FromFamilies<'_> {
    fn rows(&self) -> Vec<usize> {
        self.rows.iter().map(|row| row.index).collect()
    }

    fn log_densities(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let nodes = &self.columns.nodes;
        let has_family = |row: usize| parents.iter().chain([&node]).all(|&j| nodes[j].has(row));
        let held = Vec::from_iter(self.rows.iter().filter(|row| has_family(row.index)));
        let mut densities = match nodes[node] {
            Values::Numbers(..) => self.of_number(node, parents, &held),
            Values::Levels(_) => {
                let kept = Vec::from_iter(self.kept.iter().copied().filter(|&row| has_family(row)));
                let held = Vec::from_iter(held.iter().map(|row| row.index));
                self.of_factor(node, parents, [&kept, &held], watch)?
            }
        }
        .into_iter();
        let of_row = |row: &HeldRow| has_family(row.index).then(|| densities.next()).flatten();
        Ok(self.rows.iter().map(of_row).map(|density| density.unwrap_or(f64::NAN)).collect())
    }
}

/// No row counts as less likely than this far below the mean log density of its family's own rows.
/// A fitted shape has no allowance for its own error, which Student's density has.
const DEEPEST: f64 = 8.0;

/// Predicts by their shapes the families that a second pass has given any.
pub struct FromShapes<'a> {
    /// Predicts the others.
    pub plain: Box<dyn Predictor + 'a>,
    /// All the rows.
    pub columns: &'a Columns,
    /// The score of the second pass, if there was one.
    pub score: Option<&'a LikelihoodScore>,
}

impl Predictor for FromShapes<'_> {
    fn rows(&self) -> Vec<usize> {
        self.plain.rows()
    }

    fn log_densities(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let shaped = self.score.map(|score| score.shape(node, parents, watch)).transpose()?;
        let Some((shape, usual)) = shaped.flatten() else {
            return self.plain.log_densities(node, parents, watch);
        };
        let Columns { nodes, basis, .. } = self.columns;
        let of_row = |row: usize| {
            let value = |j: usize| match &nodes[j] {
                Values::Numbers(x, _) => x[row],
                Values::Levels(factor) => f64::from(factor.codes[row]),
            };
            let input = |k: usize| {
                basis.0.get(k).map_or_else(|| value(parents[k - basis.rank()]), |x| x[row])
            };
            match parents.iter().chain([&node]).all(|&j| nodes[j].has(row)) {
                true => shape.log_density(value(node), &input).max(usual - DEEPEST),
                false => f64::NAN,
            }
        };
        Ok(self.rows().into_iter().map(of_row).collect())
    }
}
