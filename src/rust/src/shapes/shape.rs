//! A node's distribution given its inputs, where that is not linear and normal.

use super::curve::Surface;
use super::ladder::Ladder;
use crate::probability::distributions::{log_normal_density, log_sum, normal_quantile, pick};
use std::sync::OnceLock;

/// How a number comes from its mean m, its spread s and a standard normal z.
#[derive(Debug, Clone, Default)]
pub enum Law {
    /// It is m + s z.
    #[default]
    Normal,
    /// It is m + s L(z), for this ladder L.
    Noise(Ladder),
    /// It is L(m + s z).
    Link(Ladder),
}

/// The distribution.
#[derive(Debug, Clone, Default)]
pub struct Shape {
    /// A number's mean, or the log odds of each of a factor's levels.
    pub means: Vec<Surface>,
    /// The logarithm of a number's spread.
    pub log_spread: Surface,
    /// A number's law.
    pub law: Law,
}

impl Shape {
    /// The ladder of its values, if some of them are atoms.
    pub fn link(&self) -> Option<&Ladder> {
        if let Law::Link(ladder) = &self.law { Some(ladder) } else { None }
    }

    /// The log density of a `value`, if each `input` has that value.
    pub fn log_density(&self, value: f64, input: &impl Fn(usize) -> f64) -> f64 {
        if self.means.len() > 1 {
            let etas = Vec::from_iter(self.means.iter().map(|mean| mean.at(input)));
            return etas[value as usize] - log_sum(etas);
        }
        let (mean, log_spread) = (self.means[0].at(input), self.log_spread.at(input));
        let spread = log_spread.exp();
        match &self.law {
            Law::Normal => log_normal_density((value - mean) / spread) - log_spread,
            Law::Noise(ladder) => {
                ladder.log_density((value - mean) / spread, 0.0, 1.0) - log_spread
            }
            Law::Link(ladder) => ladder.log_density(value, mean, spread),
        }
    }

    /// Its quantile at `u`.
    pub fn quantile(&self, u: f64, input: &impl Fn(usize) -> f64) -> f64 {
        if self.means.len() > 1 {
            return pick(&Vec::from_iter(self.means.iter().map(|mean| mean.at(input))), u).0 as f64;
        }
        let (mean, spread) = (self.means[0].at(input), self.log_spread.at(input).exp());
        self.value(mean, spread, normal_quantile(u))
    }

    /// A number's value, from its `mean`, its `spread` and a standard normal `z`.
    pub fn value(&self, mean: f64, spread: f64, z: f64) -> f64 {
        match &self.law {
            Law::Normal => mean + spread * z,
            Law::Noise(ladder) => mean + spread * ladder.value(z),
            Law::Link(ladder) => ladder.value(mean + spread * z),
        }
    }
}

/// Evenly spaced values of a standard normal, each with its probability.
pub fn normal_grid() -> &'static [(f64, f64)] {
    static GRID: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    GRID.get_or_init(|| {
        let points = (-450..=450).map(|step| f64::from(step) / 100.0);
        let total: f64 = points.clone().map(|z| log_normal_density(z).exp()).sum();
        points.map(|z| (z, log_normal_density(z).exp() / total)).collect()
    })
}
