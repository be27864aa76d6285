//! The Gaussian cost of every set of parents that a node may take: the log of the share of its
//! variance that is left, plus a penalty.

use super::Family;
use crate::data::EXACT_FIT;
use crate::error::{Error, Result};
use crate::linalg::{Conditioned, Correlations};

/// The terms of a search.
#[derive(Debug, Clone, Copy)]
pub struct Terms {
    /// The most parents that a node may have.
    pub max_parents: usize,
    /// The cost of each parent within the group.
    pub penalty: f64,
}

/// Every family of `node` within `group`. `unexplained` gives the share of its variance that is
/// left, from the parents that are given and the room for more.
pub fn families(
    r: &Correlations,
    node: usize,
    group: &[usize],
    terms: Terms,
    unexplained: impl Fn(&mut Conditioned, usize) -> Result<f64>,
) -> Result<Vec<Family>> {
    let partials = Conditioned::new(r, &[]);
    let mut walk = Walk { partials, node, group, terms, unexplained, found: Vec::new() };
    walk.inside(0, 0)?;
    Ok(walk.found)
}

/// A depth-first walk over sets of parents.
struct Walk<'a, F> {
    partials: Conditioned<'a>,
    node: usize,
    group: &'a [usize],
    terms: Terms,
    unexplained: F,
    found: Vec<Family>,
}

impl<F: Fn(&mut Conditioned, usize) -> Result<f64>> Walk<'_, F> {
    /// Records the family `parents`, and each that adds members from `next` on.
    fn inside(&mut self, parents: usize, next: usize) -> Result<()> {
        let room = self.terms.max_parents - parents.count_ones() as usize;
        let unexplained = (self.unexplained)(&mut self.partials, room)?;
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

    fn record(&mut self, parents: usize, unexplained: f64) -> Result<()> {
        if unexplained <= EXACT_FIT {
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
