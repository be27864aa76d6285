//! A row as numbers: the covariates, and then a block of standardised columns for each node.

use crate::data::{Columns, Covariates, MISSING, Values};
use std::ops::Range;
use std::sync::Arc;

/// Levels with fewer rows than this are pooled. Two rare ones that met in a row would make an arc.
const RARE: usize = 5;

/// A smaller sum of squares than this is rounding.
const CONSTANT: f64 = 1e-12;

/// A number as one column, or a factor as the indicators of all its classes but one.
#[derive(Clone)]
pub struct Block {
    /// The node's values.
    pub values: Values,
    /// The block's place among the nodes' columns.
    pub span: Range<usize>,
    /// A factor's class for each level. Class 0 has no indicator.
    classes: Vec<usize>,
    /// Each column's mean. For a factor, these are the shares of classes 1, 2, ...
    pub means: Vec<f64>,
    /// What gives each centred column a sum of squares of 1, or 0 if it is constant.
    pub multipliers: Vec<f64>,
    /// The largest excess kurtosis among the columns, and at least 0.
    pub kurtosis: f64,
    /// The number of rows that have the node.
    pub present: usize,
}

/// The way from a row to its numbers, as fitted to some of the rows.
pub struct Coding {
    /// One for each node.
    pub blocks: Vec<Block>,
    /// The number of columns before the nodes': a constant and the covariates. Complete rows with
    /// no covariates are centred already, and have none.
    pub given: usize,
    /// The number of rows that were fitted.
    pub rows: usize,
    basis: Arc<Covariates>,
}

/// The class of each level, from the levels' `counts`. The commonest is class 0. Rare levels share one
/// class or, if they are rare even together, join it. They do not choose between two that tie for it.
fn pooled_classes(counts: &[usize]) -> Vec<usize> {
    let commonest = (0..counts.len()).max_by_key(|&level| counts[level]);
    let (mut classes, mut next) = (vec![0; counts.len()], 1);
    let others = || (0..counts.len()).filter(|&level| Some(level) != commonest);
    for level in others().filter(|&level| counts[level] >= RARE) {
        classes[level] = next;
        next += 1;
    }
    let rare = Vec::from_iter(others().filter(|&level| counts[level] < RARE));
    let most = commonest.map_or(0, |level| counts[level]);
    let (pooled, is_tied) = (
        rare.iter().map(|&level| counts[level]).sum::<usize>(),
        others().any(|level| counts[level] == most),
    );
    if most >= RARE && (pooled >= RARE || (is_tied && pooled > 0)) {
        rare.into_iter().for_each(|level| classes[level] = next);
    }
    classes
}

/// A column's mean, and the sums of its centred squares and fourth powers.
fn number_moments(x: &[f64], rows: &[usize]) -> [f64; 3] {
    let mean = rows.iter().map(|&row| x[row]).sum::<f64>() / rows.len().max(1) as f64;
    let squares = || rows.iter().map(|&row| (x[row] - mean).powi(2));
    [mean, squares().sum(), squares().map(|square| square * square).sum()]
}

/// The same for an indicator that is 1 in `ones` of the `rows`.
fn indicator_moments(ones: usize, rows: usize) -> [f64; 3] {
    let share = ones as f64 / rows as f64;
    let variance = share * (1.0 - share);
    [share, rows as f64 * variance, rows as f64 * variance * (1.0 - 3.0 * variance)]
}

impl Block {
    /// Fits `rows`. The block's first column is `start`. If it `keeps_levels`, each is a class.
    pub fn new(values: &Values, rows: &[usize], start: usize, keeps_levels: bool) -> Self {
        let present = Vec::from_iter(rows.iter().copied().filter(|&row| values.has(row)));
        let (classes, moments) = match values {
            Values::Numbers(x, _) => (Vec::new(), vec![number_moments(x, &present)]),
            Values::Levels(factor) => {
                let mut counts = vec![0; factor.levels];
                present.iter().for_each(|&row| counts[factor.codes[row] as usize] += 1);
                let classes = if keeps_levels {
                    Vec::from_iter(0..counts.len())
                } else {
                    pooled_classes(&counts)
                };
                let mut sizes = vec![0; classes.iter().max().map_or(1, |last| last + 1)];
                classes.iter().zip(counts).for_each(|(&class, count)| sizes[class] += count);
                let of_class = |&size: &usize| indicator_moments(size, present.len());
                (classes, sizes[1..].iter().map(of_class).collect())
            }
        };
        let count = present.len() as f64;
        let multiplier = |&[_, squares, _]: &[f64; 3]| match squares > CONSTANT {
            true => (count / rows.len() as f64).sqrt() * squares.sqrt().recip(),
            false => 0.0,
        };
        let excess =
            |&[_, squares, fourth]: &[f64; 3]| count * fourth / squares.max(CONSTANT).powi(2) - 3.0;
        Self {
            values: values.clone(),
            span: start..start + moments.len(),
            classes,
            means: moments.iter().map(|[mean, ..]| *mean).collect(),
            multipliers: moments.iter().map(multiplier).collect(),
            kurtosis: moments.iter().map(excess).fold(0.0, f64::max),
            present: present.len(),
        }
    }

