//! A numeric child: a regression on its numeric parents within each stratum of its factors.
//!
//! Columns are standardised. In the moments the parents come first, and the child last.

use crate::data::Moments;
use crate::linalg::{SkippingFactor, dot};
use statrs::function::gamma::ln_gamma;
use std::f64::consts::{PI, TAU};

/// Less variance than this is rounding.
const EXACT: f64 = 1e-11;

/// A least-squares fit.
pub struct Regression {
    rows: f64,
    among: SkippingFactor,
    means: Vec<f64>,
    slopes: Vec<f64>,
    /// The residual sum of squares, and the rows that it stands for.
    squares: (f64, f64),
}

impl Regression {
    /// The fit to all the rows, whatever their strata.
    pub fn pooled(moments: &Moments) -> Self {
        let (d, rows) = (moments.means.len() - 1, moments.rows);
        let among = SkippingFactor::new(d, |a, b| moments.product(a, b), EXACT * rows);
        let with: Vec<f64> = (0..d).map(|a| moments.product(d, a)).collect();
        let slopes = among.solve(with.clone());
        let squares = (moments.product(d, d) - dot(&slopes, &with)).max(EXACT * rows);
        Self { rows, among, means: moments.means.clone(), slopes, squares: (squares, rows) }
    }

    /// A stratum's own fit, if it has two rows for each parameter. Its variance takes in one row's
    /// worth of the pooled one, so a child that is constant there has no infinite density.
    pub fn within(&self, stratum: &Moments) -> Option<Self> {
        (stratum.rows >= 2.0 * self.parameters()).then(|| {
            let own = Self::pooled(stratum);
            Self { squares: (own.squares.0 + self.variance(), own.rows + 1.0), ..own }
        })
    }

    /// The slopes, the constant and the variance.
    pub fn parameters(&self) -> f64 {
        self.slopes.len() as f64 + 2.0
    }

    fn variance(&self) -> f64 {
        self.squares.0 / self.squares.1
    }

    /// The residual of a row, and its parents' distances from their means.
    fn residual(&self, row: &[f64]) -> (f64, Vec<f64>) {
        let mut centred: Vec<f64> = row.iter().zip(&self.means).map(|(x, mean)| x - mean).collect();
        (centred.pop().unwrap_or(0.0) - dot(&self.slopes, &centred), centred)
    }

    /// The Gaussian log-likelihood of any rows, from their `moments`.
    pub fn likelihood(&self, moments: &Moments) -> f64 {
        let weight = |a: usize| self.slopes.get(a).map_or(1.0, |slope| -slope);
        let each = 0..self.means.len();
        let line = |a: usize| each.clone().map(|b| weight(b) * moments.product(a, b)).sum::<f64>();
        let spread: f64 = each.clone().map(|a| weight(a) * line(a)).sum();
        let squares = spread.max(0.0) + moments.rows * self.residual(&moments.means).0.powi(2);
        -0.5 * (moments.rows * (TAU * self.variance()).ln() + squares / self.variance())
    }

    /// Student's predictive log density, as a function of a new row.
    pub fn predictive(&self) -> impl Fn(&[f64]) -> f64 {
        let df = (self.squares.1 - 1.0 - self.among.rank() as f64).max(1.0);
        let constant = ln_gamma(0.5 * (df + 1.0)) - ln_gamma(0.5 * df) - 0.5 * PI.ln();
        move |row| {
            let (residual, centred) = self.residual(row);
            let distances = self.among.forward(centred);
            let spread = self.squares.0 * (1.0 + self.rows.recip() + dot(&distances, &distances));
            constant - 0.5 * spread.ln() - 0.5 * (df + 1.0) * (residual.powi(2) / spread).ln_1p()
        }
    }
}
