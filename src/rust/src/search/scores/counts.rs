//! The multinomial likelihood of a factor, given factors.

use crate::data::{Factor, Strata};
use crate::linalg::Indicators;

/// m log m, for small counts.
pub struct Counts {
    small: Vec<f64>,
}

impl Counts {
    /// For `rows` rows.
    pub fn new(rows: usize) -> Self {
        Self { small: (0..=rows.min(1 << 16)).map(|m| m as f64 * (m.max(1) as f64).ln()).collect() }
    }

    fn m_log_m(&self, m: u32) -> f64 {
        self.small.get(m as usize).copied().unwrap_or_else(|| f64::from(m) * f64::from(m).ln())
    }

    fn sum(&self, counts: &[u32]) -> f64 {
        counts.iter().map(|&m| self.m_log_m(m)).sum()
    }

    /// The maximised log-likelihood of `child` within `strata`.
    pub fn likelihood(&self, strata: Strata, child: &Factor) -> f64 {
        if strata.count * child.levels > strata.labels.len() {
            let margins = self.sum(&strata.sizes());
            return self.sum(&strata.split_by(child).sizes()) - margins;
        }
        let cells = strata.pair_with(child).sizes();
        self.sum(&cells)
            - cells.chunks(child.levels).map(|line| self.m_log_m(line.iter().sum())).sum::<f64>()
    }

    /// The same, with the strata split further by each factor of the `indicators` in turn.
    pub fn likelihoods(
        &self,
        strata: &Strata,
        child: &Factor,
        indicators: &Indicators,
    ) -> Vec<f64> {
        let cells = strata.clone().pair_with(child).groups();
        let (mut counts, mut totals) = (indicators.blank(), indicators.blank());
        let mut sums = vec![0.0; counts.len()];
        for stratum in 0..strata.count {
            let cells = (0..child.levels).map(|level| cells.get(stratum * child.levels + level));
            // Where the child does not vary it is certain, however the rows are split.
            if cells.clone().filter(|rows| !rows.is_empty()).count() < 2 {
                continue;
            }
            totals.fill(0);
            for rows in cells.filter(|rows| !rows.is_empty()) {
                indicators.count(rows, &mut counts);
                totals.iter_mut().zip(&counts).for_each(|(total, count)| *total += count);
                sums.iter_mut().zip(&counts).for_each(|(sum, &m)| *sum += self.m_log_m(m));
            }
            sums.iter_mut().zip(&totals).for_each(|(sum, &m)| *sum -= self.m_log_m(m));
        }
        indicators.spans().map(|levels| sums[levels].iter().sum()).collect()
    }
}
