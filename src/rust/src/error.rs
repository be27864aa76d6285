//! Why a computation can refuse its input. R turns each variant into a classed error.

/// A refusal. Columns and nodes are counted from zero.
#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    /// These columns hold a missing value.
    Missing(Vec<usize>),
    /// These columns hold an infinite value.
    Infinite(Vec<usize>),
    /// These columns do not vary beyond rounding.
    Constant(Vec<usize>),
    /// These columns are too large or too small for double precision.
    OutOfRange(Vec<usize>),
    /// One of these columns is a linear function of the others.
    Collinear(Vec<usize>),
    /// The normal scores of these columns are collinear, though their values are not.
    CollinearRanks(Vec<usize>),
    /// The covariates leave nothing of these columns.
    Explained(Vec<usize>),
    /// The covariance of these two columns differs across the diagonal.
    NotSymmetric(Vec<usize>),
    /// No data can have the covariances given for these columns.
    NotPositiveDefinite(Vec<usize>),
    /// The method needs more rows than columns.
    TooFewRows,
    /// The method needs the rows, and only their covariance is known.
    RowsNeeded,
    /// Units this far apart overflow the paper's printed variance.
    UnitsOverflow,
    /// Once the groups are adjusted, this column is constant, or these two fit perfectly.
    DegenerateGroups(Vec<usize>),
    /// The eigenvalue iteration did not converge.
    NoConvergence,
    /// The system refused the working memory.
    OutOfMemory,
    /// R asked for a score or a model by a name that the core does not have.
    UnknownSetting,
    /// The search was told to stop.
    Interrupted,
    /// These nodes lie on, or downstream of, a directed cycle.
    Cycle(Vec<usize>),
    /// The values of these nodes left the range of double precision.
    Overflow(Vec<usize>),
}

/// A value, or the reason why there is none.
pub type Result<T> = std::result::Result<T, Error>;

/// Fails with `error` listing the indices below `count` that are `bad`, if there are any.
pub fn refuse(
    count: usize,
    bad: impl Fn(usize) -> bool,
    error: fn(Vec<usize>) -> Error,
) -> Result<()> {
    let found: Vec<usize> = (0..count).filter(|&i| bad(i)).collect();
    if found.is_empty() { Ok(()) } else { Err(error(found)) }
}

/// Asks for `doubles` of memory and gives them back. A failed allocation would
/// abort the R process, so large computations ask first.
pub fn probe_memory(doubles: usize) -> Result<()> {
    if doubles < 1 << 24 {
        return Ok(());
    }
    let mut probe = Vec::<f64>::new();
    probe.try_reserve_exact(doubles).map_err(|_| Error::OutOfMemory)?;
    std::hint::black_box(&probe);
    Ok(())
}
