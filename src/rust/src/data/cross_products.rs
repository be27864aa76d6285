//! The means and cross-products of some numeric columns, over some rows.

use crate::linalg::{dot, sum};

/// Enough to fit any regression among the columns.
pub struct CrossProducts {
    /// The number of rows.
    pub rows: f64,
    /// The columns' means, or zeros if there are no rows.
    pub means: Vec<f64>,
    /// The lower triangle of the centred cross-products, by rows.
    products: Vec<f64>,
}

impl CrossProducts {
    /// Those of `columns` in `rows`.
    pub fn new(columns: &[&[f64]], rows: &[u32]) -> Self {
        let (count, mut means) = (rows.len(), Vec::with_capacity(columns.len()));
        let mut centred = Vec::with_capacity(count * columns.len());
        for (j, column) in columns.iter().enumerate() {
            centred.extend(rows.iter().map(|&row| column[row as usize]));
            means.push(sum(&centred[j * count..]) / count.max(1) as f64);
            centred[j * count..].iter_mut().for_each(|x| *x -= means[j]);
        }
        let column = |j: usize| &centred[j * count..][..count];
        let pairs = (0..columns.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let products = pairs.map(|(a, b)| dot(column(a), column(b))).collect();
        Self { rows: count as f64, means, products }
    }

    /// The centred cross-product of two columns.
    pub fn product(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (a.max(b), a.min(b));
        self.products[a * (a + 1) / 2 + b]
    }
}
