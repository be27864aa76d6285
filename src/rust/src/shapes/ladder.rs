//! A rising map between a standard or latent normal and the values of a number.

use super::curve::{between, locate};
use crate::probability::distributions::{log_normal_density, log_normal_tail};

/// Straight pieces, of which the first and the last go on for ever. A piece may be the *cell* of an
/// *atom*: one value that many rows share, and that the whole piece stands for.
#[derive(Debug, Clone, Default)]
pub struct Ladder {
    /// The ends of the pieces among the values, in increasing order.
    pub values: Vec<f64>,
    /// The same on the latent scale.
    pub latents: Vec<f64>,
    /// For each piece: its atom, or NaN.
    pub atoms: Vec<f64>,
}

/// The log probability that a standard normal lies between `low` and `high`.
pub fn log_between(low: f64, high: f64) -> f64 {
    let (near, far) = if low > -high { (low, high) } else { (-high, -low) };
    let beyond = if far.is_finite() { log_normal_tail(far) } else { f64::NEG_INFINITY };
    let within = log_normal_tail(near);
    within + (-(beyond - within).exp()).ln_1p()
}

impl Ladder {
    /// The value at a `latent` point.
    pub fn value(&self, latent: f64) -> f64 {
        let place = locate(&self.latents, latent);
        let atom = self.atoms[place.0];
        if atom.is_nan() { between(&self.values, place) } else { atom }
    }

    /// The `value` or, if it lies in a cell, that cell's atom.
    pub fn snapped(&self, value: f64) -> f64 {
        let atom = self.atoms[locate(&self.values, value).0];
        if atom.is_nan() { value } else { atom }
    }

    /// Those of the `ends` that bound a `piece`. The outer pieces have no outer bound.
    pub fn bounds(ends: &[f64], piece: usize) -> (f64, f64) {
        let low = if piece == 0 { f64::NEG_INFINITY } else { ends[piece] };
        (low, if piece + 2 == ends.len() { f64::INFINITY } else { ends[piece + 1] })
    }

    /// If `value` lies in a cell: its bounds among the values, and the width that it counts for.
    pub fn cell(&self, value: f64) -> Option<((f64, f64), f64)> {
        let piece = locate(&self.values, value).0;
        let width = self.values[piece + 1] - self.values[piece];
        (!self.atoms[piece].is_nan()).then(|| (Self::bounds(&self.values, piece), width))
    }

    /// The log density of a `value`, if the latent normal has that `mean` and `sd`. An atom's
    /// probability is spread over the width of its cell.
    pub fn log_density(&self, value: f64, mean: f64, sd: f64) -> f64 {
        let place @ (piece, _) = locate(&self.values, value);
        let width = self.values[piece + 1] - self.values[piece];
        if self.atoms[piece].is_nan() {
            let slope = (self.latents[piece + 1] - self.latents[piece]) / width;
            return log_normal_density((between(&self.latents, place) - mean) / sd)
                + (slope / sd).ln();
        }
        let (low, high) = Self::bounds(&self.latents, piece);
        log_between((low - mean) / sd, (high - mean) / sd) - width.ln()
    }
}
