//! Flexible curves in a ranked variable: natural cubic splines, and one step.

use crate::probability::ranks::Ranked;

/// A spline's most degrees of freedom, which keeps the work linear in the rows.
const MOST_DEGREES: usize = 25;

/// With fewer rows than this, a step cannot be told from a steep curve.
const ROWS_FOR_A_STEP: usize = 100;

/// The degrees of freedom for `rows` rows: their cube root, rounded up.
pub fn degrees_for(rows: usize) -> usize {
    (1..MOST_DEGREES).find(|d| d * d * d >= rows).unwrap_or(MOST_DEGREES)
}

/// The natural cubic splines in a variable's normal scores, less the constants.
///
/// Basis function l is 1 at knot l + 1 and 0 at the other knots, less its mean over the knots.
/// With a knot at every value, the basis therefore spans the values' indicators.
pub struct Spline<'a> {
    scores: &'a [f64],
    knots: Vec<f64>,
    /// A row for each knot: the second derivative there of each basis function.
    curvatures: Vec<f64>,
}

impl<'a> Spline<'a> {
    /// Has at most `degrees` basis functions, with knots at quantiles or at all of a few values.
    pub fn new(x: &'a Ranked, degrees: usize) -> Self {
        let sorted = |place: usize| x.scores[x.order[place]];
        let mut knots: Vec<f64> = if x.distinct <= degrees + 1 {
            x.ties().map(|tied| x.scores[tied[0]]).collect()
        } else {
            let places = (0..=degrees).map(|i| i * (x.order.len() - 1));
            places.map(|at| 0.5 * (sorted(at / degrees) + sorted(at.div_ceil(degrees)))).collect()
        };
        knots.dedup();
        Self { scores: &x.scores, curvatures: curvatures(&knots), knots }
    }

    /// The number of basis functions.
    pub fn width(&self) -> usize {
        self.knots.len() - 1
    }

    /// Writes the basis at `row` to the start of `out`, and returns the rest of `out`.
    #[inline(always)]
    pub fn fill<'o>(&self, row: usize, out: &'o mut [f64]) -> &'o mut [f64] {
        let (x, width) = (self.scores[row], self.width());
        let (out, rest) = out.split_at_mut(width);
        if width == 0 {
            return rest;
        }
        let left = self.knots[1..width].partition_point(|&knot| knot <= x);
        let gap = self.knots[left + 1] - self.knots[left];
        let along = (x - self.knots[left]) / gap;
        let bend = |share: f64| (share * share - 1.0) * share * gap * gap / 6.0;
        let (bend_left, bend_right) = (bend(1.0 - along), bend(along));
        let (at_left, at_right) = self.curvatures[left * width..].split_at(width);
        let mean = ((width + 1) as f64).recip();
        for ((y, m_left), m_right) in out.iter_mut().zip(at_left).zip(at_right) {
            *y = bend_left * m_left + bend_right * m_right - mean;
        }
        out[left] += along;
        if left > 0 {
            out[left - 1] += 1.0 - along;
        }
        rest
    }
}

/// Solves the tridiagonal equations that make each basis function's slope continuous.
fn curvatures(knots: &[f64]) -> Vec<f64> {
    let width = knots.len() - 1;
    let gap = |i: usize| knots[i + 1] - knots[i];
    let (mut all, mut ratios) = (vec![0.0; knots.len() * width], vec![0.0; knots.len()]);
    for l in 0..width {
        let slope = |i: usize| (f64::from(i == l) - f64::from(i == l + 1)) / gap(i);
        for i in 1..width {
            let pivot = 2.0 * (gap(i - 1) + gap(i)) - gap(i - 1) * ratios[i - 1];
            ratios[i] = gap(i) / pivot;
            let carried = gap(i - 1) * all[(i - 1) * width + l];
            all[i * width + l] = (6.0 * (slope(i) - slope(i - 1)) - carried) / pivot;
        }
        for i in (1..width).rev() {
            all[i * width + l] -= ratios[i] * all[(i + 1) * width + l];
        }
    }
    all
}

/// The indicator that a variable exceeds a threshold.
pub struct Step<'a> {
    scores: &'a [f64],
    threshold: f64,
}

impl<'a> Step<'a> {
    /// The step in `x` across which `responses` change the most, between windows of half a
    /// knot's spacing. There is none if rows are few, or if the spline has every value already.
    pub fn steepest(x: &'a Ranked, responses: &[Vec<f64>], degrees: usize) -> Option<Self> {
        let rows = x.order.len();
        if rows < ROWS_FOR_A_STEP || x.distinct <= degrees + 1 {
            return None;
        }
        let (window, mut changes) = (rows / (2 * degrees), vec![0.0; rows + 1]);
        let mut sums = vec![0.0; rows + 1];
        for response in responses {
            // Tied rows share their mean, so that the order of the rows does not matter.
            let mut below = 0;
            for tied in x.ties() {
                let mean = tied.iter().map(|&i| response[i]).sum::<f64>() / tied.len() as f64;
                (below..below + tied.len()).for_each(|i| sums[i + 1] = sums[i] + mean);
                below += tied.len();
            }
            for i in window..=rows - window {
                changes[i] += (sums[i + window] - 2.0 * sums[i] + sums[i - window]).powi(2);
            }
        }
        let score = |place: usize| x.scores[x.order[place]];
        let cuts = (window..=rows - window).filter(|&i| score(i - 1) < score(i));
        let cut = cuts.max_by(|&i, &j| changes[i].total_cmp(&changes[j]))?;
        Some(Self { scores: &x.scores, threshold: score(cut - 1) })
    }

    /// Its value at `row`.
    #[inline(always)]
    pub fn at(&self, row: usize) -> f64 {
        f64::from(self.scores[row] > self.threshold)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::dot;
    use crate::probability::ranks::Quantiles;
    use crate::testing::{assert_close, network_data};

    #[test]
    fn the_basis_reproduces_a_natural_spline_written_in_truncated_powers() {
        let x = Quantiles::new(200).rank(network_data(200, 1, 0, 1).remove(0));
        let spline = Spline::new(&x, 6);
        let knots = &spline.knots;
        let cube = |z: f64, i: usize| (z - knots[i]).max(0.0).powi(3) / (knots[6] - knots[i]);
        let curve = |z: f64| 2.0 * z + cube(z, 1) - 3.0 * cube(z, 3) + 2.0 * cube(z, 5);
        let weights: Vec<f64> = knots[1..].iter().map(|&z| curve(z) - curve(knots[0])).collect();
        let mean = knots.iter().map(|&z| curve(z)).sum::<f64>() / 7.0;
        for row in 0..200 {
            let mut basis = [0.0; 6];
            spline.fill(row, &mut basis);
            assert_close(mean + dot(&weights, &basis), curve(x.scores[row]), 1e-12);
        }
    }

    #[test]
    fn a_step_is_found_where_it_is() {
        let [x, noise] = network_data(500, 2, 0, 2).try_into().unwrap();
        let y = (0..500).map(|i| 20.0 * f64::from(x[i] > 0.3) + noise[i]).collect();
        let ranked = Quantiles::new(500).rank(x.clone());
        let step = Step::steepest(&ranked, &[y], degrees_for(500)).unwrap();
        assert!((0..500).all(|i| step.at(i) == f64::from(x[i] > 0.3)));
    }
}
