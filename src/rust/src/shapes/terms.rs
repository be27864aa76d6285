//! Chooses a family's terms from cross-products. Each parent is a line, until more pays.

use super::candidate::{Candidate, LEAST_LEFT, log_determinant};
use super::design::{Block, Design};
use crate::linalg::{dot, subtract_multiple};
use crate::work::cost::search as cost;
use std::sync::Arc;

/// A column of which the earlier ones leave less than this share is left out.
const REDUNDANT: f64 = 1e-9;

/// Two nodes with more products than this get none.
const MOST_PRODUCTS: usize = 30;

/// A family takes a further term only while it has this many rows for each column, and no more
/// coefficients than the second figure.
const ROWS_A_COLUMN: usize = 5;
const MOST_COEFFICIENTS: usize = 150;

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

/// The reciprocal of the root of a column's `pivot`, or 0 if that is too little of its `squares`.
pub fn reciprocal_pivot(pivot: f64, squares: f64) -> f64 {
    if pivot > REDUNDANT * squares.max(1e-3) { pivot.sqrt().recip() } else { 0.0 }
}

/// How many of a curve's so many `tiers` are tried, when so many are `held`. The line is the first.
fn tiers_to_try(tiers: usize, held: usize) -> usize {
    if held + 2 >= tiers || tiers < USUAL_TIERS { tiers } else { tiers - 1 }
}

