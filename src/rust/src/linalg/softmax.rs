//! The normalising sums of a multinomial logit, for many rows at once.

use super::simd::vectorized;
use std::f64::consts::{LN_2, LOG2_E};

/// Rows worked on at a time. The product of this many sums of up to 1,000 terms stays finite.
const BLOCK: usize = 32;

/// 1 / 11!, 1 / 10!, ..., 1 / 0!.
const TAYLOR: [f64; 12] = {
    let (mut terms, mut i) = ([1.0; 12], 1);
    while i < 12 {
        terms[11 - i] = terms[12 - i] / i as f64;
        i += 1;
    }
    terms
};

/// eˣ for x ≤ 0, to about 1e-14. Unlike the library's, it runs on vectors.
#[inline(always)]
fn exp_of_negative(x: f64) -> f64 {
    // Adding this leaves a number's nearest integer in the lowest bits.
    const ROUND: f64 = 1.5 * (1_u64 << 52) as f64;
    let x = if x > -700.0 { x } else { -700.0 };
    let shifted = x * LOG2_E + ROUND;
    let rest = x - (shifted - ROUND) * LN_2;
    let mut series = 0.0;
    for coefficient in TAYLOR {
        series = series * rest + coefficient;
    }
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// The sum over `rows` of log Σ exp(constant + weights · row), with a term for each of `lines`.
pub fn log_sum_exp(lines: &[(f64, Vec<f64>)], columns: &[&[f64]], rows: &[u32]) -> f64 {
    let (mut x, mut odds) = (vec![[0.0; BLOCK]; columns.len()], vec![[0.0; BLOCK]; lines.len()]);
    let mut total = 0.0;
    vectorized!(|_| {
        for rows in rows.chunks(BLOCK) {
            for (x, column) in x.iter_mut().zip(columns) {
                x.iter_mut().zip(rows).for_each(|(x, &row)| *x = column[row as usize]);
            }
            let (mut most, mut sums) = ([f64::NEG_INFINITY; BLOCK], [0.0; BLOCK]);
            for (odds, (constant, weights)) in odds.iter_mut().zip(lines) {
                odds.fill(*constant);
                for (x, weight) in x.iter().zip(weights) {
                    (0..BLOCK).for_each(|i| odds[i] += weight * x[i]);
                }
                (0..BLOCK)
                    .for_each(|i| most[i] = if odds[i] > most[i] { odds[i] } else { most[i] });
            }
            for odds in &odds {
                for i in 0..BLOCK {
                    sums[i] += exp_of_negative(odds[i] - most[i]);
                }
            }
            total += most[..rows.len()].iter().sum::<f64>();
            total += sums[..rows.len()].iter().product::<f64>().ln();
        }
    });
    total
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data};

    #[test]
    fn it_is_the_plain_sum() {
        let (x, rows) = (network_data(300, 2, 1, 1), Vec::from_iter((0..300).step_by(2)));
        let lines = [(0.5, vec![1.0, -2.0]), (-3.0, vec![40.0, 0.1]), (-900.0, vec![0.0, 0.0])];
        let of_row = |i: usize| {
            let terms = lines.iter().map(|(b, w)| (b + w[0] * x[0][i] + w[1] * x[1][i]).exp());
            terms.sum::<f64>().ln()
        };
        let expected = rows.iter().map(|&row| of_row(row as usize)).sum();
        assert_close(log_sum_exp(&lines, &[&x[0], &x[1]], &rows), expected, 1e-13);
    }
}
