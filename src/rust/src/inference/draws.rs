//! Whole rows, drawn given the values that one row has.

use super::group::Row;
use super::model::Network;
use super::sampling::{Effort, Quality, STREAMS, Sampler};
use crate::error::Result;
use crate::work::cost::inference::CHAIN_STEP;
use crate::work::replicates::{Generator, uniform};

/// A trial keeps this many draws of each chain.
const TRIAL_DRAWS: usize = 64;

/// Chains are thinned until no gap's neighbouring draws have more than this correlation.
const MOST_CORRELATION: f64 = 0.15;

/// So many rows, one after another. They are independent where the posterior is exact. Otherwise
/// the error is the correlation that is left between a chain's neighbouring draws.
pub fn draws(
    network: &Network,
    (row, count): (&Row, usize),
    effort: Effort,
    generator: &mut Generator,
) -> Result<(Vec<f64>, Quality)> {
    let mut rows = row.values.repeat(count);
    let is_absurd = row.is_ruled_out(network);
    let mut quality = Quality { is_sampled: true, error: 0.0, is_absurd };
    let is_informed = row.relevant(network, |_| false);
    for group in row.groups(network, &mut row.relevant(network, |_| true)) {
        // A long series has very many groups with no evidence, and a sampler reads the whole row.
        if group.families.iter().all(|&j| !is_informed[j]) {
            for values in rows.chunks_mut(row.values.len()) {
                effort.watch.check()?;
                for &j in &group.gaps {
                    values[j] = network.quantile(j, values, uniform(generator));
                }
            }
            continue;
        }
        let sampler = Sampler::new(network, row, &group, effort);
        quality.is_absurd |= sampler.posterior.is_absurd;
        let (mut chains, mut thinning) = (Vec::new(), 1);
        if !sampler.posterior.is_exact {
            chains = sampler.starts(generator);
            let correlation;
            (thinning, correlation) = find_thinning(&sampler, &mut chains, count, effort)?;
            quality.add_error(correlation);
        }
        for (i, values) in rows.chunks_mut(row.values.len()).enumerate() {
            effort.watch.check()?;
            if let Some((state, own)) = chains.get_mut(i % STREAMS) {
                (0..thinning).for_each(|_| sampler.chain().step(&sampler.posterior, state, own));
                sampler.informed.gaps.iter().for_each(|&j| values[j] = state[j]);
            } else {
                sampler.posterior.draw(network, values, || uniform(generator));
            }
            sampler.draw_barren(values, || uniform(generator));
        }
    }
    Ok((rows, quality))
}

/// The steps to take between so many draws, and the correlation that this leaves. The trials also
/// let the `chains` forget their starts.
fn find_thinning(
    sampler: &Sampler,
    chains: &mut [(Vec<f64>, Generator)],
    count: usize,
    effort: Effort,
) -> Result<(usize, f64)> {
    let gaps = &sampler.informed.gaps;
    let mut thinning = 1;
    loop {
        let mut kept = vec![Vec::new(); gaps.len()];
        for (state, generator) in &mut *chains {
            for _ in 0..TRIAL_DRAWS {
                effort.watch.check()?;
                (0..thinning)
                    .for_each(|_| sampler.chain().step(&sampler.posterior, state, generator));
                kept.iter_mut().zip(gaps).for_each(|(own, &j)| own.push(state[j]));
            }
        }
        let correlation = kept.iter().map(|own| neighbours_correlation(own)).fold(0.0, f64::max);
        let steps = 2 * thinning * (count + 2 * STREAMS * TRIAL_DRAWS);
        if correlation <= MOST_CORRELATION
            || steps as f64 * CHAIN_STEP * sampler.size() > effort.work
        {
            return Ok((thinning, correlation));
        }
        thinning *= 2;
    }
}

/// It is about the mean of all the chains, so that it is high if they are stuck in different
/// places.
fn neighbours_correlation(draws: &[f64]) -> f64 {
    let mean = draws.iter().sum::<f64>() / draws.len() as f64;
    let pairs = draws.chunks(TRIAL_DRAWS).flat_map(|chain| chain.windows(2));
    let products: f64 = pairs.map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum();
    products / draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>()
}
