//! The curves of each column, and regressions on them in the rows that have all they need.

use crate::data::Covariates;
use crate::linalg::{dot, extend_basis, subtract_multiple};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::Spline;

/// A least value that fills this share of the rows, as zeros do, gets an indicator.
const COMMON: f64 = 0.1;

/// A step helps a column only as far as it lowers the deviance by more than this.
const CHANCE_DEVIANCE: f64 = 4.0;

/// All its help together must come to this.
const STEP_PRICE: f64 = 12.0;

/// A step has at least so many rows on either side. With fewer it would only fit outliers.
const STEP_ROWS: f64 = 5.0;

/// The least share of a column's squares that any fit is taken to leave.
pub const ROUNDING: f64 = 1e-12;

/// An orthonormal basis of some terms in some rows. It is 0 in the other rows.
pub struct Span {
    /// Whether each row is one of its own.
    pub has: Vec<bool>,
    /// The basis.
    pub directions: Vec<Vec<f64>>,
}

impl Span {
    /// The constant and the `covariates`, in the rows that have all the `needed` columns.
    pub fn new(needed: &[&[f64]], covariates: &Covariates) -> Self {
        let rows = needed[0].len();
        let has = Vec::from_iter((0..rows).map(|i| needed.iter().all(|x| !x[i].is_nan())));
        let mut span = Self { has, directions: Vec::new() };
        span.extend([&vec![1.0; rows]]);
        if span.rows() == rows {
            span.directions.extend(covariates.0.iter().cloned());
        } else {
            span.extend(&covariates.0);
        }
        span
    }

    /// Adds `terms`.
    pub fn extend<'a>(&mut self, terms: impl IntoIterator<Item = &'a Vec<f64>>) {
        for term in terms {
            let own = self.in_own_rows(term);
            extend_basis(&mut self.directions, own);
        }
    }

    /// The number of its rows.
    pub fn rows(&self) -> usize {
        self.has.iter().filter(|&&has| has).count()
    }

    /// `x` in its rows, and 0 in the others.
    pub fn in_own_rows(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.has).map(|(&x, &has)| if has { x } else { 0.0 }).collect()
    }

    /// Replaces `x`, which is 0 in the other rows, with its residuals.
    pub fn remove_from(&self, x: &mut [f64]) {
        for direction in &self.directions {
            subtract_multiple(x, dot(x, direction), direction);
        }
    }

    /// The residuals of `x`, and 0 in the other rows.
    pub fn residuals(&self, x: &[f64]) -> Vec<f64> {
        let mut residuals = self.in_own_rows(x);
        self.remove_from(&mut residuals);
        residuals
    }
}

/// The degrees of freedom of a spline in so many rows.
pub fn degrees_in(rows: usize) -> usize {
    ((1.1 * (rows as f64).cbrt()).round() as usize).max(2)
}

/// The rows that have `x`, and its order among them. Its scores are its values.
fn ranked(x: &[f64]) -> (Vec<usize>, Ranked) {
    let rows = Vec::from_iter((0..x.len()).filter(|&i| !x[i].is_nan()));
    let ranked = Quantiles::new(rows.len()).rank(rows.iter().map(|&i| x[i]).collect());
    (rows, Ranked { scores: ranked.values.clone(), ..ranked })
}

fn at_most(x: &[f64], threshold: f64) -> Vec<f64> {
    x.iter().map(|&x| f64::from(x <= threshold)).collect()
}

/// A natural spline in `x`, and an indicator of its least value if that is common.
pub fn smooth_terms(x: &[f64], degrees: usize) -> Vec<Vec<f64>> {
    let (rows, ranked) = ranked(x);
    if ranked.distinct < 2 {
        return Vec::new();
    }
    let spline = Spline::new(&ranked, degrees);
    let (mut terms, mut values) =
        (vec![vec![0.0; x.len()]; spline.width()], vec![0.0; spline.width()]);
    for (place, &row) in rows.iter().enumerate() {
        spline.fill(place, &mut values);
        terms.iter_mut().zip(&values).for_each(|(term, &value)| term[row] = value);
    }
    let is_common =
        |tied: &&[usize]| tied.len() > 1 && tied.len() as f64 > COMMON * rows.len() as f64;
    let least = ranked.ties().next().filter(is_common);
    terms.extend(least.map(|tied| at_most(x, ranked.values[tied[0]])));
    terms
}

/// The step in `x` that most helps all the `residuals` together, if it pays. They are what the
/// `span` leaves of other columns.
pub fn best_step(x: &[f64], span: &Span, residuals: &[Vec<f64>]) -> Option<Vec<f64>> {
    let (rows, ranked) = ranked(x);
    let free = rows.len().saturating_sub(span.directions.len()) as f64;
    let squares = Vec::from_iter(residuals.iter().map(|e| dot(e, e).max(ROUNDING)));
    let (mut along, mut sums) = (vec![0.0; span.directions.len()], vec![0.0; residuals.len()]);
    let (mut below, mut best) = (0.0, (STEP_PRICE, None));
    for tied in ranked.ties() {
        for row in tied.iter().map(|&place| rows[place]) {
            along.iter_mut().zip(&span.directions).for_each(|(sum, own)| *sum += own[row]);
            sums.iter_mut().zip(residuals).for_each(|(sum, own)| *sum += own[row]);
            below += 1.0;
        }
        // This much of the step is new to the span.
        let length = below - dot(&along, &along);
        if length > 1e-6 && f64::min(below, rows.len() as f64 - below) >= STEP_ROWS {
            let shares = sums.iter().zip(&squares).map(|(sum, all)| sum * sum / (length * all));
            let deviances = shares
                .filter(|share| free * share > 0.5 * CHANCE_DEVIANCE)
                .map(|share| -free * (1.0 - share).max(ROUNDING).ln());
            let gain: f64 = deviances.map(|deviance| (deviance - CHANCE_DEVIANCE).max(0.0)).sum();
            if gain > best.0 {
                best = (gain, Some(ranked.values[tied[0]]));
            }
        }
    }
    best.1.map(|threshold| at_most(x, threshold))
}
