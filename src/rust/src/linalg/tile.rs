//! The register tile: every O(p³) operation spends its time here.

use super::simd::{Instructions, LANES, Pack};
use std::ops::Range;

/// An 8 × 8 block, one pack a column.
pub type Tile = [Pack; LANES];

/// Panels that are worked on together. Three fill the AVX-512 registers.
pub const STRIP: usize = 3;

/// Terms summed at a time when registers are few, so that the operands stay in the first cache.
const DEPTH: usize = 96;

/// Sets `out[g]` to `A_g Bᵀ` summed over the columns `terms`, where `A_g` is
/// panel `g` of `a` and `B` is the panel `b`. `out` holds one to three tiles.
#[inline(always)]
pub fn products<S: Instructions>(
    simd: S,
    out: &mut [Tile],
    a: &[Pack],
    b: &[Pack],
    terms: Range<usize>,
) {
    let stride = b.len();
    let panel = |g: usize| &a[g * stride..];
    if S::ROOMY {
        let (start, b) = (terms.start, &b[terms]);
        let at = |g: usize| &panel(g)[start..];
        match out.len() {
            1 => block::<S, 1, LANES>(simd, out, [at(0)], b, 0, true),
            2 => block::<S, 2, LANES>(simd, out, [at(0), at(1)], b, 0, true),
            _ => block::<S, 3, LANES>(simd, out, [at(0), at(1), at(2)], b, 0, true),
        }
        return;
    }
    out.fill([Pack::ZERO; LANES]);
    for start in terms.clone().step_by(DEPTH) {
        let b = &b[start..terms.end.min(start + DEPTH)];
        for g in 0..out.len() {
            block::<S, 1, 4>(simd, &mut out[g..], [&panel(g)[start..]], b, 0, false);
            block::<S, 1, 4>(simd, &mut out[g..], [&panel(g)[start..]], b, 4, false);
        }
    }
}

/// Accumulates `COLS` columns of `PANELS` tiles in registers, from zero if `fresh`.
#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn block<S: Instructions, const PANELS: usize, const COLS: usize>(
    simd: S,
    out: &mut [Tile],
    a: [&[Pack]; PANELS],
    b: &[Pack],
    first: usize,
    fresh: bool,
) {
    assert!(out.len() >= PANELS && a.iter().all(|panel| panel.len() >= b.len()));
    let mut sums = [[simd.splat(0.0); COLS]; PANELS];
    if !fresh {
        for g in 0..PANELS {
            for j in 0..COLS {
                sums[g][j] = simd.load(&out[g][first + j]);
            }
        }
    }
    for k in 0..b.len() {
        let mut left = [simd.splat(0.0); PANELS];
        for g in 0..PANELS {
            // SAFETY: every panel is at least as long as `b`, as asserted above.
            left[g] = simd.load(unsafe { a[g].get_unchecked(k) });
        }
        for j in 0..COLS {
            let right = simd.splat(b[k].0[first + j]);
            for g in 0..PANELS {
                sums[g][j] = sums[g][j].plus_product(left[g], right);
            }
        }
    }
    for g in 0..PANELS {
        for j in 0..COLS {
            out[g][first + j] = sums[g][j].pack();
        }
    }
}
