//! What work costs, in nanoseconds of one thread.
//!
//! Every budget is spent by these figures and never by the clock, so a result does not depend on
//! the machine. They are rough fits to measured times.

mod robust;
pub mod search;

pub use robust::Workload;

/// The Gaussian tests' cost for one set of parents, given a correlation matrix.
pub const LINEAR_SET: f64 = 10.0;

/// The same from `rows` with gaps, where each comparison reads its own `columns`.
pub fn incomplete_set(rows: usize, columns: usize) -> f64 {
    4.0 * (rows * columns) as f64
}
