//! Ranking each permuted group afresh.
//!
//! Ranking adds noise, the more so in a small group, and that weakens a strong correlation.
//! Permuted groups must suffer it as the observed ones did, or the test rejects too often.

use super::groups::{Groups, Split};
use crate::linalg::Matrix;
use crate::probability::ranks::{Quantiles, normal_score};
use std::ops::Range;

/// One variable's observations, by their pooled scores.
struct Column {
    variable: usize,
    order: Vec<u32>,
    /// For each observation, the places in that order that tie with it.
    runs: Vec<Range<u32>>,
}

/// What is needed to give any split its own normal scores.
pub struct Rescoring {
    columns: Vec<Column>,
    /// For each group, the normal score of each rank, in steps of a half from 1.
    scores: Vec<Vec<f64>>,
}

impl Rescoring {
    /// For `groups` of normal scores. A column with many ties is left alone: each of its values
    /// has a slightly different score in each group, and ranking would drive those far apart.
    pub fn new(groups: &Groups) -> Self {
        let (values, sizes) = (&groups.values, &groups.sizes);
        let (quantiles, group_of) = (Quantiles::new(values.cols()), groups.observed().group_of);
        let column = |variable: usize| {
            // Scores that are equal but for rounding must tie.
            let ranked =
                quantiles.rank(values.row(variable).iter().map(|z| (1e9 * z).round()).collect());
            let (mut runs, mut start) = (vec![0..0; values.cols()], 0);
            for tied in ranked.ties() {
                let mut within = vec![0; sizes.len()];
                tied.iter().for_each(|&row| within[group_of[row]] += 1);
                if within.iter().zip(sizes).any(|(&count, size)| count > 2.max(size / 10)) {
                    return None;
                }
                tied.iter().for_each(|&row| runs[row] = start..start + tied.len() as u32);
                start += tied.len() as u32;
            }
            Some(Column {
                variable,
                order: ranked.order.iter().map(|&row| row as u32).collect(),
                runs,
            })
        };
        let of_size =
            |&n: &usize| (2..=2 * n).map(|halves| normal_score(0.5 * halves as f64, n)).collect();
        Self {
            columns: (0..values.rows()).filter_map(column).collect(),
            scores: sizes.iter().map(of_size).collect(),
        }
    }

    /// Writes the scores of `split` over those in `values`.
    pub fn apply(&self, split: &Split, values: &mut Matrix) {
        let n = split.group_of.len();
        // How many of a group's members come before each place in a column's order.
        let (mut before, mut is_member) = (vec![0; n + 1], vec![0; n]);
        for (group, (members, scores)) in split.members.iter().zip(&self.scores).enumerate() {
            is_member
                .iter_mut()
                .zip(&split.group_of)
                .for_each(|(is, &own)| *is = usize::from(own == group));
            for Column { variable, order, runs } in &self.columns {
                let mut count = 0;
                for (before, &row) in before[1..].iter_mut().zip(order) {
                    count += is_member[row as usize];
                    *before = count;
                }
                values.set_in_row(*variable, members, |row| {
                    scores[before[runs[row].start as usize] + before[runs[row].end as usize] - 1]
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Adjustment, Dealing};
    use super::*;
    use crate::probability::ranks::ranks;
    use crate::testing::{assert_close, network_data, sample_of};
    use crate::work::parallel::Threads;
    use crate::work::replicates::stream;

    #[test]
    fn continuous_columns_get_their_own_scores_and_items_keep_theirs() {
        let samples = [1, 2].map(|seed| {
            let mut columns = network_data(30, 3, 1, seed);
            columns[2].iter_mut().for_each(|x| *x = x.signum());
            sample_of(columns)
        });
        let dealing = Dealing::of_rows(&[30, 30], false);
        let groups =
            Groups::new(&[&samples[0], &samples[1]], dealing, Adjustment::Rank, Threads::ONE)
                .unwrap();
        let (mut split, mut values) = (groups.observed(), groups.values.clone());
        groups.permute(&mut split, &mut stream(1, 0));
        Rescoring::new(&groups).apply(&split, &mut values);
        assert_eq!(values.row(2), groups.values.row(2));
        let pooled = Vec::from_iter(
            split.members[1].iter().map(|&row| groups.values[(1, row)] as f32 as f64),
        );
        for (&row, rank) in split.members[1].iter().zip(ranks(&pooled)) {
            assert_close(values[(1, row)], normal_score(rank, 30), 1e-14);
        }
    }
}
