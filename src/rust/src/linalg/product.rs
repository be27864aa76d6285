//! Matrix products, all of the form `A Bᵀ`.

use super::matrix::{Matrix, pack, unpack};
use super::simd::{Instructions, LANES, Pack, vectorized};
use super::tile::{STRIP, products};
use crate::work::parallel::Threads;
use std::slice::ChunksExact;

/// Which part of a product is wanted, and which terms are known to be zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// The whole product.
    Full,
    /// The tiles on and below the diagonal; the others are left as they were.
    Lower,
    /// As `Lower`, where `A` is upper triangular.
    LowerFromUpper,
    /// The whole product, where `B` is lower triangular.
    FullFromLower,
}

/// Returns `A Bᵀ`.
pub fn product(a: &Matrix, b: &Matrix, threads: Threads) -> Matrix {
    let mut out = Matrix::zeros(a.rows(), b.rows());
    multiply(&mut out, a, b, Shape::Full, threads);
    out
}

/// Sets `out` to `A Bᵀ`.
pub fn multiply(out: &mut Matrix, a: &Matrix, b: &Matrix, shape: Shape, threads: Threads) {
    run(out, Operands { a, b, shape, add: false }, threads);
}

/// Sets `out` to `A Aᵀ`, on the calling thread.
pub fn gram(out: &mut Matrix, a: &Matrix) {
    // Mirroring a small matrix costs more than multiplying out its other half.
    const FEW_ENTRIES: usize = 1500;
    if a.rows() * a.cols() < FEW_ENTRIES {
        multiply(out, a, a, Shape::Full, Threads::ONE);
    } else {
        multiply(out, a, a, Shape::Lower, Threads::ONE);
        out.mirror();
    }
}

/// Adds `A Bᵀ` to `out`.
pub fn add_product(out: &mut Matrix, a: &Matrix, b: &Matrix, shape: Shape, threads: Threads) {
    run(out, Operands { a, b, shape, add: true }, threads);
}

/// `x M xᵀ` for each row `x` of `rows`, where `M` is symmetric. Only half of `M` is multiplied.
pub fn quadratic_forms(rows: &Matrix, m: &Matrix, threads: Threads) -> Vec<f64> {
    let folded = Matrix::from_fn(m.rows(), m.rows(), |i, j| {
        m[(i, j)] * (f64::from(i >= j) + f64::from(i > j))
    });
    let mut half = Matrix::zeros(rows.rows(), m.rows());
    multiply(&mut half, rows, &folded, Shape::FullFromLower, threads);
    half.row_dots(rows)
}

#[derive(Clone, Copy)]
struct Operands<'a> {
    a: &'a Matrix,
    b: &'a Matrix,
    shape: Shape,
    add: bool,
}

fn run(out: &mut Matrix, operands: Operands, threads: Threads) {
    let Operands { a, b, .. } = operands;
    assert!(a.cols() == b.cols() && (out.rows(), out.cols()) == (a.rows(), b.rows()));
    let stride = out.stride();
    // Lower strips are the longer ones, so they start first.
    let strips = out.packs_mut().chunks_mut(STRIP * stride).enumerate().rev();
    threads.for_work(a.rows() * b.rows() * a.cols()).for_each(strips, |(index, strip)| {
        multiply_strip(strip, stride, index * STRIP, operands);
    });
}

fn multiply_strip(strip: &mut [Pack], stride: usize, top: usize, operands: Operands) {
    vectorized!(|simd| {
        let Operands { a, b, shape, add } = operands;
        let height = strip.len() / stride;
        let lower = matches!(shape, Shape::Lower | Shape::LowerFromUpper);
        let mut tiles = [[Pack::ZERO; LANES]; STRIP];
        for col in 0..if lower { top + height } else { b.panel_count() } {
            let skip = if lower { col.saturating_sub(top) } else { 0 };
            let terms = match shape {
                Shape::LowerFromUpper => (top + skip) * LANES..a.cols(),
                Shape::FullFromLower => 0..a.cols().min((col + 1) * LANES),
                Shape::Full | Shape::Lower => 0..a.cols(),
            };
            let left = &a.packs()[(top + skip) * a.stride()..];
            products(simd, &mut tiles[skip..height], left, b.panel(col), terms);
            for (g, tile) in tiles[..height].iter().enumerate().skip(skip) {
                for (x, sum) in strip[g * stride + col * LANES..][..LANES].iter_mut().zip(tile) {
                    *x = if add { (simd.load(x) + simd.load(sum)).pack() } else { *sum };
                }
            }
        }
    })
}

/// `xᵀ A x` for a symmetric `A`.
pub fn quadratic_form(a: &Matrix, x: &[f64]) -> f64 {
    let packed = pack(x);
    let mut image = packed.clone();
    times_vector(&mut image, a, &packed);
    dot(x, unpack(&image))
}

