//! A tree for columns of any kind, on the linear association of their scores.

use crate::data::{Covariates, Variables};
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, dot, extend_basis, gram, subtract_multiple};
use crate::tree::Tree;

/// The variables' scores, their strengths of association, and the strongest tree.
pub struct Associations {
    /// For each variable, an orthonormal basis of its centred and adjusted scores.
    bases: Vec<Vec<Vec<f64>>>,
    /// The root mean square of each pair's canonical correlations. For two numeric columns it is
    /// the correlation of their normal scores, with its sign. For two factors it is Cramér's V.
    pub strengths: Matrix,
    /// The maximum spanning tree on those.
    pub tree: Tree,
}

impl Associations {
    /// Measures the nodes of `variables`, after adjusting for `covariates`.
    pub fn new(variables: &Variables, covariates: &Covariates) -> Result<Self> {
        let (n, p) = (variables.rows(), variables.nodes.len());
        let most: usize = variables.nodes.iter().map(|node| node.score_count()).sum();
        probe_memory(most * (3 * n + 2 * most))?;
        let constant = vec![(n as f64).sqrt().recip(); n];
        let mut basis: Vec<Vec<f64>> = [constant].into_iter().chain(covariates.0.clone()).collect();
        let mut bases = Vec::new();
        for node in &variables.nodes {
            node.scores().into_iter().for_each(|score| extend_basis(&mut basis, score));
            bases.push(basis.split_off(1 + covariates.rank()));
        }
        let owners: Vec<usize> =
            (0..p).flat_map(|a| std::iter::repeat_n(a, bases[a].len())).collect();
        let (mut scores, mut products) =
            (Matrix::zeros(owners.len(), n), Matrix::zeros(owners.len(), owners.len()));
        scores.set_rows(&bases.iter().flatten().flatten().copied().collect::<Vec<f64>>());
        gram(&mut products, &scores);
        let mut strengths = Matrix::zeros(p, p);
        for ((u, &a), (v, &b)) in
            owners.iter().enumerate().flat_map(|u| owners.iter().enumerate().map(move |v| (u, v)))
        {
            let (r, pairs) = (products[(u, v)], bases[a].len().min(bases[b].len()) as f64);
            let signed = [a, b].iter().all(|&node| variables.nodes[node].as_numeric().is_some());
            strengths[(a, b)] = if signed { r } else { strengths[(a, b)].hypot(r / pairs.sqrt()) };
        }
        Ok(Self { bases, tree: Tree::chow_liu(&strengths), strengths })
    }

    /// What is left of `node`'s scores, each of length 1, given its parent in the tree.
    pub fn residuals(&self, node: usize) -> Vec<Vec<f64>> {
        let (parent, mut scores) = (self.tree.parent[node], self.bases[node].clone());
        for direction in self.bases[parent].iter().filter(|_| parent != node) {
            for score in &mut scores {
                let weight = dot(score, direction);
                subtract_multiple(score, weight, direction);
            }
        }
        scores
    }
}
