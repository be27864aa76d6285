//! Maximum spanning trees, by Prim's algorithm.

use crate::linalg::{Frontier, Matrix};

/// A rooted spanning tree, with the buffers to regrow it without allocating.
#[derive(Debug, Clone)]
pub struct Tree {
    /// The nodes as they joined, the root first. A parent precedes its children.
    pub order: Vec<usize>,
    /// Each node's parent; the root is its own.
    pub parent: Vec<usize>,
    frontier: Frontier,
}

impl Tree {
    /// Room for a tree on `p` nodes.
    pub fn with_nodes(p: usize) -> Self {
        Self { order: vec![0; p], parent: vec![0; p], frontier: Frontier::default() }
    }

    /// The Gaussian Chow-Liu tree. Its root is the variable most correlated with
    /// the rest, so that neither it nor `order` depends on the order of the columns.
    pub fn chow_liu(correlation: &Matrix) -> Self {
        let strength = correlation.row_squares();
        let root = (0..strength.len()).rev().max_by(|&a, &b| strength[a].total_cmp(&strength[b]));
        let mut tree = Self::with_nodes(strength.len());
        tree.grow(correlation, root.unwrap_or(0));
        tree
    }

    /// Becomes the spanning tree with the largest absolute `weights`.
    pub fn grow(&mut self, weights: &Matrix, root: usize) {
        let Self { order, parent, frontier } = self;
        (order[0], parent[root]) = (root, root);
        frontier.reset(order.len());
        for step in 1..order.len() {
            let (link, node) = frontier.advance(weights, order[step - 1]);
            (order[step], parent[node]) = (node, link);
        }
    }

    /// The edges as (parent, child), in the order they joined.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.order[1..].iter().map(|&child| (self.parent[child], child))
    }

    /// For each node after the root: its parent's place in `order`, and their correlation.
    pub fn regressions(&self, correlation: &Matrix) -> Vec<(usize, f64)> {
        let mut place = vec![0; self.order.len()];
        self.order.iter().enumerate().for_each(|(i, &node)| place[node] = i);
        self.edges().map(|(parent, child)| (place[parent], correlation[(parent, child)])).collect()
    }

    /// Σ log(1 - r²) over the edges: the log determinant of the tree's correlation matrix.
    pub fn log_determinant(&self, correlation: &Matrix) -> f64 {
        self.edges().map(|edge| (1.0 - correlation[edge].powi(2)).ln()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data, sample_of};

    /// The weight of a maximum spanning tree, by Kruskal's algorithm.
    fn kruskal(weights: &Matrix) -> f64 {
        let p = weights.rows();
        let mut pairs: Vec<(usize, usize)> =
            (0..p).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        pairs.sort_by(|&x, &y| weights[y].abs().total_cmp(&weights[x].abs()));
        let (mut component, mut total) = ((0..p).collect::<Vec<usize>>(), 0.0);
        for (a, b) in pairs {
            let (keep, merge) = (component[a], component[b]);
            if keep != merge {
                total += weights[(a, b)].abs();
                component.iter_mut().filter(|c| **c == merge).for_each(|c| *c = keep);
            }
        }
        total
    }

    #[test]
    fn prim_agrees_with_kruskal_with_and_without_ties() {
        for p in 2..50 {
            let correlation = sample_of(network_data(20, p, 2, p as u64)).correlation.clone();
            for weights in [correlation.map(|r| (3.0 * r).round()), correlation] {
                let tree = Tree::chow_liu(&weights);
                assert_close(
                    tree.edges().map(|edge| weights[edge].abs()).sum(),
                    kruskal(&weights),
                    1e-13,
                );
                let mut nodes = tree.order.clone();
                nodes.sort_unstable();
                assert!(nodes.into_iter().eq(0..p));
                assert!(
                    (1..)
                        .zip(tree.regressions(&weights))
                        .all(|(child, (parent, _))| parent < child)
                );
            }
        }
    }
}
