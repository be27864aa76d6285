//! The covariance matrix of incomplete rows, by the EM algorithm for the normal distribution.
//!
//! Each step fills a row's gaps with their regression on the rest of it, and adds the variance that
//! the regression leaves. With K the precision matrix and r the residuals, the missing part m has
//! mean -K_mm⁻¹ K_mo r_o and covariance K_mm⁻¹.

use super::coding::Coding;
use super::products::{Adjustment, Products};
use crate::error::Result;
use crate::linalg::{Matrix, SkippingFactor, dot, ridged_inverse};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::collections::BTreeMap;

/// The most steps.
const MOST_STEPS: usize = 100;

/// The steps end once no correlation moves by this share of its standard error.
const SETTLED: f64 = 0.1;

/// For each set of nodes that are missing together, the rows that lack just those.
fn patterns(coding: &Coding, rows: &[usize]) -> BTreeMap<Vec<usize>, Vec<usize>> {
    let mut patterns: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for &row in rows {
        let absent = (0..coding.blocks.len()).filter(|&j| !coding.blocks[j].values.has(row));
        patterns.entry(absent.collect()).or_default().push(row);
    }
    patterns
}

/// Adds what `rows`, which lack the columns `missing`, are expected to add to the `products`.
fn add_expected(
    products: &mut Products,
    (coding, adjustment): (&Coding, &Adjustment),
    precision: &[Vec<f64>],
    missing: &[usize],
    rows: &[usize],
) {
    let (given, count) = (coding.given, missing.len());
    let among = SkippingFactor::new(count, |a, b| precision[missing[a]][missing[b]], 0.0);
    let mut row = vec![0.0; given + coding.width()];
    let mut residuals = row.clone();
    for &i in rows {
        coding.fill(i, &mut row);
        residuals.copy_from_slice(&row);
        adjustment.remove_from(&mut residuals);
        // The gaps hold zeros, and one Newton step takes them to their mean.
        let slopes = missing.iter().map(|&m| dot(&precision[m], &residuals[given..]));
        let steps = among.solve(slopes.collect());
        missing.iter().zip(steps).for_each(|(&m, step)| row[given + m] = -step);
        products.add_row(&row);
    }
    let share = rows.len() as f64 / coding.rows as f64;
    for (a, line) in among.inverse().iter().enumerate() {
        for (b, covariance) in line.iter().enumerate() {
            products.add((given + missing[a], given + missing[b]), share * covariance);
        }
    }
}

/// The regression on the covariates and its residuals' products, from a first `adjustment`.
/// One row's worth of the identity is added, so the matrix has an inverse however few the rows.
pub fn estimate_with_gaps(
    coding: &Coding,
    mut adjustment: Adjustment,
    rows: &[usize],
    threads: Threads,
    watch: &Watch,
) -> Result<(Adjustment, Matrix)> {
    let (width, patterns, n) = (coding.width(), patterns(coding, rows), rows.len() as f64);
    let mut estimate = Matrix::from_fn(width, width, |a, b| f64::from(a == b));
    for _ in 0..MOST_STEPS {
        let precision = ridged_inverse(&estimate, 0.0, threads);
        let precision = Vec::from_iter((0..width).map(|j| precision.row(j)));
        let mut products = Products::new(coding, threads);
        for (absent, rows) in &patterns {
            watch.check()?;
            let missing =
                Vec::from_iter(absent.iter().flat_map(|&j| coding.blocks[j].span.clone()));
            add_expected(&mut products, (coding, &adjustment), &precision, &missing, rows);
        }
        (coding.given..coding.given + width).for_each(|j| products.add((j, j), n.recip()));
        let last = estimate;
        (adjustment, estimate) = products.adjusted(coding.given);
        let moves = last.entries().iter().zip(estimate.entries()).map(|(a, b)| (a - b).abs());
        if moves.fold(0.0, f64::max) < SETTLED / n.sqrt() {
            break;
        }
    }
    Ok((adjustment, estimate))
}

/// How many of `rows` have both of each pair of nodes.
pub fn shared_rows(coding: &Coding, rows: &[usize]) -> Matrix {
    let bits = |node: usize| -> Vec<u64> {
        let has =
            |bits: u64, &row: &usize| bits << 1 | u64::from(coding.blocks[node].values.has(row));
        rows.chunks(64).map(|rows| rows.iter().fold(0, has)).collect()
    };
    let present = Vec::from_iter((0..coding.blocks.len()).map(bits));
    Matrix::from_fn(present.len(), present.len(), |a, b| {
        present[a].iter().zip(&present[b]).map(|(a, b)| f64::from((a & b).count_ones())).sum()
    })
}
