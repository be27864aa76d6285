//! The regret of the multinomial distribution: the log of its normalised maximum likelihood's divisor.

use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::ln_gamma;
use std::f64::consts::PI;

/// Up to these sizes the regret is exact. They are bnlearn's, so that the two scores agree.
const EXACT_ROWS: usize = 1000;
const EXACT_CELLS: usize = 100;

/// The regrets for one number of rows.
pub struct Regret {
    n: f64,
    /// For 1, 2, ... cells, if the rows are few.
    exact: Vec<f64>,
}

impl Regret {
    /// For `rows` rows.
    pub fn new(rows: usize) -> Self {
        let n = rows as f64;
        if rows > EXACT_ROWS {
            return Self { n, exact: vec![0.0] };
        }
        let part =
            |count: usize| if count == 0 { 0.0 } else { count as f64 * (count as f64 / n).ln() };
        let term = |h: usize| (ln_binomial(rows as u64, h as u64) + part(h) + part(rows - h)).exp();
        // Kontkanen and Myllymäki's (2007) recurrence: C(k + 2) = C(k + 1) + n C(k) / k.
        let mut sums = vec![1.0, (0..=rows).map(term).sum()];
        for k in 1..EXACT_CELLS - 1 {
            sums.push(sums[k] + n / k as f64 * sums[k - 1]);
        }
        Self { n, exact: sums.into_iter().map(f64::ln).collect() }
    }

    /// The regret of a whole number of `cells`. Each approximation is too large outside its range.
    pub fn of(&self, cells: f64) -> f64 {
        match self.exact.get(cells as usize - 1) {
            Some(&exact) => exact,
            None if cells > 2.0 * self.n => self.for_many_cells(cells),
            None => self.for_many_cells(cells).min(self.for_many_rows(cells)),
        }
    }

    /// Szpankowski's expansion in the rows, to the term in 1 / n.
    fn for_many_rows(&self, k: f64) -> f64 {
        let (n, ratio) = (self.n, (ln_gamma(0.5 * k) - ln_gamma(0.5 * (k - 1.0))).exp());
        let leading = 0.5 * (k - 1.0) * (0.5 * n).ln() + 0.5 * PI.ln() - ln_gamma(0.5 * k);
        let last = (3.0 + k * (k - 2.0) * (2.0 * k + 1.0)) / 36.0 - (ratio * k / 3.0).powi(2);
        leading + (2.0 / n).sqrt() * k * ratio / 3.0 + last / n
    }

    /// Szpankowski and Weinberger's (2012), for cells in proportion to the rows.
    fn for_many_cells(&self, k: f64) -> f64 {
        let a = k / self.n;
        let excess = 2.0 / a / (1.0 + (1.0 + 4.0 / a).sqrt());
        let c = 1.0 + excess;
        self.n * (a.ln() + (a + 2.0) * excess.ln_1p() - c.recip()) - 0.5 * (c + 2.0 / a).ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn it_is_the_sum_over_all_samples_and_the_approximations_follow_it() {
        // Of the nine samples of two rows in three cells, three have likelihood 1 and six have 1/4.
        assert_close(Regret::new(2).of(3.0), 4.5_f64.ln(), 1e-12);
        let (exact, approximate) = (Regret::new(1000), Regret { n: 1000.0, exact: vec![0.0] });
        (1..=100).map(f64::from).for_each(|k| assert_close(approximate.of(k), exact.of(k), 1e-3));
        // With a cell to spare for every row, each row costs a whole choice among the new levels.
        assert_close(exact.of(3e40) - exact.of(1e40), 1000.0 * 3_f64.ln(), 1e-9);
    }
}
