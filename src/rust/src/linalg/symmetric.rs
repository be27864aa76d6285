//! Passes over the lower triangle of a square matrix.

use super::matrix::{Matrix, pack};
use super::product::dot;
use super::simd::{LANES, Pack};

/// Sums over the entries off the diagonal of a symmetric matrix.
pub struct OffDiagonalSums {
    /// Of their squares.
    pub squares: f64,
    /// Of their fourth powers.
    pub fourth_powers: f64,
}

/// The sums for the symmetric `a`.
pub fn off_diagonal_sums(a: &Matrix) -> OffDiagonalSums {
    let (mut squares, mut fourth_powers) = (Pack::ZERO, Pack::ZERO);
    for panel in 0..a.panel_count() {
        for (j, column) in a.panel(panel).iter().enumerate().take((panel + 1) * LANES) {
            let mut column = column.0;
            if j / LANES == panel {
                column[..=j % LANES].fill(0.0);
            }
            for (i, x) in column.into_iter().enumerate() {
                squares.0[i] += x * x;
                fourth_powers.0[i] += (x * x) * (x * x);
            }
        }
    }
    OffDiagonalSums { squares: 2.0 * squares.sum(), fourth_powers: 2.0 * fourth_powers.sum() }
}

/// Entry (a, b) of each matrix in a [`symmetric_sum`].
pub struct Entry {
    /// Of `x`.
    pub x: f64,
    /// Of `y`.
    pub y: f64,
    /// Of `w wᵀ`.
    pub outer: f64,
}

/// Σ_ab weights_a weights_b term(entry ab), for symmetric `x` and `y` given by their lower tiles.
pub fn symmetric_sum(
    x: &Matrix,
    y: &Matrix,
    w: &[f64],
    weights: &[f64],
    term: impl Fn(Entry) -> f64,
) -> f64 {
    let mut total = 0.0;
    for (panel, (w_a, weights_a)) in pack(w).iter().zip(pack(weights)).enumerate() {
        let mut sums = Pack::ZERO;
        let columns = x.panel(panel).iter().zip(y.panel(panel)).zip(w.iter().zip(weights));
        for (b, ((x, y), (w_b, weight_b))) in columns.take((panel + 1) * LANES).enumerate() {
            let weight = if b < panel * LANES { 2.0 * weight_b } else { *weight_b };
            for a in 0..LANES {
                sums.0[a] += weight * term(Entry { x: x.0[a], y: y.0[a], outer: w_a.0[a] * w_b });
            }
        }
        total += dot(&sums.0, &weights_a.0);
    }
    total
}

impl Matrix {
    /// Fills the entries below the diagonal from `next`.
    pub fn fill_below_diagonal(&mut self, mut next: impl FnMut() -> f64) {
        let order = self.rows();
        for (top, panel) in (0..).step_by(LANES).zip(self.panels_mut()) {
            let height = LANES.min(order - top);
            for (j, column) in panel[..top + height].iter_mut().enumerate() {
                for x in &mut column.0[(j + 1).saturating_sub(top)..height] {
                    *x = next();
                }
            }
        }
    }

    /// Replaces the lower triangle of `A` with that of `-A`.
    pub fn negate_lower(&mut self) {
        for (index, panel) in self.panels_mut().enumerate() {
            panel[..(index + 1) * LANES].iter_mut().for_each(|x| x.0 = x.0.map(|x| -x));
        }
    }

    /// Replaces the lower triangle of `A` with that of `w wᵀ - A`.
    pub fn subtract_lower_from_outer(&mut self, w: &[f64]) {
        for (index, (panel, w_a)) in self.panels_mut().zip(pack(w)).enumerate() {
            for (x, w_b) in panel.iter_mut().zip(w).take((index + 1) * LANES) {
                x.0.iter_mut().zip(w_a.0).for_each(|(x, w_a)| *x = w_a * w_b - *x);
            }
        }
    }
}