/// The least-squares fit of a child's line on some blocks.
#[derive(Clone)]
pub struct Terms<'a> {
    pub(super) design: &'a Design,
    pub(super) child: Block,
    /// The products of the child's columns with each other.
    squares: Arc<[f64]>,
    /// Those that it has, starting with the covariates and the parents' lines.
    pub blocks: Vec<Block>,
    /// The rows of the Cholesky factor of their columns. The last entry of each is the reciprocal of
    /// its pivot, or 0 if the column is left out.
    factor: Vec<Vec<f64>>,
    /// For each of the child's columns: its products with theirs, whitened.
    pub(super) parts: Vec<Vec<f64>>,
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
        let (blocks, factor, squares) = (Vec::new(), Vec::new(), design.products(child, child));
        let mut own =
            Self { design, child, squares, blocks, factor, parts, price: 0.0, start: 0.0 };
        own.push(Block::Given);
        own.start = own.log_left();
        parents.iter().for_each(|&parent| own.push(Block::Tier(parent, 0)));
        own
    }

    /// The same with each curve and product that pays these `prices`, the best first.
    pub fn chosen(design: &'a Design, node: usize, parents: &[usize], prices: Prices) -> Self {
        let mut own = Self::lines(design, node, parents);
        let key = (node, parents.to_vec(), prices.term.to_bits());
        if let Some(extras) = design.choices.get(&key) {
            own.extend(extras.iter().copied(), prices);
            return own;
        }
        let curves = parents.iter().map(|&parent| own.tiers(parent).skip(1).collect());
        let pairs = (0..parents.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let products = pairs.filter_map(|(i, j)| own.product(parents[i], parents[j]));
        let all = curves.chain(products.map(|block| vec![block])).filter(|_| own.has_room(1));
        let mut candidates = Vec::from_iter(all.map(|blocks| Candidate::new(&own, blocks)));
        loop {
            let offers = candidates.iter_mut().map(|candidate| {
                let (count, taken) = candidate.counts();
                (candidate.best(&own, tiers_to_try(count + 1, taken + 1) - 1, prices), candidate)
            });
            let paying = offers.filter(|((_, count), _)| *count > 0);
            let Some(((_, count), best)) = paying.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
                design.choices.insert(key, own.extras().collect(), 4 * own.blocks.len());
                return own;
            };
            let blocks = best.take(&own, count);
            own.extend(blocks.iter().copied(), prices);
        }
    }

    /// The blocks of a node, from its line to its finest curve.
    fn tiers(&self, node: usize) -> impl ExactSizeIterator<Item = Block> + use<> {
        (0..self.design.variable(node).tiers.len()).map(move |tier| Block::Tier(node, tier))
    }

    /// That of two nodes, if they can have one.
    fn product(&self, a: usize, b: usize) -> Option<Block> {
        let block = Block::Product(a.min(b), a.max(b));
        (1..=MOST_PRODUCTS).contains(&self.design.width(block)).then_some(block)
    }

    /// Whether it can take so many `more` columns of curves or products.
    pub(super) fn has_room(&self, more: usize) -> bool {
        let width = self.width() + more;
        ROWS_A_COLUMN * width <= self.design.rows && width * self.parts.len() <= MOST_COEFFICIENTS
    }

    /// Adds some curves and products, and pays those `prices` for them.
    fn extend(&mut self, extras: impl IntoIterator<Item = Block>, prices: Prices) {
        for block in extras {
            self.price += self.price_of(block, prices);
            self.push(block);
        }
    }

    /// A curve pays for being one with its first tier.
    pub(super) fn price_of(&self, block: Block, prices: Prices) -> f64 {
        let parameters = self.design.width(block) * self.parts.len();
        let is_new = matches!(block, Block::Tier(_, 1) | Block::Product(..));
        prices.parameter * parameters as f64 + if is_new { prices.term } else { 0.0 }
    }

    /// What it would lose, less the prices that it would save, if it kept all its terms but those
    /// of one `parent`.
    pub fn loss_without(&self, parent: usize, prices: Prices) -> f64 {
        let is_kept = |block: &Block| match *block {
            Block::Given => false,
            Block::Tier(node, _) | Block::Scores(node) => node != parent,
            Block::Product(a, b) => a != parent && b != parent,
        };
        let mut rest = self.clone();
        let first = self.blocks.iter().skip(1).take_while(|block| is_kept(block)).count() + 1;
        rest.truncate(first);
        self.blocks[first..].iter().copied().filter(is_kept).for_each(|block| rest.push(block));
        let saved = self.extras().filter(|block| !is_kept(block));
        self.gain() - rest.gain() - saved.map(|block| self.price_of(block, prices)).sum::<f64>()
    }

    /// What it would gain, less the prices of any curve and products, from one more parent.
    pub fn gain_from(&mut self, other: usize, parents: &[usize], prices: Prices) -> f64 {
        let (before, count) = (self.gain(), self.blocks.len());
        self.push(Block::Tier(other, 0));
        let mut gain = self.gain() - before;
        if self.has_room(1) {
            let best = |blocks: Vec<Block>| {
                let end = blocks.len();
                Candidate::new(self, blocks).best(self, end, prices).0
            };
            let tiers = self.tiers(other);
            let tried = tiers_to_try(tiers.len(), 1);
            gain += best(tiers.take(tried).skip(1).collect());
            let products = parents.iter().filter_map(|&parent| self.product(parent, other));
            gain += products.map(|block| best(vec![block])).fold(0.0, f64::max);
        }
        self.truncate(count);
        gain
    }

    /// What that costs.
    pub fn cost_of_gain(&self, other: usize, parents: &[usize]) -> f64 {
        let products = parents.iter().filter_map(|&parent| self.product(parent, other));
        let blocks = self.tiers(other).chain(products).enumerate();
        let tried = blocks.filter(|&(place, _)| place == 0 || self.has_room(1));
        let columns: usize = tried.map(|(_, block)| self.design.width(block)).sum();
        cost::shape_columns(columns, self.width(), self.parts.len())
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
        self.half_rows() * (self.start - self.log_left())
    }

    /// Half of the rows that the covariates leave.
    pub(super) fn half_rows(&self) -> f64 {
        0.5 * (self.design.rows - self.design.width(Block::Given)) as f64
    }

    /// The same less its price.
    pub fn net_gain(&self) -> f64 {
        self.gain() - self.price
    }

    /// The log determinant of the covariances that it leaves of the child.
    pub fn log_left(&self) -> f64 {
        log_determinant(&self.left_of_child(), self.parts.len())
    }

    /// Those covariances, by rows.
    pub(super) fn left_of_child(&self) -> Vec<f64> {
        let order = self.parts.len();
        let left = |(k, whole): (usize, &f64)| {
            let (a, b) = (k / order, k % order);
            whole - dot(&self.parts[a], &self.parts[b]) + LEAST_LEFT * f64::from(a == b)
        };
        self.squares.iter().enumerate().map(left).collect()
    }

    /// Whitens a column's products `b` with its own columns. Those before the `start` already are.
    pub(super) fn whiten(&self, b: &mut [f64], start: usize) {
        for (i, row) in self.factor.iter().enumerate().skip(start) {
            b[i] = (b[i] - dot(&row[..i], &b[..i])) * row[i];
        }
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
        self.blocks.push(block);
        let mut rows = vec![Vec::new(); self.design.width(block)];
        let mut with_child = rows.clone();
        self.design.append_products(block, &self.blocks, &mut rows);
        self.design.append_products(block, &[self.child], &mut with_child);
        for (mut row, with_child) in rows.into_iter().zip(with_child) {
            let last = self.width();
            row.truncate(last + 1);
            self.whiten(&mut row, 0);
            row[last] = reciprocal_pivot(row[last] - dot(&row[..last], &row[..last]), row[last]);
            for (parts, product) in self.parts.iter_mut().zip(with_child) {
                parts.push((product - dot(&row[..last], parts)) * row[last]);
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
        self.whiten(&mut products, 0);
        self.backward(products)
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
