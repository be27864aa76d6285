//! The Gaussian cost of every set of parents that a node may take: the log of the share of its
//! variance that is left, plus a penalty.

use super::super::exhaustive::sets_of_at_most;
use super::super::score::Family;
use crate::data::LEAST_RESIDUAL;
use crate::error::{Error, Result};
use crate::linalg::{Conditioned, Correlations};
use crate::work::background::Watch;

/// The terms of a search.
#[derive(Debug, Clone, Copy)]
pub struct Terms {
    /// The most parents that a node may have.
    pub max_parents: usize,
    /// The cost of each parent within the group.
    pub penalty: f64,
}

/// A rough count of the operations in [`families`], among `p` nodes.
pub fn families_work(p: usize, max_parents: usize) -> f64 {
    30.0 * sets_of_at_most(max_parents, p - 1)
}

/// Every family of `node` within `group`. Nodes outside the group are free as further
/// parents, and each family's cost is that of the best use of them.
pub fn families(
    r: &Correlations,
    node: usize,
    group: &[usize],
    terms: Terms,
    watch: &Watch,
) -> Result<Vec<Family>> {
    let outside: Vec<usize> = (0..r.p()).filter(|i| !group.contains(i)).collect();
    let partials = Conditioned::new(r, &[]);
    let mut walk =
        Walk { partials, node, group, outside: &outside, terms, watch, found: Vec::new() };
    walk.inside(0, 0)?;
    Ok(walk.found)
}

/// A depth-first walk over sets of parents, those within the group first.
struct Walk<'a> {
    partials: Conditioned<'a>,
    node: usize,
    group: &'a [usize],
    outside: &'a [usize],
    terms: Terms,
    watch: &'a Watch,
    found: Vec<Family>,
}

impl Walk<'_> {
    /// Records the family `parents`, and each that adds members from `next` on.
    fn inside(&mut self, parents: usize, next: usize) -> Result<()> {
        let room = self.terms.max_parents - parents.count_ones() as usize;
        let unexplained = self.least_unexplained(self.outside, room)?;
        self.record(parents, unexplained)?;
        let members = self.group.iter().copied().enumerate().skip(next);
        let (node, before) = (self.node, self.partials.variance(self.node));
        let gains = (room == 1).then(|| self.partials.explained_by_each(node));
        for (i, member) in members.filter(|&(_, member)| member != node) {
            if let Some(gains) = &gains {
                self.record(parents | 1 << i, before - gains[member])?;
            } else {
                self.partials.push(member);
                self.inside(parents | 1 << i, i + 1)?;
                self.partials.pop();
            }
        }
        Ok(())
    }

    /// The least share of variance left after adding at most `room` of `candidates`.
    fn least_unexplained(&mut self, candidates: &[usize], room: usize) -> Result<f64> {
        self.watch.check()?;
        let mut least = self.partials.variance(self.node);
        if room == 1 && !candidates.is_empty() {
            let gains = self.partials.explained_by_each(self.node);
            let greater = |most: f64, gain: f64| if gain > most { gain } else { most };
            return Ok(least - candidates.iter().map(|&c| gains[c]).fold(0.0, greater));
        }
        for (i, &candidate) in candidates.iter().enumerate() {
            self.partials.push(candidate);
            least = least.min(self.least_unexplained(&candidates[i + 1..], room - 1)?);
            self.partials.pop();
        }
        Ok(least)
    }

    fn record(&mut self, parents: usize, unexplained: f64) -> Result<()> {
        // A sample with more rows than columns has been checked for this, with a wider margin.
        if unexplained <= 0.1 * LEAST_RESIDUAL {
            let in_family =
                |&(i, &member): &(usize, &usize)| parents >> i & 1 == 1 || member == self.node;
            let members = self.group.iter().enumerate().filter(in_family);
            return Err(Error::Collinear(members.map(|(_, &member)| member).collect()));
        }
        let cost = unexplained.ln() + self.terms.penalty * f64::from(parents.count_ones());
        self.found.push(Family { parents, cost });
        Ok(())
    }
}
