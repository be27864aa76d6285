//! The scale on which a column is linear in the covariates, found from its ranks alone.
//!
//! Adjusting a skewed column as it stands leaves much of the covariates in it. Its normal scores
//! will not do either, since a strong batch effect makes the column a mixture. So the column is
//! taken to be an unknown increasing function of a linear model with normal errors. The model is
//! fitted, each value moves to its rank's quantile in the mixture that the fit implies, and so on.

use crate::data::{Covariates, standardize};
use crate::linalg::dot;
use crate::probability::distributions::normal_tail;
use crate::probability::ranks::{normal_scores, ranks};

/// Points of the mixture's grid to each standard deviation of the errors.
const STEPS: usize = 8;

/// Beyond this many steps, one row's distribution function is 0 or 1.
const REACH: usize = 6 * STEPS;

/// The least standard deviation of the errors, which bounds the length of the grid.
const LEAST_ERROR: f64 = 0.01;

const MOST_ROUNDS: usize = 50;

/// `x` on that scale. Ties stay ties.
pub fn linearized(x: &[f64], covariates: &Covariates) -> Vec<f64> {
    let shares = Vec::from_iter(ranks(x).iter().map(|rank| rank / (x.len() + 1) as f64));
    let (mut z, df) = (normal_scores(x), (x.len() - covariates.rank() - 1).max(1) as f64);
    let kernel = Vec::from_iter(
        (0..=2 * REACH).map(|i| normal_tail((REACH as f64 - i as f64) / STEPS as f64)),
    );
    for _ in 0..MOST_ROUNDS {
        let residuals = covariates.residuals(z.clone(), None);
        let step = (dot(&residuals, &residuals) / df).sqrt().max(LEAST_ERROR) / STEPS as f64;
        let fitted = Vec::from_iter(z.iter().zip(residuals).map(|(z, e)| (z - e) / step));
        let mixture = mixture_of(&fitted, &kernel);
        let quantile = |&share: &f64| {
            let i = mixture.partition_point(|&below| below < share).clamp(1, mixture.len() - 1);
            i as f64 + (share - mixture[i - 1]) / (mixture[i] - mixture[i - 1])
        };
        let mut next: Vec<f64> = shares.iter().map(quantile).collect();
        standardize(&mut next);
        let change = next.iter().zip(&z).fold(0.0, |most: f64, (a, b)| most.max((a - b).abs()));
        z = next;
        if change < 0.01 * step {
            break;
        }
    }
    z
}

/// At whole steps from below the least of the `centres`: the mean of `kernel`, shifted to each.
fn mixture_of(centres: &[f64], kernel: &[f64]) -> Vec<f64> {
    let (least, most) =
        centres.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (a.min(x), b.max(x)));
    let mut weights = vec![0.0; (most - least) as usize + 2];
    for at in centres.iter().map(|centre| centre - least) {
        weights[at as usize] += (1.0 - at.fract()) / centres.len() as f64;
        weights[at as usize + 1] += at.fract() / centres.len() as f64;
    }
    let (mut mixture, mut passed) = (vec![0.0; weights.len() + kernel.len()], 0.0);
    for (start, weight) in weights.into_iter().enumerate() {
        mixture[start..].iter_mut().zip(kernel).for_each(|(sum, share)| *sum += weight * share);
        passed += weight;
        mixture[start + kernel.len()] += passed;
    }
    mixture
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::extend_basis;
    use crate::testing::network_data;

    #[test]
    fn it_undoes_a_monotone_transform_even_of_a_mixture() {
        let (noise, mut basis) = (network_data(2000, 1, 0, 1).remove(0), Vec::new());
        let batch = Vec::from_iter((0..2000).map(|i| f64::from(i % 2)));
        [vec![1.0; 2000], batch.clone()].into_iter().for_each(|x| extend_basis(&mut basis, x));
        let mut latent = Vec::from_iter(noise.iter().zip(batch).map(|(e, b)| e + 3.0 * b));
        let found = linearized(
            &Vec::from_iter(latent.iter().map(|x| x.exp())),
            &Covariates(basis.split_off(1)),
        );
        standardize(&mut latent);
        assert!(dot(&found, &latent) / 2000.0 > 0.999);
        assert!(dot(&normal_scores(&latent), &latent) / 2000.0 < 0.99);
    }
}
