//! Chooses a family's terms from cross-products. Each parent is a line, until more pays.

use super::design::{Block, Design};
use crate::linalg::{SkippingFactor, dot, subtract_multiple};

/// A column of which the earlier ones leave less than this share is left out.
const REDUNDANT: f64 = 1e-9;

/// A family's terms leave at least this share of the child's variance.
const LEAST_LEFT: f64 = 1e-9;

/// Two nodes with more products than this get none.
const MOST_PRODUCTS: usize = 30;

/// A family takes a further term only while it has this many rows for each column.
const ROWS_A_COLUMN: usize = 5;

/// The finest curves are tried only once those up to this tier pay.
const USUAL_TIERS: usize = 5;

/// What a family pays for more than lines and normal noise.
#[derive(Debug, Clone, Copy)]
pub struct Prices {
    /// For each parameter.
    pub parameter: f64,
    /// For each curve, product or spread, besides.
    pub term: f64,
}

impl Prices {
    /// Those of so many `rows` among so many `nodes`, if that `discount` of them count as one.
    pub fn new(rows: usize, nodes: usize, discount: f64) -> Self {
        let worth = (rows as f64 / discount).max(30.0);
        Self {
            parameter: discount * 0.5 * worth.ln(),
            term: discount * (2.0 + (nodes as f64).ln()),
        }
    }
}

/// The least-squares fit of a child's line on some blocks.
#[derive(Clone)]
pub struct Terms<'a> {
    design: &'a Design,
    child: Block,
    /// Those that it has, starting with the covariates and the parents' lines.
    pub blocks: Vec<Block>,
    /// The rows of the Cholesky factor of their columns. The last entry of each is the reciprocal of
    /// its pivot, or 0 if the column is left out.
    factor: Vec<Vec<f64>>,
    /// For each of the child's columns: its products with theirs, whitened.
    parts: Vec<Vec<f64>>,
    /// What its curves and products cost.
    pub price: f64,
    /// The log determinant of the child given the covariates alone.
    start: f64,
}

impl<'a> Terms<'a> {
    /// The `parents` of `node` as lines.
    pub fn lines(design: &'a Design, node: usize, parents: &[usize]) -> Self {
        let child = Block::Tier(node, 0);
        let parts = vec![Vec::new(); design.width(child)];
        let (blocks, factor) = (Vec::new(), Vec::new());
        let mut own = Self { design, child, blocks, factor, parts, price: 0.0, start: 0.0 };
        own.push(Block::Given);
        own.start = own.log_left();
        parents.iter().for_each(|&parent| own.push(Block::Tier(parent, 0)));
        own
    }

    /// The same with each curve and product that pays these `prices`, the best first.
    pub fn chosen(design: &'a Design, node: usize, parents: &[usize], prices: Prices) -> Self {
        let mut own = Self::lines(design, node, parents);
        loop {
            let curves = parents.iter().map(|&parent| own.best_curve(parent, prices));
            let curves = Vec::from_iter(curves);
            let pairs = (0..parents.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            let products = pairs.map(|(i, j)| own.product(parents[i], parents[j], prices));
            let moves = curves.into_iter().chain(products).flatten();
            let Some((_, blocks, price)) = moves.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                return own;
            };
            blocks.into_iter().for_each(|block| own.push(block));
            own.price += price;
        }
    }

    /// What it would gain, less the prices of any curve and products, from one more parent.
    pub fn gain_from(&mut self, other: usize, parents: &[usize], prices: Prices) -> f64 {
        let (before, count) = (self.gain(), self.blocks.len());
        self.push(Block::Tier(other, 0));
        let mut gain = self.gain() - before;
        gain += self.best_curve(other, prices).map_or(0.0, |best| best.0);
        let products = parents.iter().filter_map(|&parent| self.product(parent, other, prices));
        gain += products.map(|best| best.0).fold(0.0, f64::max);
        self.truncate(count);
        gain
    }

    /// The number of its columns.
    pub fn width(&self) -> usize {
        self.factor.len()
    }

    /// The blocks that are neither covariates nor lines.
    pub fn extras(&self) -> impl Iterator<Item = Block> {
        let is_extra = |block: &Block| !matches!(block, Block::Given | Block::Tier(_, 0));
        self.blocks.iter().copied().filter(is_extra)
    }

    /// The log-likelihood that it gains over the covariates alone, under normal noise.
    pub fn gain(&self) -> f64 {
        0.5 * (self.design.rows - self.design.width(Block::Given)) as f64
            * (self.start - self.log_left())
    }

    /// The same less its price.
    pub fn net_gain(&self) -> f64 {
        self.gain() - self.price
    }

    /// The log determinant of the covariances that it leaves of the child.
    pub fn log_left(&self) -> f64 {
        let (own, order) = (self.design.products(self.child, self.child), self.parts.len());
        let left = |a: usize, b: usize| {
            own[a * order + b] - dot(&self.parts[a], &self.parts[b])
                + LEAST_LEFT * f64::from(a == b)
        };
        match order {
            1 => left(0, 0).max(LEAST_LEFT).ln(),
            _ => SkippingFactor::new(order, left, 0.0).log_determinant(0..order),
        }
    }

