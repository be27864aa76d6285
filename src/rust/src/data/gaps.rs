//! Which values are missing.

use super::table::Table;
use crate::error::Result;
use crate::linalg::rows_where;
use crate::work::background::Watch;
use crate::work::replicates::stream;
use rand::RngExt;
use statrs::function::factorial::binomial;

/// The most sets of columns whose shared rows are counted.
const MOST_SETS: usize = 500_000;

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

    /// Over the sets of `size` columns. If they are very many, the least and the most are those of
    /// a fixed sample of them.
    pub fn shared_rows(&self, size: usize, watch: &Watch) -> Result<SharedRows> {
        let word = |rows: &[bool]| rows.iter().fold(0, |bits, &is| bits << 1 | u64::from(is));
        let bits = |present: &Vec<bool>| Vec::from_iter(present.chunks(64).map(word));
        let gappy: Vec<Vec<u64>> = self.present.iter().flatten().map(bits).collect();
        let (every_row, whole) = (bits(&vec![true; self.rows]), self.present.len() - gappy.len());
        let mut found = SharedRows { least: f64::MAX, mean: self.mean_shared(size), most: 0.0 };
        let mut record = |chosen: &[usize]| {
            let shared = |i: usize| chosen.iter().fold(every_row[i], |bits, &j| bits & gappy[j][i]);
            let count =
                f64::from((0..every_row.len()).map(|i| shared(i).count_ones()).sum::<u32>());
            (found.least, found.most) = (found.least.min(count), found.most.max(count));
            watch.check()
        };
        // More gaps can only lose rows, so the extremes have as many gappy columns as fit, or as few.
        for count in [size.min(gappy.len()), size.saturating_sub(whole)] {
            for_some_sets(gappy.len(), count, &mut record)?;
        }
        Ok(found)
    }

    /// A row with m values is shared by m-choose-`size` of the sets.
    fn mean_shared(&self, size: usize) -> f64 {
        let p = self.present.len();
        let chance = |row: usize| {
            let absent = self.present.iter().flatten().filter(|present| !present[row]).count();
            (0..size)
                .map(|i| (p - absent).saturating_sub(i) as f64 / (p - i) as f64)
                .product::<f64>()
        };
        (0..self.rows).map(chance).sum()
    }
}

/// Visits every set of `size` of `count` things, or a fixed sample if there are too many.
fn for_some_sets(
    count: usize,
    size: usize,
    visit: &mut impl FnMut(&[usize]) -> Result<()>,
) -> Result<()> {
    if binomial(count as u64, size as u64) > MOST_SETS as f64 {
        let (mut generator, mut things) = (stream(0, 0), Vec::from_iter(0..count));
        return (0..MOST_SETS).try_for_each(|_| {
            (0..size).for_each(|i| things.swap(i, generator.random_range(i..count)));
            visit(&things[..size])
        });
    }
    let mut open: Vec<Vec<usize>> = vec![Vec::new()];
    while let Some(set) = open.pop() {
        if set.len() == size {
            visit(&set)?;
        } else {
            let next = set.last().map_or(0, |last| last + 1)..=count - (size - set.len());
            open.extend(next.map(|member| [&set[..], &[member]].concat()));
        }
    }
    Ok(())
}
