//! Ranks and normal scores.

use statrs::function::erf::erfc_inv;
use std::f64::consts::SQRT_2;

/// Ranks from 1, averaged over ties.
pub fn ranks(x: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<(f64, usize)> = x.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut below) = (vec![0.0; x.len()], 0);
    for tied in sorted.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, i)| ranks[i] = below as f64 + 0.5 * (tied.len() + 1) as f64);
        below += tied.len();
    }
    ranks
}

/// Φ⁻¹(rank / (n + 1)), standardised to mean 0 and variance 1 (divisor n).
pub fn normal_scores(x: &[f64]) -> Vec<f64> {
    let n = x.len() as f64;
    let scores: Vec<f64> =
        ranks(x).iter().map(|rank| -SQRT_2 * erfc_inv(2.0 * rank / (n + 1.0))).collect();
    let mean = scores.iter().sum::<f64>() / n;
    let scale = (scores.iter().map(|z| (z - mean).powi(2)).sum::<f64>() / n).sqrt();
    scores.iter().map(|z| (z - mean) / scale).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn ties_share_their_average_rank() {
        assert_eq!(super::ranks(&[3.0, -0.0, 3.0, 0.0, 9.0, 3.0]), [4.0, 1.5, 4.0, 1.5, 6.0, 4.0]);
    }
}
