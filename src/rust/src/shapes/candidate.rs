//! Some blocks that a family could take next, with what its present terms leave of them.
//!
//! That is brought up to date as the family grows, so each product of two columns is read once.

use super::design::Block;
use super::terms::{Prices, Terms, reciprocal_pivot};
use crate::linalg::{SkippingFactor, dot};

/// A curve's tiers, which are taken in order, or one product.
pub struct Candidate {
    blocks: Vec<Block>,
    /// How many of those, and of their columns, the family has taken.
    taken: (usize, usize),
    /// How many of the family's blocks it has been conditioned on.
    seen: usize,
    /// For each column: its products with those of the family, whitened.
    whitened: Vec<Vec<f64>>,
    /// For each column: what is left of its products with the earlier ones and itself.
    left: Vec<Vec<f64>>,
    /// For each column: its sum of squares, and what is left of its products with the child's.
    own: Vec<(f64, Vec<f64>)>,
}

impl Candidate {
    /// Those `blocks`, for a family like `terms`.
    pub fn new(terms: &Terms, blocks: Vec<Block>) -> Self {
        let (mut left, mut own) = (Vec::new(), Vec::new());
        for (place, &block) in blocks.iter().enumerate() {
            let mut rows = vec![Vec::new(); terms.design.width(block)];
            terms.design.append_products(block, &blocks[..=place], &mut rows);
            let mut with_child = vec![Vec::new(); rows.len()];
            terms.design.append_products(block, &[terms.child], &mut with_child);
            for (mut row, with_child) in rows.into_iter().zip(with_child) {
                row.truncate(left.len() + 1);
                own.push((row[left.len()], with_child));
                left.push(row);
            }
        }
        Self { blocks, taken: (0, 0), seen: 0, whitened: vec![Vec::new(); left.len()], left, own }
    }

    /// Conditions the columns that are not taken on the blocks that the family has gained.
    fn catch_up(&mut self, terms: &Terms) {
        let (first, mut column) = (self.taken.1, self.taken.1);
        let start = self.whitened.get(first).map_or(0, Vec::len);
        for &block in &self.blocks[self.taken.0..] {
            let rows = &mut self.whitened[column..][..terms.design.width(block)];
            terms.design.append_products(block, &terms.blocks[self.seen..], rows);
            column += rows.len();
        }
        self.seen = terms.blocks.len();
        for i in first..self.whitened.len() {
            terms.whiten(&mut self.whitened[i], start);
            let new = &self.whitened[i][start..];
            for j in first..=i {
                self.left[i][j] -= dot(new, &self.whitened[j][start..]);
            }
            for (left, parts) in self.own[i].1.iter_mut().zip(&terms.parts) {
                *left -= dot(new, &parts[start..]);
            }
        }
    }

    /// The most that the family gains from its next blocks, up to the `end`th, beyond their
    /// `prices`. With it comes their number, which is 0 if none pays.
    pub fn best(&mut self, terms: &Terms, end: usize, prices: Prices) -> (f64, usize) {
        self.catch_up(terms);
        let (order, mut column) = (terms.parts.len(), self.taken.1);
        let mut child = terms.left_of_child();
        let (before, mut factor) = (log_determinant(&child, order), Vec::<Vec<f64>>::new());
        let (mut parts, mut price, mut best) = (vec![Vec::new(); order], 0.0, (0.0, 0));
        for (count, &block) in self.blocks[self.taken.0..end].iter().enumerate() {
            let width = terms.design.width(block);
            if !terms.has_room(factor.len() + width) {
                break;
            }
            for i in column..column + width {
                let (mut row, last) = (self.left[i][self.taken.1..].to_vec(), factor.len());
                for (j, earlier) in factor.iter().enumerate() {
                    row[j] = (row[j] - dot(&earlier[..j], &row[..j])) * earlier[j];
                }
                let pivot = row[last] - dot(&row[..last], &row[..last]);
                row[last] = reciprocal_pivot(pivot, self.own[i].0);
                for (parts, product) in parts.iter_mut().zip(&self.own[i].1) {
                    parts.push((product - dot(&row[..last], parts)) * row[last]);
                }
                for (k, entry) in child.iter_mut().enumerate() {
                    *entry -= parts[k / order][last] * parts[k % order][last];
                }
                factor.push(row);
            }
            column += width;
            price += terms.price_of(block, prices);
            let net = terms.half_rows() * (before - log_determinant(&child, order)) - price;
            if net > best.0 {
                best = (net, count + 1);
            }
        }
        best
    }

    /// The number of its blocks, and of those that are taken.
    pub fn counts(&self) -> (usize, usize) {
        (self.blocks.len(), self.taken.0)
    }

    /// Gives up its next `count` blocks to the family of those `terms`.
    pub fn take(&mut self, terms: &Terms, count: usize) -> &[Block] {
        let blocks = &self.blocks[self.taken.0..][..count];
        let width: usize = blocks.iter().map(|&block| terms.design.width(block)).sum();
        self.taken = (self.taken.0 + count, self.taken.1 + width);
        blocks
    }
}

/// A family's terms leave at least this share of the child's variance.
pub const LEAST_LEFT: f64 = 1e-9;

/// That of what is `left` of a child with that `order` of columns, by rows.
pub fn log_determinant(left: &[f64], order: usize) -> f64 {
    match order {
        1 => left[0].max(LEAST_LEFT).ln(),
        _ => SkippingFactor::new(order, |a, b| left[a * order + b], 0.0).log_determinant(0..order),
    }
}
