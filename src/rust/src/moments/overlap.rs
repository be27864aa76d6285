//! How much the rows that two nodes share can tell of them.
//!
//! Real gaps are uneven. The shared rows may hold little of a number's range, or hardly any rows of
//! one level, and then they tell less than their count says.

use super::coding::{Block, Coding};
use crate::data::Values;
use crate::error::Result;
use crate::linalg::Matrix;
use crate::work::background::Watch;
use crate::work::parallel::Threads;

/// What incomplete rows tell of each pair of nodes.
pub struct Overlap {
    /// The number of rows that have both.
    pub counts: Matrix,
    /// What those are worth in complete rows, which is no more.
    pub rows: Matrix,
    /// For each class of a factor with over two: the weight of its prior, as a share of its own.
    pub doubts: Vec<Vec<f64>>,
}

/// How many of `rows` have the node, and the sum of squares among those of its number, or of the
/// indicator of each of its classes.
fn squares_within(block: &Block, rows: &[usize]) -> (f64, Vec<f64>) {
    let Values::Numbers(x, _) = &block.values else {
        let mut sizes = vec![0.0; block.span.len() + 1];
        rows.iter().filter_map(|&row| block.class(row)).for_each(|class| sizes[class] += 1.0);
        let count: f64 = sizes.iter().sum();
        return (count, sizes.iter().map(|size| size * (1.0 - size / count.max(1.0))).collect());
    };
    let present = rows.iter().map(|&row| x[row] - block.means[0]).filter(|x| !x.is_nan());
    let (count, sum, squares) =
        present.fold((0.0, 0.0, 0.0), |(m, sum, squares), x| (m + 1.0, sum + x, squares + x * x));
    (count, vec![squares - sum * sum / f64::max(count, 1.0)])
}

/// The weight of a prior that says "no effect", for a class of which only the share `seen` meets a
/// node, when the pair's price allows for the share `priced`.
///
/// With weight w, the EM algorithm shrinks the class's effect by s = (1 + w) seen / (seen + w).
/// Chance then gives the class the gain that the price allows for, if s² = seen / priced.
fn doubt(seen: f64, priced: f64) -> f64 {
    let s = (seen / priced).sqrt();
    if s < 1.0 && seen < s { seen * (1.0 - s) / (s - seen) } else { 0.0 }
}

impl Overlap {
    /// That of `rows`.
    pub fn new(coding: &Coding, rows: &[usize], threads: Threads, watch: &Watch) -> Result<Self> {
        let (blocks, p, n) = (&coding.blocks, coding.blocks.len(), rows.len() as f64);
        let wholes = Vec::from_iter(blocks.iter().map(|block| squares_within(block, rows)));
        // For each node a: the rows that it shares with b, and the share of each of its sums of
        // squares that those hold, had it been complete. They hold at least one row's.
        let beside = |b: usize| -> Result<Vec<(f64, Vec<f64>)>> {
            watch.check()?;
            let own = Vec::from_iter(rows.iter().copied().filter(|&row| blocks[b].values.has(row)));
            let of_node = |(block, whole): (&Block, &(f64, Vec<f64>))| {
                let (count, squares) = if own.len() == rows.len() {
                    whole.clone()
                } else {
                    squares_within(block, &own)
                };
                let is_wide = block.span.len() > 1;
                let share = |(&part, &all): (&f64, &f64)| match all > 0.0 {
                    true => part.max(f64::from(is_wide)) / all * whole.0 / n,
                    false => 1.0,
                };
                (count, squares.iter().zip(&whole.1).map(share).collect())
            };
            Ok(blocks.iter().zip(&wholes).map(of_node).collect())
        };
        let found = threads.for_work(4 * p * p * rows.len()).map(p, beside);
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let counts = Matrix::from_fn(p, p, |a, b| found[b][a].0);
        // One price must serve all of a factor's classes, so it is that of the best known.
        let worth = |a: usize, b: usize| n * found[b][a].1.iter().copied().fold(0.0, f64::max);
        let rows = Matrix::from_fn(p, p, |a, b| counts[(a, b)].min(worth(a, b)).min(worth(b, a)));
        let doubts_of = |a: usize| {
            let classes = if blocks[a].span.len() > 1 { 0..blocks[a].span.len() + 1 } else { 0..0 };
            let with = |b: usize, class: usize| doubt(found[b][a].1[class], rows[(a, b)] / n);
            classes.map(|class| (0..p).map(|b| with(b, class)).fold(0.0, f64::max)).collect()
        };
        Ok(Self { doubts: (0..p).map(doubts_of).collect(), counts, rows })
    }
}
