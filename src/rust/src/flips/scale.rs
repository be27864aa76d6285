//! A smooth scale for a column. Normal scores will not do: ranks are rough, and so put a shared error
//! into even a straight line.

use crate::data::standardize;
use crate::linalg::dot;
use crate::probability::ranks::normal_scores;

/// Another scale must leave this many times less of the normal scores than the column's own does.
const LEAST_GAIN: f64 = 1.5;

/// The standardised `column`, or its root, its logarithm or its inverse hyperbolic sine, whichever is
/// the nearest to normal. A NaN stays one.
pub fn smooth_scale(column: &[f64]) -> Vec<f64> {
    let present = |x: &[f64]| Vec::from_iter(x.iter().copied().filter(|x| !x.is_nan()));
    let standard = |mut x: Vec<f64>| {
        standardize(&mut x);
        x
    };
    let (own, mut sorted) = (standard(column.to_vec()), present(column));
    let scores = normal_scores(&sorted);
    let left = |x: &[f64]| 1.0 - (dot(&present(x), &scores) / scores.len() as f64).powi(2);
    sorted.sort_unstable_by(f64::total_cmp);

    let mut others = vec![with_short_tails(&own)];
    if sorted.first().is_some_and(|&least| least >= 0.0) {
        others.push(column.iter().map(|x| x.sqrt()).collect());
    }
    if sorted.first().is_some_and(|&least| least > 0.0) {
        others.push(column.iter().map(|x| x.ln()).collect());
    }
    let mut best = (left(&own) / LEAST_GAIN, own);
    for other in others.into_iter().map(standard) {
        // Two values look the same on every scale, to rounding.
        if left(&other) < best.0 - 1e-9 {
            best = (left(&other), other);
        }
    }
    best.1
}

/// The inverse hyperbolic sine about the median, in units of the mean distance from it.
fn with_short_tails(x: &[f64]) -> Vec<f64> {
    let mut sorted = Vec::from_iter(x.iter().copied().filter(|x| !x.is_nan()));
    sorted.sort_unstable_by(f64::total_cmp);
    let count = sorted.len();
    let median = if count > 0 { 0.5 * (sorted[(count - 1) / 2] + sorted[count / 2]) } else { 0.0 };
    let spread = sorted.iter().map(|x| (x - median).abs()).sum::<f64>() / count as f64;
    x.iter().map(|x| ((x - median) / spread.max(f64::MIN_POSITIVE)).asinh()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn undoes_an_exponential_and_leaves_a_normal_column_and_its_gaps() {
        let mut normal = noise(1, 200, 1).row(0);
        normal[3] = f64::NAN;
        let skewed = Vec::from_iter(normal.iter().map(|x| (2.0 * x).exp()));
        let found = [smooth_scale(&normal), smooth_scale(&skewed)];
        standardize(&mut normal);
        for own in found {
            assert!(own[3].is_nan());
            (4..200).for_each(|i| assert_close(own[i], normal[i], 1e-10));
        }
    }
}