/// Sets `out` to `A x` for a symmetric `A`. Memory sets the pace, so only the lower tiles are read.
pub fn times_vector(out: &mut [Pack], a: &Matrix, x: &[Pack]) {
    vectorized!(|simd| {
        out.fill(Pack::ZERO);
        for col in 0..out.len() {
            let mut mirrored = [simd.splat(0.0); LANES];
            for row in col..out.len() {
                let tile = &a.panel(row)[col * LANES..][..LANES];
                let mut sums = [simd.load(&out[row]), simd.splat(0.0)];
                let below = if row > col { simd.load(&x[row]) } else { simd.splat(0.0) };
                for j in 0..LANES {
                    let column = simd.load(&tile[j]);
                    sums[j % 2] = sums[j % 2].plus_product(column, simd.splat(x[col].0[j]));
                    mirrored[j] = mirrored[j].plus_product(column, below);
                }
                out[row] = (sums[0] + sums[1]).pack();
            }
            for (y, sum) in out[col].0.iter_mut().zip(mirrored) {
                *y += sum.pack().sum();
            }
        }
    })
}

/// The inner product of two slices.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // From this length on, wider registers repay the cost of choosing them. The sum is the same.
    const LONG: usize = 64;
    let length = a.len().min(b.len());
    let (a, b) = (a[..length].chunks_exact(LANES), b[..length].chunks_exact(LANES));
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(|(x, y)| x * y).sum();
    if length >= LONG {
        return long_products(a, b).sum() + rest;
    }
    // Separate sums let the compiler use vectors, which it may not do for a single one.
    let mut sums = Pack::ZERO;
    for (x, y) in a.zip(b) {
        for i in 0..LANES {
            sums.0[i] += x[i] * y[i];
        }
    }
    sums.sum() + rest
}

/// The sum of the products in each lane.
#[inline(never)]
fn long_products(a: ChunksExact<f64>, b: ChunksExact<f64>) -> Pack {
    vectorized!(|simd| {
        let mut sums = simd.splat(0.0);
        for (x, y) in a.zip(b) {
            let x = Pack(x.try_into().expect("a whole chunk"));
            let y = Pack(y.try_into().expect("a whole chunk"));
            sums = sums + simd.load(&x) * simd.load(&y);
        }
        sums.pack()
    })
}

/// The sum of `x`, in separate lanes as for [`dot`].
pub fn sum(x: &[f64]) -> f64 {
    let (mut sums, chunks) = (Pack::ZERO, x.chunks_exact(LANES));
    let rest: f64 = chunks.remainder().iter().sum();
    chunks.for_each(|x| (0..LANES).for_each(|i| sums.0[i] += x[i]));
    sums.sum() + rest
}

/// The same of a `term` for each value that is not NaN.
pub fn sum_of_present(x: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let term = |x: f64| if x.is_nan() { 0.0 } else { term(x) };
    let (mut sums, chunks) = (Pack::ZERO, x.chunks_exact(LANES));
    let rest: f64 = chunks.remainder().iter().map(|&x| term(x)).sum();
    chunks.for_each(|x| (0..LANES).for_each(|i| sums.0[i] += term(x[i])));
    sums.sum() + rest
}

/// The largest absolute value that is not NaN, or 0.
pub fn largest_size(x: &[f64]) -> f64 {
    let larger = |most: f64, x: &f64| if x.abs() > most { x.abs() } else { most };
    let (mut most, chunks) = (Pack::ZERO, x.chunks_exact(LANES));
    let rest = chunks.remainder().iter().fold(0.0, larger);
    chunks.for_each(|x| (0..LANES).for_each(|i| most.0[i] = larger(most.0[i], &x[i])));
    most.0.iter().fold(rest, larger)
}

/// Subtracts `weight` times `direction` from `x`.
#[inline(always)]
pub fn subtract_multiple(x: &mut [f64], weight: f64, direction: &[f64]) {
    x.iter_mut().zip(direction).for_each(|(x, q)| *x -= weight * q);
}

/// Adds the part of `x` outside the span of the orthonormal `basis`, unless that is rounding.
pub fn extend_basis(basis: &mut Vec<Vec<f64>>, mut x: Vec<f64>) {
    let before = dot(&x, &x);
    for direction in basis.iter() {
        let weight = dot(&x, direction);
        subtract_multiple(&mut x, weight, direction);
    }
    let after = dot(&x, &x);
    if after > 1e-16 * before {
        let inverse = after.sqrt().recip();
        basis.push(x.into_iter().map(|x| x * inverse).collect());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, assert_same, noise};

    #[test]
    fn products_match_nalgebra_at_every_edge_size() {
        for (m, n, k) in [(1, 1, 1), (7, 9, 3), (8, 16, 8), (25, 33, 97), (210, 190, 300)] {
            let (a, b) = (noise(m, k, 1), noise(n, k, 2));
            let out = product(&a, &b, Threads(3));
            assert_same(&out, &(a.to_nalgebra() * b.to_nalgebra().transpose()), 1e-13);
            assert_eq!(out, product(&a, &b, Threads::ONE));
        }
    }

    #[test]
    fn quadratic_forms_match_nalgebra() {
        let (x, root) = (noise(13, 29, 3), noise(29, 29, 4));
        let m = product(&root, &root, Threads::ONE);
        let expected = x.to_nalgebra() * m.to_nalgebra() * x.to_nalgebra().transpose();
        for (i, form) in quadratic_forms(&x, &m, Threads::ONE).into_iter().enumerate() {
            assert_close(form, expected[(i, i)], 1e-13);
        }
    }
}
