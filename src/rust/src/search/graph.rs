//! What a search finds.

use super::score::Score;

/// An acyclic graph with its score.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    /// Each node's parents, in increasing order.
    pub parents: Vec<Vec<usize>>,
    /// Each node's term of the score.
    pub terms: Vec<f64>,
    /// Whether it is certain that no graph within the rules scores higher.
    pub complete: bool,
    /// What the search over orders took to find it.
    pub work: Work,
}

/// The count of a search's work.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Work {
    /// Its cost.
    pub spent: f64,
    /// Whether it ran out of its allowance.
    pub is_cut: bool,
}

impl Work {
    /// This and `other` together.
    pub fn and(self, other: Self) -> Self {
        Self { spent: self.spent + other.spent, is_cut: self.is_cut || other.is_cut }
    }
}

impl Graph {
    /// Scores the graph with these `parents`.
    pub fn new(score: &dyn Score, parents: Vec<Vec<usize>>, complete: bool) -> Self {
        let terms = parents.iter().enumerate().map(|(node, parents)| score.family(node, parents));
        Self { terms: terms.collect(), parents, complete, work: Work::default() }
    }

    /// The whole score.
    pub fn score(&self) -> f64 {
        self.terms.iter().sum()
    }

    /// How far the score would fall without each arc, by child and then by parent.
    pub fn gains(&self, score: &dyn Score) -> Vec<f64> {
        let of_node = |node: usize| {
            score.removals(node, &self.parents[node]).into_iter().map(move |t| self.terms[node] - t)
        };
        (0..self.parents.len()).flat_map(of_node).collect()
    }

    /// The most parents that a node has.
    pub fn in_degree(&self) -> usize {
        self.parents.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Whether its score is higher by more than rounding.
    pub fn beats(&self, other: &Self) -> bool {
        self.score() > other.score() + rounding(other.score())
    }
}

/// How far sums that are equal in theory, and about `score` in size, can differ.
pub fn rounding(score: f64) -> f64 {
    1e-8 + 1e-12 * score.abs()
}

/// The nodes in the `preferred` order, except that `parents` are brought ahead of their children.
/// `None` if there is a cycle.
pub fn parents_first(preferred: &[usize], parents: &[Vec<usize>]) -> Option<Vec<usize>> {
    let (mut order, mut placed) = (Vec::new(), vec![false; preferred.len()]);
    let mut waiting: Vec<usize> = preferred.iter().rev().copied().collect();
    while let Some(&node) = waiting.last() {
        if let Some(&parent) = parents[node].iter().find(|&&parent| !placed[parent]) {
            waiting.push(parent);
            if waiting.len() > 2 * preferred.len() {
                return None;
            }
            continue;
        }
        if !std::mem::replace(&mut placed[node], true) {
            order.push(node);
        }
        waiting.pop();
    }
    Some(order)
}
