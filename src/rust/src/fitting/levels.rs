//! The EM algorithm for a few columns, in which a missing factor takes one of its levels.
//!
//! The normal EM algorithm fills a factor's indicators with a straight line in the other columns.
//! That is right on average if its gaps are by chance. If they follow its child it is not, since a
//! level's probability is a logistic curve in that child, and the line is then extrapolated.
//!
//! Here the *outcomes*, which are the numbers that have linear families, are normal given the other
//! columns A. With v_l the indicators of level l, Bayes's rule gives that level a probability in
//! proportion to
//!
//! P(l | A) × N(v_l | A, outcomes) / N(v_l | A),
//!
//! where N is the normal density under the current moments, and P(l | A) is its mean. Missing
//! numbers are then normal given the levels. Two factors that are missing together keep the
//! correlation that N gives them.

use crate::data::Units;
use crate::error::Result;
use crate::linalg::Correlations;
use crate::moments::{Covariance, Moments};
use crate::work::background::Watch;
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// The steps end once no standardised moment moves by this much, or after so many.
const SETTLED: f64 = 1e-4;
const MOST_STEPS: usize = 500;

/// Keeps columns that follow from others from making a matrix singular.
const RIDGE: f64 = 1e-8;

/// A straight line can give a level a negative probability, so it has at least this part of its share.
const LEAST_SHARE: f64 = 0.02;

fn inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let ridge = DMatrix::identity(matrix.nrows(), matrix.nrows()) * RIDGE;
    (matrix + ridge).cholesky().map(|factor| factor.inverse())
}

fn part(matrix: &DMatrix<f64>, rows: &[usize], columns: &[usize]) -> DMatrix<f64> {
    matrix.select_rows(rows).select_columns(columns)
}

/// The means and covariances of the standardised columns.
struct State {
    mean: DVector<f64>,
    covariance: DMatrix<f64>,
}

impl State {
    /// The slopes of the columns `wanted` on those `given`, and the covariances that are left.
    fn regression(&self, wanted: &[usize], given: &[usize]) -> Option<[DMatrix<f64>; 2]> {
        let across = part(&self.covariance, wanted, given);
        let slopes = &across * inverse(part(&self.covariance, given, given))?;
        let left = part(&self.covariance, wanted, wanted) - &slopes * across.transpose();
        Some([slopes, left])
    }

    /// The means of the `wanted` in each row of `z`, by those `slopes` on the `given`.
    fn means(
        &self,
        z: &DMatrix<f64>,
        slopes: &DMatrix<f64>,
        [wanted, given]: [&[usize]; 2],
    ) -> DMatrix<f64> {
        let constant = self.mean.select_rows(wanted) - slopes * self.mean.select_rows(given);
        let mut means = z.select_columns(given) * slopes.transpose();
        means.row_iter_mut().for_each(|mut row| row += constant.transpose());
        means
    }
}

/// A factor that has gaps.
struct Factor {
    columns: Vec<usize>,
    /// The indicators' means and standard deviations, in their own units.
    units: Vec<Units>,
    /// v_l, in a row for each level.
    levels: DMatrix<f64>,
}

/// What a missing factor is expected to be, in the rows of one pattern of gaps.
struct Expected {
    means: DMatrix<f64>,
    /// The sum of its covariance matrices.
    covariance: DMatrix<f64>,
    /// Its spread in each row, as a share of the normal distribution's.
    spreads: DVector<f64>,
}

impl Factor {
    fn new(columns: Vec<usize>, moments: &Moments) -> Self {
        let units = Vec::from_iter(columns.iter().map(|&j| moments.units[j]));
        let indicator =
            |l: usize, j: usize| (f64::from(l == j + 1) - units[j].mean) / units[j].scale;
        Self { levels: DMatrix::from_fn(units.len() + 1, units.len(), indicator), columns, units }
    }

    /// log N(v_l | `given`) in each row of `z`, up to a constant. Also N's means, and its precision.
    fn normal(
        &self,
        state: &State,
        z: &DMatrix<f64>,
        given: &[usize],
    ) -> Option<[DMatrix<f64>; 3]> {
        let [slopes, left] = state.regression(&self.columns, given)?;
        let (means, precision) = (state.means(z, &slopes, [&self.columns, given]), inverse(left)?);
        let pulls = &self.levels * &precision;
        let mut logs = &means * pulls.transpose();
        for (l, mut column) in logs.column_iter_mut().enumerate() {
            column.add_scalar_mut(-0.5 * pulls.row(l).dot(&self.levels.row(l)));
        }
        Some([logs, means, precision])
    }

