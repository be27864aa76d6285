//! Conversions between R values and the core's types.

use super::allocate::{Kind, allocate};
use crate::data::Discounts;
use crate::error::{Error, Result};
use crate::linalg::Matrix;
use crate::work::monte_carlo::{Experiment, Tally};
use extendr_api::{AsTypedSlice, Attributes, List, Robj, list};

/// Runs `body`; a refusal becomes a list of class `bnsparsity_refusal`.
pub fn answer<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> Robj {
    body().map_or_else(refusal, Into::into)
}

fn refusal(error: Error) -> Robj {
    let (kind, columns) = match error {
        Error::Missing(columns) => ("missing", columns),
        Error::Infinite(columns) => ("infinite", columns),
        Error::Constant(columns) => ("constant", columns),
        Error::OutOfRange(columns) => ("range", columns),
        Error::Collinear(columns) => ("collinear", columns),
        Error::CollinearRanks(columns) => ("ranks", columns),
        Error::Explained(columns) => ("explained", columns),
        Error::NotSymmetric(columns) => ("asymmetric", columns),
        Error::NotPositiveDefinite(columns) => ("indefinite", columns),
        Error::Cycle(nodes) => ("cycle", nodes),
        Error::Overflow(nodes) => ("overflow", nodes),
        Error::TooFewRows => ("too_few_rows", Vec::new()),
        Error::RowsNeeded => ("rows_needed", Vec::new()),
        Error::UnitsOverflow => ("units", Vec::new()),
        Error::DegenerateGroups(columns) => ("degenerate", columns),
        Error::NoConvergence => ("convergence", Vec::new()),
        Error::Interrupted => unreachable!("R does not ask for the result of a job that it stops"),
        Error::UnknownSetting => ("setting", Vec::new()),
        Error::OutOfMemory => ("memory", Vec::new()),
    };
    let mut value: Robj = list!(kind = kind, columns = indices(columns).unwrap_or_default()).into();
    value.set_class(["bnsparsity_refusal"]).expect("a list takes a class");
    value
}

fn vector<T>(kind: Kind, length: usize, values: impl IntoIterator<Item = T>) -> Result<Robj>
where
    Robj: for<'a> AsTypedSlice<'a, T>,
{
    let mut vector = allocate(kind, length)?;
    let places: &mut [T] = vector.as_typed_slice_mut().unwrap_or_default();
    places.iter_mut().zip(values).for_each(|(place, value)| *place = value);
    Ok(vector)
}

/// A numeric vector.
pub fn doubles(values: impl IntoIterator<Item = f64>) -> Result<Robj> {
    let values = Vec::from_iter(values);
    vector(Kind::Double, values.len(), values)
}

/// Indices counted from one, as R does.
pub fn indices(from_zero: impl IntoIterator<Item = usize>) -> Result<Robj> {
    let values: Vec<i32> = from_zero.into_iter().map(|i| i as i32 + 1).collect();
    vector(Kind::Integer, values.len(), values)
}

/// R's integers, none of which is negative.
pub fn counts(values: &[i32]) -> Vec<usize> {
    values.iter().map(|&count| count as usize).collect()
}

/// A seed from two whole numbers below 2³².
pub fn to_seed(halves: &[f64]) -> u64 {
    halves.iter().fold(0, |seed, &half| seed << 32 | half as u64)
}

/// A numeric matrix.
pub fn matrix(values: &Matrix) -> Result<Robj> {
    let (rows, cols) = (values.rows(), values.cols());
    let by_columns = (0..cols).flat_map(|j| (0..rows).map(move |i| values[(i, j)]));
    let mut matrix = vector(Kind::Double, rows * cols, by_columns)?;
    matrix.set_attrib("dim", [rows as i32, cols as i32]).expect("the length fits the shape");
    Ok(matrix)
}

/// A simulated test of the statistic `observed`.
pub fn tally<E: Experiment<Draw = f64>>(observed: f64, tally: Tally<E>) -> Result<List> {
    Ok(list!(statistic = observed, p_value = tally.p_value, draws = doubles(tally.draws)?))
}

/// From the entries of a symmetric matrix, or from none if the rows are independent.
pub fn discounts_of(entries: &[f64]) -> Discounts {
    match entries.len().isqrt() {
        0 => Discounts::default(),
        p => Discounts::new(Matrix::from_fn(p, p, |a, b| entries[a * p + b])),
    }
}
