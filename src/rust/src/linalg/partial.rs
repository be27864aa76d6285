//! Partial correlations given a few variables, and given those and any one more.

use super::matrix::Matrix;
use super::product::subtract_multiple;
use super::simd::{Instructions, LANES, Pack, Vector, vectorized};
use crate::error::{Result, probe_memory};
use std::ops::Range;

/// A variable adds nothing if those before it leave less than this share of its variance.
const REDUNDANT: f64 = 1e-11;

/// Closer than this to a perfect fit, rounding could mislead a screen.
const NEARLY_PERFECT: f64 = 1e-6;

/// 1 / `variance`, or 0 for a variable of which nothing is left.
#[inline]
pub fn precision_of(variance: f64) -> f64 {
    if variance > REDUNDANT { variance.recip() } else { 0.0 }
}

/// A correlation matrix, stored by rows.
#[derive(Clone)]
pub struct Correlations(pub Vec<Vec<f64>>);

impl Correlations {
    /// A copy of `matrix`.
    pub fn new(matrix: &Matrix) -> Result<Self> {
        probe_memory(matrix.rows().pow(2))?;
        Ok(Self((0..matrix.rows()).map(|i| matrix.row(i)).collect()))
    }

    /// A copy in the layout of the large kernels.
    pub fn to_matrix(&self) -> Matrix {
        Matrix::from_fn(self.p(), self.p(), |a, b| self.0[b][a])
    }

    /// Shrinks every correlation by this `share`.
    pub fn shrink(&mut self, share: f64) {
        for (i, row) in self.0.iter_mut().enumerate() {
            row.iter_mut().for_each(|r| *r *= 1.0 - share);
            row[i] = 1.0;
        }
    }

    /// The number of variables.
    pub fn p(&self) -> usize {
        self.0.len()
    }
}

/// A correlation matrix, conditioned on a stack of variables.
#[derive(Clone)]
pub struct Conditioned<'a> {
    r: &'a [Vec<f64>],
    /// Their columns of the Cholesky factor.
    columns: Vec<Vec<f64>>,
}

impl<'a> Conditioned<'a> {
    /// `r`, given the variables `given`.
    pub fn new(r: &'a Correlations, given: &[usize]) -> Self {
        let mut conditioned = Self { r: &r.0, columns: Vec::with_capacity(given.len()) };
        given.iter().for_each(|&c| conditioned.push(c));
        conditioned
    }

    /// Conditions on `c` as well.
    pub fn push(&mut self, c: usize) {
        let mut column = self.covariances(c);
        let scale = precision_of(column[c]).sqrt();
        column.iter_mut().for_each(|x| *x *= scale);
        self.columns.push(column);
    }

    /// Undoes the latest [`Self::push`].
    pub fn pop(&mut self) {
        self.columns.pop();
    }

    /// The number of variables that are given.
    pub fn depth(&self) -> usize {
        self.columns.len()
    }

    /// The partial covariance of `a` and `b`.
    #[inline(always)]
    pub fn covariance(&self, a: usize, b: usize) -> f64 {
        self.columns.iter().fold(self.r[a][b], |left, column| left - column[a] * column[b])
    }

    /// The partial variance of `a`.
    #[inline(always)]
    pub fn variance(&self, a: usize) -> f64 {
        self.columns.iter().fold(1.0, |left, column| left - column[a] * column[a])
    }

    /// The partial covariances of `a` with every variable.
    pub fn covariances(&self, a: usize) -> Vec<f64> {
        let mut left = self.r[a].clone();
        vectorized!(|_| {
            for column in &self.columns {
                subtract_multiple(&mut left, column[a], column);
            }
        });
        left
    }

    /// The partial variance of every variable.
    pub fn variances(&self) -> Vec<f64> {
        let mut variances = vec![1.0; self.r.len()];
        vectorized!(|_| {
            for column in &self.columns {
                variances.iter_mut().zip(column).for_each(|(variance, x)| *variance -= x * x);
            }
        });
        variances
    }

    /// For every variable, the part of `a`'s partial variance that it would explain.
    pub fn explained_by_each(&self, a: usize) -> Vec<f64> {
        let (mut explained, variances) = (self.covariances(a), self.variances());
        vectorized!(|_| {
            for (covariance, &variance) in explained.iter_mut().zip(&variances) {
                *covariance = covariance.powi(2) * precision_of(variance);
            }
        });
        explained
    }

