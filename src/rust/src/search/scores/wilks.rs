//! The Gaussian score on blocks (Andrews, Ramsey and Cooper, 2019).
//!
//! A family gains -(n / 2) log Λ. Λ is Wilks's: the determinant of the child's block given its
//! parents' blocks, over that given nothing.

use super::super::score::{Score, toggled, tree_of_gains};
use super::gaussian::alone_term;
use super::penalties::Penalties;
use super::wide::WideBlocks;
use crate::data::Values;
use crate::error::{Result, probe_memory};
use crate::linalg::{Conditioned, Correlations, SkippingFactor};
use crate::moments::{Covariance, Moments, Regressors};
use crate::search::Penalty;
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;

/// Correlations shrink by this share, so a node that follows from others has a finite gain.
const RIDGE: f64 = 1e-9;

/// The score of a table of any kind.
pub struct BlockScore {
    r: Correlations,
    n: f64,
    /// Each node's columns, less those that are constant or follow from its others.
    columns: Vec<Vec<usize>>,
    /// The sum of the squares of their numbers, which decides the cost.
    squares: usize,
    /// Each node's term when it has no parents.
    alone: Vec<f64>,
    /// The log determinant of each node's block.
    volumes: Vec<f64>,
    penalties: Penalties,
    /// A quicker way to the same determinants, if some blocks are wide.
    wide: Option<WideBlocks>,
}

/// The log determinant of the partial covariances of `columns`.
fn volume(given: &Conditioned, columns: &[usize]) -> f64 {
    log_determinant(columns.len(), |a, b| given.covariance(columns[a], columns[b]))
}

/// Of a positive definite matrix. Most blocks are one column, and need no factorisation.
fn log_determinant(order: usize, entry: impl Fn(usize, usize) -> f64) -> f64 {
    match order {
        1 if entry(0, 0) > 0.0 => entry(0, 0).ln(),
        _ => SkippingFactor::new(order, entry, 0.0).log_determinant(0..order),
    }
}

impl BlockScore {
    /// The score of the rows behind `covariance`.
    pub fn new(covariance: &Covariance, penalty: Penalty) -> Result<Self> {
        Self::of_moments(covariance, &covariance.moments, penalty)
    }

    /// The same with other `moments`, at the same prices.
    pub fn of_moments(
        covariance: &Covariance,
        moments: &Moments,
        penalty: Penalty,
    ) -> Result<Self> {
        let (coding, n) = (&covariance.coding, moments.n);
        probe_memory(moments.r.p().pow(2))?;
        let mut r = moments.r.clone();
        r.shrink(RIDGE);
        let columns = Vec::from_iter((0..coding.blocks.len()).map(|j| covariance.columns(j)));
        let widths = Vec::from_iter(columns.iter().map(Vec::len));
        let parameter = penalty.of_parameter(n);
        let alone = |node: usize| match coding.blocks[node].values {
            _ if widths[node] == 0 => 0.0,
            Values::Numbers(..) => alone_term(n, moments.units[columns[node][0]].scale, parameter),
            Values::Levels(_) => {
                let likelihood: f64 = coding.blocks[node].shares().iter().map(|m| m * m.ln()).sum();
                n * likelihood - widths[node] as f64 * parameter
            }
        };
        let unconditioned = Conditioned::new(&r, &[]);
        Ok(Self {
            n,
            squares: widths.iter().map(|width| width * width).sum(),
            alone: (0..widths.len()).map(alone).collect(),
            volumes: columns.iter().map(|columns| volume(&unconditioned, columns)).collect(),
            penalties: Penalties::new(covariance, &widths, penalty),
            wide: WideBlocks::new(&columns),
            columns,
            r,
        })
    }

    fn columns_of(&self, nodes: &[usize]) -> Vec<usize> {
        let mut columns = Vec::with_capacity(2 * nodes.len());
        nodes.iter().for_each(|&node| columns.extend(&self.columns[node]));
        columns
    }

    fn factor(&self, columns: &[usize]) -> SkippingFactor {
        Regressors::new(&self.r, columns).factor
    }

    /// Whether a family with so many columns is credited with its fit. One with nearly as many as
    /// there are rows would fit anything.
    fn is_supported(&self, width: usize) -> bool {
        2.0 * width as f64 <= self.n
    }

    /// The same for the family of `node`.
    pub(super) fn supports(&self, node: usize, parents: &[usize]) -> bool {
        self.is_supported(parents.iter().chain([&node]).map(|&j| self.columns[j].len()).sum())
    }

    /// The family's term if its parents explained nothing.
    pub(super) fn unfitted(&self, node: usize, parents: &[usize]) -> f64 {
        self.alone[node] - self.penalties.of_family(node, parents)
    }

