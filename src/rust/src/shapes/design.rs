//! The bases of some nodes in the same rows, with their cross-products.

use super::curve::{Curve, Surface};
use super::variable::Variable;
use crate::data::{Units, standardize};
use crate::linalg::{dot, sum};
use crate::work::memo::Memo;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Columns that enter a family together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Block {
    /// The covariates.
    Given,
    /// One of the tiers of a node. Tier 0 is its line.
    Tier(usize, usize),
    /// The products of two nodes.
    Product(usize, usize),
    /// The columns of a node that a spread may follow.
    Scores(usize),
}

/// A block's columns, centred, with the means that they had.
pub struct Centred {
    /// The columns.
    pub columns: Vec<Vec<f64>>,
    means: Vec<f64>,
}

/// The cross-products of some pairs of blocks.
type Products = Memo<(Block, Block), Arc<[f64]>>;

/// Makes the variable of a node.
type Maker = Box<dyn Fn(usize) -> Variable + Send + Sync>;

/// The design. Whatever it holds is worked out on first use.
pub struct Design {
    /// The number of rows.
    pub rows: usize,
    /// The covariates' columns, standardised, and the units that they had.
    given: (Vec<Vec<f64>>, Vec<Units>),
    make: Maker,
    variables: Vec<OnceLock<Variable>>,
    blocks: Memo<Block, Arc<Centred>>,
    /// By the first block's node, so that threads seldom wait for each other.
    products: Vec<Products>,
    /// The curves and products that were chosen for a node, its parents and the price of a term.
    pub choices: Memo<(usize, Vec<usize>, u64), Arc<[Block]>>,
}

impl Design {
    /// For so many `nodes`, whose variables it can `make`, and the `given` columns of covariates.
    pub fn new(
        rows: usize,
        mut given: Vec<Vec<f64>>,
        nodes: usize,
        make: impl Fn(usize) -> Variable + Send + Sync + 'static,
    ) -> Self {
        let units = given.iter_mut().map(|column| standardize(column)).collect();
        Self {
            rows,
            given: (given, units),
            make: Box::new(make),
            variables: (0..nodes).map(|_| OnceLock::new()).collect(),
            blocks: Memo::default(),
            products: (0..nodes.max(1)).map(|_| Memo::default()).collect(),
            choices: Memo::default(),
        }
    }

    /// That of a node.
    pub fn variable(&self, node: usize) -> &Variable {
        self.variables[node].get_or_init(|| (self.make)(node))
    }

    /// The columns of two nodes that make each of their products.
    fn pairs(&self, a: usize, b: usize) -> impl Iterator<Item = (usize, usize)> {
        let others: Range<usize> = self.variable(b).clipped.clone();
        self.variable(a).clipped.clone().flat_map(move |i| others.clone().map(move |j| (i, j)))
    }

    /// The number of a block's columns.
    pub fn width(&self, block: Block) -> usize {
        match block {
            Block::Given => self.given.0.len(),
            Block::Tier(node, tier) => self.variable(node).tiers[tier].len(),
            Block::Product(a, b) => self.variable(a).clipped.len() * self.variable(b).clipped.len(),
            Block::Scores(node) => self.variable(node).scores.len(),
        }
    }

    /// The columns of a block.
    pub fn centred(&self, block: Block) -> Arc<Centred> {
        if let Some(known) = self.blocks.get(&block) {
            return known;
        }
        let of = |node: usize, columns: &Range<usize>| {
            Vec::from_iter(columns.clone().map(|column| self.variable(node).column(column)))
        };
        let mut columns = match block {
            Block::Given => self.given.0.clone(),
            Block::Tier(node, tier) => of(node, &self.variable(node).tiers[tier]),
            Block::Scores(node) => of(node, &self.variable(node).scores),
            Block::Product(a, b) => Vec::from_iter(self.pairs(a, b).map(|(i, j)| {
                let (left, right) = (self.variable(a).column(i), self.variable(b).column(j));
                left.iter().zip(right).map(|(x, y)| x * y).collect()
            })),
        };
        let centre = |column: &mut Vec<f64>| {
            let mean = sum(column) / self.rows as f64;
            column.iter_mut().for_each(|x| *x -= mean);
            mean
        };
        let means = columns.iter_mut().map(centre).collect();
        let size = columns.len() * self.rows;
        self.blocks.insert(block, Arc::new(Centred { columns, means }), size)
    }

    fn products_of(&self, block: Block) -> &Products {
        &self.products[match block {
            Block::Given => 0,
            Block::Tier(node, _) | Block::Product(_, node) | Block::Scores(node) => node,
        }]
    }