    /// P(l | A) for every level, from the standardised indicators' `means`.
    fn linear_probabilities(&self, means: impl Iterator<Item = f64>) -> Vec<f64> {
        let with_first =
            |others: Vec<f64>| [vec![1.0 - others.iter().sum::<f64>()], others].concat();
        let own = with_first(means.zip(&self.units).map(|(z, u)| u.mean + u.scale * z).collect());
        let shares = with_first(self.units.iter().map(|units| units.mean).collect());
        own.iter().zip(shares).map(|(p, share)| p.max(LEAST_SHARE * share.max(RIDGE))).collect()
    }

    /// In the rows `z`, which have the columns `present`, of which `others` are no outcomes.
    fn expected(
        &self,
        state: &State,
        z: &DMatrix<f64>,
        [present, others]: [&[usize]; 2],
    ) -> Option<Expected> {
        let [with_outcomes, _, precision] = self.normal(state, z, present)?;
        let [without, prior, _] = self.normal(state, z, others)?;
        let mut weights = with_outcomes - without;
        for (mut row, means) in weights.row_iter_mut().zip(prior.row_iter()) {
            let (most, prior) = (row.max(), self.linear_probabilities(means.iter().copied()));
            row.iter_mut().zip(prior).for_each(|(x, p)| *x = p * (*x - most).exp());
            row /= row.sum();
        }
        let means = &weights * &self.levels;
        let totals = DMatrix::from_diagonal(&weights.row_sum_tr());
        let lengths = |x: &DMatrix<f64>| (x * &precision).component_mul(x).column_sum();
        let variances = &weights * lengths(&self.levels) - lengths(&means);
        Some(Expected {
            covariance: self.levels.transpose() * totals * &self.levels - means.tr_mul(&means),
            spreads: variances.map(|x| (x.max(0.0) / self.columns.len() as f64).sqrt()),
            means,
        })
    }
}

/// The rows, and what is known of their columns.
struct Problem {
    /// For each set of columns that are missing together, the standardised rows that lack just those.
    patterns: Vec<(Vec<usize>, DMatrix<f64>)>,
    factors: Vec<Factor>,
    is_outcome: Vec<bool>,
}

impl Problem {
    /// The rows `z` with their `missing` columns filled, and the sum of the covariances that are left.
    fn filled(
        &self,
        state: &State,
        missing: &[usize],
        z: &DMatrix<f64>,
    ) -> Option<[DMatrix<f64>; 2]> {
        let present = Vec::from_iter((0..z.ncols()).filter(|j| !missing.contains(j)));
        let others = Vec::from_iter(present.iter().copied().filter(|&j| !self.is_outcome[j]));
        let factors =
            Vec::from_iter(self.factors.iter().filter(|f| missing.contains(&f.columns[0])));
        let expected = |factor: &&Factor| factor.expected(state, z, [&present, &others]);
        let expected = factors.iter().map(expected).collect::<Option<Vec<_>>>()?;
        let indicators = Vec::from_iter(factors.iter().flat_map(|factor| factor.columns.clone()));
        let owners = factors
            .iter()
            .enumerate()
            .flat_map(|(f, own)| (0..own.columns.len()).map(move |i| (f, i)));
        let owners = Vec::from_iter(owners);
        let (mut z, [_, normal]) = (z.clone(), state.regression(&indicators, &present)?);
        for (&column, &(f, i)) in indicators.iter().zip(&owners) {
            z.set_column(column, &expected[f].means.column(i));
        }
        let among =
            DMatrix::from_fn(owners.len(), owners.len(), |a, b| match (owners[a], owners[b]) {
                ((f, i), (g, j)) if f == g => expected[f].covariance[(i, j)],
                ((f, _), (g, _)) => normal[(a, b)] * expected[f].spreads.dot(&expected[g].spreads),
            });

        let numbers = Vec::from_iter(missing.iter().copied().filter(|j| !indicators.contains(j)));
        let given = [&indicators[..], &present].concat();
        let [slopes, left] = state.regression(&numbers, &given)?;
        let means = state.means(&z, &slopes, [&numbers, &given]);
        // How every column moves with the missing indicators.
        let mut effects = DMatrix::zeros(z.ncols(), indicators.len());
        indicators.iter().enumerate().for_each(|(i, &column)| effects[(column, i)] = 1.0);
        let mut noise = DMatrix::zeros(z.ncols(), z.ncols());
        for (i, &column) in numbers.iter().enumerate() {
            z.set_column(column, &means.column(i));
            effects.set_row(column, &slopes.row(i).columns(0, indicators.len()));
            numbers
                .iter()
                .enumerate()
                .for_each(|(j, &other)| noise[(column, other)] = left[(i, j)]);
        }
        let covariance = &effects * among * effects.transpose() + noise * z.nrows() as f64;
        Some([z, covariance])
    }

