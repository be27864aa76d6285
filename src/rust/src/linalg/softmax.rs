//! The sum over rows of log Σ exp(η_c), and its derivatives in the coefficients of η.
//!
//! Class 0 has η = 0, and each other class has a constant and a slope on each term. Rows are taken
//! in batches that stay in the cache, with one row in each lane.

use super::matrix::{unpack, unpack_mut};
use super::product::sum;
use super::simd::{Instructions, LANES, Pack, vectorized};

/// The packs of rows in a batch.
const PACKS: usize = 48;

/// The rows in a batch.
pub const BATCH: usize = PACKS * LANES;

/// The sums over the batches that have been added.
pub struct Normalisers<'a> {
    terms: &'a [&'a [f64]],
    coefficients: &'a [f64],
    /// A batch's constant and terms. Rows past the last are zero in all of them.
    x: Vec<[Pack; PACKS]>,
    /// Its η and then its probabilities, for each class but the first.
    p: Vec<[Pack; PACKS]>,
    /// The sum of the logarithms.
    pub value: f64,
    /// Its first derivatives, Σ p_a x. Empty if none are wanted.
    pub gradient: Vec<f64>,
    /// For each two classes, the lower triangle of Σ p_a (δ_ab - p_b) x xᵀ.
    curvature: Vec<f64>,
}

/// The number of entries in a lower triangle, and so the place of row `order` in a larger one.
fn triangle(order: usize) -> usize {
    order * (order + 1) / 2
}

impl<'a> Normalisers<'a> {
    /// No rows yet. The `coefficients` are those of each class but the first, in turn.
    pub fn new(terms: &'a [&'a [f64]], coefficients: &'a [f64], with_derivatives: bool) -> Self {
        let width = 1 + terms.len();
        let classes = coefficients.len() / width;
        let zeros = |count: usize| vec![0.0; if with_derivatives { count } else { 0 }];
        Self {
            terms,
            coefficients,
            x: vec![[Pack::ZERO; PACKS]; width],
            p: vec![[Pack::ZERO; PACKS]; classes],
            value: 0.0,
            gradient: zeros(coefficients.len()),
            curvature: zeros(triangle(classes) * triangle(width)),
        }
    }

    /// The second derivative in the coefficients `i` and `j`, where `j` is at most `i`.
    pub fn curvature(&self, i: usize, j: usize) -> f64 {
        let width = self.x.len();
        let (pair, k, l) = (triangle(i / width) + j / width, i % width, j % width);
        self.curvature[pair * triangle(width) + triangle(k.max(l)) + k.min(l)]
    }

    /// Adds `count` rows from `first` on, which are at most a [`BATCH`].
    pub fn add(&mut self, first: usize, count: usize) {
        let packs = count.div_ceil(LANES);
        vectorized!(|simd| {
            for (j, x) in self.x.iter_mut().enumerate() {
                let (rows, padding) = unpack_mut(&mut x[..packs]).split_at_mut(count);
                match j {
                    0 => rows.fill(1.0),
                    _ => rows.copy_from_slice(&self.terms[j - 1][first..first + count]),
                }
                padding.fill(0.0);
            }
            self.predict(simd, packs);
            // A row of zeros gives every class η = 0.
            let of_padding = (packs * LANES - count) as f64 * (1.0 + self.p.len() as f64).ln();
            self.value += self.normalise(simd, packs) - of_padding;
            if !self.gradient.is_empty() {
                self.add_derivatives(simd, packs);
            }
        })
    }

    #[inline(always)]
    fn predict<S: Instructions>(&mut self, simd: S, packs: usize) {
        for (eta, own) in self.p.iter_mut().zip(self.coefficients.chunks(self.x.len())) {
            for (i, eta) in eta[..packs].iter_mut().enumerate() {
                let mut sum = simd.splat(0.0);
                for (x, &slope) in self.x.iter().zip(own) {
                    sum = sum.plus_product(simd.load(&x[i]), simd.splat(slope));
                }
                *eta = sum.pack();
            }
        }
    }

    /// Turns η into probabilities, and gives the sum of the rows' logarithms.
    #[inline(always)]
    fn normalise<S: Instructions>(&mut self, simd: S, packs: usize) -> f64 {
        let (mut largest, mut totals) = ([Pack::ZERO; PACKS], [Pack::ZERO; PACKS]);
        for eta in &self.p {
            for (most, eta) in largest[..packs].iter_mut().zip(eta) {
                *most = simd.load(most).max(simd.load(eta)).pack();
            }
        }
        for (total, most) in totals[..packs].iter_mut().zip(&largest) {
            *total = (simd.splat(0.0) - simd.load(most)).exp_of_negative().pack();
        }
        for eta in &mut self.p {
            for ((eta, total), most) in eta[..packs].iter_mut().zip(&mut totals).zip(&largest) {
                let odds = (simd.load(eta) - simd.load(most)).exp_of_negative();
                (*eta, *total) = (odds.pack(), (simd.load(total) + odds).pack());
            }
        }
        // A total lies between 1 and the number of classes, so 16 of them can be multiplied before
        // their logarithm is taken.
        let mut logs = sum(unpack(&largest[..packs]));
        for totals in totals[..packs].chunks_mut(16) {
            let mut product = simd.splat(1.0);
            for total in totals {
                product = product * simd.load(total);
                *total = (simd.splat(1.0) / simd.load(total)).pack();
            }
            logs += product.pack().0.iter().map(|product| product.ln()).sum::<f64>();
        }
        for odds in &mut self.p {
            for (odds, reciprocal) in odds[..packs].iter_mut().zip(&totals) {
                *odds = (simd.load(odds) * simd.load(reciprocal)).pack();
            }
        }
        logs
    }

    #[inline(always)]
    fn add_derivatives<S: Instructions>(&mut self, simd: S, packs: usize) {
        let Self { x, p, gradient, curvature, .. } = self;
        let mut blocks = curvature.chunks_mut(triangle(x.len()));
        let mut weights = [Pack::ZERO; PACKS];
        for (a, gradient) in gradient.chunks_mut(x.len()).enumerate() {
            add_products(simd, gradient, [&p[a][..packs], &x[0]], x);
            for (b, block) in (0..=a).zip(&mut blocks) {
                let same = simd.splat(f64::from(a == b));
                for ((weight, one), other) in weights[..packs].iter_mut().zip(&p[a]).zip(&p[b]) {
                    *weight = (simd.load(one) * (same - simd.load(other))).pack();
                }
                for j in 0..x.len() {
                    let line = &mut block[triangle(j)..=triangle(j) + j];
                    add_products(simd, line, [&weights[..packs], &x[j]], x);
                }
            }
        }
    }
}

