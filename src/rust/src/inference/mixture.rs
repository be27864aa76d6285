//! The distribution of a missing number: a mixture of normal ones.

use crate::probability::distributions::{log_normal_density, normal_quantile, normal_tail};
use std::f64::consts::PI;

/// A normal distribution with a weight. One whose `sd` is 0 is a single draw.
#[derive(Debug, Clone, Copy)]
pub struct Part {
    /// Its probability.
    pub weight: f64,
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
}

impl Part {
    /// The one part that has the weight, the mean and the variance of these `parts`.
    pub fn merged(parts: &[Self]) -> Self {
        if let [only] = parts {
            return *only;
        }
        let weight: f64 = parts.iter().map(|part| part.weight).sum();
        let mean = parts.iter().map(|part| part.weight / weight * part.mean).sum();
        let spread = |part: &Self| (part.weight / weight).sqrt() * part.sd.hypot(part.mean - mean);
        Self { weight, mean, sd: parts.iter().map(spread).fold(0.0, f64::hypot) }
    }
}

/// Parts whose weights add up to 1.
#[derive(Debug, Clone)]
pub struct Mixture {
    /// The parts.
    pub parts: Vec<Part>,
    /// About the standard deviation that would be left if the missing factors were known.
    pub spread: f64,
}

impl Mixture {
    /// Its mean and its standard deviation.
    pub fn whole(&self) -> Part {
        Part::merged(&self.parts)
    }

    /// The mean of a function of the number, by the trapezoid rule in each part.
    pub fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        let steps = (-16..=16).map(|step| f64::from(step) / 3.0);
        let points = Vec::from_iter(steps.map(|z| (z, (-0.5 * z * z).exp())));
        let total: f64 = points.iter().map(|point| point.1).sum();
        let of_part = |part: &Part| {
            if part.sd == 0.0 {
                return part.weight * function(part.mean);
            }
            let at = |&(z, weight): &(f64, f64)| weight * function(part.mean + z * part.sd);
            part.weight * points.iter().map(at).sum::<f64>() / total
        };
        self.parts.iter().map(of_part).sum()
    }

    /// The mixture in no more than `most` parts, with the same mean and variance. Neighbours are
    /// merged, and fewest of them in the tails.
    pub fn merged(mut self, most: usize) -> Self {
        if self.parts.len() <= most {
            return self;
        }
        self.parts.sort_by(|a, b| a.mean.total_cmp(&b.mean));
        let (mut merged, mut start, mut below) = (Vec::new(), 0, 0.0);
        for (i, part) in self.parts.iter().enumerate() {
            below += part.weight;
            let boundary = 0.5 - 0.5 * (PI * (merged.len() + 1) as f64 / most as f64).cos();
            if i + 1 == self.parts.len() || (below >= boundary && merged.len() + 1 < most) {
                merged.push(Part::merged(&self.parts[start..=i]));
                start = i + 1;
            }
        }
        Self { parts: merged, ..self }
    }

    /// The probability of no more than `x`, and the density there.
    fn distribution(&self, x: f64) -> (f64, f64) {
        self.parts.iter().fold((0.0, 0.0), |(below, density), part| {
            if part.sd == 0.0 {
                return (below + part.weight * f64::from(part.mean <= x), density);
            }
            let z = (x - part.mean) / part.sd;
            let height = log_normal_density(z).exp() / part.sd;
            (below + part.weight * normal_tail(-z), density + part.weight * height)
        })
    }

    /// The quantile at `probability`, by Newton's method within the parts' own quantiles.
    pub fn quantile(&self, probability: f64) -> f64 {
        let z = normal_quantile(probability);
        let own = self.parts.iter().map(|part| part.mean + part.sd * z);
        let (mut low, mut high) =
            own.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), x| (a.min(x), b.max(x)));
        let (mut x, tolerance) = (0.5 * (low + high), 1e-12 * (high - low));
        for _ in 0..100 {
            let (below, density) = self.distribution(x);
            *(if below < probability { &mut low } else { &mut high }) = x;
            let step = (probability - below) / density;
            if step.abs() <= tolerance || high - low <= tolerance {
                break;
            }
            x = if low < x + step && x + step < high { x + step } else { 0.5 * (low + high) };
        }
        x
    }
}
