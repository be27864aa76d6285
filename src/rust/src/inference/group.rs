//! Finds the gaps of a row that bear on each other.

use super::model::{Family, Limit, Network};

/// A row to ask about.
#[derive(Clone)]
pub struct Row {
    /// A value for each node, which is NaN in a gap.
    pub values: Vec<f64>,
    /// The nodes that were set to their values from outside, and so have lost their families.
    pub set: Vec<usize>,
}

/// Gaps that are linked by families, and the families that hold them. Both lists are in order.
#[derive(Clone, Default)]
pub struct Group {
    /// The missing nodes.
    pub gaps: Vec<usize>,
    /// The nodes whose families hold a gap. Each gap is among them.
    pub families: Vec<usize>,
}

impl Row {
    /// Whether node `j` is missing.
    pub fn lacks(&self, j: usize) -> bool {
        self.values[j].is_nan()
    }

    /// Whether each node's family matters. That of a gap does only if the gap `is_wanted`, or is an
    /// ancestor of such a gap or of some evidence. The others sum to 1.
    pub fn relevant(&self, network: &Network, is_wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut matters = vec![true; self.values.len()];
        self.set.iter().for_each(|&j| matters[j] = false);
        for (j, node) in network.nodes.iter().enumerate().rev() {
            let is_needed = !self.lacks(j)
                || is_wanted(j)
                || node.limit != Limit::None
                || network.children[j].iter().any(|&child| matters[child]);
            matters[j] &= is_needed && !matches!(node.family, Family::Given);
        }
        matters
    }

    /// The group of the gap `start`, among the families that are `left`. It takes its own from
    /// them.
    pub fn group(&self, network: &Network, start: usize, left: &mut [bool]) -> Group {
        let mut families = vec![start];
        left[start] = false;
        let mut next = 0;
        while let Some(&j) = families.get(next) {
            let parents = network.nodes[j].parents.iter().filter(|&&parent| self.lacks(parent));
            let children = network.children[j].iter().filter(|_| self.lacks(j));
            families.extend(parents.chain(children).filter(|&&k| std::mem::take(&mut left[k])));
            next += 1;
        }
        families.sort_unstable();
        Group { gaps: families.iter().copied().filter(|&j| self.lacks(j)).collect(), families }
    }

    /// All the groups among the families that are `left`. Those that remain have no gaps.
    pub fn groups(&self, network: &Network, left: &mut [bool]) -> Vec<Group> {
        let mut groups = Vec::new();
        for j in 0..left.len() {
            if left[j] && self.lacks(j) {
                groups.push(self.group(network, j, left));
            }
        }
        groups
    }

    /// Whether some one family all but rules out the row's values.
    pub fn is_ruled_out(&self, network: &Network) -> bool {
        (0..self.values.len()).any(|j| network.rules_out(j, &self.values) && !self.set.contains(&j))
    }
}

impl Group {
    /// Whether node `j` is one of its gaps.
    pub fn has_gap(&self, j: usize) -> bool {
        self.gaps.binary_search(&j).is_ok()
    }

    /// Its families that hold the gap `j`, with that gap's own first.
    pub fn families_of(&self, network: &Network, j: usize) -> impl Iterator<Item = usize> + Clone {
        let is_own = |child: &usize| self.families.binary_search(child).is_ok();
        [j].into_iter().chain(network.children[j].iter().copied().filter(is_own))
    }

    /// Its gaps that are the fewest families away from the gap `start`, up to about `count` of
    /// them.
    pub fn nearest(&self, network: &Network, start: usize, count: usize) -> Vec<usize> {
        let (mut found, mut next) = (vec![start], 0);
        while next < found.len() && found.len() < count {
            for k in self.families_of(network, found[next]).flat_map(|j| network.members(j)) {
                if self.has_gap(k) && !found.contains(&k) {
                    found.push(k);
                }
            }
            next += 1;
        }
        found
    }

    /// The part whose families are `kept`, and the gaps that this leaves out.
    pub fn split(&self, kept: &[bool]) -> (Self, Vec<usize>) {
        let (gaps, others) = self.gaps.iter().partition(|&&j| kept[j]);
        let families = self.families.iter().copied().filter(|&j| kept[j]).collect();
        (Self { gaps, families }, others)
    }
}
