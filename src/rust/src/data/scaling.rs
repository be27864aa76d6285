//! Standardising a column.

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
    let present = |x: &[f64]| Vec::from_iter(x.iter().copied().filter(|x| !x.is_nan()));
    // Scaling to within 1 first keeps sums and squares in range.
    let unit = present(x).iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    x.iter_mut().for_each(|x| *x /= unit);
    let values = present(x);
    let (count, origin) = (values.len() as f64, values.first().copied().unwrap_or(0.0));
    let mean = origin + values.iter().map(|x| x - origin).sum::<f64>() / count;
    let variance = values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count;
    let scale = if variance > 0.0 { variance.sqrt() } else { 1.0 };
    x.iter_mut().for_each(|x| *x = (*x - mean) / scale);
    Units { mean: unit * mean, scale: unit * scale }
}

/// The skewness and the excess kurtosis of the values that are not NaN, and their number.
pub fn shape(mut x: Vec<f64>) -> [f64; 3] {
    x.retain(|x| !x.is_nan());
    standardize(&mut x);
    let count = x.len() as f64;
    let moment = |order: i32| x.iter().map(|x| x.powi(order)).sum::<f64>() / count;
    [moment(3), moment(4) - 3.0, count]
}
