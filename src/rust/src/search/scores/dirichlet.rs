//! The marginal likelihood of a factor, given factors.
//!
//! In each stratum the child has a Dirichlet prior with weights a·m, where m is its shares in all
//! the rows. With N rows in a stratum, and N_l of them at level l,
//!
//! L(a) = Π over strata of Γ(a) / Γ(a + N) · Π over l of Γ(a m_l + N_l) / Γ(a m_l).

use crate::data::{Factor, Groups, Patterns, Strata};
use crate::linalg::{ByCount, Indicators, plus};
use crate::work::parallel::Threads;
use statrs::function::gamma::ln_gamma;
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The values of a that L is averaged over, for each level of the child.
pub const STRENGTHS: [f64; 4] = [0.125, 0.5, 2.0, 8.0];

/// About the most counts that the priors tabulate, over all the nodes.
const TABULATED: usize = 1 << 21;

/// A number for each strength.
pub type ByStrength = [f64; STRENGTHS.len()];

/// The prior of one child.
pub struct Dirichlet {
    /// The values of a.
    pub strengths: ByStrength,
    /// The term of a stratum, which children with as many levels share.
    stratum: Arc<ByCount<4>>,
    /// The term of a cell, at each level.
    cells: Vec<ByCount<4>>,
    /// The rows at each level.
    rows: Groups,
}

/// The log of the mean of L, from each log L(a).
pub fn log_mean(logs: ByStrength) -> f64 {
    let most = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
    most + (logs.iter().map(|log| (log - most).exp()).sum::<f64>() / logs.len() as f64).ln()
}

/// log Γ(x), which is exact to rounding above 64.
fn stirling(x: f64) -> f64 {
    let series = (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / 1260.0 / (x * x)) / (x * x)) / x;
    (x - 0.5) * x.ln() - x + 0.5 * TAU.ln() + series
}

/// `sign` times log(Γ(w + N) / Γ(w)) for each of the `weights`, with a table up to `tabulated`.
fn rising(sign: f64, weights: ByStrength, tabulated: usize) -> ByCount<4> {
    let mut table = vec![ByStrength::default()];
    for count in 0..tabulated {
        table.push(plus(table[count], weights.map(|w| sign * (w + count as f64).ln())));
    }
    let origins = weights.map(|w| -sign * ln_gamma(w));
    ByCount::new(table, move |n| plus(origins, weights.map(|w| sign * stirling(w + f64::from(n)))))
}

impl Dirichlet {
    /// One for each of the `children`.
    pub fn for_each(children: &[Factor], threads: Threads) -> Vec<Self> {
        let (n, mut by_levels) = (children[0].codes.len(), BTreeMap::new());
        let levels: usize = children.iter().map(|child| child.levels).sum();
        let tabulated = (TABULATED / levels).max(64);
        let strengths = |levels: usize| STRENGTHS.map(|each| each * levels as f64);
        for &Factor { levels, .. } in children {
            let of_stratum = || Arc::new(rising(-1.0, strengths(levels), tabulated.min(n)));
            by_levels.entry(levels).or_insert_with(of_stratum);
        }
        threads.for_work(400 * n * children.len()).map(children.len(), |j| {
            let (child, strengths) = (&children[j], strengths(children[j].levels));
            let rows = Strata::new(n, []).pair_with(child).groups();
            let of_level = |rows: &[u32]| {
                let weights = strengths.map(|a| a * rows.len() as f64 / n as f64);
                rising(1.0, weights, tabulated.min(rows.len()))
            };
            let (stratum, cells) =
                (by_levels[&child.levels].clone(), rows.iter().map(of_level).collect());
            Self { strengths, stratum, cells, rows }
        })
    }

    /// log L(a).
    pub fn likelihood(&self, Strata { labels, count }: &Strata) -> ByStrength {
        let counts = &mut vec![0; *count];
        let of_strata = self.stratum.sum_over_groups(labels, counts);
        let of_level = |(rows, cell): (&[u32], &ByCount<4>)| {
            cell.sum_over_groups(
                &Vec::from_iter(rows.iter().map(|&row| labels[row as usize])),
                counts,
            )
        };
        self.rows.iter().zip(&self.cells).map(of_level).fold(of_strata, plus)
    }

    /// The log of the mean of L from the child's `cells`, split by each factor of the `indicators`
    /// in turn. Also gives the size of each cell that has rows.
    pub fn likelihoods(&self, cells: &Groups, indicators: &Indicators) -> (Vec<f64>, Vec<u32>) {
        let terms = Vec::from_iter(&self.cells);
        let (sums, sizes) = indicators.sum_of_terms(cells.iter(), &terms, &self.stratum, 1);
        (sums.into_iter().map(log_mean).collect(), sizes)
    }

    /// The log of the mean of L from a `table` whose first factor is the child, given its others
    /// but the one that is `dropped`.
    pub fn likelihood_without(&self, table: &Patterns, dropped: usize) -> f64 {
        let strata = table.strata((1..table.factors.len()).filter(|&j| j != dropped));
        let (mut counts, levels) = (vec![0; strata.count * self.cells.len()], self.cells.len());
        let cells = strata.pair_with(&table.factors[0]).labels;
        cells.iter().zip(&table.weights).for_each(|(&cell, rows)| counts[cell as usize] += rows);
        let of_stratum = |counts: &[u32]| {
            let of_cells = counts.iter().zip(&self.cells).map(|(&count, cell)| cell.of(count));
            of_cells.fold(self.stratum.of(counts.iter().sum()), plus)
        };
        log_mean(counts.chunks(levels).map(of_stratum).fold(ByStrength::default(), plus))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn past_the_table_the_terms_are_what_a_longer_table_holds() {
        let weights = [1e-4, 0.5, 7.0, 800.0];
        let (short, long) = (rising(-1.0, weights, 64), rising(-1.0, weights, 3000));
        for count in [65, 66, 500, 3000] {
            (0..4).for_each(|i| assert_close(short.of(count)[i], long.of(count)[i], 1e-12));
        }
    }
}
