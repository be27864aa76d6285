//! Helpers shared by the unit tests.

use crate::data::{Columns, Covariates, Sample, Variables};
use crate::linalg::{Matrix, product};
use crate::search::{Data, Kind, Model, criterion_named};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::stream;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::StandardNormal;
use std::sync::Arc;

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

/// A random positive definite matrix of `p` rows and columns.
pub fn positive_definite(p: usize) -> Matrix {
    let x = noise(p, 2 * p + 3, p as u64);
    product(&x, &x, Threads::ONE)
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
    let sample = Sample::from_table(&columns, Covariates::default(), Threads(2)).unwrap();
    Arc::new(sample.with_rows(&columns).unwrap())
}

/// The same columns in reverse order, with new signs, units and origins.
pub fn disguised(columns: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let units = [-1e150, 3.0, 1e-150, -0.01, 1e40];
    let recode =
        |(column, unit): (&Vec<f64>, &f64)| column.iter().map(|x| (x + 50.0) * unit).collect();
    columns.iter().rev().zip(units.iter().cycle()).map(recode).collect()
}

/// Cuts the first `factors` of `columns` into two or three levels, and gives each column's levels.
fn cut(columns: &mut [Vec<f64>], factors: usize) -> Vec<usize> {
    let levels: Vec<usize> =
        (0..columns.len()).map(|j| usize::from(j < factors) * (2 + j % 2)).collect();
    for (column, &levels) in columns.iter_mut().zip(&levels).take(factors) {
        let code = |x: f64| 1.0 + f64::from(x > 0.0) + f64::from(levels == 3 && x > 1.0);
        column.iter_mut().for_each(|x| *x = code(*x));
    }
    levels
}

/// The same columns for the tests, with the first `factors` of them cut into levels.
pub fn variables_of(mut columns: Vec<Vec<f64>>, factors: usize) -> Arc<Variables> {
    let levels = cut(&mut columns, factors);
    Arc::new(Variables::new(&columns, &levels, columns.len(), Threads::ONE).unwrap())
}

/// And for the scores.
pub fn columns_of(mut columns: Vec<Vec<f64>>, factors: usize) -> Columns {
    let levels = cut(&mut columns, factors);
    Columns::new(&columns, &levels, columns.len(), Covariates::default()).unwrap()
}

/// The model of all of `columns`, of the kind that suits that many `factors` among them.
pub fn model_of(columns: Vec<Vec<f64>>, factors: usize, score: &str) -> Model {
    let (fit, penalty) = criterion_named(score).unwrap();
    let is_number = (0..columns.len()).map(|j| j >= factors).collect();
    let kind = match factors {
        0 => Kind::Numbers(sample_of(columns.clone())),
        _ if factors == columns.len() => Kind::Factors,
        _ => Kind::Blocks,
    };
    let data = Data {
        columns: columns_of(columns, factors),
        is_number,
        has_second_pass: false,
        kind,
        fit,
        penalty,
        seeks_shapes: false,
        plain: Vec::new(),
        hidden_pairs: Default::default(),
    };
    data.whole(&Watch::new(Threads::ONE)).unwrap()
}

/// Every choice of `size` of `items`.
pub fn subsets_of(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    let masks = (0..1_u32 << items.len()).filter(|mask| mask.count_ones() as usize == size);
    let chosen = |mask: u32| (0..items.len()).filter(move |i| mask >> i & 1 == 1).map(|i| items[i]);
    masks.map(|mask| chosen(mask).collect()).collect()
}

/// The share of `node`'s variance that `parents` leave, from the inverse of their correlations.
pub fn unexplained(sample: &Sample, node: usize, parents: &[usize]) -> f64 {
    let family = [&[node], parents].concat();
    let entry = |a: usize, b: usize| sample.correlation[(family[a], family[b])];
    DMatrix::from_fn(family.len(), family.len(), entry).try_inverse().unwrap()[(0, 0)].recip()
}
