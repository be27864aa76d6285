//! The distribution of one gap, given all that a row holds.

use super::chain::Chain;
use super::group::{Group, Row};
use super::lone::lone_number;
use super::mixture::{Mixture, Part};
use super::model::{Family, Limit, Network};
use super::posterior::Posterior;
use super::sampling::{Draws, Effort, Quality, Sampler};
use crate::error::Result;
use crate::probability::distributions::log_sum;
use crate::shapes::{Law, Shape, normal_grid};
use crate::work::replicates::Generator;

/// Draws of a number are merged into this many parts.
const SAMPLED_PARTS: usize = 200;

/// The distribution of a factor or of a number.
pub enum Marginal {
    /// The probability of each level.
    Factor(Vec<f64>),
    /// A mixture of normal distributions.
    Number(Mixture),
}

/// That of the gap `target`. The error of a sampled one is that of a probability, or that of the
/// mean in standard deviations.
pub fn marginal(
    network: &Network,
    (row, target): (&Row, usize),
    effort: Effort,
    generator: &mut Generator,
) -> Result<(Marginal, Quality)> {
    let group = row.group(network, target, &mut row.relevant(network, |j| j == target));
    let mut values = row.values.clone();
    let posterior = Posterior::of_target(network, (&group, target), &mut values, effort.most_cells);
    let is_absurd = posterior.is_absurd || row.is_ruled_out(network);
    let mut quality = Quality { is_absurd, ..Quality::default() };
    let is_factor = network.nodes[target].levels > 0;
    if posterior.is_exact {
        let found = match is_factor {
            true => Marginal::Factor(posterior.probabilities(network, target, &mut values)),
            false => Marginal::Number(posterior.mixture(network, target, &mut values)),
        };
        return Ok((found, quality));
    }
    let is_leaf = group.families.len() == 1 && network.nodes[target].limit == Limit::None;
    if let Some(shape) = network.nodes[target].shape.as_ref().filter(|_| is_leaf) {
        return Ok((of_shape(shape, &network.nodes[target].inputs(&values)), quality));
    }
    if let Some(mixture) = lone_number(network, &group, &mut values) {
        return Ok((Marginal::Number(mixture), quality));
    }
    let sampler = Sampler::new(network, row, &group, effort).with_target(&group, target);
    let (found, error) = if is_factor {
        sampled_factor(network, (&group, target), &sampler, generator)?
    } else {
        let spread = posterior.numbers.given_factors(target).1;
        sampled_number(network, (target, spread), &sampler, generator)?
    };
    quality.add_error(error);
    Ok((found, quality))
}

/// The distribution that a `shape` gives, if each `input` has that value.
fn of_shape(shape: &Shape, input: &impl Fn(usize) -> f64) -> Marginal {
    if shape.means.len() > 1 {
        let of_level = |level: usize| shape.log_density(level as f64, input).exp();
        return Marginal::Factor((0..shape.means.len()).map(of_level).collect());
    }
    let (mean, sd) = (shape.means[0].at(input), shape.log_spread.at(input).exp());
    let parts = match shape.law {
        Law::Normal => vec![Part { weight: 1.0, mean, sd }],
        _ => {
            let point = |&(z, weight): &(f64, f64)| Part {
                weight,
                mean: shape.value(mean, sd, z),
                sd: 0.0,
            };
            normal_grid().iter().map(point).collect()
        }
    };
    let spread = Part::merged(&parts).sd;
    Marginal::Number(Mixture { parts, spread })
}

/// Each draw gives the target's probabilities given the rest, which vary less than its level does.
fn sampled_factor(
    network: &Network,
    (group, target): (&Group, usize),
    sampler: &Sampler,
    generator: &mut Generator,
) -> Result<(Marginal, f64)> {
    let record = |values: &mut [f64], records: &mut Vec<f64>| {
        let logs = Chain { network, group }.level_logs(target, values);
        let total = log_sum(logs.iter().copied());
        records.extend(logs.iter().map(|log| (log - total).exp()));
    };
    let levels = 0..network.nodes[target].levels;
    let error = |draws: &Draws, weights: &[f64]| {
        levels.clone().map(|level| draws.summary(level, weights)[2]).fold(0.0, f64::max)
    };
    let (draws, error) = sampler.sample(record, error, generator)?;
    let weights = draws.weights().0;
    Ok((Marginal::Factor(levels.map(|level| draws.summary(level, &weights)[0]).collect()), error))
}

/// A target with no evidence below it keeps its own noise, so that only its mean is drawn. Given
/// the factors, the linear families alone would leave it that `spread`.
fn sampled_number(
    network: &Network,
    (target, spread): (usize, f64),
    sampler: &Sampler,
    generator: &mut Generator,
) -> Result<(Marginal, f64)> {
    let node = &network.nodes[target];
    let own = match &node.family {
        Family::Linear(mean, sd) if sampler.barren.contains(&target) && node.shape.is_none() => {
            Some((mean, *sd))
        }
        _ => None,
    };
    let sd = own.map_or(0.0, |(_, sd)| sd);
    let record = |values: &mut [f64], records: &mut Vec<f64>| {
        records.push(own.map_or(values[target], |(mean, _)| mean.at(0, &node.parents, values)));
    };
    let error = |draws: &Draws, weights: &[f64]| {
        let [_, of_means, error] = draws.summary(0, weights);
        error / of_means.hypot(sd)
    };
    let (draws, error) = sampler.sample(record, error, generator)?;
    Ok((Marginal::Number(drawn_mixture(&draws, 0, sd, spread)), error))
}

/// The mixture of normals of that `sd`, about the values in one `place` of the `draws`.
pub fn drawn_mixture(draws: &Draws, place: usize, sd: f64, spread: f64) -> Mixture {
    let parts = draws.column(place).zip(draws.weights().0).filter(|(_, weight)| *weight != 0.0);
    let parts = parts.map(|(mean, weight)| Part { weight, mean, sd }).collect();
    let mixture = Mixture { parts, spread }.merged(SAMPLED_PARTS);
    Mixture { spread: spread.min(mixture.whole().sd), ..mixture }
}
