//! The log densities of held-out rows, under families whose parameters are fitted to the others.

use super::scores::FactorScore;
use crate::data::{Columns, LEAST_RESIDUAL, Strata, Values};
use crate::linalg::{SkippingFactor, dot};
use crate::moments::{Covariance, Regressors};
use statrs::function::gamma::ln_gamma;

/// A model of some held-out rows.
pub trait Predictor {
    /// The log density of `node` given `parents` in each row, up to a constant for each node.
    /// It is NaN in a row that lacks one of them.
    fn log_densities(&self, node: usize, parents: &[usize]) -> Vec<f64>;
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
    fn log_densities(&self, node: usize, parents: &[usize]) -> Vec<f64> {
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
        (0..held.len()).map(of_row).collect()
    }
}

/// Predicts any node from the covariance matrix of the other rows.
pub struct FromCovariance<'a> {
    covariance: &'a Covariance,
    rows: Vec<HeldRow>,
}

struct HeldRow {
    index: usize,
    /// Its residuals on the covariates, in the units of the correlation matrix.
    residuals: Vec<f64>,
    /// What fitting the means and the covariates adds to their variance, as a share of it.
    leverage: f64,
}

impl<'a> FromCovariance<'a> {
    /// For those of the `held` rows whose covariates' effects are known from the others.
    pub fn new(covariance: &'a Covariance, held: &[usize]) -> Self {
        let Covariance { coding, adjustment, .. } = covariance;
        let multipliers = Vec::from_iter((0..coding.width()).map(|j| covariance.multiplier(j)));
        let read = |&index: &usize| {
            let mut row = vec![0.0; coding.given + coding.width()];
            coding.fill(index, &mut row);
            let leverage = match coding.given {
                0 => (coding.rows as f64).recip(),
                given => adjustment.leverage(&row[..given])?,
            };
            adjustment.remove_from(&mut row);
            let residuals =
                row[coding.given..].iter().zip(&multipliers).map(|(e, m)| e * m).collect();
            Some(HeldRow { index, residuals, leverage })
        };
        Self { covariance, rows: held.iter().filter_map(read).collect() }
    }

    /// The log probability of a factor's class in `row`, by linear discriminant analysis.
    /// `errors` are the residuals of its indicators `own`, and `left` is their covariance given the
    /// parents. In a new row that is `inflation` times as large.
    fn discriminant(
        &self,
        node: usize,
        own: &[usize],
        left: &SkippingFactor,
    ) -> impl Fn(usize, &[f64], f64) -> f64 + use<'a> {
        let (block, rows) =
            (&self.covariance.coding.blocks[node], self.covariance.coding.rows as f64);
        let place = |class: usize| {
            let indicator = |&j: &usize| {
                let i = j - block.span.start;
                f64::from(i + 1 == class) * block.multipliers[i] * self.covariance.multiplier(j)
            };
            left.forward(own.iter().map(indicator).collect())
        };
        let shares = block.shares();
        let places = Vec::from_iter((0..shares.len()).map(place));
        move |row, errors, inflation| {
            let actual = block.class(row).unwrap_or(0);
            let log_odds = |class: usize| {
                let error = |i: usize| errors[i] + places[class][i] - places[actual][i];
                let distance = rows * (0..errors.len()).map(|i| error(i).powi(2)).sum::<f64>();
                // Given nothing, a class lies at a squared distance of 1 / share - 1.
                shares[class].ln() + 0.5 * (shares[class].recip() - 1.0 - distance) / inflation
            };
            let own = log_odds(actual);
            let chance =
                (0..shares.len()).map(|class| (log_odds(class) - own).exp()).sum::<f64>().recip();
            // One row's worth of the margin bounds the loss where the parents are wrongly certain.
            ((rows * chance + shares[actual]) / (rows + 1.0)).ln()
        }
    }
}

impl Predictor for FromCovariance<'_> {
    fn log_densities(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let Covariance { coding, moments, .. } = self.covariance;
        let own = self.covariance.columns(node);
        let given = Vec::from_iter(parents.iter().flat_map(|&j| self.covariance.columns(j)));
        let among = Regressors::new(&moments.r, &given);
        let parts = Vec::from_iter(own.iter().map(|&j| among.parts(j)));
        let left = |a: usize, b: usize| {
            moments.r.0[own[a]][own[b]] - dot(&parts[a], &parts[b])
                + LEAST_RESIDUAL * f64::from(a == b)
        };
        let left = SkippingFactor::new(own.len(), left, 0.0);
        let df = (moments.n - 1.0 - among.factor.rank() as f64).max(1.0);
        let student = ln_gamma(0.5 * (df + 1.0))
            - ln_gamma(0.5 * df)
            - 0.5 * left.log_determinant(0..own.len());
        let discriminant =
            coding.blocks[node].values.as_factor().map(|_| self.discriminant(node, &own, &left));

        let of_row = |row: &HeldRow| {
            if !parents.iter().chain([&node]).all(|&j| coding.blocks[j].values.has(row.index)) {
                return f64::NAN;
            }
            let place = among.whitened(&row.residuals);
            let error = |(&j, part): (&usize, &Vec<f64>)| row.residuals[j] - dot(part, &place);
            let errors = left.forward(own.iter().zip(&parts).map(error).collect());
            let spread = 1.0 + row.leverage + dot(&place, &place);
            match &discriminant {
                _ if own.is_empty() => 0.0,
                Some(chance) => chance(row.index, &errors, spread * coding.rows as f64 / df),
                None => {
                    student
                        - 0.5 * spread.ln()
                        - 0.5 * (df + 1.0) * (errors[0].powi(2) / spread).ln_1p()
                }
            }
        };
        self.rows.iter().map(of_row).collect()
    }
}
