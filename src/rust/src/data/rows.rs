//! Standardised rows and their correlation, streamed in blocks.

use super::table::{Column, Table};
use crate::error::{Error, Result, refuse};
use crate::linalg::{Matrix, Shape, Source, add_product, deviations};
use crate::work::parallel::Threads;
use std::ops::Range;

/// Rows standardised at a time.
const BLOCK: usize = 512;

/// A table with the means and standard deviations (divisor n) that standardise it.
pub struct Rows<T = Vec<Vec<f64>>> {
    pub(super) table: T,
    /// The column means.
    pub means: Vec<f64>,
    /// The column standard deviations.
    pub scales: Vec<f64>,
}

/// One pass over a column. Measuring from its first value keeps a large offset from costing digits.
struct Scan {
    mean: f64,
    spread: f64,
    missing: bool,
    infinite: bool,
}

impl Scan {
    fn new(column: Column, n: usize) -> Self {
        let buffer = &mut Vec::new();
        let blocks = || (0..n).step_by(4096).map(|start| start..n.min(start + 4096));
        let origin = column.read(0..1, buffer)[0];
        let (mut sum, mut spread) = (0.0, 0.0_f64);
        for rows in blocks() {
            let block = deviations(column.read(rows, buffer), origin);
            sum += block.sum;
            spread = spread.max(block.largest);
        }
        let mut holds = |bad: fn(f64) -> bool| {
            !sum.is_finite()
                && blocks().any(|rows| column.read(rows, buffer).iter().any(|&x| bad(x)))
        };
        let (missing, infinite) = (holds(f64::is_nan), holds(f64::is_infinite));
        Self { mean: origin + sum / n as f64, spread, missing, infinite }
    }

    fn is_out_of_range(&self) -> bool {
        !self.mean.is_finite() || self.spread > 1e300 || (self.spread > 0.0 && self.spread < 1e-300)
    }

    fn is_constant(&self) -> bool {
        self.spread <= 8.0 * f64::EPSILON * self.mean.abs()
    }
}

/// Some rows of a table, read a column at a time.
struct Block<'a> {
    table: &'a dyn Table,
    rows: Range<usize>,
}

impl Source for Block<'_> {
    fn read<'a>(&'a self, j: usize, buffer: &'a mut Vec<f64>) -> &'a [f64] {
        self.table.column(j).read(self.rows.clone(), buffer)
    }
}

impl<T: Table> Rows<T> {
    /// Checks the values of `table`. Until [`Self::correlate`], a scale is only a column's spread.
    pub(super) fn checked(table: T, threads: Threads) -> Result<Self> {
        let (n, p) = table.shape();
        let scans = threads.for_work(16 * n * p).map(p, |j| Scan::new(table.column(j), n));
        refuse(p, |j| scans[j].missing, Error::Missing)?;
        refuse(p, |j| scans[j].infinite, Error::Infinite)?;
        refuse(p, |j| scans[j].is_out_of_range(), Error::OutOfRange)?;
        refuse(p, |j| scans[j].is_constant(), Error::Constant)?;
        // Dividing by the spread first keeps the squares from overflowing.
        let (means, scales) = scans.iter().map(|scan| (scan.mean, scan.spread)).unzip();
        Ok(Self { table, means, scales })
    }

    /// Finds the standard deviations, and returns the correlation matrix.
    pub(super) fn correlate(&mut self, threads: Threads) -> Matrix {
        let (mut gram, n) = (self.gram(threads), self.count() as f64);
        for (j, scale) in self.scales.iter_mut().enumerate() {
            *scale *= (gram[(j, j)] / n).sqrt();
        }
        gram.mirror();
        gram.normalize();
        gram
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.table.shape().0
    }

    /// The standardised values of column `j` in `rows`.
    pub fn values(&self, j: usize, rows: Range<usize>) -> Vec<f64> {
        let (mean, factor) = (self.means[j], self.scales[j].recip());
        let buffer = &mut Vec::new();
        self.table.column(j).read(rows, buffer).iter().map(|x| (x - mean) * factor).collect()
    }

    /// The whole of column `j`, standardised.
    pub fn column(&self, j: usize) -> Vec<f64> {
        self.values(j, 0..self.count())
    }

    /// The whole of column `j`, as it was given.
    pub fn raw_column(&self, j: usize) -> Vec<f64> {
        self.table.values(j)
    }

    /// The lower triangle of the cross-products of the scaled columns.
    fn gram(&self, threads: Threads) -> Matrix {
        let (n, p) = self.table.shape();
        // A narrow table is shared out by rows, in a number of parts that depends on its shape alone.
        let parts = if p <= 256 { (n / (4 * BLOCK)).clamp(1, 16) } else { 1 };
        if parts == 1 {
            return self.gram_of(0..n, threads);
        }
        let part = |i: usize| self.gram_of(i * n / parts..(i + 1) * n / parts, Threads::ONE);
        let grams = threads.for_work(n * p * (p + 32)).map(parts, part);
        Matrix::from_fn(p, p, |a, b| grams.iter().map(|gram| gram[(a, b)]).sum())
    }

    fn gram_of(&self, rows: Range<usize>, threads: Threads) -> Matrix {
        let p = self.means.len();
        let length = rows.len().div_ceil(rows.len().div_ceil(BLOCK));
        let (mut gram, mut block) = (Matrix::zeros(p, p), Matrix::zeros(p, length));
        let factors: Vec<f64> = self.scales.iter().map(|scale| scale.recip()).collect();
        for start in rows.clone().step_by(length) {
            let source = Block { table: &self.table, rows: start..rows.end.min(start + length) };
            block.set_rows_scaled(&source, &self.means, &factors, threads);
            add_product(&mut gram, &block, &block, Shape::Lower, threads);
        }
        gram
    }
}
