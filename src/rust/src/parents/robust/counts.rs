//! The sums for two factors given factors, which follow from their contingency tables.

use super::sums::{PairSums, Part};
use crate::data::{Factor, Strata};

/// The sums of each pair of `a`'s and `b`'s scores.
pub fn sums(strata: &Strata, a: &Factor, b: &Factor) -> PairSums {
    let (mut sums, size) =
        (PairSums::new(a.scored_levels(), b.scored_levels()), a.levels * b.levels);
    if strata.count * size <= strata.labels.len() {
        let cells = strata.clone().pair_with(a).pair_with(b).sizes();
        for table in cells.chunks(size) {
            let line = |u: usize| &table[u * b.levels..][..b.levels];
            let first = Vec::from_iter((0..a.levels).map(|u| line(u).iter().sum()));
            let second =
                Vec::from_iter((0..b.levels).map(|v| table[v..].iter().step_by(b.levels).sum()));
            add_stratum(&mut sums, table, &first, &second);
        }
        return sums;
    }
    // Most cells are empty, so one table serves each stratum in turn.
    let mut table = vec![0; size];
    for rows in strata.groups().iter().filter(|rows| rows.len() > 1) {
        let (mut first, mut second) = (vec![0; a.levels], vec![0; b.levels]);
        let cells = rows
            .iter()
            .map(|&row| (a.codes[row as usize] as usize, b.codes[row as usize] as usize));
        for (u, v) in cells.clone() {
            (first[u], second[v]) = (first[u] + 1, second[v] + 1);
            table[u * b.levels + v] += 1;
        }
        add_stratum(&mut sums, &table, &first, &second);
        cells.for_each(|(u, v)| table[u * b.levels + v] = 0);
    }
    sums
}

/// Adds a `table` with its margins. An indicator that does not vary there adds nothing.
fn add_stratum(sums: &mut PairSums, table: &[u32], first: &[u32], second: &[u32]) {
    let (rows, (own, other)): (u32, _) = (first.iter().sum(), sums.shape());
    let varies = |count: u32| count > 0 && count < rows;
    for u in (0..own).filter(|&u| varies(first[u])) {
        for v in (0..other).filter(|&v| varies(second[v])) {
            let [rows, first, second, both] =
                [rows, first[u], second[v], table[u * second.len() + v]].map(f64::from);
            sums.at(u, v).add(&of_indicators(rows, first, second, both));
        }
    }
}

/// The sums of two centred indicators, from how many rows have the first, the second and both.
fn of_indicators(rows: f64, first: f64, second: f64, both: f64) -> Part {
    let (s, t) = (first / rows, second / rows);
    let aabb = both * ((1.0 - s) * (1.0 - t)).powi(2)
        + (first - both) * ((1.0 - s) * t).powi(2)
        + (second - both) * (s * (1.0 - t)).powi(2)
        + (rows - first - second + both) * (s * t).powi(2);
    let (aa, bb) = (first * (1.0 - s), second * (1.0 - t));
    Part { rows, df: rows - 1.0, ab: both - first * t, aa, bb, aabb, misfits: Vec::new() }
}
