//! Helpers shared by the unit tests.

use crate::data::{Column, Sample, Table};
use crate::linalg::Matrix;
use crate::monte_carlo::stream;
use crate::parallel::Threads;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::StandardNormal;
use std::sync::Arc;

impl Table for Vec<Vec<f64>> {
    fn shape(&self) -> (usize, usize) {
        (self[0].len(), self.len())
    }
    fn column(&self, j: usize) -> Column<'_> {
        Column::Real(&self[j])
    }
}

#[track_caller]
pub fn assert_close(a: f64, b: f64, tolerance: f64) {
    assert!((a - b).abs() <= tolerance * (1.0 + b.abs()), "{a} is not {b}");
}

#[track_caller]
pub fn assert_same(a: &Matrix, b: &DMatrix<f64>, tolerance: f64) {
    assert_close((a.to_nalgebra() - b).amax() / b.amax(), 0.0, tolerance);
}

pub fn noise(rows: usize, cols: usize, seed: u64) -> Matrix {
    let mut generator = stream(seed, 0);
    Matrix::from_fn(rows, cols, |_, _| generator.sample(StandardNormal))
}

/// Columns from a random linear network with at most `parents` parents a node.
pub fn network_data(n: usize, p: usize, parents: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut generator = stream(seed, 0);
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for j in 0..p {
        let mut column: Vec<f64> = (0..n).map(|_| generator.sample(StandardNormal)).collect();
        for _ in 0..parents.min(j) {
            let weight: f64 = generator.sample(StandardNormal);
            let parent = &columns[generator.random_range(0..j)];
            column.iter_mut().zip(parent).for_each(|(x, y)| *x += weight * y);
        }
        columns.push(column);
    }
    columns
}

pub fn sample_of(columns: Vec<Vec<f64>>) -> Arc<Sample> {
    Arc::new(Sample::from_table(Arc::new(columns), Threads(2)).unwrap())
}

/// The same columns in reverse order, with new signs, units and origins.
pub fn disguised(columns: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let units = [-1e150, 3.0, 1e-150, -0.01, 1e40];
    let recode =
        |(column, unit): (&Vec<f64>, &f64)| column.iter().map(|x| (x + 50.0) * unit).collect();
    columns.iter().rev().zip(units.iter().cycle()).map(recode).collect()
}
