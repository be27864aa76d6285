//! The Cholesky factorisation `A = L Lᵀ`, and what follows from it.
//!
//! A factor holds `L` below its diagonal and the reciprocals of `L`'s diagonal
//! on it. What lies above the diagonal is never read.

use super::matrix::Matrix;
use super::product::{Shape, multiply};
use super::simd::{Instructions, LANES, Pack, Vector, vectorized};
use super::tile::{STRIP, Tile, products};
use crate::work::parallel::Threads;
use std::slice::ChunksMut;
use std::sync::OnceLock;

/// Where a factorisation stopped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Breakdown {
    /// The first row whose pivot was not above the floor.
    pub row: usize,
    /// That pivot: the row's variance given the rows before it.
    pub pivot: f64,
}

type Outcome = Result<(), Breakdown>;

/// Finished panels or strips, by index. Asking for one may wait for another thread.
type Finished<'a, 'b> = &'a dyn Fn(usize) -> Result<&'b [Pack], Breakdown>;

/// Overwrites the lower triangle of `a` with its factor, if every pivot exceeds `floor`.
pub fn factor(a: &mut Matrix, floor: f64, threads: Threads) -> Outcome {
    let (order, stride) = (a.rows(), a.stride());
    let length = STRIP * stride;
    let threads = threads.for_work(order.pow(3) / 3);
    if threads == Threads::ONE {
        for start in (0..a.packs().len()).step_by(length) {
            let (above, rest) = a.packs_mut().split_at_mut(start);
            let end = length.min(rest.len());
            let finished = |panel: usize| Ok(&above[panel * stride..][..stride]);
            factor_strip(&mut rest[..end], start / stride, order, floor, &finished)?;
        }
        return Ok(());
    }
    let strips = a.packs_mut().chunks_mut(length);
    pipeline(strips, threads, |index, strip, above| {
        let finished = |panel: usize| {
            above(panel / STRIP).map(|strip| &strip[panel % STRIP * stride..][..stride])
        };
        factor_strip(strip, index * STRIP, order, floor, &finished)
    })
}

/// A strip's result, which the strips below it wait for.
type Slot<'a> = OnceLock<Result<&'a [Pack], Breakdown>>;

/// Marks its slot as broken down if the thread that should fill it panics.
struct Unblock<'a, 'b>(&'a Slot<'b>);

impl Drop for Unblock<'_, '_> {
    fn drop(&mut self) {
        self.0.get_or_init(|| Err(Breakdown { row: 0, pivot: f64::NAN }));
    }
}

/// Runs `task` on each strip. Strips start in order, and each can wait for those above it,
/// which it needs only near its own end.
fn pipeline<'a>(
    strips: ChunksMut<'a, Pack>,
    threads: Threads,
    task: impl Fn(usize, &mut [Pack], Finished<'_, 'a>) -> Outcome + Sync,
) -> Outcome {
    let slots: Vec<Slot> = (0..strips.len()).map(|_| OnceLock::new()).collect();
    let wait = |index: usize| loop {
        match slots[index].get() {
            Some(result) => return *result,
            None => std::thread::yield_now(),
        }
    };
    threads.for_each(strips.enumerate(), |(index, strip)| {
        let slot = Unblock(&slots[index]);
        let outcome = task(index, strip, &wait);
        slot.0.get_or_init(|| outcome.map(|()| &*strip));
    });
    (0..slots.len()).try_for_each(|index| wait(index).map(drop))
}

/// Overwrites the upper triangular `b` with `B L⁻ᵀ`, which is upper triangular too.
pub fn solve_upper(b: &mut Matrix, factor: &Matrix, threads: Threads) {
    let strips = b.packs_mut().chunks_mut(STRIP * factor.stride()).enumerate();
    threads.for_work(factor.rows().pow(3) / 3).for_each(strips, |(index, strip)| {
        solve_strip(strip, index * STRIP, factor);
    });
}

/// Overwrites the factor of `A` with the lower triangle of `A⁻¹`.
pub fn invert_factor(factor: &mut Matrix, threads: Threads) {
    let mut root = Matrix::zeros(factor.rows(), factor.rows());
    root.set_diagonal(1.0);
    solve_upper(&mut root, factor, threads);
    multiply(factor, &root, &root, Shape::LowerFromUpper, threads);
}

/// The inverse of `A + ridge I`, where `A` is positive semi-definite and its diagonal is about 1.
/// The ridge grows if rounding leaves that with no factor.
pub fn ridged_inverse(a: &Matrix, ridge: f64, threads: Threads) -> Matrix {
    let mut inverse = a.clone();
    (0..a.rows()).for_each(|j| inverse[(j, j)] += ridge);
    if factor(&mut inverse, 0.0, threads).is_err() {
        assert!(ridge < 1.0, "the matrix is positive semi-definite");
        return ridged_inverse(a, (10.0 * ridge).max(1e-10), threads);
    }
    invert_factor(&mut inverse, threads);
    inverse.mirror();
    inverse
}

/// `log det A`, from its factor.
pub fn log_determinant(factor: &Matrix) -> f64 {
    -2.0 * (0..factor.rows()).map(|i| factor[(i, i)].ln()).sum::<f64>()
}

/// The coefficients of variable `row` on those before it, from a factor that got that far.
pub fn regression_at(factor: &Matrix, row: usize) -> Vec<f64> {
    let mut beta = factor.row(row)[..row].to_vec();
    for i in (0..row).rev() {
        beta[i] *= factor[(i, i)];
        for j in 0..i {
            beta[j] -= factor[(i, j)] * beta[i];
        }
    }
    beta
}

