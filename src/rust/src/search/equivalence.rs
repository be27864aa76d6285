//! What the graphs that are equivalent to one have in common, and a choice among them.
//!
//! Equivalent graphs have the same edges, and the same colliders a → c ← b with a and b apart.

use std::collections::BTreeSet;

/// An arc, as (parent, child).
pub type Arrow = (usize, usize);

/// The graphs that are equivalent to one, and keep the directions of some of its arcs.
pub struct Class<'a> {
    parents: &'a [Vec<usize>],
    neighbours: Vec<BTreeSet<usize>>,
    /// The arcs that they all have.
    directed: BTreeSet<Arrow>,
}

/// The arcs of a graph, by child and then by parent.
pub fn arcs_of(parents: &[Vec<usize>]) -> impl Iterator<Item = Arrow> + Clone {
    parents.iter().enumerate().flat_map(|(child, own)| own.iter().map(move |&from| (from, child)))
}

impl<'a> Class<'a> {
    /// Those equivalent to the graph of `parents`, in which no arc that `is_fixed` is reversed.
    pub fn new(parents: &'a [Vec<usize>], is_fixed: impl Fn(Arrow) -> bool) -> Self {
        let mut neighbours = vec![BTreeSet::new(); parents.len()];
        for (a, b) in arcs_of(parents) {
            neighbours[a].insert(b);
            neighbours[b].insert(a);
        }
        let mut class = Self { parents, neighbours, directed: BTreeSet::new() };
        let in_collider = |(a, b): Arrow| parents[b].iter().any(|&c| class.are_apart(a, c));
        class.directed = arcs_of(parents).filter(|&a| is_fixed(a) || in_collider(a)).collect();
        loop {
            let known = class.directed.len();
            for arc in arcs_of(parents) {
                if !class.is_directed(arc) && class.follows(arc) {
                    class.directed.insert(arc);
                }
            }
            if class.directed.len() == known {
                return class;
            }
        }
    }

    /// Whether every graph of the class has this `arc`.
    pub fn is_directed(&self, arc: Arrow) -> bool {
        self.directed.contains(&arc)
    }

    fn are_apart(&self, a: usize, b: usize) -> bool {
        a != b && !self.neighbours[a].contains(&b)
    }

    fn sure_parents(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.parents[node].iter().copied().filter(move |&from| self.is_directed((from, node)))
    }

    /// Meek's (1995) four rules: whether b → a would make a cycle or a new collider.
    fn follows(&self, (a, b): Arrow) -> bool {
        let shared = self.sure_parents(b).filter(|c| self.neighbours[a].contains(c));
        let open = shared.clone().filter(|&c| !self.is_directed((c, a)));
        let leads_to = |c: usize| {
            self.sure_parents(c).any(|d| self.are_apart(d, b) && self.neighbours[a].contains(&d))
        };
        self.sure_parents(a).any(|c| self.are_apart(c, b))
            || shared.clone().any(|c| self.is_directed((a, c)))
            || open.clone().any(|c| open.clone().any(|d| self.are_apart(c, d)))
            || shared.clone().any(leads_to)
    }

    /// The parents in a graph of the class, in which nodes that `are_late` come as late as they can.
    /// It takes away one node at a time that can come last (Dor and Tarsi, 1992).
    pub fn member(mut self, are_late: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let mut waiting = Vec::from_iter(0..self.parents.len());
        waiting.sort_by_key(|&node| are_late(node));
        let mut parents = vec![Vec::new(); waiting.len()];
        while let Some(place) = waiting.iter().rposition(|&node| self.can_be_last(node)) {
            let last = waiting.remove(place);
            parents[last] = Vec::from_iter(std::mem::take(&mut self.neighbours[last]));
            for &parent in &parents[last] {
                self.neighbours[parent].remove(&last);
            }
        }
        parents
    }

    fn can_be_last(&self, node: usize) -> bool {
        let around = &self.neighbours[node];
        let can_be_parent = |&a: &usize| {
            self.is_directed((a, node)) || around.iter().all(|&b| !self.are_apart(a, b))
        };
        around.iter().all(|a| !self.is_directed((node, *a)) && can_be_parent(a))
    }
}

#[cfg(test)]
mod tests {
    use super::super::graph::parents_first;
    use super::*;
    use crate::work::replicates::stream;
    use rand::RngExt;

    fn colliders(parents: &[Vec<usize>]) -> BTreeSet<[usize; 3]> {
        let apart = |a: usize, b: usize| !parents[a].contains(&b) && !parents[b].contains(&a);
        let triples =
            arcs_of(parents).flat_map(|(a, c)| parents[c].iter().map(move |&b| [a, b, c]));
        triples.filter(|&[a, b, _]| a < b && apart(a, b)).collect()
    }

    /// Every equivalent graph that keeps the `fixed` arcs, by trying all directions.
    fn members(parents: &[Vec<usize>], fixed: &[Arrow]) -> Vec<Vec<Vec<usize>>> {
        let turned = |mask: usize| {
            let mut graph = vec![Vec::new(); parents.len()];
            for (i, (a, b)) in arcs_of(parents).enumerate() {
                if mask >> i & 1 == 1 { graph[a].push(b) } else { graph[b].push(a) }
            }
            graph.iter_mut().for_each(|own| own.sort_unstable());
            graph
        };
        let is_member = |graph: &Vec<Vec<usize>>| {
            fixed.iter().all(|(a, b)| graph[*b].contains(a))
                && parents_first(&Vec::from_iter(0..graph.len()), graph).is_some()
                && colliders(graph) == colliders(parents)
        };
        (0..1 << arcs_of(parents).count()).map(turned).filter(is_member).collect()
    }

    #[test]
    fn the_class_is_what_enumeration_finds() {
        for seed in 0..1500 {
            let (mut generator, p) = (stream(seed, 0), 4 + seed as usize % 2);
            let mut draw = |chance: f64| generator.random_bool(chance);
            let parents: Vec<Vec<usize>> =
                (0..p).map(|node| (0..node).filter(|_| draw(0.7)).collect()).collect();
            let fixed = Vec::from_iter(arcs_of(&parents).filter(|_| draw(0.2)));
            let late = Vec::from_iter((0..p).map(|_| draw(0.5)));
            let (class, all) =
                (Class::new(&parents, |a| fixed.contains(&a)), members(&parents, &fixed));
            for (a, b) in arcs_of(&parents) {
                assert_eq!(class.is_directed((a, b)), all.iter().all(|g| g[b].contains(&a)));
            }
            let chosen = class.member(|node| late[node]);
            let in_order =
                |graph: &Vec<Vec<usize>>| arcs_of(graph).all(|(a, b)| late[b] || !late[a]);
            assert!(all.contains(&chosen));
            assert_eq!(in_order(&chosen), all.iter().any(in_order));
        }
    }
}