    /// A factor's class in `row`, if it has one.
    pub fn class(&self, row: usize) -> Option<usize> {
        let code = self.values.as_factor()?.codes[row];
        (code != MISSING).then(|| self.classes[code as usize])
    }

    /// The share of each of a factor's classes.
    pub fn shares(&self) -> Vec<f64> {
        [&[1.0 - self.means.iter().sum::<f64>()], &self.means[..]].concat()
    }

    /// The indicator of class 0 as a number, if only the order of the levels made it that class.
    pub fn tied_indicator(&self, rows: usize) -> Option<Values> {
        self.values.as_factor()?;
        let shares = self.shares();
        let is_tied = shares.len() > 2 && shares[1..].iter().any(|x| (x - shares[0]).abs() < 1e-12);
        let indicator =
            |row: usize| self.class(row).map_or(f64::NAN, |class| f64::from(class == 0));
        is_tied.then(|| Values::numbers((0..rows).map(indicator).collect()))
    }

    /// The block as terms of a logit, in `rows` that have it. With over two classes each has an
    /// indicator, so that a prior on the terms treats them alike.
    pub fn terms(&self, rows: &[usize]) -> Vec<Vec<f64>> {
        if let Values::Numbers(x, _) = &self.values {
            return vec![rows.iter().map(|&row| x[row] - self.means[0]).collect()];
        }
        let indicator = |(class, share): (usize, f64)| {
            rows.iter().map(|&row| f64::from(self.class(row) == Some(class)) - share).collect()
        };
        let shares = self.shares().into_iter().enumerate();
        shares.skip(usize::from(self.span.len() < 2)).map(indicator).collect()
    }

    /// A factor's class in each of `rows`, which have it.
    pub fn classes(&self, rows: &[usize]) -> Vec<u32> {
        rows.iter().map(|&row| self.class(row).unwrap_or(0) as u32).collect()
    }

    /// A factor's columns in a row of this `class`.
    pub fn coded(&self, class: usize) -> Vec<f64> {
        let column = |i: usize| (f64::from(class == i + 1) - self.means[i]) * self.multipliers[i];
        (0..self.span.len()).map(column).collect()
    }

    /// Writes the block's columns in `row` to `out`, which gets zeros if the value is missing.
    fn fill(&self, row: usize, out: &mut [f64]) {
        if !self.values.has(row) {
            return out.fill(0.0);
        }
        if let Values::Numbers(x, _) = &self.values {
            out[0] = (x[row] - self.means[0]) * self.multipliers[0];
            return;
        }
        let class = self.class(row);
        for (i, x) in out.iter_mut().enumerate() {
            *x = (f64::from(class == Some(i + 1)) - self.means[i]) * self.multipliers[i];
        }
    }
}

impl Coding {
    /// Fits `rows` of `columns`.
    pub fn new(columns: &Columns, rows: &[usize]) -> Self {
        let mut blocks: Vec<Block> = Vec::new();
        for values in &columns.nodes {
            let start = blocks.last().map_or(0, |last| last.span.end);
            blocks.push(Block::new(values, rows, start, columns.keeps_levels));
        }
        let mut coding = Self { blocks, given: 0, rows: rows.len(), basis: columns.basis.clone() };
        if coding.basis.rank() > 0 || coding.has_gaps() {
            coding.given = 1 + coding.basis.rank();
        }
        coding
    }

    /// The number of the nodes' columns.
    pub fn width(&self) -> usize {
        self.blocks.last().map_or(0, |last| last.span.end)
    }

    /// The block that has this one of the nodes' columns.
    pub fn block_of(&self, column: usize) -> &Block {
        &self.blocks[self.blocks.partition_point(|block| block.span.end <= column)]
    }

    /// Whether a value is missing in the rows that were fitted.
    pub fn has_gaps(&self) -> bool {
        self.blocks.iter().any(|block| block.present < self.rows)
    }

    /// The covariates as terms of a logit, in `rows`.
    pub fn covariate_terms(&self, rows: &[usize]) -> Vec<Vec<f64>> {
        self.basis.0.iter().map(|column| rows.iter().map(|&row| column[row]).collect()).collect()
    }

    /// The value of the constant column, which has a sum of squares of 1 like the others.
    pub fn constant(&self) -> f64 {
        (self.rows as f64).sqrt().recip()
    }

    /// Writes all the numbers of `row` to `out`.
    pub fn fill(&self, row: usize, out: &mut [f64]) {
        let (given, nodes) = out.split_at_mut(self.given);
        if let Some((constant, covariates)) = given.split_first_mut() {
            *constant = self.constant();
            covariates.iter_mut().zip(&self.basis.0).for_each(|(x, column)| *x = column[row]);
        }
        self.blocks.iter().for_each(|block| block.fill(row, &mut nodes[block.span.clone()]));
    }
}

#[cfg(test)]
mod tests {
    use super::pooled_classes;

    #[test]
    fn rare_levels_share_a_class_or_join_the_commonest() {
        assert_eq!(pooled_classes(&[6, 3, 90, 2, 5]), [1, 3, 0, 3, 2]);
        assert_eq!(pooled_classes(&[6, 3, 90, 1, 0]), [1, 0, 0, 0, 0]);
        assert_eq!(pooled_classes(&[9, 9, 4]), [1, 0, 2]);
        assert_eq!(pooled_classes(&[4, 4, 4]), [0, 0, 0]);
    }
}
