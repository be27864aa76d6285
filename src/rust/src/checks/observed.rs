//! The mean discount that the rows themselves show, with no model of their memory.
//!
//! Bartlett's formula takes the columns to be stationary. Rows that come in unlabelled units are not:
//! every column forgets at the same rows, and a correlation then varies more than the formula says.

use super::association::Associations;
use crate::error::Result;
use crate::linalg::{Matrix, dot, gram};
use crate::work::background::Watch;

/// The most lags that are added up.
const FURTHEST: usize = 16;

/// Σ_t Σ_{a≠b} (e_a e_b)(t) × (e_a e_b)(t + `lag`), for the series e.
fn lagged_products(series: &[Vec<f64>], lag: usize) -> f64 {
    let (mut sums, mut squares) = (vec![0.0; series[0].len() - lag], 0.0);
    for e in series {
        let products = Vec::from_iter(e.iter().zip(&e[lag..]).map(|(x, y)| x * y));
        sums.iter_mut().zip(&products).for_each(|(sum, product)| *sum += product);
        squares += dot(&products, &products);
    }
    dot(&sums, &sums) - squares
}

/// 1 + 2 Σ c(l), where c is the autocorrelation of the products of two `series`, pooled over all the
/// pairs. The sum stops at the first lag where c is not positive.
fn pooled_discount(series: &[Vec<f64>], watch: &Watch) -> Result<f64> {
    let (p, n) = (series.len(), series[0].len());
    let mut totals = Matrix::zeros(p, p);
    gram(&mut totals, &Matrix::from_fn(p, n, |a, t| series[a][t]));
    totals.set_diagonal(0.0);
    // A pair that is truly correlated has products with a mean, which is no memory.
    let squared_means = dot(totals.entries(), totals.entries()) / (n * n) as f64;
    let covariance = |lag: usize| lagged_products(series, lag) - (n - lag) as f64 * squared_means;
    let (variance, mut discount) = (covariance(0), 1.0);
    for lag in 1..=FURTHEST.min(n / 4) {
        watch.check()?;
        // Centring takes about the discount over n from every autocorrelation.
        let correlation = covariance(lag) / variance + discount / n as f64;
        if !correlation.is_finite() || correlation <= 0.0 {
            break;
        }
        discount += 2.0 * correlation;
    }
    Ok(discount)
}

/// The mean discount of the pairs of residuals along the tree of `associations`, which are numbers.
pub fn observed_discount(associations: &Associations, watch: &Watch) -> Result<f64> {
    let parents = associations.tree.parent.iter().enumerate();
    let residuals = parents.flat_map(|(node, &parent)| associations.residuals(node, parent));
    pooled_discount(&Vec::from_iter(residuals), watch)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data};
    use crate::work::parallel::Threads;

    #[test]
    fn units_get_moultons_factor_and_correlated_columns_get_none() {
        let (watch, noise) = (Watch::new(Threads::ONE), network_data(50_000, 12, 0, 1));
        let mixed = |own: usize, shared: &dyn Fn(usize) -> f64| {
            Vec::from_iter((0..50_000).map(|t| 0.8 * noise[own][t] + 0.6 * shared(t)))
        };
        let units = Vec::from_iter((0..6).map(|a| mixed(a, &|t| noise[6 + a][t / 5])));
        let moulton = 1.0 + 4.0 * 0.36_f64.powi(2);
        assert_close(pooled_discount(&units, &watch).unwrap(), moulton, 0.03);
        let correlated = Vec::from_iter((0..6).map(|a| mixed(a, &|t| noise[6][t])));
        assert_close(pooled_discount(&correlated, &watch).unwrap(), 1.0, 0.03);
    }
}
