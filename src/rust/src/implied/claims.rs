//! The independences that a directed acyclic graph implies among its measured nodes.

use std::collections::BTreeMap;

/// That `node` is independent of each of the `others`, given some nodes.
#[derive(Debug, Clone, PartialEq)]
pub struct Claim {
    /// The later node of each pair.
    pub node: usize,
    /// What separates them, in increasing order.
    pub given: Vec<usize>,
    /// The earlier nodes.
    pub others: Vec<usize>,
}

struct Graph<'a> {
    parents: &'a [Vec<usize>],
    children: Vec<Vec<usize>>,
}

impl Graph<'_> {
    /// Whether each node is one of the `ends`, or is an ancestor of one.
    fn ancestors(&self, ends: [usize; 2]) -> Vec<bool> {
        let (mut is_found, mut waiting) = (vec![false; self.parents.len()], ends.to_vec());
        while let Some(j) = waiting.pop() {
            if !std::mem::replace(&mut is_found[j], true) {
                waiting.extend(&self.parents[j]);
            }
        }
        is_found
    }

    /// Whether each node can be reached from `start`, in the moral graph of those that are
    /// `within`. A path may end at a node that `blocks`, but not pass it.
    fn reached(&self, start: usize, within: &[bool], blocks: impl Fn(usize) -> bool) -> Vec<bool> {
        let (mut is_found, mut waiting) = (vec![false; within.len()], vec![start]);
        while let Some(j) = waiting.pop() {
            if !std::mem::replace(&mut is_found[j], true) && (j == start || !blocks(j)) {
                waiting.extend(&self.parents[j]);
                for &child in self.children[j].iter().filter(|&&child| within[child]) {
                    waiting.push(child);
                    waiting.extend(&self.parents[child]);
                }
            }
        }
        is_found
    }

    /// A minimal set of the first `measured` nodes that separates `a` from `b`. If any set does,
    /// their measured ancestors do, and two searches shrink those (Tian, Paz and Pearl, 1998).
    fn separator(&self, a: usize, b: usize, measured: usize) -> Option<Vec<usize>> {
        let within = self.ancestors([a, b]);
        let from_a = self.reached(a, &within, |j| j < measured);
        let is_near = |j: usize| j < measured && from_a[j];
        let from_b = (!from_a[b]).then(|| self.reached(b, &within, is_near))?;
        Some((0..measured).filter(|&j| is_near(j) && from_b[j]).collect())
    }
}

/// One claim about each pair of the first `measured` nodes that such nodes can separate. The
/// `order` has the `parents` first. A pair is taken given the parents of its later node, if those
/// are all measured.
pub fn claims(parents: &[Vec<usize>], order: &[usize], measured: usize) -> Vec<Claim> {
    let mut graph = Graph { parents, children: vec![Vec::new(); parents.len()] };
    for (child, own) in parents.iter().enumerate() {
        own.iter().for_each(|&parent| graph.children[parent].push(child));
    }
    let order = Vec::from_iter(order.iter().copied().filter(|&j| j < measured));
    let mut claims = Vec::new();
    for (place, &node) in order.iter().enumerate() {
        let earlier = order[..place].iter().copied().filter(|i| !parents[node].contains(i));
        let mut by_given: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        if parents[node].iter().all(|&parent| parent < measured) {
            by_given.insert(parents[node].clone(), earlier.collect());
        } else {
            for other in earlier {
                if let Some(given) = graph.separator(node, other, measured) {
                    by_given.entry(given).or_default().push(other);
                }
            }
        }
        let found = by_given.into_iter().filter(|(_, others)| !others.is_empty());
        claims.extend(found.map(|(given, others)| Claim { node, given, others }));
    }
    claims
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hidden_cause_makes_a_collider_of_a_mediator() {
        // 0 -> 1 -> 2 -> 3, and the unmeasured 4 causes 1 and 2. So nothing separates 0 from 2.
        let parents = [vec![], vec![0, 4], vec![1, 4], vec![2], vec![]];
        let expected = [Claim { node: 3, given: vec![2], others: vec![0, 1] }];
        assert_eq!(claims(&parents, &[0, 4, 1, 2, 3], 4), expected);
    }

    #[test]
    fn a_separator_holds_no_more_than_it_needs() {
        // 0 -> 1 -> 4 -> 3 <- 2, and 4 is unmeasured.
        let parents = [vec![], vec![0], vec![], vec![2, 4], vec![1]];
        let found = claims(&parents, &[0, 1, 2, 4, 3], 4);
        assert_eq!(found.last(), Some(&Claim { node: 3, given: vec![1], others: vec![0] }));
    }
}
