//! What a search needs to know about the data.

use crate::error::{Result, probe_memory};
use crate::exhaustive::Family;
use crate::linalg::Matrix;
use crate::tree::Tree;
use crate::work::background::Watch;

/// Which moves are worth what they cost to score.
#[derive(Debug, Clone, Copy)]
pub struct Economy {
    /// With up to so many parents, exchanging one is tried even when there is room to add one.
    pub exchanges_up_to: usize,
    /// A node with many parents slides no further once that has lost this much.
    pub deepest_loss: f64,
    /// Whether the terms of a family's neighbours may be guesses.
    pub has_guesses: bool,
}

impl Economy {
    /// For a score that is cheap to compute.
    pub const PLAIN: Self =
        Self { exchanges_up_to: 0, deepest_loss: f64::INFINITY, has_guesses: false };
}

/// A score that is a sum over the nodes. Parents are always listed in increasing order.
pub trait Score: Sync {
    /// How the search over orders should spend its work.
    fn economy(&self) -> Economy {
        Economy::PLAIN
    }

    /// The number of nodes.
    fn nodes(&self) -> usize;

    /// The term of `node` with these `parents`.
    fn family(&self, node: usize, parents: &[usize]) -> f64;

    /// Each other node that, as one more parent, brings that term above `floor`, with the term.
    /// Unless the floor is -∞, a score may guess the terms, or pass over unlikely nodes.
    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>>;

    /// The term without each of the `parents` in turn.
    fn removals(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let without = |i: usize| self.family(node, &[&parents[..i], &parents[i + 1..]].concat());
        (0..parents.len()).map(without).collect()
    }

    /// The same or, where that is dear, a guess that the search will check.
    fn guessed_removals(&self, node: usize, parents: &[usize], _: &Watch) -> Result<Vec<f64>> {
        Ok(self.removals(node, parents))
    }

    /// The term of `node` with `more` parents than some or, where that is dear, such a guess.
    fn guessed_family(&self, node: usize, _: &[usize], more: &[usize]) -> f64 {
        self.family(node, more)
    }

    /// The best spanning tree, if an arc's direction does not change the score of a tree.
    fn spanning_tree(&self, watch: &Watch) -> Result<Option<Tree>>;

    /// The cost of [`Self::additions`].
    fn additions_cost(&self, node: usize, parents: &[usize]) -> f64;

    /// The cost of [`Self::families`], or infinity if it is out of reach.
    fn families_cost(&self, max_parents: usize) -> f64;

    /// Every family of `node` with at most `max_parents`.
    fn families(&self, node: usize, max_parents: usize, watch: &Watch) -> Result<Vec<Family>> {
        let additions = |parents: &[usize]| self.additions(node, parents, f64::NEG_INFINITY, watch);
        families_by_additions(self.family(node, &[]), max_parents, additions)
    }
}

/// A node's families with at most `max_parents`, from its term `alone` and all its `additions`.
fn families_by_additions(
    alone: f64,
    max_parents: usize,
    additions: impl Fn(&[usize]) -> Result<Vec<(usize, f64)>>,
) -> Result<Vec<Family>> {
    let mut found = vec![Family { parents: 0, cost: -alone }];
    let mut open = vec![Vec::new()];
    while let Some(parents) = open.pop() {
        let mask: usize = parents.iter().map(|parent| 1_usize << parent).sum();
        let all = additions(&parents)?;
        for (added, score) in all.into_iter().filter(|&(added, _)| 1 << added > mask) {
            found.push(Family { parents: mask | 1 << added, cost: -score });
            if parents.len() + 1 < max_parents {
                open.push([&parents[..], &[added]].concat());
            }
        }
    }
    Ok(found)
}

/// `parents` in increasing order, with `other` taken out if it is one, and otherwise put in.
pub fn toggled(parents: &[usize], other: usize) -> Vec<usize> {
    let mut parents = parents.to_vec();
    match parents.binary_search(&other) {
        Ok(place) => drop(parents.remove(place)),
        Err(place) => parents.insert(place, other),
    }
    parents
}

/// The spanning tree with the largest gains from one parent, for a score whose gains are symmetric.
pub fn tree_of_gains(score: &dyn Score, watch: &Watch) -> Result<Tree> {
    let p = score.nodes();
    probe_memory(p * p)?;
    let (mut gains, mut tree) = (Matrix::zeros(p, p), Tree::with_nodes(p));
    for node in 0..p {
        let alone = score.family(node, &[]);
        let paying = score.additions(node, &[], alone, watch)?;
        paying.into_iter().for_each(|(other, term)| gains[(node, other)] = term - alone);
    }
    gains.mirror();
    tree.grow(&gains, 0);
    Ok(tree)
}
