//! The marginal likelihood of a factor, given factors.
//!
//! In each stratum the child has a Dirichlet prior with weights a·m, where m is its shares in all
//! the rows. With N rows in a stratum, and N_l of them at level l,
//!
//! L(a) = Π over strata of Γ(a) / Γ(a + N) · Π over l of Γ(a m_l + N_l) / Γ(a m_l).

use crate::data::{Factor, Strata};
use crate::linalg::{Indicators, add_by_count};
use statrs::function::gamma::ln_gamma;

/// The values of a that L is averaged over, for each level of the child.
const STRENGTHS: [f64; 4] = [0.125, 0.5, 2.0, 8.0];

/// A number for each strength.
pub type ByStrength = [f64; STRENGTHS.len()];

/// log(Γ(w + N) / Γ(w)), for each strength's weight w.
struct Rising {
    weights: ByStrength,
    /// By N, while that is small.
    table: Vec<ByStrength>,
}

/// The prior of one child.
pub struct Dirichlet {
    /// For the weights a.
    strata: Rising,
    /// For the weights a·m_l.
    levels: Vec<Rising>,
}

#[inline(always)]
fn add(sums: &mut ByStrength, sign: f64, terms: ByStrength) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += sign * term);
}

/// The log of the mean of L, from each log L(a).
pub fn log_mean(logs: ByStrength) -> f64 {
    let most = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
    most + (logs.iter().map(|log| (log - most).exp()).sum::<f64>() / logs.len() as f64).ln()
}

impl Rising {
    fn new(weights: ByStrength, tabulated: usize) -> Self {
        let mut table = vec![ByStrength::default(); tabulated + 1];
        for count in 0..tabulated {
            table[count + 1] = table[count];
            add(&mut table[count + 1], 1.0, weights.map(|w| (w + count as f64).ln()));
        }
        Self { weights, table }
    }

    #[inline(always)]
    fn of(&self, count: u32) -> ByStrength {
        self.table.get(count as usize).copied().unwrap_or_else(|| self.beyond_table(count))
    }

    #[cold]
    fn beyond_table(&self, count: u32) -> ByStrength {
        self.weights.map(|w| ln_gamma(w + f64::from(count)) - ln_gamma(w))
    }

    /// Adds the term of each of the `counts` to its own `sums`.
    fn add_each(&self, sums: &mut [ByStrength], counts: &[u32]) {
        add_by_count(sums, counts, &self.table, |count| self.beyond_table(count));
    }
}

impl Dirichlet {
    /// For `child`, with tables for counts up to `tabulated`.
    pub fn new(child: &Factor, tabulated: usize) -> Self {
        let rows = child.codes.len();
        let strengths = STRENGTHS.map(|each| each * child.levels as f64);
        let of_level = |count: u32| {
            let weights = strengths.map(|a| a * f64::from(count) / rows as f64);
            Rising::new(weights, tabulated.min(count as usize))
        };
        Self {
            strata: Rising::new(strengths, tabulated.min(rows)),
            levels: child.counts().into_iter().map(of_level).collect(),
        }
    }

    /// The values of a.
    pub fn strengths(&self) -> ByStrength {
        self.strata.weights
    }

    /// log L(a), for the `child` that this is the prior of.
    pub fn likelihood(&self, strata: Strata, child: &Factor) -> ByStrength {
        let mut sums = ByStrength::default();
        strata.sizes().into_iter().for_each(|size| add(&mut sums, -1.0, self.strata.of(size)));
        let cells = strata.split_by(child);
        let mut levels = vec![0; cells.count];
        cells.labels.iter().zip(&child.codes).for_each(|(&cell, &l)| levels[cell as usize] = l);
        for (size, level) in cells.sizes().into_iter().zip(levels) {
            add(&mut sums, 1.0, self.levels[level as usize].of(size));
        }
        sums
    }

    /// The log of the mean of L, with the strata split further by each factor of the `indicators`.
    pub fn likelihoods(
        &self,
        strata: &Strata,
        child: &Factor,
        indicators: &Indicators,
    ) -> Vec<f64> {
        let cells = strata.clone().pair_with(child).groups();
        let (mut counts, mut totals) = (indicators.blank(), indicators.blank());
        let mut sums = vec![ByStrength::default(); counts.len()];
        let mut margins = sums.clone();
        // A stratum of one row gives that row's share, whatever the strength and the further factor.
        let mut of_single_rows = 0.0;
        for stratum in 0..strata.count {
            let cell = |level: usize| cells.get(stratum * child.levels + level);
            let present = (0..child.levels).filter(|&level| !cell(level).is_empty());
            if present.clone().map(|level| cell(level).len()).sum::<usize>() < 2 {
                let share = |level: usize| self.levels[level].of(1)[0] - self.strata.of(1)[0];
                of_single_rows += present.map(share).sum::<f64>();
                continue;
            }
            totals.fill(0);
            for level in present {
                indicators.count(cell(level), &mut counts);
                totals.iter_mut().zip(&counts).for_each(|(total, count)| *total += count);
                self.levels[level].add_each(&mut sums, &counts);
            }
            self.strata.add_each(&mut margins, &totals);
        }
        sums.iter_mut().zip(margins).for_each(|(sums, margins)| add(sums, -1.0, margins));
        let of_factor = |levels: &[ByStrength]| {
            let mut total = [of_single_rows; STRENGTHS.len()];
            levels.iter().for_each(|&sums| add(&mut total, 1.0, sums));
            log_mean(total)
        };
        indicators.spans().map(|levels| of_factor(&sums[levels])).collect()
    }
}
