//! The acyclic choice of families with the least total cost, by dynamic programming over
//! subsets (Silander and Myllymäki, 2006):
//!
//! best(S) = min over j in S of best(S∖j) + the least cost of j with parents inside S∖j.
//!
//! Tables of that last term would take p 2^p numbers. So a subset is split into its low and its
//! high bits, and the tables are made afresh for each block of subsets that share their high bits.

use super::Family;
use crate::error::{Result, probe_memory};
use crate::linalg::{SubsetMinima, extend_by_one_member, lower_to_sums};
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use std::ops::Range;

/// The low bits of a subset. A table then fits in the second cache.
const LOW_BITS: usize = 14;

/// The members of the set `mask`.
pub fn members(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// Whether the best network of `p` nodes, with at most `k` parents each, is found.
/// The largest such search holds 2²⁵ numbers.
pub fn is_complete(p: usize, k: usize) -> bool {
    k == 1 || p <= 21 || (p <= 25 && k <= 5)
}

/// One node's families, in runs that share their high bits.
struct Choices {
    families: Vec<Family>,
    runs: Vec<(usize, Range<usize>)>,
}

impl Choices {
    fn new(mut families: Vec<Family>) -> Self {
        families.sort_unstable_by_key(|family| family.parents);
        let (mut runs, mut start) = (Vec::new(), 0);
        for run in families.chunk_by(|a, b| a.parents >> LOW_BITS == b.parents >> LOW_BITS) {
            runs.push((run[0].parents >> LOW_BITS, start..start + run.len()));
            start += run.len();
        }
        Self { families, runs }
    }

    /// Tabulates the least cost with parents inside each subset that has the bits `high`.
    fn tabulate(&self, high: usize, table: &mut SubsetMinima) {
        let runs = self.runs.iter().filter(|(bits, _)| bits & !high == 0);
        let allowed = runs.flat_map(|(_, run)| &self.families[run.clone()]);
        table.tabulate(allowed.map(|family| (family.parents % (1 << LOW_BITS), family.cost)));
    }

    /// The first of the cheapest families inside `set`. Its cost is infinite if there is none.
    fn cheapest(&self, set: usize) -> Family {
        let allowed = self.families.iter().filter(|family| family.parents & !set == 0);
        let none = Family { parents: 0, cost: f64::INFINITY };
        allowed.fold(none, |a, &b| if b.cost < a.cost { b } else { a })
    }
}

/// best(S) for every subset of a group.
pub struct SubsetSearch {
    choices: Vec<Choices>,
    /// Indexed by the high bits, then by the low ones.
    best: Vec<Vec<f64>>,
}

impl SubsetSearch {
    /// Solves a group of `size` nodes, and credits `share` of the work to `watch` as it goes.
    /// `families` lists a member's choices, at the cost of `scoring`.
    pub fn new(
        size: usize,
        families: impl Fn(usize) -> Result<Vec<Family>> + Sync,
        scoring: f64,
        watch: &Watch,
        share: f64,
    ) -> Result<Self> {
        probe_memory((1 << size) + 4 * size * (scoring as usize / 30).min(1 << 20))?;
        let ordering = cost::ordering(size);
        let scoring_share = share * scoring / (scoring + ordering);
        let choices = watch.threads.for_work((size as f64 * scoring) as usize).map(size, |i| {
            let found = families(i).map(Choices::new);
            watch.credit(scoring_share / size as f64);
            found
        });
        let choices = choices.into_iter().collect::<Result<_>>()?;
        let (low_bits, high_bits) = (size.min(LOW_BITS), size.saturating_sub(LOW_BITS));
        let mut search = Self { choices, best: vec![Vec::new(); 1 << high_bits] };
        // A block needs only blocks with one high bit fewer, so those with as many run together.
        for bits in 0..=high_bits as u32 {
            let mut layer: Vec<(usize, Vec<f64>)> = (0..1_usize << high_bits)
                .filter(|high| high.count_ones() == bits)
                .map(|high| (high, Vec::new()))
                .collect();
            watch.threads.for_work(layer.len() << 22).for_each_with(
                layer.iter_mut().take_while(|_| watch.check().is_ok()),
                || vec![SubsetMinima::new(low_bits); low_bits],
                |tables, (high, block)| {
                    *block = search.block(*high, tables);
                    watch.credit((share - scoring_share) / (1 << high_bits) as f64);
                },
            );
            watch.check()?;
            layer.into_iter().for_each(|(high, block)| search.best[high] = block);
        }
        Ok(search)
    }

    /// best(S) for the subsets with the bits `high`. `tables` has room for one table a low bit.
    fn block(&self, high: usize, tables: &mut [SubsetMinima]) -> Vec<f64> {
        let mut best = vec![f64::INFINITY; 1 << tables.len()];
        if high == 0 {
            best[0] = 0.0;
        }
        for last in members(high) {
            self.choices[LOW_BITS + last].tabulate(high, &mut tables[0]);
            lower_to_sums(&mut best, &self.best[high ^ 1 << last], tables[0].values());
        }
        for (choices, table) in self.choices.iter().zip(tables.iter_mut()) {
            choices.tabulate(high, table);
        }
        extend_by_one_member(&mut best, tables);
        best
    }

    fn best_of(&self, set: usize) -> f64 {
        self.best[set >> LOW_BITS][set % (1 << LOW_BITS)]
    }

    /// The least total cost.
    pub fn cost(&self) -> f64 {
        self.best_of((1 << self.choices.len()) - 1)
    }

    /// Each member's parents in a graph of that cost.
    pub fn graph(&self) -> Vec<usize> {
        let mut graph = vec![0; self.choices.len()];
        let mut set = (1 << graph.len()) - 1;
        let total = |set: usize, last: usize| {
            self.best_of(set ^ 1 << last) + self.choices[last].cheapest(set).cost
        };
        while let Some((_, last)) =
            members(set).map(|last| (total(set, last), last)).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            graph[last] = self.choices[last].cheapest(set).parents;
            set ^= 1 << last;
        }
        graph
    }
}
