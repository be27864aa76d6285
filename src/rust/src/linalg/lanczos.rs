//! The largest eigenpair of a symmetric matrix, by Lanczos iteration.

use super::matrix::{Matrix, pack, unpack};
use super::product::{dot, times_vector};
use super::simd::{Instructions, Pack, vectorized};

/// Steps between checks for convergence.
const CHECK_EVERY: usize = 8;

/// An eigenvalue with its unit eigenvector.
#[derive(Debug, Clone)]
pub struct Eigenpair {
    /// The eigenvalue.
    pub value: f64,
    /// The eigenvector.
    pub vector: Vec<f64>,
}

/// The top eigenpair of the symmetric `a`, whose norm is at least 1, with a residual near rounding.
///
/// A starting vector that is orthogonal to the top eigenvector would yield
/// another pair, so callers must confirm the result.
pub fn top_eigenpair(a: &Matrix) -> Eigenpair {
    let (p, width) = (a.rows(), a.panel_count());
    // A fixed, irregular start: the statistic must not depend on the random seed.
    let start: Vec<f64> =
        (1..=p).map(|i| ((i * i) as f64 * 0.618_033_988_75).fract() - 0.47).collect();
    let mut next = pack(&start);
    let mut norm = dot(&start, &start).sqrt();
    let mut basis: Vec<Pack> = Vec::with_capacity(width * p.min(128));
    let mut tridiagonal = Tridiagonal::with_capacity(p.min(128));
    loop {
        basis.extend(next.iter().map(|x| Pack(x.0.map(|x| x * norm.recip()))));
        times_vector(&mut next, a, &basis[basis.len() - width..]);
        let (alpha, beta) = orthogonalize(&mut next, &basis);
        tridiagonal.diagonal.push(alpha);
        let steps = tridiagonal.diagonal.len();
        let exhausted = steps == p || beta.is_nan() || beta < 1e-14;
        if exhausted || (steps >= 3 * CHECK_EVERY && steps % CHECK_EVERY == 0) {
            let Eigenpair { value, vector: weights } = tridiagonal.top_eigenpair();
            if exhausted || beta * weights[steps - 1].abs() < 1e-14 * value {
                let mut vector = vec![0.0; p];
                for (direction, weight) in basis.chunks(width).zip(weights) {
                    vector.iter_mut().zip(unpack(direction)).for_each(|(x, q)| *x += weight * q);
                }
                normalize(&mut vector);
                return Eigenpair { value, vector };
            }
        }
        tridiagonal.off_diagonal.push(beta);
        norm = beta;
    }
}

fn normalize(x: &mut [f64]) {
    let scale = dot(x, x).sqrt().recip();
    x.iter_mut().for_each(|x| *x *= scale);
}

#[inline(always)]
fn packed_dot<S: Instructions>(simd: S, a: &[Pack], b: &[Pack]) -> f64 {
    let mut sum = simd.splat(0.0);
    for (x, y) in a.iter().zip(b) {
        sum = sum.plus_product(simd.load(x), simd.load(y));
    }
    sum.pack().sum()
}

#[inline(always)]
fn subtract<S: Instructions>(simd: S, x: &mut [Pack], weight: f64, direction: &[Pack]) {
    for (x, q) in x.iter_mut().zip(direction) {
        *x = simd.load(x).minus_product(simd.splat(weight), simd.load(q)).pack();
    }
}

/// Removes the span of `basis` from `x`. Returns the weight of the newest direction and the norm left.
fn orthogonalize(x: &mut [Pack], basis: &[Pack]) -> (f64, f64) {
    vectorized!(|simd| {
        let width = x.len();
        let alpha = packed_dot(simd, x, &basis[basis.len() - width..]);
        // The three-term recurrence, then one full pass for what rounding left.
        for direction in basis.rchunks(width).take(2) {
            subtract(simd, x, packed_dot(simd, x, direction), direction);
        }
        for directions in basis.chunks(8 * width) {
            let mut weights = [0.0; 8];
            for (weight, direction) in weights.iter_mut().zip(directions.chunks(width)) {
                *weight = packed_dot(simd, x, direction);
            }
            for (&weight, direction) in weights.iter().zip(directions.chunks(width)) {
                subtract(simd, x, weight, direction);
            }
        }
        (alpha, packed_dot(simd, x, x).sqrt())
    })
}

