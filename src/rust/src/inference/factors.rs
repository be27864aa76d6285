//! Sums out the missing factors of a group, one at a time (Dechter, 1999).
//!
//! A factor's *bucket* has the potentials that hold it and no earlier factor. Their product, summed
//! over its levels, is a potential for a later bucket. That product is also in proportion to its
//! distribution given the later factors, so they can be drawn from the last to the first. All is in
//! logarithms, since precise evidence gives odds far beyond the range of a double.

use super::model::Network;
use super::order::elimination_order;
use crate::probability::distributions::{log_sum, pick};

/// A function of some factors' levels.
pub struct Potential {
    /// Each factor, and the step in `logs` from one of its levels to the next.
    scope: Vec<(usize, usize)>,
    logs: Vec<f64>,
}

/// The number of combinations of these `factors`.
pub fn count_cells(network: &Network, factors: impl IntoIterator<Item = usize>) -> f64 {
    factors.into_iter().map(|j| network.nodes[j].levels as f64).product()
}

fn scope_of(network: &Network, factors: &[usize]) -> (Vec<(usize, usize)>, usize) {
    let mut cells = 1;
    let mut place = |j: usize| {
        let stride = cells;
        cells *= network.nodes[j].levels;
        (j, stride)
    };
    (factors.iter().map(|&j| place(j)).collect(), cells)
}

impl Potential {
    /// Tabulates `log` over the `factors`, whose places in `values` it overwrites.
    pub fn new(
        network: &Network,
        factors: &[usize],
        values: &mut [f64],
        log: impl Fn(&[f64]) -> f64,
    ) -> Self {
        let (scope, cells) = scope_of(network, factors);
        factors.iter().for_each(|&j| values[j] = 0.0);
        let entry = |_| {
            let entry = log(values);
            for &j in factors {
                values[j] += 1.0;
                if values[j] < network.nodes[j].levels as f64 {
                    break;
                }
                values[j] = 0.0;
            }
            entry
        };
        Self { scope, logs: (0..cells).map(entry).collect() }
    }

    /// Multiplies it by `other`, which is over the same factors.
    pub fn multiply(&mut self, other: &Self) {
        self.logs.iter_mut().zip(&other.logs).for_each(|(own, other)| *own += other);
    }

    fn factors(&self) -> impl Iterator<Item = usize> {
        self.scope.iter().map(|&(j, _)| j)
    }

    fn stride(&self, factor: usize) -> usize {
        self.scope.iter().find(|own| own.0 == factor).map_or(0, |own| own.1)
    }

    /// The product of the `parts`, reduced over the levels of `factor`.
    fn reduced(network: &Network, parts: &[Self], factor: usize, reduction: Reduction) -> Self {
        let others = factors_of(parts.iter(), factor);
        let ((scope, cells), levels) = (scope_of(network, &others), network.nodes[factor].levels);
        // The product has `factor` vary fastest. `places` says where each entry lies in a part.
        let mut product = vec![0.0; cells * levels];
        let mut places: Vec<usize> = Vec::with_capacity(product.len());
        for part in parts {
            places.clear();
            places.push(0);
            for &j in [factor].iter().chain(&others) {
                let (known, stride) = (places.len(), part.stride(j));
                for level in 1..network.nodes[j].levels {
                    places.extend_from_within(..known);
                    places[level * known..].iter_mut().for_each(|place| *place += level * stride);
                }
            }
            product.iter_mut().zip(&places).for_each(|(log, &place)| *log += part.logs[place]);
        }
        let reduce = |logs: &[f64]| match reduction {
            Reduction::Sum => log_sum(logs.iter().copied()),
            Reduction::Maximum => logs.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        };
        Self { scope, logs: product.chunks(levels).map(reduce).collect() }
    }
}

/// The factors of the `parts`, apart from the one that is `left_out`.
fn factors_of<'a>(parts: impl Iterator<Item = &'a Potential>, left_out: usize) -> Vec<usize> {
    let mut all = Vec::from_iter(parts.flat_map(Potential::factors).filter(|&j| j != left_out));
    all.sort_unstable();
    all.dedup();
    all
}

/// What becomes of a factor's levels.
#[derive(Clone, Copy)]
pub enum Reduction {
    /// They are summed over, which leads to probabilities.
    Sum,
    /// The best is taken, which leads to the likeliest combination.
    Maximum,
}

/// Where exact sums are too large, a bucket is split into parts of at most this many cells.
const SPLIT_CELLS: f64 = 256.0;

/// The distribution of a group's missing factors.
pub struct Factors {
    /// Each factor in the order of summing, with its bucket.
    buckets: Vec<(usize, Vec<Potential>)>,
    /// The logarithm of the whole sum.
    pub log_total: f64,
    /// If not, the buckets were split, and only suggest where the mass lies (Dechter and Rish,
    /// 2003).
    pub is_exact: bool,
}

