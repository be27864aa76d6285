//! The residuals' squared correlations, against those of the same residuals with random signs.

use super::curves::{ROUNDING, degrees_in};
use super::family::Family;
use super::scale::smooth_scale;
use super::skeleton::{Graph, Parent, likely_trees};
use crate::data::Covariates;
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, gram};
use crate::work::background::Watch;
use crate::work::replicates::{Generator, map_replicates};
use rand::RngExt;
use statrs::function::gamma::gamma_ur;

/// The draws give only a mean and a variance, so few will do.
const DRAWS: usize = 200;

/// They have a seed of their own, so that the result does not follow the user's.
const SEED: u64 = 1;

/// What is tested.
pub struct Flipped {
    /// The nodes, in which NaN is a gap.
    pub columns: Vec<Vec<f64>>,
    /// What every node is adjusted for.
    pub covariates: Covariates,
    /// Without a graph, the likely trees are tested, and the one that passes best is reported.
    pub graph: Option<Graph>,
    /// The rows count for `1 / discount` of their number.
    pub discount: f64,
    /// Whether the rows are a series, whose residuals may call for a larger discount than that.
    pub is_series: bool,
}

/// The outcome.
#[derive(Debug, Clone, Copy)]
pub struct FlipTest {
    /// The sum of the squared correlations, over its mean among the draws.
    pub statistic: f64,
    /// The upper tail of the gamma distribution that has the draws' mean and variance.
    pub p_value: f64,
}

/// A curve is taken to err by up to this share of its variance, over the number of rows.
const MISFIT: f64 = 2.0;

/// An error of up to this share of the residuals' variance does no harm.
const HARMLESS: f64 = 0.2;

/// The weight of a family's residuals. It falls to 0 as they could all be the error of its curves.
fn weight(family: &Family) -> f64 {
    let misfit = MISFIT * family.signal / family.residuals.len() as f64;
    (1.0 + HARMLESS - misfit).clamp(0.0, 1.0)
}