struct Tridiagonal {
    diagonal: Vec<f64>,
    /// Positive; entry `i` joins rows `i - 1` and `i`, and entry 0 is zero.
    off_diagonal: Vec<f64>,
}

impl Tridiagonal {
    fn with_capacity(steps: usize) -> Self {
        let mut off_diagonal = Vec::with_capacity(steps);
        off_diagonal.push(0.0);
        Self { diagonal: Vec::with_capacity(steps), off_diagonal }
    }

    /// Laguerre's step from `x` down toward the top root, or `None` unless `x` is above it.
    /// Leaves the reciprocal pivots of `x I - T` in `pivots`.
    fn laguerre_step(&self, x: f64, pivots: &mut [f64]) -> Option<f64> {
        // `first` and `second` are the pivot's derivatives in x, divided by the pivot.
        let (mut reciprocal, mut first, mut second, mut g, mut h) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for ((alpha, beta), slot) in self.diagonal.iter().zip(&self.off_diagonal).zip(pivots) {
            let carried = beta * beta * reciprocal;
            let pivot = x - alpha - carried;
            if pivot.is_nan() || pivot <= 0.0 {
                return None;
            }
            reciprocal = pivot.recip();
            second = carried * (second - 2.0 * first * first) * reciprocal;
            first = (1.0 + carried * first) * reciprocal;
            g += first;
            h += first * first - second;
            *slot = reciprocal;
        }
        let n = self.diagonal.len() as f64;
        Some(n / (g + ((n - 1.0) * (n * h - g * g).max(0.0)).sqrt()))
    }

    fn top_eigenpair(&self) -> Eigenpair {
        let (n, beta) = (self.diagonal.len(), &self.off_diagonal);
        let largest = |x: &[f64]| x.iter().fold(0.0, |m: f64, x| m.max(x.abs()));
        let mut value = 1.01 * (largest(&self.diagonal) + 2.0 * largest(beta));
        let mut pivots = vec![0.0; n];
        // From above, Laguerre's iteration falls monotonically onto the top root.
        for _ in 0..200 {
            match self.laguerre_step(value, &mut pivots) {
                Some(step) if step > f64::EPSILON * value => value -= step,
                _ => break,
            }
        }
        // Inverse iteration from just above the root, where x I - T is positive definite.
        let mut margin = 4.0 * f64::EPSILON;
        while margin < 1.0 && self.laguerre_step(value * (1.0 + margin), &mut pivots).is_none() {
            margin *= 4.0;
        }
        let mut vector = vec![1.0; n];
        for _ in 0..3 {
            for i in 1..n {
                vector[i] += beta[i] * pivots[i - 1] * vector[i - 1];
            }
            vector[n - 1] *= pivots[n - 1];
            for i in (0..n - 1).rev() {
                vector[i] = (vector[i] + beta[i + 1] * vector[i + 1]) * pivots[i];
            }
            normalize(&mut vector);
        }
        Eigenpair { value, vector }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Eigen, product};
    use crate::testing::{assert_close, noise};
    use crate::work::parallel::Threads;

    #[test]
    fn the_top_pair_matches_the_dense_decomposition() {
        for p in (2..=40).chain([100, 180]) {
            let x = noise(p, 3 * p, p as u64);
            let mut a = product(&x, &x, Threads::ONE);
            a.normalize();
            let (top, dense) = (top_eigenpair(&a), Eigen::new(&a).unwrap());
            assert_close(top.value, dense.values[0], 1e-13);
            let sign = dot(&top.vector, &dense.vectors.row(0)).signum();
            for (x, y) in top.vector.iter().zip(dense.vectors.row(0)) {
                assert_close(sign * x, y, 1e-10);
            }
        }
    }
}
