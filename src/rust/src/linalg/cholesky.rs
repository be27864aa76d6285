//! The Cholesky factorisation `A = L Lᵀ`, and what follows from it.
//!
//! A factor holds `L` below its diagonal and the reciprocals of `L`'s diagonal
//! on it. What lies above the diagonal is never read.

use super::matrix::Matrix;
use super::product::{Shape, multiply};
use super::simd::{LANES, Pack, Vector, vectorized};
use super::tile::{STRIP, Tile, products};
use crate::parallel::Threads;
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

/// Finished panels, by index. Asking for one may wait for another thread.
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
    // A pipeline: strips start in order, and each needs the one above only near its own end.
    let strips = a.packs_mut().chunks_mut(length);
    let done: Vec<OnceLock<Result<&[Pack], Breakdown>>> =
        (0..strips.len()).map(|_| OnceLock::new()).collect();
    threads.for_each(strips.enumerate(), |(index, strip)| {
        let finished = |panel: usize| {
            done[panel / STRIP].wait().map(|strip| &strip[panel % STRIP * stride..][..stride])
        };
        let outcome = factor_strip(strip, index * STRIP, order, floor, &finished);
        done[index].get_or_init(|| outcome.map(|()| &*strip));
    });
    done.iter().try_for_each(|strip| strip.wait().map(drop))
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

vectorized! {
    fn factor_strip<V>(
        strip: &mut [Pack],
        top: usize,
        order: usize,
        floor: f64,
        finished: Finished,
    ) -> Outcome {
        let stride = order.next_multiple_of(LANES);
        let height = strip.len() / stride;
        let mut sums = [[Pack::ZERO; LANES]; STRIP];
        for col in 0..top {
            let (pivots, at) = (finished(col)?, col * LANES);
            products::<V>(&mut sums[..height], strip, pivots, 0..at);
            for (g, sum) in sums[..height].iter().enumerate() {
                solve_tile::<V>(&mut strip[g * stride + at..], sum, &pivots[at..]);
            }
        }
        for own in 0..height {
            let (rest, at) = (&mut strip[own * stride..], (top + own) * LANES);
            products::<V>(&mut sums[own..height], rest, &rest[..stride], 0..at);
            let (pivots, below) = rest.split_at_mut(stride);
            factor_tile::<V>(&mut pivots[at..], &sums[own], at, order, floor)?;
            for (g, sum) in sums[own + 1..height].iter().enumerate() {
                solve_tile::<V>(&mut below[g * stride + at..], sum, &pivots[at..]);
            }
        }
        Ok(())
    }
}

vectorized! {
    fn solve_strip<V>(strip: &mut [Pack], top: usize, factor: &Matrix) {
        let stride = factor.stride();
        let mut sums = [[Pack::ZERO; LANES]; STRIP];
        for col in top..factor.panel_count() {
            let height = (strip.len() / stride).min(col - top + 1);
            let (pivots, at) = (factor.panel(col), col * LANES);
            products::<V>(&mut sums[..height], strip, pivots, top * LANES..at);
            for (g, sum) in sums[..height].iter().enumerate() {
                solve_tile::<V>(&mut strip[g * stride + at..], sum, &pivots[at..]);
            }
        }
    }
}

#[inline(always)]
fn difference<V: Vector>(tile: &[Pack], sum: &Tile) -> [V; LANES] {
    let mut x = [V::splat(0.0); LANES];
    for j in 0..LANES {
        x[j] = V::load(&tile[j]) - V::load(&sum[j]);
    }
    x
}

/// Sets `tile` to `(tile - sum) L⁻ᵀ` for the diagonal tile `pivots` of a factor.
#[inline(always)]
fn solve_tile<V: Vector>(tile: &mut [Pack], sum: &Tile, pivots: &[Pack]) {
    let (tile, pivots) = (&mut tile[..LANES], &pivots[..LANES]);
    let mut x = difference::<V>(tile, sum);
    for j in 0..LANES {
        x[j] = x[j] * V::splat(pivots[j].0[j]);
        for k in j + 1..LANES {
            x[k] = x[k].minus_product(x[j], V::splat(pivots[j].0[k]));
        }
        tile[j] = x[j].pack();
    }
}

/// Factors `tile - sum`, a diagonal tile that starts at row `at`.
#[inline(always)]
fn factor_tile<V: Vector>(
    tile: &mut [Pack],
    sum: &Tile,
    at: usize,
    order: usize,
    floor: f64,
) -> Outcome {
    let tile = &mut tile[..LANES];
    let mut x = difference::<V>(tile, sum);
    for j in 0..LANES {
        if at + j >= order {
            break;
        }
        let pivot = x[j].pack().0[j];
        if pivot.is_nan() || pivot <= floor {
            return Err(Breakdown { row: at + j, pivot });
        }
        let reciprocal = pivot.sqrt() * pivot.recip();
        x[j] = x[j] * V::splat(reciprocal);
        tile[j] = x[j].pack();
        for k in j + 1..LANES {
            x[k] = x[k].minus_product(x[j], V::splat(tile[j].0[k]));
        }
        tile[j].0[j] = reciprocal;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::product;
    use crate::testing::{assert_close, assert_same, noise};

    fn positive_definite(p: usize) -> Matrix {
        let x = noise(p, 2 * p + 3, p as u64);
        product(&x, &x, Threads::ONE)
    }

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
