//! Fills all the gaps of a row: the factors with their likeliest combination, and the numbers with
//! their means given that.

use super::group::{Group, Row};
use super::lone::lone_number;
use super::marginal::drawn_mixture;
use super::mixture::{Mixture, Part};
use super::model::Network;
use super::posterior::Posterior;
use super::sampling::{Draws, Effort, Quality, Sampler, effective_size};
use crate::error::Result;
use crate::work::replicates::Generator;
use std::collections::BTreeMap;

/// The commonest combination among draws is trusted if it has this many effective ones.
const LEAST_VOTES: f64 = 30.0;

/// A row without gaps.
pub struct Filled {
    /// A value for each node.
    pub values: Vec<f64>,
    /// Those of the filled numbers whose distributions were asked for, each with that.
    pub mixtures: Vec<(usize, Mixture)>,
    /// Its error is the largest of any mean, in standard deviations.
    pub quality: Quality,
}

struct Filler<'a> {
    network: &'a Network,
    needs_mixture: &'a [bool],
    effort: Effort<'a>,
    generator: &'a mut Generator,
    filled: Filled,
}

/// Fills the `row`. Each node `needs_mixture` or not.
pub fn fill(
    network: &Network,
    (row, needs_mixture): (&Row, &[bool]),
    effort: Effort,
    generator: &mut Generator,
) -> Result<Filled> {
    let quality = Quality { is_absurd: row.is_ruled_out(network), ..Quality::default() };
    let filled = Filled { values: row.values.clone(), mixtures: Vec::new(), quality };
    let mut filler = Filler { network, needs_mixture, effort, generator, filled };
    for group in row.groups(network, &mut row.relevant(network, |_| true)) {
        filler.fill_group(row, &group)?;
    }
    Ok(filler.filled)
}

impl Filler<'_> {
    fn is_factor(&self, j: usize) -> bool {
        self.network.nodes[j].levels > 0
    }

    fn fill_group(&mut self, row: &Row, group: &Group) -> Result<()> {
        let (network, values) = (self.network, &mut self.filled.values);
        let posterior = Posterior::of_mode(network, group, values, self.effort.most_cells);
        self.filled.quality.is_absurd |= posterior.is_absurd;
        if !posterior.is_exact {
            let Some(mixture) = lone_number(network, group, values) else {
                return self.sample_group(row, group);
            };
            let j = group.gaps[0];
            values[j] = mixture.whole().mean;
            self.filled.mixtures.extend(self.needs_mixture[j].then_some((j, mixture)));
            return Ok(());
        }
        posterior.factors.set_likeliest(network, values);
        posterior.numbers.solve(values, std::iter::repeat(0.0));
        for &j in group.gaps.iter().filter(|&&j| self.needs_mixture[j]) {
            let sd = posterior.numbers.given_factors(j).1;
            let parts = vec![Part { weight: 1.0, mean: values[j], sd }];
            self.filled.mixtures.push((j, Mixture { parts, spread: sd }));
        }
        Ok(())
    }

    fn sample_group(&mut self, row: &Row, group: &Group) -> Result<()> {
        let record = |values: &mut [f64], records: &mut Vec<f64>| {
            records.extend(group.gaps.iter().map(|&j| values[j]));
        };
        let error = |draws: &Draws, weights: &[f64]| {
            let summaries = (0..draws.width()).map(|place| draws.summary(place, weights));
            summaries.map(|[_, sd, error]| error / sd).fold(0.0, f64::max)
        };
        let sampler = Sampler::new(self.network, row, group, self.effort);
        let (draws, error) = sampler.sample(record, error, self.generator)?;
        self.filled.quality.add_error(error);
        let weights = draws.weights().0;
        let (factors, numbers): (Vec<_>, Vec<_>) =
            group.gaps.iter().copied().enumerate().partition(|&(_, j)| self.is_factor(j));
        let mut narrowed = row.clone();
        if let Some(levels) = commonest(&draws, &weights, &factors) {
            for (&(_, j), level) in factors.iter().zip(levels) {
                (narrowed.values[j], self.filled.values[j]) = (level as f64, level as f64);
            }
            let mut left = vec![false; row.values.len()];
            group.families.iter().for_each(|&j| left[j] = true);
            let groups = narrowed.groups(self.network, &mut left);
            return groups.iter().try_for_each(|group| self.fill_group(&narrowed, group));
        }
        // With too many factors for any combination to recur, they are chosen given the numbers'
        // means.
        for &(place, j) in &numbers {
            self.filled.values[j] = draws.summary(place, &weights)[0];
            if self.needs_mixture[j] {
                self.filled.mixtures.push((j, drawn_mixture(&draws, place, 0.0, f64::INFINITY)));
            }
        }
        let rest = Group { gaps: factors.iter().map(|&(_, j)| j).collect(), ..group.clone() };
        let values = &mut self.filled.values;
        let posterior = Posterior::of_mode(self.network, &rest, values, self.effort.most_cells);
        posterior.factors.set_likeliest(self.network, values);
        Ok(())
    }
}

/// The levels that the `factors` most often have together, if there are any and that can be
/// trusted. Each comes with its place in the `draws`.
fn commonest(draws: &Draws, weights: &[f64], factors: &[(usize, usize)]) -> Option<Vec<usize>> {
    let mut columns = Vec::from_iter(factors.iter().map(|&(place, _)| draws.column(place)));
    let mut shares: BTreeMap<Vec<usize>, f64> = BTreeMap::new();
    for weight in weights {
        let levels = columns.iter_mut().filter_map(Iterator::next).map(|level| level as usize);
        *shares.entry(levels.collect()).or_default() += weight;
    }
    let (levels, share) = shares.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (!levels.is_empty() && share * effective_size(weights) >= LEAST_VOTES).then_some(levels)
}