/// The sum of the `values` that have each of so many `labels`.
pub fn sums_by_label<'a>(
    labels: &[u32],
    count: usize,
    values: impl IntoIterator<Item = &'a f64>,
) -> Vec<f64> {
    // Neighbouring rows add to separate sums, so that none waits for the one before.
    let mut sums = vec![Pack::ZERO; count];
    for (row, (&label, value)) in labels.iter().zip(values).enumerate() {
        sums[label as usize].0[row % LANES] += value;
    }
    sums.into_iter().map(|lanes| lanes.sum()).collect()
}

/// Adds to each of the `sums` the sum of `both` factors times the matching one of the `others`.
#[inline(always)]
fn add_products<S: Instructions>(
    simd: S,
    sums: &mut [f64],
    both: [&[Pack]; 2],
    others: &[[Pack; PACKS]],
) {
    for (sums, others) in sums.chunks_mut(4).zip(others.chunks(4)) {
        match sums.len() {
            1 => add_some::<S, 1>(simd, sums, both, others),
            2 => add_some::<S, 2>(simd, sums, both, others),
            3 => add_some::<S, 3>(simd, sums, both, others),
            _ => add_some::<S, 4>(simd, sums, both, others),
        }
    }
}

/// The same for as many sums as the registers hold.
#[inline(always)]
fn add_some<S: Instructions, const N: usize>(
    simd: S,
    sums: &mut [f64],
    [first, second]: [&[Pack]; 2],
    others: &[[Pack; PACKS]],
) {
    let (others, mut totals) = (&others[..N], [simd.splat(0.0); N]);
    for (i, (first, second)) in first.iter().zip(second).take(PACKS).enumerate() {
        let weight = simd.load(first) * simd.load(second);
        for (total, other) in totals.iter_mut().zip(others) {
            *total = total.plus_product(weight, simd.load(&other[i]));
        }
    }
    for (sum, total) in sums.iter_mut().zip(totals) {
        *sum += total.pack().sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_sums_are_those_of_the_formulas_at_every_edge_size() {
        let sizes =
            [(1, 1, 1, 1.0), (BATCH, 2, 4, 1.0), (2 * BATCH + 11, 5, 7, 1.0), (9, 3, 2, 900.0)];
        for (rows, classes, width, scale) in sizes {
            let x = noise(width, rows, 1);
            let columns = Vec::from_iter((1..width).map(|j| x.row(j)));
            let terms = Vec::from_iter(columns.iter().map(Vec::as_slice));
            let coefficients = noise(1, classes * width, 2).map(|b| scale * b).row(0);
            let mut sums = Normalisers::new(&terms, &coefficients, true);
            (0..rows).step_by(BATCH).for_each(|first| sums.add(first, BATCH.min(rows - first)));

            let term =
                |i: usize, row: usize| if i % width == 0 { 1.0 } else { x[(i % width, row)] };
            let eta = |class: usize, row: usize| -> f64 {
                (class * width..(class + 1) * width).map(|i| coefficients[i] * term(i, row)).sum()
            };
            let logs = Vec::from_iter((0..rows).map(|row| {
                let most = (0..classes).map(|class| eta(class, row)).fold(0.0, f64::max);
                let others: f64 = (0..classes).map(|class| (eta(class, row) - most).exp()).sum();
                most + (others + (-most).exp()).ln()
            }));
            let p = |i: usize, row: usize| (eta(i / width, row) - logs[row]).exp();
            assert_close(sums.value, logs.iter().sum(), 1e-12);
            for i in 0..coefficients.len() {
                let slope = (0..rows).map(|row| p(i, row) * term(i, row)).sum();
                assert_close(sums.gradient[i], slope, 1e-11);
                for j in 0..=i {
                    let same = f64::from(i / width == j / width);
                    let of = |row| p(i, row) * (same - p(j, row)) * term(i, row) * term(j, row);
                    assert_close(sums.curvature(i, j), (0..rows).map(of).sum(), 1e-11);
                }
            }
        }
    }
}
