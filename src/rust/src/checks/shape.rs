//! Checks along the Chow-Liu tree for what the Gaussian tests assume.
//!
//! Each check is run on many series, and reports the worst with a Bonferroni p-value.

use crate::data::Covariates;
use crate::linalg::{dot, extend_basis, subtract_multiple};
use crate::probability::distributions::{correlation_tail, normal_tail};
use crate::probability::ranks::ranks;
use crate::work::parallel::Threads;
use statrs::function::gamma::gamma_ur;

/// The worst case that one check found.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    /// The column concerned.
    pub column: usize,
    /// The neighbour that it was regressed on, if any.
    pub given: Option<usize>,
    /// The check's statistic.
    pub statistic: f64,
    /// Its p-value, adjusted for the number of series searched.
    pub p_value: f64,
}

/// All checks.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    /// The largest excess kurtosis of a column, or of its residuals on a neighbour.
    pub kurtosis: Finding,
    /// The value of those series that is most standard deviations from its mean.
    pub outlier: Finding,
    /// The most curved regression on a neighbour.
    pub curvature: AlongEdges,
    /// The regression on a neighbour whose residuals change the most in size.
    pub variance: AlongEdges,
    /// The regression whose slope or spread changes the most with the covariates.
    pub interaction: Finding,
}

/// The worst of the regressions along the tree's edges.
#[derive(Debug, Clone, Copy)]
pub struct AlongEdges {
    /// In either direction.
    pub one_way: Finding,
    /// In the milder direction. With errors that are not Gaussian, even a linear edge is curved,
    /// and uneven in its variance, when regressed against its direction.
    pub both_ways: Finding,
}

/// A statistic and its unadjusted p-value.
#[derive(Debug, Clone, Copy)]
struct Score {
    statistic: f64,
    p_value: f64,
}

impl Score {
    fn chi_squared(statistic: f64, df: usize) -> Self {
        let p_value =
            if statistic > 0.0 { gamma_ur(df as f64 / 2.0, statistic / 2.0) } else { 1.0 };
        Self { statistic, p_value }
    }
}

/// What is checked of every column, and of its residuals on each neighbour.
struct Tails {
    kurtosis: Finding,
    outlier: Finding,
}

/// What is checked of one regression along an edge.
struct Regressed {
    tails: Tails,
    curvature: Finding,
    variance: Finding,
    interaction: Finding,
}

/// Excess kurtosis of centred values, with Anscombe and Glynn's (1983) upper tail.
fn kurtosis(x: &[f64]) -> Score {
    let n = x.len() as f64;
    let b2 = n * x.iter().map(|x| x.powi(4)).sum::<f64>() / dot(x, x).powi(2);
    if n < 8.0 {
        return Score { statistic: b2 - 3.0, p_value: 1.0 };
    }
    let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / ((n + 1.0).powi(2) * (n + 3.0) * (n + 5.0));
    let z = (b2 - 3.0 * (n - 1.0) / (n + 1.0)) / variance.sqrt();
    let skewness = 6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
        * (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0))).sqrt();
    let a = 6.0 + 8.0 / skewness * (2.0 / skewness + (1.0 + 4.0 / skewness.powi(2)).sqrt());
    let ratio = (1.0 - 2.0 / a) / (1.0 + z * (2.0 / (a - 4.0)).sqrt()).max(0.0);
    let z = (1.0 - 2.0 / (9.0 * a) - ratio.cbrt()) / (2.0 / (9.0 * a)).sqrt();
    Score { statistic: b2 - 3.0, p_value: normal_tail(z) }
}

/// The largest standardised value, with Grubbs's bound on its two-sided tail.
fn outlier(x: &[f64]) -> Score {
    let n = x.len() as f64;
    let share = x.iter().fold(0.0, |m: f64, x| m.max(x.abs())) / dot(x, x).sqrt();
    let tail = correlation_tail(share * (n / (n - 1.0)).sqrt(), (n - 2.0).max(1.0));
    Score { statistic: share * (n - 1.0).sqrt(), p_value: 2.0 * n * tail }
}

/// The first three powers of the ranks of `x`, scaled to within ±1.
fn powers_of_ranks(x: &[f64]) -> [Vec<f64>; 3] {
    let n = x.len() as f64;
    let uniform: Vec<f64> = ranks(x).into_iter().map(|rank| 2.0 * rank / (n + 1.0) - 1.0).collect();
    [1, 2, 3].map(|power| uniform.iter().map(|u| u.powi(power)).collect())
}

