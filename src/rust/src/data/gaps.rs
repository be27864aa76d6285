//! Which values are missing.

use super::table::Table;
use crate::error::Result;
use crate::linalg::rows_where;
use crate::work::background::Watch;
use statrs::function::factorial::binomial;

/// For each column with a missing value, whether each row has one.
#[derive(Debug, Clone)]
pub struct Gaps {
    rows: usize,
    present: Vec<Option<Vec<bool>>>,
}

/// The rows that sets of some number of columns have in common.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SharedRows {
    /// In the set with the fewest.
    pub least: f64,
    /// On average.
    pub mean: f64,
    /// In the set with the most.
    pub most: f64,
}

impl Gaps {
    /// Those of the first `p` columns of `table`.
    pub fn new(table: &dyn Table, p: usize) -> Self {
        let of = |j: usize| {
            let present = Vec::from_iter(table.values(j).iter().map(|x| !x.is_nan()));
            present.contains(&false).then_some(present)
        };
        Self { rows: table.shape().0, present: (0..p).map(of).collect() }
    }

    /// Whether each row has a value in column `j`, unless all do.
    pub fn present(&self, j: usize) -> Option<&[bool]> {
        self.present[j].as_deref()
    }

    /// Whether any value is missing.
    pub fn any(&self) -> bool {
        self.present.iter().any(Option::is_some)
    }

    /// The rows that have all the `columns`.
    pub fn rows_with(&self, columns: &[usize]) -> Vec<u32> {
        columns.iter().fold((0..self.rows as u32).collect(), |rows, &j| self.narrowed(rows, j))
    }

    /// Those of `rows` that have column `j`.
    pub fn narrowed(&self, rows: Vec<u32>, j: usize) -> Vec<u32> {
        match self.present(j) {
            Some(present) => rows_where(rows, |row| present[row]),
            None => rows,
        }
    }

    /// Goes through every set of `size` columns.
    pub fn shared_rows(&self, size: usize, watch: &Watch) -> Result<SharedRows> {
        let word = |rows: &[bool]| rows.iter().fold(0, |bits, &is| bits << 1 | u64::from(is));
        let bits = |present: &Vec<bool>| Vec::from_iter(present.chunks(64).map(word));
        let gappy: Vec<Vec<u64>> = self.present.iter().flatten().map(bits).collect();
        let (p, mut found) =
            (self.present.len(), SharedRows { least: f64::MAX, mean: 0.0, most: 0.0 });
        // A choice among the columns with gaps stands for every way of filling it up with others.
        let mut open = vec![(bits(&vec![true; self.rows]), 0, size)];
        while let Some((rows, next, room)) = open.pop() {
            watch.check()?;
            if room <= p - gappy.len() {
                let count = f64::from(rows.iter().map(|word| word.count_ones()).sum::<u32>());
                let sets = binomial((p - gappy.len()) as u64, room as u64);
                found.mean += count * sets / binomial(p as u64, size as u64);
                (found.least, found.most) = (found.least.min(count), found.most.max(count));
            }
            for (j, column) in gappy.iter().enumerate().skip(next).filter(|_| room > 0) {
                open.push((rows.iter().zip(column).map(|(a, b)| a & b).collect(), j + 1, room - 1));
            }
        }
        Ok(found)
    }
}
