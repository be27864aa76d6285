//! Whether an ordered factor is one column of normal scores, or keeps its indicators.
//!
//! It keeps them if they pay for themselves beside some other column, as under a U-shaped effect.

use super::criterion::Penalty;
use crate::data::{Columns, Values};
use crate::error::Result;
use crate::linalg::Correlations;
use crate::moments::{Covariance, Regressors};
use crate::work::background::Watch;

/// The rank of `columns`, and the log determinant of their correlations.
fn size(r: &Correlations, columns: &[usize]) -> (f64, f64) {
    let factor = Regressors::new(r, columns).factor;
    (factor.rank() as f64, factor.log_determinant(0..columns.len()))
}

/// The rows that the correlations of `a` and `b` count for, when their gaps hold their means.
fn counted_rows(a: &Values, b: &Values, rows: usize) -> f64 {
    let count = |has: &dyn Fn(usize) -> bool| (0..rows).filter(|&row| has(row)).count() as f64;
    count(&|row| a.has(row)) * count(&|row| b.has(row))
        / count(&|row| a.has(row) && b.has(row)).max(1.0)
}

/// Which of the `ordered` factors are best taken as their scores. Those are the last nodes of
/// `columns`, in the same order.
pub fn suit_scores(columns: &Columns, ordered: &[usize], watch: &Watch) -> Result<Vec<bool>> {
    let both = Covariance::with_means_in_gaps(columns, &columns.all_rows(), watch)?;
    let (r, p) = (&both.moments.r, columns.nodes.len() - ordered.len());
    // Each node's short form, and for an ordered factor its long one too.
    let mut forms = Vec::from_iter((0..p).map(|node| vec![both.columns(node)]));
    for (i, &node) in ordered.iter().enumerate() {
        let scores = both.columns(p + i);
        forms[node] = vec![scores.clone(), [scores, both.columns(node)].concat()];
    }
    let penalty = Penalty::EXTENDED_BIC;
    let indicators_pay = |a: usize, b: usize| {
        let rows = match both.coding.has_gaps() {
            true => counted_rows(&columns.nodes[a], &columns.nodes[b], columns.rows),
            false => both.moments.n,
        };
        let arc = |own: &Vec<usize>, other: &Vec<usize>| {
            let [own, other, joint] =
                [&own[..], other, &[&own[..], other].concat()].map(|x| size(r, x));
            // Columns that follow from each other gain without bound, unless they are most of the rows.
            let gain = match joint.0 < own.0 + other.0 {
                _ if 2.0 * (own.0 + other.0) > rows => 0.0,
                true => f64::INFINITY,
                false => 0.5 * rows * (own.1 + other.1 - joint.1),
            };
            gain - own.0 * other.0 * penalty.of_parameter(both.moments.n)
        };
        let best =
            |own: &Vec<usize>| forms[b].iter().map(|other| arc(own, other)).fold(0.0, f64::max);
        best(&forms[a][1]) > best(&forms[a][0]) + penalty.of_arc(p)
    };
    let suits = |i: usize| {
        watch.check().map(|()| !(0..p).any(|b| b != ordered[i] && indicators_pay(ordered[i], b)))
    };
    watch.threads.for_work(5000 * p * ordered.len()).map(ordered.len(), suits).into_iter().collect()
}