fn factor_strip(
    strip: &mut [Pack],
    top: usize,
    order: usize,
    floor: f64,
    finished: Finished,
) -> Outcome {
    vectorized!(|simd| {
        let stride = order.next_multiple_of(LANES);
        let height = strip.len() / stride;
        let mut sums = [[Pack::ZERO; LANES]; STRIP];
        for col in 0..top {
            let (pivots, at) = (finished(col)?, col * LANES);
            products(simd, &mut sums[..height], strip, pivots, 0..at);
            for (g, sum) in sums[..height].iter().enumerate() {
                solve_tile(simd, &mut strip[g * stride + at..], sum, &pivots[at..]);
            }
        }
        for own in 0..height {
            let (rest, at) = (&mut strip[own * stride..], (top + own) * LANES);
            products(simd, &mut sums[own..height], rest, &rest[..stride], 0..at);
            let (pivots, below) = rest.split_at_mut(stride);
            factor_tile(simd, &mut pivots[at..], &sums[own], at, order, floor)?;
            for (g, sum) in sums[own + 1..height].iter().enumerate() {
                solve_tile(simd, &mut below[g * stride + at..], sum, &pivots[at..]);
            }
        }
        Ok(())
    })
}

fn solve_strip(strip: &mut [Pack], top: usize, factor: &Matrix) {
    vectorized!(|simd| {
        let stride = factor.stride();
        let mut sums = [[Pack::ZERO; LANES]; STRIP];
        for col in top..factor.panel_count() {
            let height = (strip.len() / stride).min(col - top + 1);
            let (pivots, at) = (factor.panel(col), col * LANES);
            products(simd, &mut sums[..height], strip, pivots, top * LANES..at);
            for (g, sum) in sums[..height].iter().enumerate() {
                solve_tile(simd, &mut strip[g * stride + at..], sum, &pivots[at..]);
            }
        }
    })
}

#[inline(always)]
fn difference<S: Instructions>(simd: S, tile: &[Pack], sum: &Tile) -> [Vector<S>; LANES] {
    let mut x = [simd.splat(0.0); LANES];
    for j in 0..LANES {
        x[j] = simd.load(&tile[j]) - simd.load(&sum[j]);
    }
    x
}

/// Sets `tile` to `(tile - sum) L⁻ᵀ` for the diagonal tile `pivots` of a factor.
#[inline(always)]
fn solve_tile<S: Instructions>(simd: S, tile: &mut [Pack], sum: &Tile, pivots: &[Pack]) {
    let (tile, pivots) = (&mut tile[..LANES], &pivots[..LANES]);
    let mut x = difference(simd, tile, sum);
    for j in 0..LANES {
        x[j] = x[j] * simd.splat(pivots[j].0[j]);
        for k in j + 1..LANES {
            x[k] = x[k].minus_product(x[j], simd.splat(pivots[j].0[k]));
        }
        tile[j] = x[j].pack();
    }
}

/// Factors `tile - sum`, a diagonal tile that starts at row `at`.
#[inline(always)]
fn factor_tile<S: Instructions>(
    simd: S,
    tile: &mut [Pack],
    sum: &Tile,
    at: usize,
    order: usize,
    floor: f64,
) -> Outcome {
    let tile = &mut tile[..LANES];
    let mut x = difference(simd, tile, sum);
    for j in 0..LANES {
        if at + j >= order {
            break;
        }
        let pivot = x[j].pack().0[j];
        if pivot.is_nan() || pivot <= floor {
            return Err(Breakdown { row: at + j, pivot });
        }
        let reciprocal = pivot.sqrt() * pivot.recip();
        x[j] = x[j] * simd.splat(reciprocal);
        tile[j] = x[j].pack();
        for k in j + 1..LANES {
            x[k] = x[k].minus_product(x[j], simd.splat(tile[j].0[k]));
        }
        tile[j].0[j] = reciprocal;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::product;
    use crate::testing::{assert_close, assert_same, noise, positive_definite};

    #[test]
    fn inverse_and_determinant_match_nalgebra() {
        for p in (1..=34).chain([57, 310]) {
            let a = positive_definite(p);
            let reference = a.to_nalgebra().cholesky().unwrap();
            let (mut serial, mut threaded) = (a.clone(), a);
            for (m, threads) in [(&mut serial, Threads::ONE), (&mut threaded, Threads(3))] {
                factor(m, 0.0, threads).unwrap();
                assert_close(log_determinant(m), reference.ln_determinant(), 1e-12);
                invert_factor(m, threads);
                m.mirror();
            }
            assert_same(&serial, &reference.inverse(), 1e-12);
            assert_eq!(serial, threaded);
        }
    }

    #[test]
    fn a_panic_in_one_strip_does_not_leave_the_others_waiting() {
        let outcome = std::panic::catch_unwind(|| {
            pipeline([Pack::ZERO; 4].chunks_mut(1), Threads(3), |index, _, above| {
                assert!(index > 0, "the first strip fails");
                above(index - 1).map(drop)
            })
        });
        assert!(outcome.is_err());
    }

    #[test]
    fn a_breakdown_names_its_row_and_its_regression() {
        for threads in [Threads::ONE, Threads(3)] {
            let mut x = noise(310, 400, 5);
            (0..400).for_each(|k| x[(101, k)] = 2.0 * x[(3, k)] - x[(99, k)]);
            let mut a = product(&x, &x, threads);
            assert_eq!(factor(&mut a, 1e-6, threads).unwrap_err().row, 101);
            for (i, beta) in regression_at(&a, 101).into_iter().enumerate() {
                assert_close(beta, 2.0 * f64::from(i == 3) - f64::from(i == 99), 1e-10);
            }
        }
    }
}