    /// The variables c in `last`, other than `a`, except for some given which `a` has a partial
    /// correlation with one of `others` above its `bar` in size. Those of `others` that show this
    /// move to the front, so that they are tried first.
    pub fn screen(
        &self,
        a: usize,
        last: Range<usize>,
        others: &mut [usize],
        bar: impl Fn(usize) -> f64,
    ) -> Vec<usize> {
        let Some(final_block) = self.r.len().checked_sub(LANES) else {
            return last.filter(|&c| c != a).collect();
        };
        let mut kept = Vec::new();
        vectorized!(|simd| {
            for first in last.clone().step_by(LANES) {
                let start = first.min(final_block);
                let open =
                    |lane: usize| (first..last.end).contains(&(start + lane)) && start + lane != a;
                let margins = Pack(std::array::from_fn(|lane| f64::from(!open(lane))));
                if let Some(margins) = self.margins(simd, a, start, others, &bar, margins) {
                    kept.extend(
                        (0..LANES).filter(|&lane| margins.0[lane] <= 0.0).map(|lane| start + lane),
                    );
                }
            }
        });
        kept
    }

    /// Raises the `margins` of the eight variables from `start` on above zero, as they are ruled
    /// out. `None` once all are.
    #[inline(always)]
    fn margins<S: Instructions>(
        &self,
        simd: S,
        a: usize,
        start: usize,
        others: &mut [usize],
        bar: &impl Fn(usize) -> f64,
        margins: Pack,
    ) -> Option<Pack> {
        let mut cc = simd.splat(1.0);
        for column in &self.columns {
            cc = cc.minus_product(block(simd, column, start), block(simd, column, start));
        }
        // Each covariance is given c as well, and multiplied by c's variance.
        let (ac, floor) = (self.block(simd, a, start), cc * simd.splat(NEARLY_PERFECT));
        let aa = (simd.splat(self.variance(a)) * cc).minus_product(ac, ac);
        let safe = (aa - floor).min(cc - simd.splat(NEARLY_PERFECT));
        let mut margins = simd.load(&margins);
        for (place, &b) in others.iter().enumerate() {
            let bc = self.block(simd, b, start);
            let bb = (simd.splat(self.variance(b)) * cc).minus_product(bc, bc);
            let ab = (simd.splat(self.covariance(a, b)) * cc).minus_product(ac, bc);
            let excess = (ab * ab).minus_product(simd.splat(bar(b).powi(2)) * aa, bb);
            margins = margins.max(excess.min(safe).min(bb - floor));
            if margins.pack().0.iter().fold(true, |all, &margin| all & (margin > 0.0)) {
                others[..=place].rotate_right(1);
                return None;
            }
        }
        Some(margins.pack())
    }

    /// The partial covariances of `a` with the eight variables from `start` on.
    #[inline(always)]
    fn block<S: Instructions>(&self, simd: S, a: usize, start: usize) -> Vector<S> {
        let mut left = block(simd, &self.r[a], start);
        for column in &self.columns {
            left = left.minus_product(simd.splat(column[a]), block(simd, column, start));
        }
        left
    }
}

#[inline(always)]
fn block<S: Instructions>(simd: S, values: &[f64], start: usize) -> Vector<S> {
    let mut pack = Pack::ZERO;
    pack.0.copy_from_slice(&values[start..start + LANES]);
    simd.load(&pack)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, sample_of};

    #[test]
    fn a_screen_keeps_exactly_the_variables_within_the_bar() {
        let sample = sample_of(network_data(30, 27, 1, 1));
        let r = Correlations::new(&sample.correlation).unwrap();
        for (bar, others) in [(0.3, [2, 9, 20, 26]), (0.15, [1, 3, 4, 25]), (0.5, [7, 8, 11, 12])] {
            let within = |&c: &usize| {
                let given = Conditioned::new(&r, &[5, c]);
                let limit =
                    |b: usize| bar * bar * given.covariance(13, 13) * given.covariance(b, b);
                c != 13
                    && others.iter().all(|&b| b == c || given.covariance(13, b).powi(2) <= limit(b))
            };
            let kept = Conditioned::new(&r, &[5]).screen(13, 6..27, &mut others.clone(), |_| bar);
            assert_eq!(kept, Vec::from_iter((6..27).filter(within)));
        }
    }
}
