//! The groups' adjusted rows, and the ways of dealing them out again.

use super::dealing::Dealing;
use crate::data::{Rows, Sample};
use crate::error::{Error, Result, probe_memory, refuse};
use crate::linalg::Matrix;
use crate::probability::ranks::normal_scores;
use crate::work::parallel::Threads;
use crate::work::replicates::Generator;

/// What is removed from each group, once, before permuting.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Adjustment {
    /// Its means.
    Center,
    /// Its marginal distributions, by normal scores.
    Rank,
    /// Nothing.
    None,
}

/// The rows of all groups.
pub struct Groups {
    /// One column an observation: the first group, then the second, and so on.
    pub values: Matrix,
    /// The rows in each group.
    pub sizes: Vec<usize>,
    /// How many times more the observed groups' correlations vary than permuted ones, because
    /// adjusting for covariates has cost them degrees of freedom, or because of the dealing.
    /// Draws are multiplied by it.
    pub inflation: f64,
    dealing: Dealing,
    /// The observations, sorted by their values.
    sorted: Vec<usize>,
}

/// One assignment of the observations to groups.
pub struct Split {
    /// The observation that stands in each place of the original data.
    places: Vec<usize>,
    /// Each observation's group.
    pub group_of: Vec<usize>,
    /// Each group's observations, sorted by their values. Equal splits then round equally,
    /// so a repeat of the observed one always counts.
    pub members: Vec<Vec<usize>>,
}

/// Column `j` of all groups, adjusted, and in one common unit.
fn adjusted(groups: &[&Rows], j: usize, adjustment: Adjustment) -> Vec<f64> {
    let unit = groups.iter().map(|rows| rows.scales[j]).fold(0.0, f64::max);
    let adjust = |rows: &&Rows| {
        let shift = match adjustment {
            Adjustment::Rank => return normal_scores(&rows.raw_column(j)),
            Adjustment::Center => 0.0,
            Adjustment::None => (rows.means[j] - groups[0].means[j]) / unit,
        };
        rows.column(j).iter().map(|z| z * (rows.scales[j] / unit) + shift).collect()
    };
    groups.iter().flat_map(adjust).collect()
}

impl Groups {
    /// Pools `samples`, which have the same columns. Their rows are exchanged by the `dealing`.
    pub fn new(
        samples: &[&Sample],
        dealing: Dealing,
        adjustment: Adjustment,
        threads: Threads,
    ) -> Result<Self> {
        let groups: Vec<&Rows> =
            samples.iter().map(|sample| sample.rows()).collect::<Result<_>>()?;
        let sizes: Vec<usize> = groups.iter().map(|rows| rows.count()).collect();
        let (p, n) = (samples[0].p(), sizes.iter().sum());
        assert_eq!(dealing.rows.len(), n);
        probe_memory((threads.0 + 2) * p * (n + (sizes.len() + 2) * p))?;
        let mut values = Matrix::zeros(p, n);
        for j in 0..p {
            adjusted(&groups, j, adjustment)
                .into_iter()
                .enumerate()
                .for_each(|(i, x)| values[(j, i)] = x);
        }
        refuse(p, |j| (0..n).any(|i| values[(j, i)].abs() > 1e100), Error::OutOfRange)?;
        let mut sorted = Vec::from_iter(0..n);
        sorted.sort_by(|&a, &b| {
            let mut orders = (0..p).map(|j| values[(j, a)].total_cmp(&values[(j, b)]));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        });
        let inflation = dealing.inflation
            * samples.iter().map(|sample| (sample.n - 1.0).recip()).sum::<f64>()
            / sizes.iter().map(|&size| (size as f64 - 1.0).recip()).sum::<f64>();
        Ok(Self { values, sizes, inflation, dealing, sorted })
    }

    /// The groups as they were observed.
    pub fn observed(&self) -> Split {
        let (n, members) = (self.sorted.len(), vec![Vec::new(); self.sizes.len()]);
        let mut split = Split { places: (0..n).collect(), group_of: vec![0; n], members };
        self.list_members(&mut split);
        split
    }

    /// Makes `split` a random one.
    pub fn permute(&self, split: &mut Split, generator: &mut Generator) {
        self.dealing.deal(&mut split.places, generator);
        self.list_members(split);
    }

    fn list_members(&self, Split { places, group_of, members }: &mut Split) {
        let mut places = places.iter();
        for (group, &size) in self.sizes.iter().enumerate() {
            places.by_ref().take(size).for_each(|&row| group_of[row] = group);
            members[group].clear();
        }
        self.sorted.iter().for_each(|&row| members[group_of[row]].push(row));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, sample_of};
    use crate::work::replicates::stream;

    #[test]
    fn repeated_measures_change_places_only_among_themselves() {
        let samples = [5, 6, 7].map(|seed| sample_of(network_data(12, 3, 1, seed)));
        for count in [2, 3] {
            let samples: Vec<&Sample> = samples[..count].iter().map(|sample| &**sample).collect();
            let groups = Groups::new(
                &samples,
                Dealing::of_rows(&vec![12; count], true),
                Adjustment::Center,
                Threads::ONE,
            )
            .unwrap();
            let mut split = groups.observed();
            groups.permute(&mut split, &mut stream(1, 0));
            for members in &split.members {
                let mut units: Vec<usize> = members.iter().map(|row| row % 12).collect();
                units.sort_unstable();
                assert!(units.into_iter().eq(0..12));
            }
            assert!(split.members[0].iter().any(|&row| row >= 12));
        }
    }
}