    fn step(&self, state: &State) -> Option<State> {
        let width = state.mean.len();
        let (mut sums, mut products, mut n) =
            (DVector::zeros(width), DMatrix::zeros(width, width), 0.0);
        for (missing, rows) in &self.patterns {
            let [z, covariance] = self.filled(state, missing, rows)?;
            sums += z.row_sum_tr();
            products += z.tr_mul(&z) + covariance;
            n += z.nrows() as f64;
        }
        let mean = sums / n;
        Some(State { covariance: products / n - &mean * mean.transpose(), mean })
    }
}

/// Improves on the moments of `normal`, whose nodes each `are_outcomes` or not. There are none if the
/// steps fail or do not settle.
pub fn with_whole_levels(
    normal: &Covariance,
    are_outcomes: &[bool],
    watch: &Watch,
) -> Result<Option<Moments>> {
    let Covariance { coding, moments, .. } = normal;
    let (width, rows) = (coding.width(), Vec::from_iter(0..coding.rows));
    let values = Vec::from_iter((0..width).map(|column| normal.standardised(column, &rows)));
    let mut patterns: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for row in rows {
        patterns
            .entry((0..width).filter(|&j| values[j][row].is_nan()).collect())
            .or_default()
            .push(row);
    }
    let matrix = |rows: Vec<usize>| DMatrix::from_fn(rows.len(), width, |i, j| values[j][rows[i]]);
    let factors = coding
        .blocks
        .iter()
        .filter(|own| own.values.as_factor().is_some() && own.present < coding.rows);
    let problem = Problem {
        patterns: patterns.into_iter().map(|(missing, rows)| (missing, matrix(rows))).collect(),
        factors: factors.map(|block| Factor::new(block.span.clone().collect(), moments)).collect(),
        is_outcome: coding
            .blocks
            .iter()
            .zip(are_outcomes)
            .flat_map(|(own, &is)| vec![is; own.span.len()])
            .collect(),
    };
    let covariance = DMatrix::from_fn(width, width, |a, b| moments.r.0[a][b]);
    let mut state = State { mean: DVector::zeros(width), covariance };
    for _ in 0..MOST_STEPS {
        watch.check()?;
        let Some(next) = problem.step(&state) else { break };
        let change =
            (&next.covariance - &state.covariance).amax().max((&next.mean - &state.mean).amax());
        state = next;
        if change < SETTLED {
            return Ok(Some(in_units(&state, moments)));
        }
    }
    Ok(None)
}

/// The moments of a `state`, whose columns were standardised by the `old` ones.
fn in_units(State { mean, covariance }: &State, old: &Moments) -> Moments {
    let sd = covariance.diagonal().map(|variance| variance.max(RIDGE).sqrt());
    let units = |(j, own): (usize, &Units)| Units {
        mean: own.mean + own.scale * mean[j],
        scale: own.scale * sd[j],
    };
    let correlation =
        |a: usize, b: usize| if a == b { 1.0 } else { covariance[(a, b)] / (sd[a] * sd[b]) };
    let r = (0..sd.len()).map(|a| (0..sd.len()).map(|b| correlation(a, b)).collect()).collect();
    Moments {
        n: old.n,
        units: old.units.iter().enumerate().map(units).collect(),
        r: Correlations(r),
    }
}
