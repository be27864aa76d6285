//! Networks and the data drawn from them.

use super::convert::{answer, doubles, indices, matrix, to_seed};
use crate::error::{Error, Result};
use crate::network::{Curve, Family, Mechanism, Network};
use extendr_api::prelude::*;

#[extendr]
fn rs_network_order(weights: &[f64], noise: &[f64]) -> Robj {
    answer(|| indices(Network::new(weights, noise)?.order))
}

#[extendr]
fn rs_network_covariance(weights: &[f64], noise: &[f64]) -> Robj {
    answer(|| matrix(&Network::new(weights, noise)?.covariance()?))
}

#[extendr]
fn rs_network_spectrum(weights: &[f64], noise: &[f64]) -> Robj {
    answer(|| doubles(Network::new(weights, noise)?.spectrum()?))
}

/// A family whose name starts with "scaled " has its linear predictor standardised.
fn mechanism(intercept: f64, family: &str, curve: &str) -> Result<Mechanism> {
    Ok(Mechanism {
        intercept,
        is_scaled: family.starts_with("scaled "),
        family: match family.trim_start_matches("scaled ") {
            "t2" => Family::StudentTwo,
            "cauchy" => Family::Cauchy,
            "bernoulli" => Family::Bernoulli,
            "poisson" => Family::Poisson,
            "gaussian" => Family::Gaussian,
            _ => return Err(Error::UnknownSetting),
        },
        curve: match curve {
            "abs" => Curve::Absolute,
            "sign" => Curve::Sign,
            "sigmoid" => Curve::Sigmoid,
            "linear" => Curve::Linear,
            _ => return Err(Error::UnknownSetting),
        },
    })
}

#[extendr]
fn rs_simulate(
    weights: &[f64],
    noise: &[f64],
    intercepts: &[f64],
    families: Vec<String>,
    curves: Vec<String>,
    n: usize,
    seed: &[f64],
) -> Robj {
    let of_node = |j: usize| mechanism(intercepts[j], &families[j], &curves[j]);
    answer(|| {
        let mechanisms = (0..noise.len()).map(of_node).collect::<Result<Vec<_>>>()?;
        let values = Network::new(weights, noise)?.simulate(n, &mechanisms, to_seed(seed))?;
        let columns = values.chunks(n).map(|column| doubles(column.iter().copied()));
        Ok(list!(columns = List::from_values(columns.collect::<Result<Vec<Robj>>>()?)))
    })
}

extendr_module! {
    mod network;
    fn rs_network_order;
    fn rs_network_covariance;
    fn rs_network_spectrum;
    fn rs_simulate;
}
