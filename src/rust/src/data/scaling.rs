//! Standardising a column.

/// Gives the values that are not NaN a mean of 0 and a variance of 1. Returns the log of their scale.
pub fn standardize(x: &mut [f64]) -> f64 {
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
    unit.ln() + scale.ln()
}
