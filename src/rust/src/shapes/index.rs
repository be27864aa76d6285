//! A curve of the parents' weighted sum, in place of a curve of each.

use super::curve::{Curve, between};
use super::design::{Block, Design};
use super::terms::{Prices, Terms};
use super::variable::{KnotProducts, added_knots, natural_spline};
use crate::linalg::{SkippingFactor, dot};

/// The curve has this many knots, evenly spread within so many standard deviations of the sum.
const KNOTS: usize = 41;
const REACH: f64 = 3.5;

/// The knots of its splines lie within this many.
const SPLINE_REACH: f64 = 2.6;

/// The weights of the sum are improved in up to so many steps.
const MOST_STEPS: usize = 6;

/// Such a fit.
pub struct Index {
    /// The weights of the covariates and of the parents' lines. The latter give the sum.
    pub weights: Vec<f64>,
    /// That sum, in each row.
    sums: Vec<f64>,
    /// Its curve, in the units of the child's line.
    pub curve: Curve,
    /// What it leaves in each row.
    pub residuals: Vec<f64>,
    /// The log-likelihood that it gains over the lines, and its price.
    pub gain: f64,
    /// That price.
    pub price: f64,
    /// The parameters that it adds.
    pub size: usize,
}

impl Index {
    /// The best curve of the parents' sum, if any pays. The sum starts as the fit of the `lines`,
    /// which is off unless the parents are normal.
    pub fn new(design: &Design, lines: &Terms, prices: Prices) -> Option<Self> {
        let mut best = Self::along(design, lines, lines.weights(), prices)?;
        for _ in 0..MOST_STEPS {
            let Some(next) = Self::along(design, lines, best.turned(design, lines), prices) else {
                break;
            };
            let improvement = (next.gain - next.price) - (best.gain - best.price);
            if improvement > 0.0 {
                best = next;
            }
            if improvement < prices.parameter {
                break;
            }
        }
        Some(best)
    }

    /// Its weights after a step of Gauss and Newton's method.
    fn turned(&self, design: &Design, lines: &Terms) -> Vec<f64> {
        let Curve { knots, values, .. } = &self.curve;
        let step = knots[1] - knots[0];
        let piece_of = |sum: &f64| (((sum - knots[0]) / step) as usize).min(KNOTS - 2);
        let pieces = Vec::from_iter(self.sums.iter().map(piece_of));
        let slope = |piece: usize| (values[piece + 1] - values[piece]) / step;
        let gradient = |column: &Vec<f64>| {
            // The curve itself takes up whatever is a function of the sum.
            let (mut totals, mut counts) = ([0.0; KNOTS], [0.0; KNOTS]);
            for (&piece, x) in pieces.iter().zip(column) {
                totals[piece] += x;
                counts[piece] += 1.0;
            }
            let across =
                |(&piece, x): (&usize, &f64)| slope(piece) * (x - totals[piece] / counts[piece]);
            Vec::from_iter(pieces.iter().zip(column).map(across))
        };
        let of_block =
            |&block: &Block| Vec::from_iter(design.centred(block).columns.iter().map(gradient));
        let mut gradients = Vec::from_iter(lines.blocks[1..].iter().flat_map(of_block));
        // The sum's scale is free, so its largest weight stays.
        let given = design.width(Block::Given);
        let size = |j: usize| self.weights[given + j].abs();
        if let Some(largest) = (0..gradients.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))) {
            gradients[largest].fill(0.0);
        }
        let factor =
            SkippingFactor::new(gradients.len(), |a, b| dot(&gradients[a], &gradients[b]), 1e-6);
        let steps = factor.solve(gradients.iter().map(|x| dot(x, &self.residuals)).collect());
        let mut weights = self.weights.clone();
        let of_parents = weights[given..].iter_mut();
        of_parents.zip(steps).for_each(|(weight, step)| *weight += step);
        weights
    }

    /// The best curve of the sum with these `weights`.
    fn along(design: &Design, lines: &Terms, weights: Vec<f64>, prices: Prices) -> Option<Self> {
        let n = design.rows as f64;
        let mut of_parents = Vec::from_iter(weights.iter().map(|weight| -weight));
        of_parents[..design.width(Block::Given)].fill(0.0);
        let mut sums = vec![0.0; design.rows];
        lines.take_from(&mut sums, &of_parents);
        let sd = (dot(&sums, &sums) / n).sqrt();
        let low = sums.iter().fold(0.0, |low: f64, &x| low.min(x)).max(-REACH * sd);
        let high = sums.iter().fold(0.0, |high: f64, &x| high.max(x)).min(REACH * sd);
        if high - low < 1e-6 {
            return None;
        }
        let step = (high - low) / (KNOTS - 1) as f64;
        let knots = Vec::from_iter((0..KNOTS).map(|k| low + step * k as f64));
        let place = |&x: &f64| {
            let steps = (x - low) / step;
            let piece = (steps as usize).min(KNOTS - 2);
            (piece, steps - piece as f64)
        };
        let (places, mut residuals) =
            (Vec::from_iter(sums.iter().map(place)), lines.residuals_under(&weights));
        let mut at_knots = [0.0; KNOTS];
        for (&(piece, way), residual) in places.iter().zip(&residuals) {
            at_knots[piece] += (1.0 - way) * residual / n;
            at_knots[piece + 1] += way * residual / n;
        }
        let products = KnotProducts::new(&places, KNOTS);
        let mut tables = Vec::from_iter(products.orthonormal(knots.clone(), &[], 0.0));
        let reach = (low.max(-SPLINE_REACH * sd), high.min(SPLINE_REACH * sd));
        let (whole, mut best) = (dot(&residuals, &residuals) / n, (0.0, 0.0, 0));
        for level in (0..4).filter(|level| (25 << level) <= design.rows) {
            for knot in added_knots(level, reach) {
                let table = knots.iter().map(|&x| natural_spline(x, knot, (low, high))).collect();
                tables.extend(products.orthonormal(table, &tables, 1e-9));
            }
            let explained: f64 = tables.iter().map(|table| dot(table, &at_knots).powi(2)).sum();
            let gain = 0.5 * n * (lines.log_left() - (whole - explained).max(1e-9).ln());
            let price = prices.term + prices.parameter * (tables.len() - 1) as f64;
            if gain - price > best.0 - best.1 {
                best = (gain, price, tables.len());
            }
        }
        let (gain, price, count) = Some(best).filter(|best| best.2 > 0)?;
        let mut bend = vec![0.0; KNOTS];
        for table in &tables[..count] {
            let weight = dot(table, &at_knots);
            bend.iter_mut().zip(table).for_each(|(sum, x)| *sum += weight * x);
        }
        residuals.iter_mut().zip(places).for_each(|(x, place)| *x -= between(&bend, place));
        let values = knots.iter().zip(bend).map(|(line, bend)| line + bend).collect();
        let curve = Curve { input: 0, knots, values, rates: [0.0; 2] };
        Some(Self { weights, sums, curve, residuals, gain, price, size: count - 1 })
    }
}
