//! What residuals gain from a spread that follows the parents, and from a law that is not normal.

use super::design::{Block, Design};
use super::ladder::Ladder;
use super::shape::normal_grid;
use super::terms::Prices;
use crate::linalg::{SkippingFactor, dot, subtract_multiple};
use crate::probability::distributions::{normal_quantile, normal_tail};

/// A law that is not normal costs as much as this many parameters.
const LAW_PARAMETERS: f64 = 4.0;

/// Neither is tried in fewer rows than this.
const LEAST_ROWS: usize = 50;

/// A fit of the noise.
#[derive(Default)]
pub struct Noise {
    /// The blocks that the logarithm of the spread follows, and the weights of their columns.
    pub spread: (Vec<Block>, Vec<f64>),
    /// The residuals, divided by that spread.
    pub residuals: Vec<f64>,
    /// Whether they have a law of their own.
    pub has_law: bool,
    /// The log-likelihood that this gains over normal noise of one spread, less its price.
    pub gain: f64,
}

impl Noise {
    /// The best for the `residuals` of a `node` with these `parents`.
    pub fn new(
        design: &Design,
        (node, parents): (usize, &[usize]),
        residuals: Vec<f64>,
        prices: Prices,
    ) -> Self {
        let (child, mut best) = (design.variable(node), Self { residuals, ..Self::default() });
        if child.is_tied || design.rows < LEAST_ROWS {
            return best;
        }
        let varying = Self::with_spread(design, parents, &best.residuals, prices);
        let mut options = Vec::from_iter(varying);
        if child.is_ranked {
            return options.pop().filter(|own| own.gain > 0.0).unwrap_or(best);
        }
        for own in options.iter_mut().chain([&mut best]) {
            let gain = gain_of_own_law(&own.residuals, prices);
            (own.has_law, own.gain) = (gain > 0.0, own.gain + gain.max(0.0));
        }
        options.pop().filter(|own| own.gain > best.gain).unwrap_or(best)
    }

    /// With a spread that is log-linear in the parents' scores, unless that is far from paying.
    ///
    /// If the scores are normal, the slopes of |residual| on them, over its mean, are the weights.
    fn with_spread(
        design: &Design,
        parents: &[usize],
        residuals: &[f64],
        prices: Prices,
    ) -> Option<Self> {
        let blocks = Vec::from_iter(parents.iter().map(|&parent| Block::Scores(parent)));
        let centred = Vec::from_iter(blocks.iter().map(|&block| design.centred(block)));
        let columns = Vec::from_iter(centred.iter().flat_map(|own| &own.columns));
        let owners = Vec::from_iter(
            blocks.iter().flat_map(|&block| (0..design.width(block)).map(move |i| (block, i))),
        );
        let entry = |a: usize, b: usize| {
            let ((left, i), (right, j)) = (owners[a], owners[b]);
            design.products(left, right)[i * design.width(right) + j]
        };
        let sizes = Vec::from_iter(residuals.iter().map(|x| x.abs()));
        let (total, n) = (crate::linalg::sum(&sizes), design.rows as f64);
        let slopes = Vec::from_iter(columns.iter().map(|column| dot(column, &sizes) / total));
        let weights = SkippingFactor::new(columns.len(), entry, 1e-6).solve(slopes.clone());
        let price = prices.term + prices.parameter * columns.len() as f64;
        let is_promising = n * dot(&weights, &slopes) > 0.5 * price;
        if !is_promising {
            return None;
        }
        let mut logs = vec![0.0; design.rows];
        columns
            .iter()
            .zip(&weights)
            .for_each(|(x, &weight)| subtract_multiple(&mut logs, weight, x));
        let divided = Vec::from_iter(residuals.iter().zip(logs).map(|(x, log)| x * log.exp()));
        let gain = 0.5 * n * (dot(residuals, residuals) / dot(&divided, &divided)).ln() - price;
        Some(Self { spread: (blocks, weights), residuals: divided, has_law: false, gain })
    }

    /// The root of its mean squared residual, and any law of the residuals divided by that.
    pub fn law(&self) -> (f64, Option<Ladder>) {
        let n = self.residuals.len();
        let sd = (dot(&self.residuals, &self.residuals) / n as f64).sqrt();
        if !self.has_law {
            return (sd, None);
        }
        let mut sorted = Vec::from_iter(self.residuals.iter().map(|x| x / sd));
        sorted.sort_unstable_by(f64::total_cmp);
        let (pieces, reach) =
            (2 * (n as f64).cbrt().min(10.0) as usize, -normal_quantile(1.5 / n as f64));
        let knot = |k: usize| {
            let z = reach * (2.0 * k as f64 / pieces as f64 - 1.0);
            (sorted[((normal_tail(-z) * n as f64) as usize).min(n - 1)], z)
        };
        let mut knots = Vec::from_iter((0..=pieces).map(knot));
        knots.dedup_by(|a, b| a.0 - b.0 < 1e-9);
        let (values, latents): (Vec<f64>, Vec<f64>) = knots.into_iter().unzip();
        if values.len() < 3 {
            return (sd, None);
        }
        let mut ladder = Ladder { atoms: vec![f64::NAN; values.len() - 1], values, latents };
        // The pieces move the mean a little, which would bias every prediction.
        let mean: f64 = normal_grid().iter().map(|&(z, weight)| weight * ladder.value(z)).sum();
        ladder.values.iter_mut().for_each(|x| *x -= mean);
        (sd, Some(ladder))
    }
}

/// What a histogram of the `residuals` gains over a normal law, less its price.
///
/// They are squeezed into (-1, 1) first, so that far ones share bins, and each is split between its
/// two nearest bins, so that the gain is a smooth function of them.
fn gain_of_own_law(residuals: &[f64], prices: Prices) -> f64 {
    let n = residuals.len() as f64;
    let variance = dot(residuals, residuals) / n;
    let typical = 2.0 * residuals.iter().map(|x| x.abs()).sum::<f64>() / n;
    let bins = (3.0 * n.cbrt()).min(64.0) as usize;
    let (mut counts, mut log_stretch) = (vec![0.0; bins + 2], 0.0);
    for batch in residuals.chunks(16) {
        let mut product = 1.0;
        for residual in batch {
            let stretch = 1.0 + residual.abs() / typical;
            let place = 0.5 * bins as f64 * (1.0 + residual / (typical * stretch));
            let (bin, way) = (place as usize, place.fract());
            counts[bin] += 1.0 - way;
            counts[bin + 1] += way;
            product *= stretch;
        }
        log_stretch += f64::ln(product);
    }
    let width = 2.0 * typical / bins as f64;
    let filled = counts.iter().filter(|&&count| count > 1e-9);
    let own = filled.clone().map(|count| count * (count / (n * width)).ln()).sum::<f64>();
    let normal = -0.5 * n * (1.0 + (std::f64::consts::TAU * variance).ln());
    // Each bin fits about a third of a parameter's worth of noise.
    let price = LAW_PARAMETERS * prices.parameter + filled.count() as f64 / 3.0;
    own - 2.0 * log_stretch - normal - price
}
