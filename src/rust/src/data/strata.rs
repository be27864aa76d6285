//! The rows that share their levels of some factors.

use super::variables::Factor;
use crate::linalg::{append_digits, label_counts, sort_by_label};
use rustc_hash::FxHashMap;

/// Up to this many strata, empty ones cost less than renumbering.
const FEW: usize = 256;

/// With more possible cells than this for each row, only those that occur take memory.
const CELLS_A_ROW: usize = 32;

/// A partition of the rows. Some strata may be empty.
#[derive(Clone)]
pub struct Strata {
    /// Each row's stratum.
    pub labels: Vec<u32>,
    /// The number of strata.
    pub count: usize,
}

/// The rows of each stratum, in increasing order.
pub struct Groups {
    rows: Vec<u32>,
    /// Where each stratum starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Strata {
    /// The strata of `rows` rows, by `factors`.
    pub fn new<'a>(rows: usize, factors: impl IntoIterator<Item = &'a Factor>) -> Self {
        factors.into_iter().fold(Self { labels: vec![0; rows], count: 1 }, Self::split_by)
    }

    /// The same, but empty strata stay until they are several for each row. That is the quicker where
    /// they cost little, as for one count of the rows.
    pub fn with_empty<'a>(rows: usize, factors: impl IntoIterator<Item = &'a Factor>) -> Self {
        let split = |strata: Self, factor: &Factor| match strata.count * factor.levels <= 4 * rows {
            true => strata.pair_with(factor),
            false => strata.split_by(factor),
        };
        factors.into_iter().fold(Self::new(rows, []), split)
    }

    /// Stratum s becomes the strata from `s * factor.levels` on, one for each level.
    pub fn pair_with(mut self, factor: &Factor) -> Self {
        append_digits(&mut self.labels, &factor.codes, factor.levels as u32);
        Self { count: self.count * factor.levels, ..self }
    }

    /// These strata split further. Once they are many, the empty ones go.
    pub fn split_by(mut self, factor: &Factor) -> Self {
        if self.count * factor.levels <= FEW {
            return self.pair_with(factor);
        }
        let cell = |label: u32, code: u32| label as usize * factor.levels + code as usize;
        let mut count = 0;
        // Cells are numbered from 1 as they are first met.
        let mut rename = |label: &mut u32, name: &mut u32| {
            if *name == 0 {
                count += 1;
                *name = count;
            }
            *label = *name - 1;
        };
        let (cells, rows) = (self.count * factor.levels, self.labels.len());
        let each_row = self.labels.iter_mut().zip(&factor.codes);
        if cells <= CELLS_A_ROW * rows {
            let mut names = vec![0; cells];
            each_row.for_each(|(label, &code)| rename(label, &mut names[cell(*label, code)]));
        } else {
            let mut names = FxHashMap::default();
            for (label, &code) in each_row {
                rename(label, names.entry(cell(*label, code)).or_insert(0));
            }
        }
        Self { count: count as usize, ..self }
    }

    /// The number of rows in each stratum.
    pub fn sizes(&self) -> Vec<u32> {
        label_counts(&self.labels, self.count)
    }

    /// The rows of each stratum.
    pub fn groups(&self) -> Groups {
        // Filling the strata turns the start of each, in the place after its own, into its end.
        let mut starts = [&[0, 0], &self.sizes()[..]].concat();
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        starts.pop();
        let rows = sort_by_label(&self.labels, &mut starts[1..]);
        Groups { rows, starts }
    }
}

impl Groups {
    /// The rows of one stratum.
    pub fn get(&self, stratum: usize) -> &[u32] {
        &self.rows[self.starts[stratum] as usize..self.starts[stratum + 1] as usize]
    }

    /// The rows of each.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.starts.len() - 1).map(|stratum| self.get(stratum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_share_a_stratum_exactly_when_they_share_their_levels() {
        for levels in [7, 300, 200_000] {
            let factor = |code: fn(u32) -> u32| Factor {
                codes: (0..400_000).map(|row| code(row) % levels).collect(),
                levels: levels as usize,
            };
            let (a, b) = (factor(|row| row), factor(|row| row / 3 % 200_000 * 11));
            let strata = Strata::new(400_000, [&a, &b]);
            let mut seen = FxHashMap::default();
            for (row, &label) in strata.labels.iter().enumerate() {
                assert_eq!(*seen.entry((a.codes[row], b.codes[row])).or_insert(label), label);
            }
            assert_eq!(strata.sizes().iter().filter(|&&size| size > 0).count(), seen.len());
        }
    }
}
