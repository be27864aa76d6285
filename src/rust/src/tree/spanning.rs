//! Maximum spanning trees, by Prim's algorithm.

use crate::linalg::Matrix;

/// A rooted spanning tree, with the buffers to regrow it without allocating.
#[derive(Debug, Clone)]
pub struct Tree {
    /// The nodes as they joined, the root first. A parent precedes its children.
    pub order: Vec<usize>,
    /// Each node's parent; the root is its own.
    pub parent: Vec<usize>,
    outside: Vec<Candidate>,
    buffer: Vec<f64>,
}

/// A node not yet in the tree, with its heaviest edge into it.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    node: usize,
    link: usize,
    weight: Size,
}

/// The size of a weight. Its bits order as it does, and integers are compared without branching.
#[derive(Debug, Clone, Copy, Default)]
struct Size(u64);

impl Size {
    fn of(weight: f64) -> Self {
        Self(weight.abs().to_bits())
    }
}

/// The nodes in the order that settles which of two equally heavy edges joins first.
/// Any order would do, but seeded results depend on it, so it must not change.
fn precedence(p: usize) -> impl Iterator<Item = usize> {
    (0..8).flat_map(move |first| (first..p).step_by(8))
}

impl Tree {
    /// Room for a tree on `p` nodes.
    pub fn with_nodes(p: usize) -> Self {
        Self { order: vec![0; p], parent: vec![0; p], outside: Vec::new(), buffer: Vec::new() }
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
        let Self { order, parent, outside, buffer } = self;
        (order[0], parent[root]) = (root, root);
        let others = precedence(order.len()).filter(|&node| node != root);
        outside.extend(others.map(|node| Candidate { node, link: root, weight: Size::default() }));
        for step in 1..order.len() {
            let newest = order[step - 1];
            let offers = weights.column(newest, buffer);
            let (mut next, mut heaviest) = (0, Size::default());
            for (i, Candidate { node, link, weight }) in outside.iter_mut().enumerate() {
                let offer = Size::of(offers[*node]);
                *link = if offer.0 > weight.0 { newest } else { *link };
                *weight = Size(offer.0.max(weight.0));
                next = if weight.0 > heaviest.0 { i } else { next };
                heaviest = Size(weight.0.max(heaviest.0));
            }
            let Candidate { node, link, .. } = outside.remove(next);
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
