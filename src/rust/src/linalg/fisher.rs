//! Fisher's transformation of many correlations, and their spread across groups.
//! Only the tiles on and below the diagonal are read or written.

use super::matrix::Matrix;
use super::simd::{Instructions, LANES, Pack, vectorized};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// Correlations are capped at this size, which keeps their transforms finite.
const LARGEST: f64 = 0.9999;

/// atanh(r) = log((1 + r) / (1 - r)) / 2, in arithmetic that the compiler can vectorise.
#[inline(always)]
fn atanh(r: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    const TWO_TO_52: f64 = (1_u64 << 52) as f64;
    // The ratio is 2^exponent times a mantissa within √2 of 1, whose logarithm is a short series.
    let ratio = (1.0 + r) / (1.0 - r);
    let bits = ratio.to_bits() + (1_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(bits >> 52 | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let mantissa = f64::from_bits((bits & MANTISSA) + FRAC_1_SQRT_2.to_bits());
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let mut series = 0.0;
    for odd in [15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series * (s * s) + 1.0 / odd;
    }
    0.5 * LN_2 * exponent + s * series
}

/// Replaces each cross-product `x_ab` with atanh(x_ab scales_a scales_b), to about 13 digits.
pub fn fisher_transform(x: &mut Matrix, scales: &[f64]) {
    vectorized!(|simd| {
        for (index, (panel, own)) in x.panels_mut().zip(scales.chunks(LANES)).enumerate() {
            let own = simd.load(&Pack::padded(own));
            let lower = &mut panel[..scales.len().min((index + 1) * LANES)];
            for (x, &scale) in lower.iter_mut().zip(scales) {
                let r = simd.load(x) * (own * simd.splat(scale));
                *x = r.min(simd.splat(LARGEST)).max(simd.splat(-LARGEST)).pack();
            }
            for x in bytemuck::cast_slice_mut::<Pack, f64>(lower) {
                *x = atanh(*x);
            }
        }
    });
}

/// Sets each entry of `out` to Σ w (z - z̄)² over the matrices `z`, where z̄ is the weighted mean.
pub fn weighted_spread(out: &mut Matrix, z: &[Matrix], weights: &[f64]) {
    let share = weights.iter().sum::<f64>().recip();
    vectorized!(|simd| {
        for (index, panel) in out.panels_mut().enumerate() {
            for (b, out) in panel.iter_mut().enumerate().take((index + 1) * LANES) {
                // Measuring from the first matrix keeps the two sums from cancelling.
                let origin = simd.load(&z[0].panel(index)[b]);
                let (mut sum, mut squares) = (simd.splat(0.0), simd.splat(0.0));
                for (z, &weight) in z.iter().zip(weights).skip(1) {
                    let difference = simd.load(&z.panel(index)[b]) - origin;
                    sum = sum.plus_product(difference, simd.splat(weight));
                    squares = squares.plus_product(difference * difference, simd.splat(weight));
                }
                *out = squares.minus_product(sum * sum, simd.splat(share)).pack();
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::testing::assert_close;

    #[test]
    fn the_series_matches_the_standard_library() {
        for r in (-9999..=9999).map(|i| f64::from(i) / 1e4) {
            assert_close(super::atanh(r), r.atanh(), 1e-13);
        }
    }
}
