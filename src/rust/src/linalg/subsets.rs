//! Kernels on tables that are indexed by the subsets of a set, written as bit masks.

use super::matrix::unpack;
use super::simd::{Instructions, LANES, Pack, vectorized};

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// For each set, the least cost among its subsets.
#[derive(Clone)]
pub struct SubsetMinima(Vec<Pack>);

impl SubsetMinima {
    /// Room for the subsets of `bits` members.
    pub fn new(bits: usize) -> Self {
        Self(vec![Pack::ZERO; (1_usize << bits).div_ceil(LANES)])
    }

    /// Starts afresh from `costs`, which are pairs of a set and a cost.
    pub fn tabulate(&mut self, costs: impl Iterator<Item = (usize, f64)>) {
        // The lowest three bits number the lanes, so each cost is spread over those as it comes.
        let barred = |set: usize, lane: usize| if set & !lane == 0 { 0.0 } else { f64::INFINITY };
        let lanes: [Pack; LANES] =
            std::array::from_fn(|set| Pack(std::array::from_fn(|lane| barred(set, lane))));
        let table = &mut self.0[..];
        vectorized!(|simd| {
            table.fill(Pack([f64::INFINITY; LANES]));
            for (set, cost) in costs {
                let (least, offer) = (&mut table[set / LANES], simd.load(&lanes[set % LANES]));
                *least = simd.load(least).min(offer + simd.splat(cost)).pack();
            }
            for bit in 0..table.len().ilog2() {
                for pair in table.chunks_exact_mut(2 << bit) {
                    let (without, with) = pair.split_at_mut(1 << bit);
                    for (x, y) in with.iter_mut().zip(without) {
                        *x = simd.load(x).min(simd.load(y)).pack();
                    }
                }
            }
        });
    }

    /// The minima, indexed by set.
    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        unpack(&self.0)
    }
}

/// Lowers each of `least` to `a + b`, where that is less.
pub fn lower_to_sums(least: &mut [f64], a: &[f64], b: &[f64]) {
    vectorized!(|_| lower_each(least, a, b));
}

#[inline(always)]
fn lower_each(least: &mut [f64], a: &[f64], b: &[f64]) {
    for ((x, a), b) in least.iter_mut().zip(a).zip(b) {
        *x = lesser(*x, a + b);
    }
}

/// From the smallest set up, lowers `best[S]` to `best[S∖j] + costs[j][S∖j]` for each j in S.
pub fn extend_by_one_member(best: &mut [f64], costs: &[SubsetMinima]) {
    vectorized!(|_| {
        // The sets below `end` are settled by now, and the last run of them lacks its lowest bit.
        for end in 1..best.len() {
            let j = end.trailing_zeros() as usize;
            let (start, (settled, rest)) = (end - (1 << j), best.split_at_mut(end));
            lower_each(rest, &settled[start..], &costs[j].values()[start..end]);
        }
    });
}