/// A score test for adding the `powers` to the line in `x` that left `residuals`. The scores are
/// normalised by their own squares, so unequal variances and outliers do not inflate it.
fn curvature(x: &[f64], powers: &[Vec<f64>; 3], residuals: &[f64]) -> Score {
    let (mut shapes, mut scores) = (Vec::new(), Vec::new());
    extend_basis(&mut shapes, vec![1.0; x.len()]);
    extend_basis(&mut shapes, x.to_vec());
    powers.iter().for_each(|power| extend_basis(&mut shapes, power.clone()));
    for shape in shapes.iter().skip(2) {
        extend_basis(&mut scores, shape.iter().zip(residuals).map(|(f, e)| f * e).collect());
    }
    let statistic = scores.iter().map(|score| score.iter().sum::<f64>().powi(2)).sum();
    Score::chi_squared(statistic, scores.len())
}

/// Glejser's test: n R² for the size of the `residuals` on the first two `powers`.
fn changing_variance(powers: &[Vec<f64>; 3], residuals: &[f64]) -> Score {
    let (n, mut shapes) = (residuals.len(), Vec::new());
    extend_basis(&mut shapes, vec![1.0; n]);
    let mut sizes = shapes.clone();
    extend_basis(&mut sizes, residuals.iter().map(|e| e.abs()).collect());
    powers[..2].iter().for_each(|power| extend_basis(&mut shapes, power.clone()));
    let explained =
        |size: &Vec<f64>| shapes[1..].iter().map(|shape| dot(shape, size).powi(2)).sum();
    Score::chi_squared(n as f64 * sizes.get(1).map_or(0.0, explained), shapes.len() - 1)
}

fn finding(column: usize, given: Option<usize>, Score { statistic, p_value }: Score) -> Finding {
    Finding { column, given, statistic, p_value }
}

fn is_worse(a: &Finding, b: &Finding) -> bool {
    (a.p_value, -a.statistic) < (b.p_value, -b.statistic)
}

fn worst(findings: impl Iterator<Item = Finding>) -> Finding {
    let (mut worst, mut count) =
        (finding(0, None, Score { statistic: 0.0, p_value: f64::INFINITY }), 0.0);
    for finding in findings {
        worst = if is_worse(&finding, &worst) { finding } else { worst };
        count += 1.0;
    }
    Finding { p_value: if count > 0.0 { (count * worst.p_value).min(1.0) } else { 1.0 }, ..worst }
}

/// n R² of `series` on the covariates.
fn dependence_on(covariates: &Covariates, series: Vec<f64>) -> Score {
    let present = Vec::from_iter(series.iter().map(|x| !x.is_nan()));
    let centred = Covariates::default().residuals(series, Some(&present));
    let explained: f64 =
        covariates.0.iter().map(|direction| dot(direction, &centred).powi(2)).sum();
    Score::chi_squared(
        centred.len() as f64 * explained / dot(&centred, &centred),
        covariates.rank(),
    )
}

/// Whether the slope of the `residuals` on `x`, or their size, changes with the covariates.
fn interaction(covariates: &Covariates, x: &[f64], residuals: &[f64]) -> Score {
    let slope = dependence_on(covariates, x.iter().zip(residuals).map(|(x, e)| x * e).collect());
    let size = dependence_on(covariates, residuals.iter().map(|e| e.abs()).collect());
    let worse = if slope.p_value < size.p_value { slope } else { size };
    Score { p_value: 2.0 * worse.p_value, ..worse }
}

/// The `columns` in the rows where none is NaN, and centred there. `None` if little is left.
fn without_gaps<const N: usize>(columns: [&[f64]; N]) -> Option<[Vec<f64>; N]> {
    let n = columns[0].len();
    let rows = Vec::from_iter((0..n).filter(|&row| columns.iter().all(|x| !x[row].is_nan())));
    if rows.len() == n {
        return Some(columns.map(<[f64]>::to_vec));
    }
    let kept = columns
        .map(|x| Covariates::default().residuals(rows.iter().map(|&row| x[row]).collect(), None));
    (rows.len() >= 8 && kept.iter().all(|x| dot(x, x) > 1e-9)).then_some(kept)
}

