//! Counts the levels of many factors at once, by adding up rows of one-byte indicators.

use super::simd::vectorized;
use std::ops::Range;

/// The indicators that are added at a time: one cache line.
const BLOCK: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([u8; BLOCK]);

/// An indicator for each level of each factor, in each row.
pub struct Indicators {
    /// For each block of indicators, its value in every row.
    blocks: Vec<Vec<Block>>,
    /// Where each factor's levels start, and where the last one's end.
    starts: Vec<usize>,
}

impl Indicators {
    /// From each factor's codes and number of levels.
    pub fn new(rows: usize, factors: &[(&[u32], usize)]) -> Self {
        let mut starts = vec![0];
        factors.iter().enumerate().for_each(|(j, (_, levels))| starts.push(starts[j] + levels));
        let mut blocks = vec![vec![Block([0; BLOCK]); rows]; starts[factors.len()].div_ceil(BLOCK)];
        for ((codes, _), start) in factors.iter().zip(&starts) {
            for (row, &code) in codes.iter().enumerate() {
                let place = start + code as usize;
                blocks[place / BLOCK][row].0[place % BLOCK] = 1;
            }
        }
        Self { blocks, starts }
    }

    /// A count of zero for every level.
    pub fn blank(&self) -> Vec<u32> {
        vec![0; self.starts[self.starts.len() - 1]]
    }

    /// The places of each factor's levels among the counts.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// Sets `counts` to the number of `rows` with each level.
    pub fn count(&self, rows: &[u32], counts: &mut [u32]) {
        vectorized!(|_| {
            counts.fill(0);
            for (block, counts) in self.blocks.iter().zip(counts.chunks_mut(BLOCK)) {
                // A byte can count this many rows.
                for rows in rows.chunks(255) {
                    let mut sums = [0_u8; BLOCK];
                    for &row in rows {
                        let Block(ones) = &block[row as usize];
                        sums = std::array::from_fn(|i| sums[i].wrapping_add(ones[i]));
                    }
                    counts.iter_mut().zip(&sums).for_each(|(count, &sum)| *count += u32::from(sum));
                }
            }
        })
    }
}

/// Gives each of `numbers` one more digit, in base `base`.
pub fn append_digits(numbers: &mut [u32], digits: &[u32], base: u32) {
    vectorized!(|_| {
        for (number, digit) in numbers.iter_mut().zip(digits) {
            *number = *number * base + digit;
        }
    })
}

/// Adds to each of `sums` the entry of `table` at its count, or `beyond(count)` past the table's end.
pub fn add_by_count<const N: usize>(
    sums: &mut [[f64; N]],
    counts: &[u32],
    table: &[[f64; N]],
    beyond: impl Fn(u32) -> [f64; N],
) {
    vectorized!(|_| {
        for (sums, &count) in sums.iter_mut().zip(counts) {
            let terms = table.get(count as usize).copied().unwrap_or_else(|| beyond(count));
            *sums = std::array::from_fn(|i| sums[i] + terms[i]);
        }
    })
}
