//! Checks along the Chow-Liu tree for what the Gaussian tests assume.
//!
//! Each check is run on many series, and reports the worst with a Bonferroni p-value.

use super::spanning::Tree;
use crate::data::Sample;
use crate::distributions::{correlation_tail, normal_tail};
use crate::error::Result;
use crate::linalg::dot;
use crate::parallel::Threads;
use crate::ranks::ranks;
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
pub struct Diagnostics {
    /// The largest excess kurtosis of a column, or of its residuals on a neighbour.
    pub kurtosis: Finding,
    /// The value of those series that is most standard deviations from its mean.
    pub outlier: Finding,
    /// The most curved regression of a column on a neighbour.
    pub curvature: Finding,
    /// The edge most curved in both directions. With errors that are not Gaussian,
    /// even a linear edge is curved when regressed against its direction.
    pub mutual_curvature: Finding,
}

/// A statistic and its unadjusted p-value.
type Score = (f64, f64);

/// Excess kurtosis of centred values, with Anscombe and Glynn's (1983) upper tail.
fn kurtosis(x: &[f64]) -> Score {
    let n = x.len() as f64;
    let b2 = n * x.iter().map(|x| x.powi(4)).sum::<f64>() / dot(x, x).powi(2);
    if n < 8.0 {
        return (b2 - 3.0, 1.0);
    }
    let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / ((n + 1.0).powi(2) * (n + 3.0) * (n + 5.0));
    let z = (b2 - 3.0 * (n - 1.0) / (n + 1.0)) / variance.sqrt();
    let skewness = 6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
        * (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0))).sqrt();
    let a = 6.0 + 8.0 / skewness * (2.0 / skewness + (1.0 + 4.0 / skewness.powi(2)).sqrt());
    let ratio = (1.0 - 2.0 / a) / (1.0 + z * (2.0 / (a - 4.0)).sqrt()).max(0.0);
    (b2 - 3.0, normal_tail((1.0 - 2.0 / (9.0 * a) - ratio.cbrt()) / (2.0 / (9.0 * a)).sqrt()))
}

/// The largest standardised value, with Grubbs's bound on its two-sided tail.
fn outlier(x: &[f64]) -> Score {
    let n = x.len() as f64;
    let share = x.iter().fold(0.0, |m: f64, x| m.max(x.abs())) / dot(x, x).sqrt();
    let tail = correlation_tail(share * (n / (n - 1.0)).sqrt(), (n - 2.0).max(1.0));
    (share * (n - 1.0).sqrt(), 2.0 * n * tail)
}

/// Adds the part of `x` outside the span of the orthonormal `basis`, unless that is rounding.
fn extend_basis(basis: &mut Vec<Vec<f64>>, mut x: Vec<f64>) {
    let before = dot(&x, &x);
    for direction in basis.iter() {
        let weight = dot(&x, direction);
        x.iter_mut().zip(direction).for_each(|(x, q)| *x -= weight * q);
    }
    let after = dot(&x, &x);
    if after > 1e-16 * before {
        basis.push(x.into_iter().map(|x| x / after.sqrt()).collect());
    }
}

/// A score test for adding a cubic in the ranks of `x` to the line that left `residuals`.
/// The scores are normalised by their own squares, so unequal variances and outliers do not inflate it.
fn curvature(x: &[f64], residuals: &[f64]) -> Score {
    let n = x.len() as f64;
    let uniform: Vec<f64> = ranks(x).into_iter().map(|rank| 2.0 * rank / (n + 1.0) - 1.0).collect();
    let (mut shapes, mut scores) = (Vec::new(), Vec::new());
    extend_basis(&mut shapes, vec![1.0; x.len()]);
    extend_basis(&mut shapes, x.to_vec());
    for power in 1..=3 {
        extend_basis(&mut shapes, uniform.iter().map(|u| u.powi(power)).collect());
    }
    for shape in shapes.iter().skip(2) {
        extend_basis(&mut scores, shape.iter().zip(residuals).map(|(f, e)| f * e).collect());
    }
    let statistic: f64 = scores.iter().map(|score| score.iter().sum::<f64>().powi(2)).sum();
    if statistic > 0.0 {
        (statistic, gamma_ur(scores.len() as f64 / 2.0, statistic / 2.0))
    } else {
        (0.0, 1.0)
    }
}

fn finding(column: usize, given: Option<usize>, (statistic, p_value): Score) -> Finding {
    Finding { column, given, statistic, p_value }
}

fn is_worse(a: &Finding, b: &Finding) -> bool {
    (a.p_value, -a.statistic) < (b.p_value, -b.statistic)
}

fn worst(findings: impl Iterator<Item = Finding>) -> Finding {
    let (mut worst, mut count) = (finding(0, None, (0.0, f64::INFINITY)), 0.0);
    for finding in findings {
        worst = if is_worse(&finding, &worst) { finding } else { worst };
        count += 1.0;
    }
    Finding { p_value: (count * worst.p_value).min(1.0), ..worst }
}

impl Diagnostics {
    /// Checks `sample`, which must have rows.
    pub fn new(sample: &Sample, threads: Threads) -> Result<Self> {
        let (rows, p) = (sample.rows()?, sample.p());
        let threads = threads.for_work(1000 * rows.count() * p);
        let edges: Vec<(usize, usize)> = Tree::chow_liu(&sample.correlation).edges().collect();
        let columns = threads.map(p, |j| {
            let x = rows.column(j);
            [kurtosis(&x), outlier(&x)].map(|score| finding(j, None, score))
        });
        let regressions = threads.map(p - 1, |edge| {
            let (a, b) = edges[edge];
            [(a, b), (b, a)].map(|(column, given)| {
                let (x, slope) = (rows.column(given), sample.correlation[(a, b)]);
                let e: Vec<f64> =
                    rows.column(column).iter().zip(&x).map(|(y, x)| y - slope * x).collect();
                [kurtosis(&e), outlier(&e), curvature(&x, &e)]
                    .map(|score| finding(column, Some(given), score))
            })
        });
        let of_residuals =
            |check: usize| regressions.iter().flatten().map(move |found| found[check]);
        let of_all = |check: usize| {
            worst(columns.iter().map(|found| found[check]).chain(of_residuals(check)))
        };
        let milder = |[a, b]: &[[Finding; 3]; 2]| if is_worse(&a[2], &b[2]) { b[2] } else { a[2] };
        Ok(Self {
            kurtosis: of_all(0),
            outlier: of_all(1),
            curvature: worst(of_residuals(2)),
            mutual_curvature: worst(regressions.iter().map(milder)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, sample_of};

    #[test]
    fn each_check_holds_its_level_on_gaussian_data() {
        let mut rejected = [0; 3];
        for seed in 0..3000 {
            let sample = sample_of(network_data(200, 2, 0, seed));
            let (x, y) = (sample.rows().unwrap().column(0), sample.rows().unwrap().column(1));
            for (count, score) in
                rejected.iter_mut().zip([kurtosis(&x), outlier(&x), curvature(&x, &y)])
            {
                *count += usize::from(score.1 <= 0.05);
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
        let found = Diagnostics::new(&sample_of(columns), Threads::ONE).unwrap();
        assert_eq!((found.outlier.column, found.kurtosis.column), (4, 4));
        assert_eq!((found.curvature.column, found.curvature.given), (2, Some(1)));
        assert!(found.outlier.p_value < 1e-6 && found.curvature.p_value < 1e-6);
    }
}
