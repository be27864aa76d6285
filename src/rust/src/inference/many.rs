//! The distributions of many gaps of one row, such as the steps of a long forecast.

use super::group::{Group, Row};
use super::marginal::{Marginal, drawn_mixture};
use super::mixture::{Mixture, Part};
use super::model::Network;
use super::posterior::Posterior;
use super::sampling::{Draws, Effort, Quality, Sampler};
use crate::error::Result;
use crate::work::replicates::Generator;

/// That of each of the `targets`. Those that hang together share one solution, or one set of draws.
pub fn marginals(
    network: &Network,
    (row, targets): (&Row, &[usize]),
    effort: Effort,
    generator: &mut Generator,
) -> Result<(Vec<Marginal>, Quality)> {
    let mut places = vec![None; row.values.len()];
    targets.iter().enumerate().for_each(|(place, &j)| places[j] = Some(place));
    let mut quality = Quality { is_absurd: row.is_ruled_out(network), ..Quality::default() };
    let (mut found, mut values) = (Vec::new(), row.values.clone());
    for group in row.groups(network, &mut row.relevant(network, |j| places[j].is_some())) {
        let own = Vec::from_iter(group.gaps.iter().copied().filter(|&j| places[j].is_some()));
        let has_numbers = group.gaps.iter().all(|&j| network.nodes[j].levels == 0);
        let posterior =
            has_numbers.then(|| Posterior::new(network, &group, &mut values, effort.most_cells));
        let marginals = match posterior.filter(|posterior| posterior.is_exact) {
            _ if own.is_empty() => continue,
            Some(posterior) => {
                posterior.numbers.solve(&mut values, std::iter::repeat(0.0));
                let normal = |(&j, sd): (&usize, f64)| {
                    let parts = vec![Part { weight: 1.0, mean: values[j], sd }];
                    Marginal::Number(Mixture { parts, spread: sd })
                };
                own.iter().zip(posterior.numbers.deviations(&own)).map(normal).collect()
            }
            None => {
                let (drawn, error) = sampled(network, (row, &group, &own), effort, generator)?;
                quality.add_error(error);
                drawn
            }
        };
        found.extend(own.iter().map(|&j| places[j]).zip::<Vec<Marginal>>(marginals));
    }
    found.sort_by_key(|own| own.0);
    Ok((found.into_iter().map(|own| own.1).collect(), quality))
}

/// Those of some `targets` in a `group`, from draws, and the mean error that these leave.
fn sampled(
    network: &Network,
    (row, group, targets): (&Row, &Group, &[usize]),
    effort: Effort,
    generator: &mut Generator,
) -> Result<(Vec<Marginal>, f64)> {
    let record = |values: &mut [f64], records: &mut Vec<f64>| {
        records.extend(targets.iter().map(|&j| values[j]));
    };
    // A level's probability has an error of at most half that of a mean, in standard deviations.
    let share = if network.nodes[targets[0]].levels > 0 { 0.5 } else { 1.0 };
    let error = |draws: &Draws, weights: &[f64]| {
        let summaries = (0..targets.len()).map(|place| draws.summary(place, weights));
        let errors = summaries.map(|[_, sd, error]| error / sd.max(f64::MIN_POSITIVE));
        share * errors.sum::<f64>() / targets.len() as f64
    };
    let (draws, error) =
        Sampler::new(network, row, group, effort).sample(record, error, generator)?;
    let weights = draws.weights().0;
    let of_target = |(place, &j): (usize, &usize)| match network.nodes[j].levels {
        0 => Marginal::Number(drawn_mixture(&draws, place, 0.0, f64::INFINITY)),
        levels => {
            let mut shares = vec![0.0; levels];
            draws
                .column(place)
                .zip(&weights)
                .for_each(|(level, weight)| shares[level as usize] += weight);
            Marginal::Factor(shares)
        }
    };
    Ok((targets.iter().enumerate().map(of_target).collect(), error))
}
