//! The sums for factors alone, which follow from their contingency table.

use super::sums::{Part, Sums};
use crate::data::{Factor, Strata, Variable};

/// The most cells in a table. Past that, regression takes less memory.
const MOST_CELLS: usize = 1 << 20;

/// Neighbouring rows often share a cell, so they count into different copies of it.
const COPIES: usize = 4;

/// For each of `others`, the sums of each pair of its and `node`'s scores, if all are factors.
pub fn sums(strata: &Strata, node: &Variable, others: &[&Variable]) -> Option<Vec<Vec<Sums>>> {
    let a = node.as_factor()?;
    let others: Vec<&Factor> =
        others.iter().map(|other| other.as_factor()).collect::<Option<_>>()?;
    let fits = |b: &&Factor| strata.count * a.levels * b.levels <= MOST_CELLS;
    others.iter().all(fits).then(|| others.iter().map(|b| of_pair(strata, a, b)).collect())
}

fn of_pair(strata: &Strata, a: &Factor, b: &Factor) -> Vec<Sums> {
    let mut cells = vec![[0_u32; COPIES]; strata.count * a.levels * b.levels];
    for (row, ((&stratum, &u), &v)) in strata.labels.iter().zip(&a.codes).zip(&b.codes).enumerate()
    {
        cells[(stratum as usize * a.levels + u as usize) * b.levels + v as usize][row % COPIES] +=
            1;
    }
    let cells: Vec<f64> =
        cells.iter().map(|copies| f64::from(copies.iter().sum::<u32>())).collect();
    let mut pairs = vec![Sums::default(); a.scored_levels() * b.scored_levels()];
    for table in cells.chunks(a.levels * b.levels) {
        let rows: f64 = table.iter().sum();
        if rows < 2.0 {
            continue;
        }
        for v in 0..b.scored_levels() {
            let with_v: f64 = table[v..].iter().step_by(b.levels).sum();
            for (u, line) in table.chunks(b.levels).enumerate().take(a.scored_levels()) {
                let stratum = of_indicators(rows, line.iter().sum(), with_v, line[v]);
                pairs[u * b.scored_levels() + v].add(&stratum);
            }
        }
    }
    pairs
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
