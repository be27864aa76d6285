//! Ranks and normal scores.

use statrs::function::erf::erfc_inv;
use std::f64::consts::SQRT_2;

/// The values in increasing order, each with its row.
fn sorted(x: &[f64]) -> Vec<(f64, usize)> {
    let mut sorted: Vec<(f64, usize)> = x.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    sorted
}

/// Ranks from 1, averaged over ties.
pub fn ranks(x: &[f64]) -> Vec<f64> {
    let (mut ranks, mut below) = (vec![0.0; x.len()], 0);
    for tied in sorted(x).chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, i)| ranks[i] = below as f64 + 0.5 * (tied.len() + 1) as f64);
        below += tied.len();
    }
    ranks
}

/// Φ⁻¹(rank / (n + 1)), standardised to mean 0 and variance 1 (divisor n).
pub fn normal_scores(x: &[f64]) -> Vec<f64> {
    Quantiles::new(x.len()).rank(x.to_vec()).standard_scores()
}

/// The normal score of each rank, kept so that columns of one length can share them.
pub struct Quantiles(Vec<f64>);

/// Values with their order and their normal scores.
#[derive(Debug, Clone)]
pub struct Ranked {
    /// The values.
    pub values: Vec<f64>,
    /// The rows, from the least value to the greatest.
    pub order: Vec<usize>,
    /// Φ⁻¹(rank / (n + 1)), with ranks averaged over ties.
    pub scores: Vec<f64>,
    /// The number of distinct values.
    pub distinct: usize,
}

/// Φ⁻¹(`rank` / (`count` + 1)).
pub fn normal_score(rank: f64, count: usize) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * rank / (count + 1) as f64)
}

impl Quantiles {
    /// Those for `count` rows.
    pub fn new(count: usize) -> Self {
        Self((1..=count).map(|rank| normal_score(rank as f64, count)).collect())
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Ranks that many `values`.
    pub fn rank(&self, values: Vec<f64>) -> Ranked {
        let sorted = sorted(&values);
        let (mut scores, mut below, mut distinct) = (vec![0.0; values.len()], 0, 0);
        for tied in sorted.chunk_by(|a, b| a.0 == b.0) {
            let score = match tied.len() % 2 {
                1 => self.0[below + tied.len() / 2],
                _ => normal_score((below + tied.len() / 2) as f64 + 0.5, self.count()),
            };
            tied.iter().for_each(|&(_, row)| scores[row] = score);
            (below, distinct) = (below + tied.len(), distinct + 1);
        }
        Ranked { order: sorted.iter().map(|&(_, row)| row).collect(), values, scores, distinct }
    }
}

impl Ranked {
    /// The rows of each distinct value, from the least.
    pub fn ties(&self) -> impl Iterator<Item = &[usize]> {
        self.order
            .chunk_by(|&a, &b| self.distinct < self.order.len() && self.values[a] == self.values[b])
    }

    /// Each row's place in the order.
    pub fn places(&self) -> Vec<usize> {
        let mut places = vec![0; self.order.len()];
        self.order.iter().enumerate().for_each(|(place, &row)| places[row] = place);
        places
    }

    /// The scores with mean 0 and variance 1 (divisor n).
    pub fn standard_scores(&self) -> Vec<f64> {
        let n = self.scores.len() as f64;
        let mean = self.scores.iter().sum::<f64>() / n;
        let scale = (self.scores.iter().map(|z| (z - mean).powi(2)).sum::<f64>() / n).sqrt();
        self.scores.iter().map(|z| (z - mean) / scale).collect()
    }

    /// The values less their median, in units that keep them within ±1.
    pub fn rescaled(&self) -> Vec<f64> {
        // Halving first keeps the range of the largest doubles finite.
        let half = |place: usize| 0.5 * self.values[self.order[place]];
        let (median, range) = (half(self.order.len() / 2), half(self.order.len() - 1) - half(0));
        self.values.iter().map(|x| (0.5 * x - median) / range.max(f64::MIN_POSITIVE)).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ties_share_their_average_rank() {
        assert_eq!(super::ranks(&[3.0, -0.0, 3.0, 0.0, 9.0, 3.0]), [4.0, 1.5, 4.0, 1.5, 6.0, 4.0]);
    }
}