impl Factors {
    /// Reduces the product of the `potentials` over the sorted `factors`, with those that are
    /// `last` after the others. That is exact if it takes no more than `most_cells`.
    pub fn new(
        network: &Network,
        factors: &[usize],
        potentials: Vec<Potential>,
        (last, reduction): (&[usize], Reduction),
        most_cells: f64,
    ) -> Self {
        let cliques = potentials.iter().map(Potential::factors);
        let levels = |j: usize| network.nodes[j].levels;
        let order = elimination_order(factors, cliques, levels, |j| last.contains(&j));
        let place = |j: usize| factors.partition_point(|&other| other < j);
        let mut turns = vec![0; factors.len()];
        order.nodes.iter().enumerate().for_each(|(turn, &j)| turns[place(j)] = turn);
        let mut own = Self {
            buckets: order.nodes.iter().map(|&j| (j, Vec::new())).collect(),
            log_total: 0.0,
            is_exact: order.cells <= most_cells,
        };
        let store = |own: &mut Self, potential: Potential| {
            let first = potential.factors().map(|j| turns[place(j)]).min();
            match first {
                Some(turn) => own.buckets[turn].1.push(potential),
                None => own.log_total += potential.logs[0],
            }
        };
        potentials.into_iter().for_each(|potential| store(&mut own, potential));
        for (turn, &factor) in order.nodes.iter().enumerate() {
            let bucket = std::mem::take(&mut own.buckets[turn].1);
            let mut rest = &bucket[..];
            while !rest.is_empty() {
                let cells =
                    |n: usize| count_cells(network, factors_of(rest[..n].iter(), usize::MAX));
                let fits = |&n: &usize| cells(n) <= SPLIT_CELLS;
                let taken = match own.is_exact {
                    true => rest.len(),
                    false => (2..=rest.len()).take_while(fits).last().unwrap_or(1),
                };
                store(&mut own, Potential::reduced(network, &rest[..taken], factor, reduction));
                rest = &rest[taken..];
            }
            own.buckets[turn].1 = bucket;
        }
        own
    }

    /// The factor of that `turn`. Its `logs` become those of its bucket, at the later ones'
    /// `values`.
    fn bucket(&self, network: &Network, turn: usize, values: &[f64], logs: &mut Vec<f64>) -> usize {
        let (factor, bucket) = &self.buckets[turn];
        logs.clear();
        logs.resize(network.nodes[*factor].levels, 0.0);
        for potential in bucket {
            let others = potential.scope.iter().filter(|own| own.0 != *factor);
            let start: usize = others.map(|&(j, stride)| values[j] as usize * stride).sum();
            let entries = potential.logs[start..].iter().step_by(potential.stride(*factor));
            logs.iter_mut().zip(entries).for_each(|(log, entry)| *log += entry);
        }
        *factor
    }

    /// Goes from the last factor to the first. From a factor and the logarithms of its weights,
    /// `choose` gives its level and a number, and those numbers are added up.
    fn walk(
        &self,
        network: &Network,
        values: &mut [f64],
        mut choose: impl FnMut(f64, &[f64]) -> (usize, f64),
    ) -> f64 {
        let (mut logs, mut total) = (Vec::new(), 0.0);
        for turn in (0..self.buckets.len()).rev() {
            let factor = self.bucket(network, turn, values, &mut logs);
            let (level, number) = choose(values[factor], &logs);
            values[factor] = level as f64;
            total += number;
        }
        total
    }

    /// Draws the factors from `uniform`, and gives the draw's log probability.
    pub fn draw(
        &self,
        network: &Network,
        values: &mut [f64],
        mut uniform: impl FnMut() -> f64,
    ) -> f64 {
        self.walk(network, values, |_, logs| pick(logs, uniform()))
    }

    /// The log probability of drawing the levels that the `values` have.
    pub fn log_probability(&self, network: &Network, values: &mut [f64]) -> f64 {
        self.walk(network, values, |level, logs| {
            (level as usize, logs[level as usize] - log_sum(logs.iter().copied()))
        })
    }

    /// Sets the likeliest combination, if the reduction was to the maximum. Ties go to the first
    /// level.
    pub fn set_likeliest(&self, network: &Network, values: &mut [f64]) {
        self.walk(network, values, |_, logs| {
            ((0..logs.len()).fold(0, |best, l| if logs[l] > logs[best] { l } else { best }), 0.0)
        });
    }

    /// Calls `visit` with each combination of the last `count` factors, and with its probability
    /// times `weight`. The last `done` of those are fixed already.
    pub fn each_combination(
        &self,
        network: &Network,
        (count, done): (usize, usize),
        (values, weight): (&mut [f64], f64),
        visit: &mut impl FnMut(&[f64], f64),
    ) {
        if done == count {
            return visit(values, weight);
        }
        let mut logs = Vec::new();
        let factor = self.bucket(network, self.buckets.len() - 1 - done, values, &mut logs);
        let total = log_sum(logs.iter().copied());
        for (level, log) in logs.into_iter().enumerate() {
            values[factor] = level as f64;
            let weight = weight * (log - total).exp();
            if weight != 0.0 {
                self.each_combination(network, (count, done + 1), (values, weight), visit);
            }
        }
    }
}
