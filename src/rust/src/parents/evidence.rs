//! What peeling needs to know about the data.

use crate::error::Result;
use crate::work::background::Watch;
use std::ops::Range;

/// A measure of how strongly two nodes depend on each other, given some parents.
pub trait Evidence: Sync {
    /// A value with a tail probability of zero, to rounding.
    const OVERWHELMING: f64;

    /// The number of nodes.
    fn nodes(&self) -> usize;

    /// About the nanoseconds that it takes to try one set of `k` parents for `node`.
    fn work(&self, node: usize, k: usize) -> f64;

    /// Whether measuring several others at once costs little more than measuring one.
    fn shares_work(&self) -> bool {
        false
    }

    /// The evidence, at least 0, between `node` and each of `others`, given `parents`.
    fn measure(
        &self,
        node: usize,
        parents: &[usize],
        others: &[usize],
        watch: &Watch,
    ) -> Result<Vec<f64>>;

    /// The most evidence against one of `others` that is remembered from earlier measures.
    fn recall(&self, _node: usize, _parents: &[usize], _others: &[usize]) -> f64 {
        0.0
    }

    /// The chance that an independent pair, given `k` parents, shows this much `evidence`.
    fn tail(&self, evidence: f64, k: usize) -> f64;

    /// The nodes in `last` but `node`, less some that, as parents beside `first`, leave evidence
    /// above `bar` against one of `others`. It is a shortcut, and need not find them all.
    /// It may reorder `others`, to try first next time those that ruled a parent out.
    fn screen(
        &self,
        node: usize,
        first: &[usize],
        last: Range<usize>,
        others: &mut [usize],
        bar: f64,
        watch: &Watch,
    ) -> Result<Vec<usize>> {
        let (few, more) = if self.shares_work() { (4, others.len()) } else { (1, 1) };
        let mut kept = Vec::new();
        'parents: for parent in last.filter(|&parent| parent != node) {
            let parents = [first, &[parent]].concat();
            let open = Vec::from_iter(others.iter().copied().filter(|i| !parents.contains(i)));
            if self.recall(node, &parents, &open) > bar {
                continue;
            }
            let (front, rest) = open.split_at(few.min(open.len()));
            for batch in front.chunks(few).chain(rest.chunks(more.max(1))) {
                let found = batch.iter().zip(self.measure(node, &parents, batch, watch)?);
                if let Some((other, _)) =
                    found.filter(|&(_, e)| e > bar).max_by(|a, b| a.1.total_cmp(&b.1))
                {
                    let place = others.iter().position(|i| i == other).unwrap_or(0);
                    others[..=place].rotate_right(1);
                    continue 'parents;
                }
            }
            kept.push(parent);
        }
        Ok(kept)
    }
}
