//! What sampling a row's gaps costs, for each family that holds one.

/// A weighted draw.
pub const WEIGHTED_DRAW: f64 = 100.0;

/// A step of a Markov chain.
pub const CHAIN_STEP: f64 = 600.0;

/// Drawing a lone gap given all else.
pub const LONE_DRAW: f64 = 100.0;

/// Making the posterior of a group.
pub const POSTERIOR: f64 = 600.0;

/// A step of Newton's method for a logit with so many `coefficients` and `levels`, in so many
/// `rows`.
pub fn logit_step(rows: usize, coefficients: usize, levels: usize) -> f64 {
    let size = coefficients as f64;
    rows as f64 * (0.15 * size * size + 20.0 * levels as f64) + 0.13 * size.powi(3)
}
