//! One node's regression on the curves of its parents.

use super::curves::{ROUNDING, Span, degrees_in, smooth_terms};
use super::skeleton::Parent;
use crate::data::Covariates;
use crate::linalg::{SkippingFactor, dot, extend_basis, subtract_multiple};

/// Residuals level off at this many times their mean size, so that no few rows outweigh the rest.
const LARGEST_RESIDUAL: f64 = 3.0;

/// A longer memory than this is taken as this long.
const MOST_MEMORY: f64 = 0.95;

/// A node as its parents' slopes, their further curves, and residuals. All are 0 in the rows that
/// lack one of them.
pub struct Family {
    /// The node.
    pub node: usize,
    /// Each parent, with its slope.
    slopes: Vec<(usize, f64)>,
    /// What the curves add to the slopes.
    bend: Vec<f64>,
    span: Span,
    /// At unit length, or 0 if the parents determine the node.
    pub residuals: Vec<f64>,
    /// Their length before that.
    noise: f64,
    /// The variance of the fitted values over that of the residuals.
    pub signal: f64,
}

fn to_unit_length(x: &mut [f64]) {
    let squares = dot(x, x);
    let factor = if squares > ROUNDING { squares.sqrt().recip() } else { 0.0 };
    x.iter_mut().for_each(|x| *x *= factor);
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

impl Family {
    /// Fits `node` to its `parents` among the `columns`, each of which has its `curves`.
    pub fn new(
        node: usize,
        parents: &[usize],
        (columns, curves): (&[Vec<f64>], &[Parent]),
        covariates: &Covariates,
    ) -> Self {
        let y = &columns[node];
        let needed = Vec::from_iter([&node].into_iter().chain(parents).map(|&j| &columns[j][..]));
        let mut span = Span::new(&needed, covariates);
        let (plain, given) = (span.residuals(y), span.directions.len());
        let lines = Vec::from_iter(parents.iter().map(|&a| span.residuals(&columns[a])));
        let slopes = SkippingFactor::new(lines.len(), |a, b| dot(&lines[a], &lines[b]), ROUNDING)
            .solve(lines.iter().map(|x| dot(x, &plain)).collect());
        span.extend(&lines);
        let off_line = span.residuals(y);

        if let [parent] = *parents {
            span.extend(curves[parent].smooth.iter().chain(&curves[parent].step));
        } else if !parents.is_empty() {
            // Several parents may act each by its own curve, or by one curve of their sum.
            let degrees = degrees_in(span.rows());
            let sum = |i: usize| parents.iter().zip(&slopes).map(|(&a, b)| b * columns[a][i]).sum();
            let sums = (0..y.len()).map(|i| if span.has[i] { sum(i) } else { f64::NAN });
            span.extend(&smooth_terms(&Vec::from_iter(sums), degrees));
            for &parent in parents {
                let own = smooth_terms(&columns[parent], degrees.div_ceil(parents.len()).max(2));
                span.extend(own.iter().chain(&curves[parent].step));
            }
        }
        let mut residuals = span.residuals(y);
        let (bend, left) = (difference(&off_line, &residuals), dot(&residuals, &residuals));
        if left > ROUNDING {
            let size = residuals.iter().map(|e| e.abs()).sum::<f64>() / span.rows() as f64;
            let most = LARGEST_RESIDUAL * size;
            residuals.iter_mut().for_each(|e| *e = most * (*e / most).tanh());
            span.remove_from(&mut residuals);
        }
        to_unit_length(&mut residuals);
        // Each term that is fitted takes its share of the noise, which is no signal.
        let free = span.rows().saturating_sub(span.directions.len()).max(1) as f64;
        let variance = dot(&plain, &plain) / span.rows().saturating_sub(given).max(1) as f64;
        let signal = (variance / (left.max(ROUNDING) / free) - 1.0).max(0.0);
        Self {
            node,
            slopes: parents.iter().copied().zip(slopes).collect(),
            bend,
            span,
            residuals,
            noise: left.sqrt(),
            signal,
        }
    }

    /// The residuals' autocorrelation at lag 1, raised for its bias in a short series.
    pub fn memory(&self) -> f64 {
        let (e, rows) = (&self.residuals, self.span.rows().max(1) as f64);
        let taken = (3 + self.span.directions.len()) as f64 / rows;
        (dot(&e[1..], &e[..e.len() - 1]) * (1.0 + taken) + rows.recip()).clamp(0.0, MOST_MEMORY)
    }

    /// The residuals with these `signs`, as a fit would leave them. The `drawn` columns have the
    /// parents' values under their own signs, and get the node's.
    pub fn flipped(&self, signs: impl Iterator<Item = f64>, drawn: &mut [Vec<f64>]) -> Vec<f64> {
        let mut flipped = Vec::from_iter(self.residuals.iter().zip(signs).map(|(e, s)| e * s));
        let mut own = self.bend.clone();
        subtract_multiple(&mut own, -self.noise, &flipped);
        let mut lines = Vec::new();
        for &(parent, slope) in &self.slopes {
            subtract_multiple(&mut own, -slope, &drawn[parent]);
            extend_basis(&mut lines, self.span.in_own_rows(&drawn[parent]));
        }
        drawn[self.node] = own;
        self.span.remove_from(&mut flipped);
        // A node's residuals are orthogonal to its parents, and so nearly so to their residuals.
        for line in &lines {
            let weight = dot(&flipped, line);
            subtract_multiple(&mut flipped, weight, line);
        }
        to_unit_length(&mut flipped);
        flipped
    }
}
