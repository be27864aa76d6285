//! The density of the values that a row has, with its gaps summed out.

use super::group::Row;
use super::model::Network;
use super::posterior::Posterior;
use super::sampling::{Draws, Effort, Quality, Sampler, error_of_sum};
use crate::error::Result;
use crate::work::replicates::Generator;

/// Its logarithm. Where that is sampled, it is from the mean weight, which chains cannot give.
pub fn log_likelihood(
    network: &Network,
    row: &Row,
    effort: Effort,
    generator: &mut Generator,
) -> Result<(f64, Quality)> {
    let (mut left, mut values) = (row.relevant(network, |_| false), row.values.clone());
    let (mut total, mut quality) = (0.0, Quality::default());
    for group in row.groups(network, &mut left) {
        let posterior = Posterior::new(network, &group, &mut values, effort.most_cells);
        if posterior.is_exact {
            total += posterior.log_evidence();
            continue;
        }
        let error = |_: &Draws, weights: &[f64]| {
            error_of_sum(weights.iter().map(|weight| weight - (weights.len() as f64).recip()))
        };
        let sampler = Sampler::new(network, row, &group, effort);
        let (draws, error) = sampler.weighted(&|_, _| (), &error, 0.0, generator)?;
        total += draws.weights().1;
        quality.add_error(error.hypot(quality.error));
    }
    let whole = (0..left.len()).filter(|&j| left[j]);
    Ok((total + network.log_joint(whole, &row.values), quality))
}

/// Whether the network all but rules out the row's values. The other answers also say so.
pub fn is_absurd(network: &Network, row: &Row, effort: Effort) -> bool {
    let mut values = row.values.clone();
    let groups = row.groups(network, &mut row.relevant(network, |_| false));
    let mut of_group = |group| Posterior::new(network, group, &mut values, effort.most_cells);
    row.is_ruled_out(network) || groups.iter().any(|group| of_group(group).is_absurd)
}
