//! What peeling needs to know about the data.

use std::ops::Range;

/// A measure of how strongly two nodes depend on each other, given some parents.
pub trait Evidence: Sync {
    /// A value with a tail probability of zero, to rounding.
    const OVERWHELMING: f64;

    /// The number of nodes.
    fn nodes(&self) -> usize;

    /// A rough count of the arithmetic operations in one call of [`Self::measure`].
    fn work(&self) -> usize;

    /// The evidence, at least 0, between `node` and each of `others`, given `parents`.
    fn measure(&self, node: usize, parents: &[usize], others: &[usize]) -> Vec<f64>;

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
    ) -> Vec<usize>;
}
