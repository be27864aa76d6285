//! Sums of functions of counts, which are read from a table.

use super::labels::for_each_label;

/// The sum of two arrays.
#[inline(always)]
pub fn plus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|i| a[i] + b[i])
}

/// N functions of a count, which are 0 at 0.
pub struct ByCount<const N: usize> {
    table: Vec<[f64; N]>,
    beyond: Box<dyn Fn(u32) -> [f64; N] + Send + Sync>,
}

impl<const N: usize> ByCount<N> {
    /// From their `table` for the counts from 0, and their formula `beyond` it.
    pub fn new(
        table: Vec<[f64; N]>,
        beyond: impl Fn(u32) -> [f64; N] + Send + Sync + 'static,
    ) -> Self {
        Self { table, beyond: Box::new(beyond) }
    }

    /// Their values at `count`.
    #[inline(always)]
    pub fn of(&self, count: u32) -> [f64; N] {
        self.table.get(count as usize).copied().unwrap_or_else(|| self.beyond_table(count))
    }

    #[cold]
    fn beyond_table(&self, count: u32) -> [f64; N] {
        (self.beyond)(count)
    }

    /// Adds their values at each of the `counts` to its own of the `sums`.
    #[inline(always)]
    pub(super) fn add_each(&self, sums: &mut [[f64; N]], counts: &[u32]) {
        let table = &self.table[..];
        for (sums, &count) in sums.iter_mut().zip(counts) {
            match table.get(count as usize) {
                Some(&terms) => *sums = plus(*sums, terms),
                None => *sums = plus(*sums, self.beyond_table(count)),
            }
        }
    }

    /// Their sums over the groups of equal `labels`. `counts` has a 0 for each possible label, and
    /// is left so. The time does not grow with the labels that are absent.
    pub fn sum_over_groups(&self, labels: &[u32], counts: &mut [u32]) -> [f64; N] {
        for_each_label(labels, |label, _| counts[label] += 1);
        let mut sums = [0.0; N];
        let mut take = |count: &mut u32| sums = plus(sums, self.of(std::mem::take(count)));
        if counts.len() < labels.len() {
            counts.iter_mut().for_each(take);
        } else {
            for_each_label(labels, |label, _| take(&mut counts[label]));
        }
        sums
    }
}