    fn forward(&self, mut b: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.factor.iter().enumerate() {
            b[i] = (b[i] - dot(&row[..i], &b[..i])) * row[i];
        }
        b
    }

    fn backward(&self, mut b: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.factor.iter().enumerate().rev() {
            b[i] *= row[i];
            let weight = b[i];
            subtract_multiple(&mut b[..i], weight, &row[..i]);
        }
        b
    }

    /// Adds a block.
    pub fn push(&mut self, block: Block) {
        let (design, width) = (self.design, self.design.width(block));
        self.blocks.push(block);
        if width == 0 {
            return;
        }
        let with = Vec::from_iter(self.blocks.iter().map(|&other| design.products(block, other)));
        let with_child = design.products(block, self.child);
        for i in 0..width {
            let mut row = Vec::with_capacity(self.width() + width);
            with.iter()
                .for_each(|all| row.extend(&all[i * all.len() / width..][..all.len() / width]));
            let last = self.width();
            row.truncate(last + 1);
            row = self.forward(row);
            let pivot = row[last] - dot(&row[..last], &row[..last]);
            row[last] =
                if pivot > REDUNDANT * row[last].max(1e-3) { pivot.sqrt().recip() } else { 0.0 };
            let order = self.parts.len();
            for (k, parts) in self.parts.iter_mut().enumerate() {
                parts.push((with_child[i * order + k] - dot(&row[..last], parts)) * row[last]);
            }
            self.factor.push(row);
        }
    }

    /// Keeps only the first `count` blocks.
    fn truncate(&mut self, count: usize) {
        let dropped: usize = self.blocks.drain(count..).map(|block| self.design.width(block)).sum();
        let width = self.width() - dropped;
        self.factor.truncate(width);
        self.parts.iter_mut().for_each(|parts| parts.truncate(width));
    }

    /// The first of some `blocks` that together gain most beyond their price, if any do: that
    /// gain, the blocks, and the price. They pay the `entry` besides their parameters.
    fn best_of(
        &mut self,
        blocks: &[Block],
        prices: Prices,
        entry: f64,
    ) -> Option<(f64, Vec<Block>, f64)> {
        let (before, count, width) = (self.gain(), self.blocks.len(), self.width());
        let mut best: Option<(f64, Vec<Block>, f64)> = None;
        for (i, &block) in blocks.iter().enumerate() {
            if ROWS_A_COLUMN * (self.width() + self.design.width(block)) > self.design.rows {
                break;
            }
            self.push(block);
            let parameters = (self.width() - width) * self.parts.len();
            let price = entry + prices.parameter * parameters as f64;
            let net = self.gain() - before - price;
            if net > best.as_ref().map_or(0.0, |best| best.0) {
                best = Some((net, blocks[..=i].to_vec(), price));
            }
        }
        self.truncate(count);
        best
    }

    fn best_curve(&mut self, parent: usize, prices: Prices) -> Option<(f64, Vec<Block>, f64)> {
        let is_own = |block: &&Block| matches!(block, Block::Tier(node, _) if *node == parent);
        let held = self.blocks.iter().filter(is_own).count();
        let tiers = self.design.variable(parent).tiers.len();
        let end = if held + 2 >= tiers || tiers < USUAL_TIERS { tiers } else { tiers - 1 };
        let blocks = Vec::from_iter((held..end).map(|tier| Block::Tier(parent, tier)));
        self.best_of(&blocks, prices, if held == 1 { prices.term } else { 0.0 })
    }

    fn product(&mut self, a: usize, b: usize, prices: Prices) -> Option<(f64, Vec<Block>, f64)> {
        let block = Block::Product(a.min(b), a.max(b));
        let is_open = (1..=MOST_PRODUCTS).contains(&self.design.width(block));
        if is_open && !self.blocks.contains(&block) {
            self.best_of(&[block], prices, prices.term)
        } else {
            None
        }
    }

    /// The weight of each column, for a child of one column.
    pub fn weights(&self) -> Vec<f64> {
        self.backward(self.parts[0].clone())
    }

    /// The same for any other `response` in the rows.
    pub fn weights_for(&self, response: &[f64]) -> Vec<f64> {
        let mut products = Vec::new();
        for &block in &self.blocks {
            let own = self.design.centred(block);
            products.extend(own.columns.iter().map(|x| dot(x, response) / response.len() as f64));
        }
        self.backward(self.forward(products))
    }

    /// Takes the columns times their `weights` away from a `response`.
    pub fn take_from(&self, response: &mut [f64], weights: &[f64]) {
        let mut weights = weights.iter();
        for &block in &self.blocks {
            for (column, &weight) in self.design.centred(block).columns.iter().zip(&mut weights) {
                subtract_multiple(response, weight, column);
            }
        }
    }

    /// What it leaves of a child of one column, in each row.
    pub fn residuals(&self) -> Vec<f64> {
        self.residuals_under(&self.weights())
    }

    /// The same under any `weights`.
    pub fn residuals_under(&self, weights: &[f64]) -> Vec<f64> {
        let mut residuals = self.design.centred(self.child).columns[0].clone();
        self.take_from(&mut residuals, weights);
        residuals
    }
}
