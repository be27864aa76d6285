//! Standardising a column.

use crate::linalg::{largest_size, sum_of_present};

/// The mean and the standard deviation (divisor n) of some numbers.
#[derive(Debug, Clone, Copy)]
pub struct Units {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub scale: f64,
}

/// Gives the values that are not NaN a mean of 0 and a variance of 1, and returns what they had.
pub fn standardize(x: &mut [f64]) -> Units {
    // Scaling to within 1 first keeps sums and squares in range.
    let unit = largest_size(x).max(f64::MIN_POSITIVE);
    let origin = x.iter().find(|x| !x.is_nan()).map_or(0.0, |x| x / unit);
    x.iter_mut().for_each(|x| *x = *x / unit - origin);
    let count = sum_of_present(x, |_| 1.0);
    let shift = sum_of_present(x, |x| x) / count;
    let variance = sum_of_present(x, |x| (x - shift).powi(2)) / count;
    let (mean, scale) = (origin + shift, if variance > 0.0 { variance.sqrt() } else { 1.0 });
    let inverse = scale.recip();
    x.iter_mut().for_each(|x| *x = (*x - shift) * inverse);
    Units { mean: unit * mean, scale: unit * scale }
}

/// The skewness and the excess kurtosis of the values that are not NaN, and their number.
pub fn shape(mut x: Vec<f64>) -> [f64; 3] {
    x.retain(|x| !x.is_nan());
    standardize(&mut x);
    let count = x.len() as f64;
    let third = sum_of_present(&x, |x| x.powi(3)) / count;
    [third, sum_of_present(&x, |x| x.powi(4)) / count - 3.0, count]
}