impl Shape {
    /// Checks the `n` rows along the `edges` of a tree. Each `column` is centred, adjusted for
    /// the `covariates`, about 1 in size, and NaN where it is missing.
    pub fn new(
        n: usize,
        column: impl Fn(usize) -> Vec<f64> + Sync,
        edges: &[(usize, usize)],
        covariates: &Covariates,
        threads: Threads,
    ) -> Self {
        let threads = threads.for_work(1000 * n * edges.len());
        let tails = |column: usize, given: Option<usize>, series: &[f64]| {
            (dot(series, series) > 0.0).then(|| Tails {
                kurtosis: finding(column, given, kurtosis(series)),
                outlier: finding(column, given, outlier(series)),
            })
        };
        let regress = |child: usize, given: usize| {
            let (whole_x, mut whole_e) = (column(given), column(child));
            let [x, mut e] = without_gaps([&whole_x, &whole_e])?;
            let (slope, powers) = (dot(&x, &e) / dot(&x, &x), powers_of_ranks(&x));
            subtract_multiple(&mut e, slope, &x);
            subtract_multiple(&mut whole_e, slope, &whole_x);
            Some(Regressed {
                tails: tails(child, Some(given), &e)?,
                curvature: finding(child, Some(given), curvature(&x, &powers, &e)),
                variance: finding(child, Some(given), changing_variance(&powers, &e)),
                interaction: finding(
                    child,
                    Some(given),
                    interaction(covariates, &whole_x, &whole_e),
                ),
            })
        };
        let alone = |j: usize| tails(j, None, &without_gaps([&column(j)])?[0]);
        let both_ways =
            |i: usize| Some([regress(edges[i].0, edges[i].1)?, regress(edges[i].1, edges[i].0)?]);
        let columns = Vec::from_iter(threads.map(edges.len() + 1, alone).into_iter().flatten());
        let edges = Vec::from_iter(threads.map(edges.len(), both_ways).into_iter().flatten());
        let series = || columns.iter().chain(edges.iter().flatten().map(|found| &found.tails));
        let along_edges = |check: fn(&Regressed) -> Finding| {
            let milder = |[a, b]: [Finding; 2]| if is_worse(&a, &b) { b } else { a };
            AlongEdges {
                one_way: worst(edges.iter().flatten().map(check)),
                both_ways: worst(edges.iter().map(|both| milder(both.each_ref().map(check)))),
            }
        };
        Self {
            kurtosis: worst(series().map(|tails| tails.kurtosis)),
            outlier: worst(series().map(|tails| tails.outlier)),
            curvature: along_edges(|found| found.curvature),
            variance: along_edges(|found| found.variance),
            interaction: worst(edges.iter().flatten().map(|found| found.interaction)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, sample_of};

    #[test]
    fn each_check_holds_its_level_on_gaussian_data() {
        let mut rejected = [0; 4];
        for seed in 0..3000 {
            let sample = sample_of(network_data(200, 2, 0, seed));
            let (x, y) = (sample.rows().unwrap().column(0), sample.rows().unwrap().column(1));
            let powers = powers_of_ranks(&x);
            for (count, score) in rejected.iter_mut().zip([
                kurtosis(&x),
                outlier(&x),
                curvature(&x, &powers, &y),
                changing_variance(&powers, &y),
            ]) {
                *count += usize::from(score.p_value <= 0.05);
            }
        }
        // Four binomial standard deviations either side of 150.
        assert!(rejected.iter().all(|count| (102..=198).contains(count)), "{rejected:?}");
    }

    #[test]
    fn an_outlier_and_a_curve_are_found_where_they_are() {
        let mut columns = network_data(300, 6, 0, 1);
        columns[4][17] = 12.0;
        columns[2] = (0..300).map(|i| 3.0 * columns[1][i].signum() + columns[2][i]).collect();
        let sample = sample_of(columns.clone());
        let edges = Vec::from_iter(crate::tree::Tree::chow_liu(&sample.correlation).edges());
        let column = |j: usize| sample.column(&columns, j);
        let found = Shape::new(300, column, &edges, &sample.covariates, Threads::ONE);
        assert_eq!((found.outlier.column, found.kurtosis.column), (4, 4));
        assert_eq!((found.curvature.one_way.column, found.curvature.one_way.given), (2, Some(1)));
        assert!(found.outlier.p_value < 1e-6 && found.curvature.one_way.p_value < 1e-6);
    }
}
