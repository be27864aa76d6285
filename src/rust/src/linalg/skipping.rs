//! The Cholesky factor of a small matrix that may be singular.

use super::product::{dot, subtract_multiple};
use std::ops::Range;

/// A row is redundant if the earlier ones leave less than this share of its diagonal entry.
const REDUNDANT: f64 = 1e-10;

/// A Cholesky factor that leaves out redundant rows.
pub struct SkippingFactor {
    order: usize,
    /// The lower triangle by rows. The diagonal holds reciprocals, and 0 for a row left out.
    entries: Vec<f64>,
}

impl SkippingFactor {
    /// Factors the matrix whose lower triangle has `entry(i, j)`. A row is also left out if its
    /// pivot is not above `floor`.
    pub fn new(order: usize, entry: impl Fn(usize, usize) -> f64, floor: f64) -> Self {
        let mut factor = Self { order: 0, entries: Vec::with_capacity(order * (order + 1) / 2) };
        let mut row = Vec::with_capacity(order);
        for i in 0..order {
            row.extend((0..i).map(|j| entry(i, j)));
            row = factor.forward(row);
            let (diagonal, explained) = (entry(i, i), dot(&row, &row));
            let pivot = diagonal - explained;
            let is_kept = pivot > floor.max(REDUNDANT * diagonal);
            factor.entries.append(&mut row);
            factor.entries.push(if is_kept { pivot.sqrt().recip() } else { 0.0 });
            factor.order += 1;
        }
        factor
    }

    /// The entries left of the diagonal, and the reciprocal on it.
    fn row(&self, i: usize) -> (&[f64], f64) {
        let start = i * (i + 1) / 2;
        (&self.entries[start..start + i], self.entries[start + i])
    }

    /// The number of rows that are kept.
    pub fn rank(&self) -> usize {
        (0..self.order).filter(|&i| self.keeps(i)).count()
    }

    /// Whether row `i` is kept.
    pub fn keeps(&self, i: usize) -> bool {
        self.row(i).1 > 0.0
    }

    /// The log determinant of those `rows` that are kept, given the rows before them.
    pub fn log_determinant(&self, rows: Range<usize>) -> f64 {
        -2.0 * rows.filter(|&i| self.keeps(i)).map(|i| self.row(i).1.ln()).sum::<f64>()
    }

    /// L⁻¹ b.
    pub fn forward(&self, mut b: Vec<f64>) -> Vec<f64> {
        for i in 0..self.order {
            let (row, reciprocal) = self.row(i);
            b[i] = (b[i] - dot(row, &b)) * reciprocal;
        }
        b
    }

    /// L⁻ᵀ b.
    pub fn backward(&self, mut b: Vec<f64>) -> Vec<f64> {
        for i in (0..self.order).rev() {
            let (row, reciprocal) = self.row(i);
            b[i] *= reciprocal;
            let weight = b[i];
            subtract_multiple(&mut b, weight, row);
        }
        b
    }

    /// Makes `column` that of L⁻¹ from its diagonal down. Above that it is zero.
    fn inverse_column(&self, j: usize, column: &mut Vec<f64>) {
        column.clear();
        for i in j..self.order {
            let (row, reciprocal) = self.row(i);
            column.push((f64::from(i == j) - dot(&row[j..], column)) * reciprocal);
        }
    }

    /// The diagonal of (L Lᵀ)⁻¹.
    pub fn inverse_diagonal(&self) -> impl Iterator<Item = f64> {
        let mut column = Vec::with_capacity(self.order);
        (0..self.order).map(move |j| {
            self.inverse_column(j, &mut column);
            dot(&column, &column)
        })
    }

    /// The lower triangle of (L Lᵀ)⁻¹, by rows.
    pub fn inverse(&self) -> Vec<Vec<f64>> {
        let mut columns = vec![Vec::new(); self.order];
        columns.iter_mut().enumerate().for_each(|(j, column)| self.inverse_column(j, column));
        let line = |a: usize| (0..=a).map(|b| dot(&columns[a], &columns[b][a - b..])).collect();
        (0..self.order).map(line).collect()
    }

    /// All of (L Lᵀ)⁻¹, by rows.
    pub fn whole_inverse(&self) -> Vec<f64> {
        let (lower, all) = (self.inverse(), 0..self.order);
        let pairs = all.clone().flat_map(|a| all.clone().map(move |b| (a.max(b), a.min(b))));
        pairs.map(|(a, b)| lower[a][b]).collect()
    }

    /// (L Lᵀ)⁻¹ b.
    pub fn solve(&self, b: Vec<f64>) -> Vec<f64> {
        self.backward(self.forward(b))
    }
}
