//! Conversions between R values and the core's types.

use crate::error::{Error, Result};
use crate::linalg::Matrix;
use crate::monte_carlo::{Experiment, Tally};
use extendr_api::{Attributes, RMatrix, Robj, list};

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
        Error::NotSymmetric(columns) => ("asymmetric", columns),
        Error::NotPositiveDefinite(columns) => ("indefinite", columns),
        Error::Cycle(nodes) => ("cycle", nodes),
        Error::Overflow(nodes) => ("overflow", nodes),
        Error::TooFewRows => ("too_few_rows", Vec::new()),
        Error::RowsNeeded => ("rows_needed", Vec::new()),
        Error::UnitsOverflow => ("units", Vec::new()),
        Error::DegenerateGroups(columns) => ("degenerate", columns),
        Error::NoConvergence => ("convergence", Vec::new()),
        Error::OutOfMemory => ("memory", Vec::new()),
    };
    let mut value: Robj = list!(kind = kind, columns = indices(columns)).into();
    value.set_class(["bnsparsity_refusal"]).expect("a list takes a class");
    value
}

/// Indices counted from one, as R does.
pub fn indices(from_zero: impl IntoIterator<Item = usize>) -> Vec<i32> {
    from_zero.into_iter().map(|i| i as i32 + 1).collect()
}

/// A seed from two whole numbers below 2³².
pub fn to_seed(halves: &[f64]) -> u64 {
    halves.iter().fold(0, |seed, &half| seed << 32 | half as u64)
}

pub fn matrix(values: &Matrix) -> Robj {
    RMatrix::new_matrix(values.rows(), values.cols(), |i, j| values[(i, j)]).into()
}

/// A simulated test of the statistic `observed`.
pub fn tally<E: Experiment<Draw = f64>>(observed: f64, tally: Tally<E>) -> Robj {
    list!(statistic = observed, p_value = tally.p_value, draws = tally.draws).into()
}
