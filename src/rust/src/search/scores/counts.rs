//! The multinomial likelihood of a factor, given factors.

use crate::data::{Factor, Groups, Strata};
use crate::linalg::{ByCount, Indicators};

/// The terms of the log-likelihood: m log m for a cell of m rows, and minus that for a stratum.
pub struct Counts {
    cell: ByCount<1>,
    stratum: ByCount<1>,
}

impl Counts {
    /// For `rows` rows.
    pub fn new(rows: usize) -> Self {
        let [cell, stratum] = [1.0, -1.0].map(|sign| {
            let term = move |m: u32| [sign * f64::from(m) * f64::from(m.max(1)).ln()];
            ByCount::new((0..=rows.min(1 << 16) as u32).map(term).collect(), term)
        });
        Self { cell, stratum }
    }

    fn m_log_m(&self, m: u32) -> f64 {
        self.cell.of(m)[0]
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

    /// The same from the `cells` of a child with so many `levels`, split by each factor in turn.
    pub fn likelihoods(&self, cells: &Groups, levels: usize, indicators: &Indicators) -> Vec<f64> {
        // Where the child does not vary it is certain, however the rows are split.
        indicators
            .sum_of_terms(cells.iter(), &vec![&self.cell; levels], &self.stratum, 2)
            .0
            .concat()
    }
}
