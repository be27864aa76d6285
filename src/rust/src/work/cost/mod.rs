//! What work costs, in nanoseconds of one thread.
//!
//! Every budget is spent by these figures and never by the clock, so a result does not depend on
//! the machine. They are rough fits to measured times.

pub mod inference;
mod robust;
pub mod search;

pub use robust::Workload;

/// The Gaussian tests' cost for one set of parents, given a correlation matrix.
pub const LINEAR_SET: f64 = 10.0;

/// The same from `rows` with gaps, where each comparison reads its own `columns`.
pub fn incomplete_set(rows: usize, columns: usize) -> f64 {
    4.0 * (rows * columns) as f64
}

/// Refitting the Chow-Liu tree to `p` columns of so many `rows`, given `q` columns of covariates.
pub fn tree_refit(rows: usize, p: usize, q: usize) -> f64 {
    let (rows, p, q) = (rows as f64, p as f64, q as f64);
    p * p * (0.04 * rows + 4.0) + rows * p * (10.0 + q)
}