    /// The log determinant of the block of `node`, given its parents'.
    fn volume_given(&self, node: usize, parents: &[usize]) -> f64 {
        let of = |nodes: &[usize]| self.wide.as_ref()?.volume(&self.r, &self.columns, nodes);
        let by_wide_blocks = of(parents).and_then(|own| Some(of(&toggled(parents, node))? - own));
        by_wide_blocks.unwrap_or_else(|| {
            let all = self.columns_of(&[parents, &[node]].concat());
            self.factor(&all).log_determinant(all.len() - self.columns[node].len()..all.len())
        })
    }

    /// [`Score::additions`] from one conditioning of all the columns. Λ is symmetric: what a new
    /// parent explains of the child, the child explains of it.
    fn additions_together(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let before = Conditioned::new(&self.r, &self.columns_of(parents));
        let mut after = before.clone();
        self.columns[node].iter().for_each(|&column| after.push(column));
        let (width, variances) = (after.depth(), [before.variances(), after.variances()]);
        let fitted = self.alone[node] + self.gain(node, volume(&before, &self.columns[node]));
        let needed = floor - fitted + self.penalties.of_family(node, parents);
        let (mut found, mut larger) = (Vec::new(), [parents, &[node]].concat());
        for other in (0..self.nodes()).filter(|c| *c != node && !parents.contains(c)) {
            let columns = &self.columns[other][..];
            let needed = 2.0 * (needed + self.penalties.least(node, other)) / self.n;
            let log_ratio = match *columns {
                _ if !self.is_supported(width + columns.len()) => continue,
                // log x < x - 1, which saves a logarithm for each of the many that fail.
                [c] if variances[0][c] / variances[1][c] - 1.0 <= needed => continue,
                [c] => (variances[0][c] / variances[1][c]).ln(),
                _ => watch.check().map(|()| volume(&before, columns) - volume(&after, columns))?,
            };
            if log_ratio > needed {
                larger[parents.len()] = other;
                let price = self.penalties.of_family(node, &larger);
                found.push((other, fitted + 0.5 * self.n * log_ratio - price));
            }
        }
        found.retain(|&(_, term)| term > floor);
        Ok(found)
    }

    /// [`Score::additions`] from each larger family's own term, which wide blocks make the quicker.
    fn additions_one_by_one(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let mut found = Vec::new();
        for other in (0..self.nodes()).filter(|c| *c != node && !parents.contains(c)) {
            watch.check()?;
            let larger = toggled(parents, other);
            if self.supports(node, &larger) {
                found.push((other, self.family(node, &larger)));
            }
        }
        found.retain(|&(_, term)| term > floor);
        Ok(found)
    }

    fn gain(&self, node: usize, volume: f64) -> f64 {
        0.5 * self.n * (self.volumes[node] - volume)
    }
}

impl Score for BlockScore {
    fn nodes(&self) -> usize {
        self.columns.len()
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        let unfitted = self.unfitted(node, parents);
        match self.supports(node, parents) {
            true => unfitted + self.gain(node, self.volume_given(node, parents)),
            false => unfitted,
        }
    }

    // Leaving a block out multiplies a determinant by that of its part of the inverse.
    fn removals(&self, node: usize, parents: &[usize]) -> Vec<f64> {
        let without = |i: usize| [&parents[..i], &parents[i + 1..]].concat();
        let all = self.columns_of(&[parents, &[node]].concat());
        if self.wide.is_some() || !self.is_supported(all.len()) {
            return (0..parents.len()).map(|i| self.family(node, &without(i))).collect();
        }
        let given = all.len() - self.columns[node].len();
        let factor = self.factor(&all);
        let inverses = [factor.inverse(), self.factor(&all[..given]).inverse()];
        let (volume, mut start) = (factor.log_determinant(given..all.len()), 0);
        let term = |i: usize| {
            let width = self.columns[parents[i]].len();
            let [with_child, alone] = inverses
                .each_ref()
                .map(|inverse| log_determinant(width, |a, b| inverse[start + a][start + b]));
            start += width;
            self.alone[node] + self.gain(node, volume + with_child - alone)
                - self.penalties.of_family(node, &without(i))
        };
        (0..parents.len()).map(term).collect()
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        match self.wide {
            Some(_) => self.additions_one_by_one(node, parents, floor, watch),
            None => self.additions_together(node, parents, floor, watch),
        }
    }

    fn spanning_tree(&self, watch: &Watch) -> Result<Option<Tree>> {
        tree_of_gains(self, watch).map(Some)
    }