/// Bartlett's factor for two AR(1) series, as a mean over the pairs of the `families`' residuals. A
/// line's misfit hides their memory from the checks of the rows, and the curves take that away.
fn series_discount(families: &[Family]) -> f64 {
    let memories = Vec::from_iter(families.iter().map(Family::memory));
    let products = (0..memories.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let factors = products.map(|(a, b)| memories[a] * memories[b]).map(|g| (1.0 + g) / (1.0 - g));
    factors.sum::<f64>() / (memories.len() * (memories.len() - 1) / 2) as f64
}

/// Σ w_a w_b r² over the pairs of `residuals`, which are at unit length and have these `weights`.
fn weighted_squares(residuals: &[Vec<f64>], weights: &[f64]) -> f64 {
    let (p, n) = (residuals.len(), residuals[0].len());
    let weighted = residuals.iter().zip(weights).flat_map(|(own, weight)| {
        let factor = weight.sqrt();
        own.iter().map(move |e| e * factor)
    });
    let mut matrix = Matrix::zeros(p, n);
    matrix.set_rows(&Vec::from_iter(weighted));
    let diagonal: f64 = matrix.row_squares().iter().map(|x| x * x).sum();
    // The squares of EᵀE and of EEᵀ have the same sum, so the smaller is formed.
    let narrow = if n < p { matrix.transpose() } else { matrix };
    let mut products = Matrix::zeros(narrow.rows(), narrow.rows());
    gram(&mut products, &narrow);
    0.5 * (products.row_squares().iter().sum::<f64>() - diagonal)
}

/// The `families`' residuals, each with a random sign.
fn draw(families: &[Family], generator: &mut Generator) -> Vec<Vec<f64>> {
    let mut drawn = vec![Vec::new(); families.len()];
    let flip = |family: &Family| {
        let signs = std::iter::repeat_with(|| if generator.random() { 1.0 } else { -1.0 });
        family.flipped(signs, &mut drawn)
    };
    families.iter().map(flip).collect()
}

impl FlipTest {
    /// Runs the test.
    pub fn new(flipped: Flipped, watch: &Watch) -> Result<Self> {
        let Flipped { columns, covariates, graph, discount, is_series } = flipped;
        let (n, p) = (columns[0].len(), columns.len());
        let width = degrees_in(n) + covariates.rank() + 4;
        probe_memory((2 + watch.threads.0) * p * (n * width + p))?;
        let columns = Vec::from_iter(columns.iter().map(|x| smooth_scale(x)));
        let as_parent = |a: usize| {
            watch.check()?;
            watch.credit(0.5 / p as f64);
            Ok(Parent::new(a, &columns, &covariates))
        };
        let curves = watch.threads.for_work(8 * p * p * n * width).map(p, as_parent);
        let curves = curves.into_iter().collect::<Result<Vec<_>>>()?;

        let test = |Graph { parents, order }: Graph| {
            let fit = |&j: &usize| Family::new(j, &parents[j], (&columns, &curves), &covariates);
            let families = Vec::from_iter(order.iter().map(fit));
            let own = if is_series { series_discount(&families) } else { 1.0 };
            Self::of_families(&families, discount.max(own), watch)
        };
        let graphs = graph.map_or_else(|| likely_trees(&curves), |graph| vec![graph]);
        let tests = graphs.into_iter().map(test).collect::<Result<Vec<_>>>()?;
        Ok(tests.into_iter().max_by(|a, b| a.p_value.total_cmp(&b.p_value)).expect("one graph"))
    }

    /// The `families` have their parents first.
    fn of_families(families: &[Family], discount: f64, watch: &Watch) -> Result<Self> {
        let (n, p) = (families[0].residuals.len(), families.len());
        let residuals = Vec::from_iter(families.iter().map(|own| own.residuals.clone()));
        let weights = Vec::from_iter(families.iter().map(weight));
        let observed = weighted_squares(&residuals, &weights) / discount;
        // The draws keep their full weights, so a doubtful family counts against rejecting.
        let full = vec![1.0; p];
        let threads = watch.threads.for_work(DRAWS * p * n * (60 + p.min(n)));
        let draws = map_replicates(SEED, DRAWS, threads, |generator| {
            watch.check()?;
            watch.credit(0.25 / DRAWS as f64);
            Ok(weighted_squares(&draw(families, generator), &full))
        });
        let draws = draws.into_iter().collect::<Result<Vec<_>>>()?;
        let mean = draws.iter().sum::<f64>() / DRAWS as f64;
        let variance = draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (DRAWS - 1) as f64;
        if mean.min(variance.sqrt()).min(observed) <= ROUNDING {
            return Ok(Self { statistic: 0.0, p_value: 1.0 });
        }
        let p_value = gamma_ur(mean * mean / variance, observed * mean / variance);
        Ok(Self { statistic: observed / mean, p_value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, noise};
    use crate::work::parallel::Threads;

    fn p_value(columns: Vec<Vec<f64>>, graph: Option<Graph>, threads: usize) -> f64 {
        let flipped = Flipped {
            columns,
            covariates: Covariates::default(),
            graph,
            discount: 1.0,
            is_series: false,
        };
        FlipTest::new(flipped, &Watch::new(Threads(threads))).unwrap().p_value
    }

    /// A hub, and children that are each a `curve` of it plus noise of that `spread`.
    fn hub(rows: usize, curve: fn(f64) -> f64, spread: f64, seed: u64) -> Vec<Vec<f64>> {
        let e = noise(12, rows, seed);
        let child = |j| (0..rows).map(|i| curve(e[(0, i)]) + spread * e[(j, i)]).collect();
        [e.row(0)].into_iter().chain((1..12).map(child)).collect()
    }

    #[test]
    fn the_statistic_is_the_weighted_sum_over_pairs_in_tall_and_wide_tables() {
        for (p, n) in [(5, 40), (30, 9)] {
            let residuals = Vec::from_iter((0..p).map(|j| noise(p, n, 1).row(j)));
            let weights = Vec::from_iter((0..p).map(|j| j as f64 / p as f64));
            let pairs = (0..p).flat_map(|a| (0..a).map(move |b| (a, b)));
            let term = |(a, b): (usize, usize)| {
                weights[a] * weights[b] * crate::linalg::dot(&residuals[a], &residuals[b]).powi(2)
            };
            assert_close(weighted_squares(&residuals, &weights), pairs.map(term).sum(), 1e-9);
        }
    }

    #[test]
    fn curved_hubs_pass_and_two_parents_fail() {
        let curves: [fn(f64) -> f64; 3] = [f64::tanh, |x| (x - 0.3).signum(), |x| x * x];
        for (curve, spread) in curves.into_iter().zip([0.1, 0.5, 0.3]) {
            let rejects = |&seed: &u64| p_value(hub(60, curve, spread, seed), None, 1) <= 0.05;
            assert!((0..20).filter(rejects).count() <= 3);
        }
        assert!(p_value(network_data(200, 8, 2, 1), None, 1) < 1e-4);
    }

    #[test]
    fn a_given_graph_fails_only_without_its_second_parent() {
        let e = noise(3, 100, 2);
        let columns =
            vec![e.row(0), e.row(1), (0..100).map(|i| e[(0, i)] + e[(1, i)] + e[(2, i)]).collect()];
        let with =
            |parents| Some(Graph { parents: vec![vec![], vec![], parents], order: vec![0, 1, 2] });
        assert!(p_value(columns.clone(), with(vec![0, 1]), 1) > 0.01);
        assert!(p_value(columns, with(vec![0]), 1) < 1e-6);
    }

    #[test]
    fn neither_threads_nor_units_nor_one_gap_change_much() {
        let mut data = network_data(60, 6, 2, 3);
        let plain = p_value(data.clone(), None, 1);
        assert_eq!(p_value(data.clone(), None, 2), plain);
        let is_near = |other: f64| (other.ln() / plain.ln() - 1.0).abs() < 0.35;
        assert!(is_near(p_value(disguised(&data), None, 1)), "{plain}");
        data[2][7] = f64::NAN;
        assert!(is_near(p_value(data, None, 1)), "{plain}");
    }
}
