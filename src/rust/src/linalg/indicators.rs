//! Counts the levels of many factors at once, by adding up rows of one-byte indicators.

use super::by_count::{ByCount, plus};
use super::simd::vectorized;

/// The indicators that are added at a time: one cache line.
const BLOCK: usize = 64;

/// The most that a row may weigh. A byte can then add up 51 rows.
pub const HEAVIEST: u32 = 5;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([u8; BLOCK]);

/// For each level of each factor, a row's weight if it has that level, and otherwise 0.
pub struct Indicators {
    /// For each block of indicators, its value in every row.
    blocks: Vec<Vec<Block>>,
    /// Where each factor's levels start, and where the last one's end.
    starts: Vec<usize>,
    /// The sum over all the rows.
    totals: Vec<u32>,
}

impl Indicators {
    /// From the rows' `weights`, and each factor's codes and number of levels.
    pub fn new(weights: &[u32], factors: &[(&[u32], usize)]) -> Self {
        let mut starts = vec![0];
        factors.iter().enumerate().for_each(|(j, (_, levels))| starts.push(starts[j] + levels));
        let mut totals = vec![0; starts[factors.len()]];
        let mut blocks = vec![vec![Block([0; BLOCK]); weights.len()]; totals.len().div_ceil(BLOCK)];
        for ((codes, _), start) in factors.iter().zip(&starts) {
            for (row, (&code, &weight)) in codes.iter().zip(weights).enumerate() {
                let place = start + code as usize;
                blocks[place / BLOCK][row].0[place % BLOCK] = weight as u8;
                totals[place] += weight;
            }
        }
        Self { blocks, starts, totals }
    }

    /// Adds the weight of the `rows` at each level to `counts`.
    #[inline(always)]
    fn count(&self, rows: &[u32], counts: &mut [u32]) {
        for (block, counts) in self.blocks.iter().zip(counts.chunks_mut(BLOCK)) {
            for rows in rows.chunks(u8::MAX as usize / HEAVIEST as usize) {
                let mut sums = [0_u8; BLOCK];
                for &row in rows {
                    let Block(weights) = &block[row as usize];
                    sums = std::array::from_fn(|i| sums[i].wrapping_add(weights[i]));
                }
                counts.iter_mut().zip(&sums).for_each(|(count, &sum)| *count += u32::from(sum));
            }
        }
    }

    /// The counts in each of the `cells`, end to end. Between them they hold every row, so the
    /// largest has what the others leave.
    #[inline(always)]
    fn count_each(&self, cells: &[(usize, &[u32])]) -> Vec<u32> {
        let (width, mut left) = (self.totals.len(), self.totals.clone());
        let largest = (0..cells.len()).max_by_key(|&i| cells[i].1.len()).unwrap_or(0);
        let mut all = vec![0; cells.len() * width];
        for (i, counts) in all.chunks_mut(width).enumerate().filter(|&(i, _)| i != largest) {
            self.count(cells[i].1, counts);
            left.iter_mut().zip(counts).for_each(|(left, count)| *left -= *count);
        }
        all[largest * width..][..width].copy_from_slice(&left);
        all
    }

    /// For each factor, the sum of the terms of the cells and of the strata, once it has split them.
    ///
    /// `cells` has the rows of each. A stratum is a run of them, which take the `cell_terms` in turn.
    /// One that has rows in fewer than `least_cells` is left out. Also gives the count at the very
    /// last level, in each cell that has rows.
    pub fn sum_of_terms<'a, const N: usize>(
        &self,
        cells: impl Iterator<Item = &'a [u32]>,
        cell_terms: &[&ByCount<N>],
        stratum_terms: &ByCount<N>,
        least_cells: usize,
    ) -> (Vec<[f64; N]>, Vec<u32>) {
        let cells = Vec::from_iter(cells.enumerate().filter(|(_, rows)| !rows.is_empty()));
        let (width, run) = (self.totals.len(), cell_terms.len());
        let (mut totals, mut sums) = (vec![0; width], vec![[0.0; N]; width]);
        let lasts = vectorized!(|_| {
            let all = self.count_each(&cells);
            let mut rest = &all[..];
            for stratum in cells.chunk_by(|a, b| a.0 / run == b.0 / run) {
                let own;
                (own, rest) = rest.split_at(stratum.len() * width);
                if stratum.len() < least_cells {
                    continue;
                }
                totals.fill(0);
                for (&(cell, _), counts) in stratum.iter().zip(own.chunks(width)) {
                    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
                    cell_terms[cell % run].add_each(&mut sums, counts);
                }
                stratum_terms.add_each(&mut sums, &totals);
            }
            all.chunks(width).map(|counts| counts[width - 1]).collect()
        });
        let of_factor =
            |ends: &[usize]| sums[ends[0]..ends[1]].iter().copied().fold([0.0; N], plus);
        (self.starts.windows(2).map(of_factor).collect(), lasts)
    }
}
