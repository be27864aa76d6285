//! Sums of products of coded rows, and what is left of them once the covariates are regressed out.

use super::coding::Coding;
use crate::linalg::{Matrix, Shape, SkippingFactor, add_product, dot, gram};
use crate::work::parallel::Threads;

/// A covariate with a smaller sum of squares than this is absent from the rows.
const ABSENT: f64 = 1e-12;

/// A sum of outer products, to which rows are added in batches.
pub struct Products {
    sum: Matrix,
    /// A column for each row that is waiting.
    batch: Matrix,
    waiting: usize,
    threads: Threads,
}

/// The regression of the nodes' columns on the constant and the covariates.
pub struct Adjustment {
    /// The products among the regressors.
    among: Vec<Vec<f64>>,
    factor: SkippingFactor,
    /// Each column's coefficients.
    pub slopes: Vec<Vec<f64>>,
}

impl Products {
    /// Room for the rows of `coding`. A batch holds no more numbers than the table has cells.
    pub fn new(coding: &Coding, threads: Threads) -> Self {
        let width = coding.given + coding.width();
        let length = (coding.rows * coding.blocks.len() / width.max(1)).clamp(1, coding.rows);
        let (sum, batch) = (Matrix::zeros(width, width), Matrix::zeros(width, length));
        Self { sum, batch, waiting: 0, threads }
    }

    /// Adds `row` times its transpose.
    pub fn add_row(&mut self, row: &[f64]) {
        self.batch.set_column(self.waiting, row);
        self.waiting += 1;
        if self.waiting == self.batch.cols() {
            add_product(&mut self.sum, &self.batch, &self.batch, Shape::Lower, self.threads);
            self.waiting = 0;
        }
    }

    /// Adds `amount` to one entry on or below the diagonal.
    pub fn add(&mut self, entry: (usize, usize), amount: f64) {
        self.sum[entry] += amount;
    }

    /// The whole sum.
    pub fn finish(mut self) -> Matrix {
        let blank = vec![0.0; self.batch.rows()];
        while self.waiting > 0 {
            self.add_row(&blank);
        }
        self.sum.mirror();
        self.sum
    }
}

impl Adjustment {
    /// From a `sum` of products: the regression on its first `given` columns, and the products of
    /// the residuals.
    pub fn new(mut sum: Matrix, given: usize) -> (Self, Matrix) {
        let width = sum.rows() - given;
        let with_given = |i: usize| Vec::from_iter((0..given).map(|j| sum[(i, j)]));
        let among = Vec::from_iter((0..given).map(with_given));
        let factor = SkippingFactor::new(given, |a, b| among[a][b], ABSENT);
        let parts = Vec::from_iter((0..width).map(|j| factor.forward(with_given(given + j))));
        if given > 0 {
            let mut explained = Matrix::zeros(width, width);
            gram(&mut explained, &Matrix::from_fn(width, given, |j, i| parts[j][i]));
            let left = |a: usize, b: usize| sum[(given + a, given + b)] - explained[(a, b)];
            sum = Matrix::from_fn(width, width, left);
        }
        let slopes = parts.into_iter().map(|part| factor.backward(part)).collect();
        (Self { among, factor, slopes }, sum)
    }

    /// What taking these slopes for the `best` ones adds to the residuals' squares, when those are
    /// weighted by `precision`.
    pub fn excess_over(&self, best: &Self, precision: &[Vec<f64>]) -> f64 {
        let error = |(own, best): (&Vec<f64>, &Vec<f64>)| {
            let shift = Vec::from_iter(own.iter().zip(best).map(|(a, b)| a - b));
            self.factor.forward(self.among.iter().map(|among| dot(among, &shift)).collect())
        };
        let errors = Vec::from_iter(self.slopes.iter().zip(&best.slopes).map(error));
        let of_row = |(own, weights): (&Vec<f64>, &Vec<f64>)| -> f64 {
            errors.iter().zip(weights).map(|(other, weight)| weight * dot(own, other)).sum()
        };
        errors.iter().zip(precision).map(of_row).sum()
    }

    /// The degrees of freedom that the covariates use up, beyond the mean's.
    pub fn rank(&self) -> usize {
        self.factor.rank().saturating_sub(1)
    }

    /// Replaces the nodes' part of a coded `row` with its residuals.
    pub fn remove_from(&self, row: &mut [f64]) {
        let (given, nodes) = row.split_at_mut(self.among.len());
        if !given.is_empty() {
            nodes.iter_mut().zip(&self.slopes).for_each(|(x, slopes)| *x -= dot(slopes, given));
        }
    }

    /// The leverage of a new row with these regressors. There is none if the fitted rows cannot
    /// predict it, as when they lack its level of a covariate.
    pub fn leverage(&self, given: &[f64]) -> Option<f64> {
        let weights = self.factor.solve(given.to_vec());
        let is_spanned = |(among, x): (&Vec<f64>, &f64)| (dot(among, &weights) - x).abs() < 1e-6;
        self.among.iter().zip(given).all(is_spanned).then(|| dot(&weights, given))
    }
}
