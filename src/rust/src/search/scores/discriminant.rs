//! A factor child in one stratum: linear discriminant analysis on its numeric parents.
//!
//! That is a multinomial logit whose weights have a closed form. With no numeric parents it is
//! the child's table of shares.

use crate::data::{Factor, Moments};
use crate::linalg::{SkippingFactor, dot, log_sum_exp};

/// The log odds of each level, as a linear function of the parents.
pub struct Discriminant<'a> {
    child: &'a Factor,
    parents: &'a [&'a [f64]],
    /// The levels that can occur.
    levels: Vec<usize>,
    /// The moments of each one's rows.
    classes: Vec<Moments>,
    /// Each one's constant and weights.
    lines: Vec<(f64, Vec<f64>)>,
}

impl<'a> Discriminant<'a> {
    /// Fits `rows`. To predict new rows, give `margin`: shares that are added to the counts.
    pub fn new(
        child: &'a Factor,
        parents: &'a [&'a [f64]],
        rows: &[u32],
        margin: Option<&[f64]>,
    ) -> Self {
        let mut by_level = vec![Vec::new(); child.levels];
        rows.iter().for_each(|&row| by_level[child.codes[row as usize] as usize].push(row));
        let count = |level: usize| by_level[level].len() as f64 + margin.map_or(0.0, |m| m[level]);
        let levels: Vec<usize> = (0..child.levels).filter(|&level| count(level) > 0.0).collect();
        let classes = Vec::from_iter(levels.iter().map(|&l| Moments::new(parents, &by_level[l])));
        let (d, total) = (parents.len(), rows.len().max(1) as f64);
        let mean =
            |a: usize| classes.iter().map(|class| class.rows * class.means[a]).sum::<f64>() / total;
        let centre: Vec<f64> = (0..d).map(mean).collect();
        // One row's worth of each parent's whole variance keeps the weights finite.
        let df = (rows.len() + 1 - classes.iter().filter(|class| class.rows > 0.0).count()) as f64;
        let within = |a: usize, b: usize| {
            (classes.iter().map(|class| class.product(a, b)).sum::<f64>() + f64::from(a == b)) / df
        };
        let within = SkippingFactor::new(d, within, 0.0);
        let line = |(&level, class): (&usize, &Moments)| {
            let shift = |a: usize| if class.rows > 0.0 { class.means[a] - centre[a] } else { 0.0 };
            let shift: Vec<f64> = (0..d).map(shift).collect();
            let weights = within.solve(shift.clone());
            let constant = count(level).ln() - dot(&weights, &centre) - 0.5 * dot(&weights, &shift);
            (constant, weights)
        };
        let lines = levels.iter().zip(&classes).map(line).collect();
        Self { child, parents, levels, classes, lines }
    }

    fn log_odds(&self, level: usize, x: impl Iterator<Item = f64>) -> f64 {
        let (constant, weights) = &self.lines[self.levels.partition_point(|&l| l < level)];
        constant + weights.iter().zip(x).map(|(w, x)| w * x).sum::<f64>()
    }

    /// The log-likelihood of `rows`, which are those that were fitted.
    pub fn likelihood(&self, rows: &[u32]) -> f64 {
        let of_class = |(&level, class): (&usize, &Moments)| {
            class.rows * self.log_odds(level, class.means.iter().copied())
        };
        let own: f64 = self.levels.iter().zip(&self.classes).map(of_class).sum();
        own - log_sum_exp(&self.lines, self.parents, rows)
    }

    /// The log probability of the child's level in a new `row`.
    pub fn log_probability(&self, row: u32) -> f64 {
        let (level, x) =
            (self.child.codes[row as usize], self.parents.iter().map(|x| x[row as usize]));
        self.log_odds(level as usize, x) - log_sum_exp(&self.lines, self.parents, &[row])
    }
}
