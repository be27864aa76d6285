//! The columns outside a family that bear on its gaps.
//!
//! A column that predicts a missing value makes the fit more precise. One that predicts whether the
//! value is missing makes it less so, since the gaps are then filled by extrapolating along it.

use crate::linalg::{Conditioned, SkippingFactor};
use crate::moments::{Block, Covariance};
use std::sync::OnceLock;

/// A column has at most so many predictors of each kind, and a family at most so many in all.
const FOR_A_COLUMN: usize = 3;
const FOR_A_FAMILY: usize = 6;

/// A predictor of values must restore this share of a column's variance, over all the rows.
const LEAST_RESTORED: f64 = 0.003;

/// A column of which the others leave less than this adds nothing to them.
const REDUNDANT: f64 = 1e-6;

/// Each column's predictors, which are found when they are first needed.
pub struct Auxiliaries<'a> {
    covariance: &'a Covariance,
    found: Vec<OnceLock<Vec<usize>>>,
}

impl<'a> Auxiliaries<'a> {
    /// For the columns of `covariance`.
    pub fn new(covariance: &'a Covariance) -> Self {
        Self { covariance, found: vec![OnceLock::new(); covariance.coding.width()] }
    }

    /// What a squared z statistic must exceed, for the best of all the columns to be no accident.
    fn bar(&self) -> f64 {
        4.0 + 2.0 * (self.found.len() as f64).ln()
    }

    /// The columns that best predict `column`, which is present in so many `rows`.
    fn of_values(&self, column: usize, rows: f64) -> Vec<usize> {
        let Covariance { coding, moments, .. } = self.covariance;
        let (mut given, mut chosen) = (Conditioned::new(&moments.r, &[]), Vec::new());
        while chosen.len() < FOR_A_COLUMN {
            let gains = given.explained_by_each(column);
            let others = (0..gains.len()).filter(|j| !coding.block_of(column).span.contains(j));
            let Some(best) = others.max_by(|&a, &b| gains[a].total_cmp(&gains[b])) else { break };
            let share = gains[best] / given.variance(column).max(REDUNDANT);
            if share * rows < self.bar() || share * (1.0 - rows / moments.n) < LEAST_RESTORED {
                break;
            }
            given.push(best);
            chosen.push(best);
        }
        chosen
    }

    /// The columns whose means differ most plainly from the usual in the rows that lack `block`.
    pub fn of_gaps(&self, block: &Block) -> Vec<usize> {
        let rows = 0..self.covariance.coding.rows;
        let missing = Vec::from_iter(rows.filter(|&row| !block.values.has(row)));
        let share = missing.len() as f64 / self.covariance.moments.n;
        let squared_z = |column: usize| {
            let values = self.covariance.standardised(column, &missing);
            let present = Vec::from_iter(values.into_iter().filter(|z| !z.is_nan()));
            present.iter().sum::<f64>().powi(2) / (present.len().max(1) as f64 * (1.0 - share))
        };
        let all = (0..self.found.len()).map(|column| (column, squared_z(column)));
        let mut plain = Vec::from_iter(all.filter(|&(_, z)| z > self.bar()));
        plain.sort_by(|a, b| b.1.total_cmp(&a.1));
        plain.into_iter().take(FOR_A_COLUMN).map(|(column, _)| column).collect()
    }

    /// Both kinds in turn, the best first.
    fn of_column(&self, column: usize) -> &[usize] {
        self.found[column].get_or_init(|| {
            let (rows, block) =
                (self.covariance.coding.rows, self.covariance.coding.block_of(column));
            if block.present == rows {
                return Vec::new();
            }
            in_turn(&[&self.of_gaps(block), &self.of_values(column, block.present as f64)])
        })
    }

    /// The predictors of the `family`'s columns, less those that it has or that follow from it.
    pub fn of_family(&self, family: &[usize]) -> Vec<usize> {
        let each = Vec::from_iter(family.iter().map(|&column| self.of_column(column)));
        let all = [family, &in_turn(&each)].concat();
        let r = &self.covariance.moments.r.0;
        let factor = SkippingFactor::new(all.len(), |a, b| r[all[a]][all[b]], REDUNDANT);
        let added = (family.len()..all.len()).filter(|&i| factor.keeps(i));
        added.take(FOR_A_FAMILY).map(|i| all[i]).collect()
    }
}

/// The first of each of the `lists`, then the second of each, and so on.
fn in_turn(lists: &[&[usize]]) -> Vec<usize> {
    let longest = lists.iter().map(|list| list.len()).max().unwrap_or(0);
    (0..longest).flat_map(|i| lists.iter().filter_map(move |list| list.get(i).copied())).collect()
}
