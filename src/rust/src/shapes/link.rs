//! A number with tied values, as a rising function of a latent normal one.
//!
//! Each atom is an interval of the latent number, as in an ordered probit. The EM algorithm fits
//! the latent mean, and at each step the ladder is moved so that the rows' fitted distributions add
//! up to the column's own. Counts, zeros and 0/1 values thus keep their shares, and their mean.

use super::curve::{between, locate};
use super::ladder::{Ladder, log_between};
use super::terms::Terms;
use crate::linalg::{dot, sum};
use crate::probability::distributions::{log_normal_density, normal_quantile, normal_tail};

/// With up to so many values, each in three rows on average, all are atoms.
const FEW_VALUES: usize = 10;

/// Otherwise there are atoms only if one end holds the first share of the rows. Each value that
/// holds the second is then one.
const ATOM_SHARES: (f64, f64) = (0.05, 0.01);

/// Between the atoms, knots are this many normal scores apart.
const KNOT_STEP: f64 = 0.25;

/// The latent number is about standard, and its noise is at least this.
const LEAST_SD: f64 = 0.03;

const MOST_STEPS: usize = 60;

/// The latent means are summed up by this many of their quantiles.
const QUANTILES: usize = 200;

/// A ladder without its latent ends, and the share of the rows below each of those.
pub struct Steps {
    ladder: Ladder,
    shares: Vec<f64>,
}

/// A fit.
pub struct Link {
    /// The ladder.
    pub ladder: Ladder,
    /// Those of the terms, in the latent mean.
    pub weights: Vec<f64>,
    /// The latent noise.
    pub sd: f64,
    /// That of the rows.
    pub log_likelihood: f64,
}