    /// The mean product of each column of `a` with each of `b`, those of one column of `a` together.
    pub fn products(&self, a: Block, b: Block) -> Arc<[f64]> {
        if let Some(known) = self.products_of(a).get(&(a, b)) {
            return known;
        }
        if a > b {
            let (turned, widths) = (self.products(b, a), (self.width(a), self.width(b)));
            let places = (0..widths.0).flat_map(|i| (0..widths.1).map(move |j| j * widths.0 + i));
            return self.products_of(a).insert(
                (a, b),
                places.map(|k| turned[k]).collect(),
                turned.len(),
            );
        }
        let (left, right) = (self.centred(a), self.centred(b));
        let pairs = left.columns.iter().flat_map(|x| right.columns.iter().map(move |y| (x, y)));
        let found = Arc::from_iter(pairs.map(|(x, y)| dot(x, y) / self.rows as f64));
        let size = found.len();
        self.products_of(a).insert((a, b), found, size)
    }

    /// Extends the `rows`, one for each column of `a`, by its products with the `others`.
    pub fn append_products(&self, a: Block, mut others: &[Block], rows: &mut [Vec<f64>]) {
        if rows.is_empty() {
            return;
        }
        rows.iter_mut().for_each(|row| row.reserve(2 * others.len()));
        let mut append = |all: &[f64]| {
            let width = all.len() / rows.len();
            for (i, row) in rows.iter_mut().enumerate() {
                row.extend_from_slice(&all[i * width..][..width]);
            }
        };
        while !others.is_empty() {
            let keys = others.iter().map(|&b| (a, b));
            others = &others[self.products_of(a).visit(keys, |known| append(known))..];
            if let Some((&unknown, rest)) = others.split_first() {
                append(&self.products(a, unknown));
                others = rest;
            }
        }
    }

    /// The place of a `node` among the inputs of a family with these `parents`.
    pub fn input(&self, parents: &[usize], node: usize) -> usize {
        self.given.0.len() + parents.iter().position(|&own| own == node).expect("it is a parent")
    }

    /// The value of each input of a family with these `parents`, in one `row`.
    pub fn inputs<'a>(&'a self, parents: &'a [usize], row: usize) -> impl Fn(usize) -> f64 + 'a {
        let (columns, units) = &self.given;
        move |input: usize| match input.checked_sub(columns.len()) {
            None => units[input].mean + units[input].scale * columns[input][row],
            Some(place) => self.variable(parents[place]).values[row],
        }
    }

    /// The sum of the columns of the `blocks` times their `weights`, in a family of those `parents`.
    pub fn surface(&self, parents: &[usize], blocks: &[Block], weights: &[f64]) -> Surface {
        let (mut surface, mut rest) = (Surface::default(), weights);
        let mut own_columns = vec![Vec::new(); parents.len()];
        let curve = |node: usize, weighted: Vec<(usize, f64)>| {
            self.variable(node).curve(self.input(parents, node), weighted)
        };
        for &block in blocks.iter().filter(|&&block| self.width(block) > 0) {
            let weights;
            (weights, rest) = rest.split_at(self.width(block));
            surface.constant -= dot(weights, &self.centred(block).means);
            let with = |columns: &Range<usize>| columns.clone().zip(weights.iter().copied());
            match block {
                Block::Given => surface.terms.extend(
                    self.given.1.iter().zip(weights).enumerate().map(|(i, (units, weight))| {
                        vec![Curve::line(i, units.mean, weight / units.scale)]
                    }),
                ),
                Block::Tier(node, tier) => own_columns
                    [self.input(parents, node) - self.given.0.len()]
                .extend(with(&self.variable(node).tiers[tier])),
                Block::Scores(node) => surface
                    .terms
                    .push(vec![curve(node, with(&self.variable(node).scores).collect())]),
                Block::Product(a, b) => {
                    let others = &self.variable(b).clipped;
                    for (i, weights) in
                        self.variable(a).clipped.clone().zip(weights.chunks(others.len()))
                    {
                        let weighted = others.clone().zip(weights.iter().copied()).collect();
                        surface.terms.push(vec![curve(a, vec![(i, 1.0)]), curve(b, weighted)]);
                    }
                }
            }
        }
        let used = parents.iter().zip(own_columns).filter(|(_, own)| !own.is_empty());
        // A number's first column is its line, and its others are orthogonal to that.
        surface.terms.extend(used.map(|(&node, own)| {
            let line = curve(node, own[..1].to_vec()).chord();
            vec![curve(node, own).with_chords(line)]
        }));
        surface
    }
}