    fn additions_cost(&self, node: usize, parents: &[usize]) -> f64 {
        let given = self.columns_of(parents).len() + self.columns[node].len();
        cost::block_additions(self.r.p(), self.squares.max(self.r.p()), given)
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        cost::block_families(self.nodes(), max_parents, self.r.p(), self.squares)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Factor;
    use crate::testing::{assert_close, columns_of, network_data};
    use crate::work::parallel::Threads;

    /// Nine columns, of which four are factors. With `gaps`, two of the numbers have some.
    fn score_of(gaps: bool) -> BlockScore {
        let mut data = network_data(200, 9, 2, 1);
        if gaps {
            data[5][..150].fill(f64::NAN);
            data[7][120..170].fill(f64::NAN);
        }
        let (columns, watch) = (columns_of(data, 4), Watch::new(Threads::ONE));
        let covariance = Covariance::new(&columns, &columns.all_rows(), Threads::ONE, &watch);
        BlockScore::new(&covariance.unwrap(), Penalty::EXTENDED_BIC).unwrap()
    }

    #[test]
    fn the_additions_are_the_larger_families_above_the_floor() {
        let watch = Watch::new(Threads::ONE);
        for score in [score_of(false), score_of(true)] {
            for (node, parents) in [(1, vec![]), (3, vec![1, 6]), (8, vec![0, 3, 5])] {
                let term = |other: usize| score.family(node, &[&parents[..], &[other]].concat());
                let floor = score.family(node, &parents) - 8.0;
                let others = (0..9).filter(|c| *c != node && !parents.contains(c));
                let expected = Vec::from_iter(others.filter(|&other| term(other) > floor));
                let found = score.additions(node, &parents, floor, &watch).unwrap();
                assert_eq!(Vec::from_iter(found.iter().map(|&(other, _)| other)), expected);
                found
                    .into_iter()
                    .for_each(|(other, found)| assert_close(found, term(other), 1e-10));
            }
        }
    }

    #[test]
    fn the_removals_are_the_smaller_families() {
        for score in [score_of(false), score_of(true)] {
            let smaller = [[3, 5], [0, 5], [0, 3]].map(|parents| score.family(2, &parents));
            for (found, expected) in score.removals(2, &[0, 3, 5]).into_iter().zip(smaller) {
                assert_close(found, expected, 1e-10);
            }
        }
    }

    #[test]
    fn wide_blocks_change_no_term() {
        let watch = Watch::new(Threads::ONE);
        let mut columns = columns_of(network_data(900, 8, 2, 1), 2);
        // The second wide factor is nested in the first.
        for (node, source, levels) in [(5, 5, 24), (6, 5, 12), (7, 7, 9)] {
            let x = &network_data(900, 8, 2, 1)[source];
            let codes = x.iter().map(|x| x.tanh().mul_add(0.5, 0.5) * levels as f64);
            let codes = codes.map(|code| code.min(levels as f64 - 1.0) as _).collect();
            columns.nodes[node] = Values::Levels(Factor { codes, levels }.into());
        }
        let covariance =
            Covariance::new(&columns, &columns.all_rows(), Threads::ONE, &watch).unwrap();
        let score = || BlockScore::new(&covariance, Penalty::EXTENDED_BIC).unwrap();
        let (quick, plain) = (score(), BlockScore { wide: None, ..score() });
        assert!(quick.wide.is_some());
        let costs = |score: &BlockScore| {
            Vec::from_iter(score.families(5, 2, &watch).unwrap().iter().map(|family| family.cost))
        };
        let is_near = |(a, b): (f64, f64)| (a - b).abs() <= 1e-8 * a.abs();
        assert!(costs(&quick).into_iter().zip(costs(&plain)).all(is_near));
        for (node, parents) in [(2, vec![]), (5, vec![1, 3]), (3, vec![0, 5, 7]), (4, vec![5, 6])] {
            let terms = |score: &BlockScore| {
                let added = score.additions(node, &parents, f64::NEG_INFINITY, &watch).unwrap();
                let added = added.into_iter().map(|(_, term)| term).collect();
                [added, score.removals(node, &parents), vec![score.family(node, &parents)]].concat()
            };
            assert_eq!(terms(&quick).len(), terms(&plain).len());
            terms(&quick)
                .into_iter()
                .zip(terms(&plain))
                .for_each(|(a, b)| assert_close(a, b, 1e-6));
        }
    }

    #[test]
    fn equivalent_graphs_score_the_same() {
        for score in [score_of(false), score_of(true)] {
            for (a, b, shared) in [(1, 3, vec![]), (3, 5, vec![0, 7]), (4, 8, vec![1, 5])] {
                let both = |first: usize, second: usize| {
                    score.family(first, &shared)
                        + score.family(second, &[&shared[..], &[first]].concat())
                };
                assert_close(both(a, b), both(b, a), 1e-10);
            }
        }
    }
}