impl Steps {
    /// Those of some `values`, if they have atoms.
    pub fn new(values: &[f64]) -> Option<Self> {
        let (mut sorted, n) = (values.to_vec(), values.len() as f64);
        sorted.sort_unstable_by(f64::total_cmp);
        let runs =
            Vec::from_iter(sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64)));
        let (first, last) = (runs.first()?, runs.last()?);
        let are_few = runs.len() <= FEW_VALUES && 3 * runs.len() <= values.len();
        let is_piled = first.1.max(last.1) >= (ATOM_SHARES.0 * n).max(5.0);
        if runs.len() < 2 || !are_few && !is_piled {
            return None;
        }
        // Each end has its value, the share below it, and the atom of the piece above it.
        let (mut ends, mut below): (Vec<(f64, f64, f64)>, f64) = (Vec::new(), 0.0);
        for (i, &(value, count)) in runs.iter().enumerate() {
            let gaps =
                [i.checked_sub(1).unwrap_or(1), if i + 1 < runs.len() { i + 1 } else { i - 1 }]
                    .map(|other| 0.5 * (runs[other].0 - value).abs());
            let middle = (below + 0.5 * count) / n;
            if are_few || count >= (ATOM_SHARES.1 * n).max(5.0) {
                if ends.last().is_some_and(|end| end.1 == below / n) {
                    ends.pop();
                }
                ends.push((value - gaps[0], below / n, value));
                ends.push((value + gaps[1], (below + count) / n, f64::NAN));
            } else {
                let is_far = |end: &(f64, f64, f64)| {
                    normal_quantile(middle) - normal_quantile(end.1) >= KNOT_STEP
                };
                if i + 1 == runs.len() || ends.last().is_none_or(is_far) {
                    ends.push((value, middle, f64::NAN));
                }
            }
            below += count;
        }
        let shares = Vec::from_iter(ends.iter().map(|end| end.1.clamp(1e-12, 1.0 - 1e-12)));
        let ladder = Ladder {
            values: ends.iter().map(|end| end.0).collect(),
            latents: shares.iter().map(|&share| normal_quantile(share)).collect(),
            atoms: ends[..ends.len() - 1].iter().map(|end| end.2).collect(),
        };
        Some(Self { ladder, shares })
    }

    /// The fit of the `values` whose latent mean has these `terms`.
    pub fn fit(&self, values: &[f64], terms: &Terms) -> Link {
        let (mut ladder, n) = (self.ladder.clone(), values.len() as f64);
        let places = Vec::from_iter(values.iter().map(|&x| locate(&ladder.values, x)));
        let (mut means, mut sd, mut weights) = (vec![0.0; values.len()], 1.0, Vec::new());
        for _ in 0..MOST_STEPS {
            let moments =
                places.iter().zip(&means).map(|(&place, &mean)| latent(&ladder, place, mean, sd));
            let (mut residuals, variances): (Vec<f64>, Vec<f64>) = moments.unzip();
            let centre = sum(&residuals) / n;
            residuals.iter_mut().for_each(|x| *x -= centre);
            let scale = ((dot(&residuals, &residuals) + sum(&variances)) / n).sqrt();
            weights = terms.weights_for(&residuals).iter().map(|x| x / scale).collect();
            means.fill(0.0);
            terms.take_from(&mut means, &Vec::from_iter(weights.iter().map(|weight| -weight)));
            let before =
                std::mem::replace(&mut sd, (1.0 - dot(&means, &means) / n).sqrt().max(LEAST_SD));
            self.calibrate(&mut ladder, &means, sd);
            if (before / sd).ln().abs() < 3e-4 {
                break;
            }
        }
        let densities = values.iter().zip(means).map(|(&x, mean)| ladder.log_density(x, mean, sd));
        Link { log_likelihood: densities.sum(), ladder, weights, sd }
    }

    /// Moves the latent ends to the quantiles of the mixture of normals about the `means`.
    fn calibrate(&self, ladder: &mut Ladder, means: &[f64], sd: f64) {
        let mut sorted = means.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let batches = sorted.chunks(sorted.len().div_ceil(QUANTILES));
        let weight = |batch: &[f64]| batch.len() as f64 / sorted.len() as f64;
        let parts = Vec::from_iter(batches.map(|own| (sum(own) / own.len() as f64, weight(own))));
        let mut least = f64::NEG_INFINITY;
        for (end, &share) in ladder.latents.iter_mut().zip(&self.shares) {
            let z = normal_quantile(share);
            let (mut low, mut high) = (sorted[0] + sd * z, sorted[sorted.len() - 1] + sd * z);
            let mut x = end.clamp(low, high);
            // Newton's method, within a bracket.
            for _ in 0..40 {
                let (mut below, mut density) = (0.0, 0.0);
                for &(mean, weight) in &parts {
                    below += weight * normal_tail((mean - x) / sd);
                    density += weight * log_normal_density((x - mean) / sd).exp() / sd;
                }
                *(if below < share { &mut low } else { &mut high }) = x;
                let step = (share - below) / density;
                if step.abs() < 1e-3 || high - low < 1e-6 {
                    x = (x + if step.is_finite() { step } else { 0.0 }).clamp(low, high);
                    break;
                }
                x = if (low..high).contains(&(x + step)) { x + step } else { 0.5 * (low + high) };
            }
            *end = x.max(least + 1e-9);
            least = *end;
        }
    }
}

/// The mean and the variance of the latent number behind a value at that `place` of the `ladder`.
fn latent(ladder: &Ladder, place: (usize, f64), mean: f64, sd: f64) -> (f64, f64) {
    if ladder.atoms[place.0].is_nan() {
        return (between(&ladder.latents, place), 0.0);
    }
    let (low, high) = Ladder::bounds(&ladder.latents, place.0);
    let ends = [low, high].map(|end| (end - mean) / sd);
    let log_mass = log_between(ends[0], ends[1]);
    let [(a, at_a), (b, at_b)] = ends.map(|z| match z.is_finite() {
        true => (z, (log_normal_density(z) - log_mass).exp()),
        false => (0.0, 0.0),
    });
    let shift = at_a - at_b;
    let variance = 1.0 + a * at_a - b * at_b - shift * shift;
    match shift.is_finite() && variance.is_finite() {
        true => (mean + sd * shift, sd * sd * variance.clamp(0.0, 1.0)),
        false => (mean.clamp(low, high), 0.0),
    }
}
