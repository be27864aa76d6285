//! Local search over orders (Teyssier and Koller, 2005).
//!
//! Each node takes its parents among the nodes before it, so there is no cycle to check. A node
//! slides through every place by adjacent swaps, each of which changes two nodes' candidates by one.

use super::graph::{Graph, Work, parents_first, rounding};
use super::neighbourhoods::{FamilyId, Neighbourhoods};
use crate::error::Result;
use crate::work::cost::search::SLIDE;
use crate::work::replicates::{Generator, shuffle_into};

/// Families with this many parents are too numerous to score along a slide that is losing.
const MANY_PARENTS: usize = 3;

/// An order of the nodes, with parents that no single change improves.
pub struct Order<'a> {
    known: Neighbourhoods<'a>,
    nodes: Vec<usize>,
    /// Each node's place in `nodes`.
    places: Vec<usize>,
    families: Vec<FamilyId>,
}

/// Where a node could slide to, what that would gain, and the families that would change.
struct Slide {
    to: usize,
    gain: f64,
    changes: Vec<(usize, FamilyId)>,
}

impl<'a> Order<'a> {
    /// The nodes as they are numbered, with only their required parents. Arrange it before use.
    /// Two chains share the first scores best if one takes them `from_the_end`.
    pub fn new(mut known: Neighbourhoods<'a>, from_the_end: bool) -> Result<Self> {
        let (nodes, rules) = (Vec::from_iter(0..known.score.nodes()), known.rules);
        let mut find = |&node: &usize| known.find(node, rules.required[node].clone());
        if from_the_end {
            nodes.iter().rev().try_for_each(|node| find(node).map(drop))?;
        }
        let families = nodes.iter().map(find);
        let families = families.collect::<Result<_>>()?;
        Ok(Self { known, places: nodes.clone(), nodes, families })
    }

    /// The graph as it stands.
    pub fn graph(&self) -> Graph {
        let parents = self.families.iter().map(|&id| self.known.parents(id).to_vec()).collect();
        let terms = self.families.iter().map(|&id| self.known.term(id)).collect();
        let work = Work { spent: self.known.spent, is_cut: self.known.is_spent() };
        Graph { parents, terms, complete: false, work }
    }

    /// Arranges a new order: `first`, and then always the node that those before it explain best.
    pub fn arrange_greedily(&mut self, first: usize) -> Result<()> {
        let alone: Vec<f64> = self.families.iter().map(|&id| self.known.term(id)).collect();
        let (mut waiting, mut order) = (self.nodes.clone(), Vec::new());
        let (mut placed, mut next) = (vec![false; waiting.len()], Some(first));
        while let Some(last) = next {
            order.push(last);
            placed[last] = true;
            waiting.retain(|&node| node != last);
            for &node in &waiting {
                self.families[node] = self.known.gain(self.families[node], last, |c| placed[c])?;
            }
            self.known.tidy(&mut self.families)?;
            let gain = |node: usize| self.known.term(self.families[node]) - alone[node];
            next = waiting.iter().copied().max_by(|&a, &b| gain(a).total_cmp(&gain(b)));
        }
        self.arrange(&order, &self.graph().parents)
    }

    /// Takes the `preferred` order, as far as required arcs allow. Each node starts from those of
    /// its `parents` that still come before it, unless they break the rules.
    pub fn arrange(&mut self, preferred: &[usize], parents: &[Vec<usize>]) -> Result<()> {
        let rules = self.known.rules;
        self.nodes =
            parents_first(preferred, &rules.required).expect("required arcs make no cycle");
        self.nodes.iter().enumerate().for_each(|(place, &node)| self.places[node] = place);
        for (node, parents) in parents.iter().enumerate() {
            let is_open = |c: usize| self.places[c] < self.places[node];
            let mut kept: Vec<usize> = parents.iter().copied().filter(|&c| is_open(c)).collect();
            if !rules.admits(node, &kept) {
                kept = rules.required[node].clone();
            }
            if kept != self.known.parents(self.families[node]) {
                self.families[node] = self.known.find(node, kept)?;
            }
            self.families[node] = self.known.climb(self.families[node], is_open)?;
        }
        Ok(())
    }

    /// Slides the nodes, in a random turn, until none gains by moving, or until that has cost its
    /// `patience` or the allowance.
    pub fn descend(&mut self, patience: f64, generator: &mut Generator) -> Result<()> {
        let end = self.known.spent + patience;
        let mut turn = self.nodes.clone();
        shuffle_into(&mut turn, |node| node, generator);
        let size: f64 = self.families.iter().map(|&id| self.known.term(id).abs()).sum();
        let mut unmoved = 0;
        for &node in turn.iter().cycle() {
            if self.known.is_spent() || self.known.spent > end {
                break;
            }
            self.known.tidy(&mut self.families)?;
            self.known.spent += SLIDE * turn.len() as f64;
            let from = self.places[node];
            let earlier = self.best_slide(node, (0..from).rev())?;
            let later = self.best_slide(node, from + 1..turn.len())?;
            let best = if later.gain > earlier.gain { later } else { earlier };
            unmoved += 1;
            if best.gain > rounding(size) {
                self.apply(node, best);
                unmoved = 0;
            } else if unmoved == turn.len() {
                break;
            }
        }
        Ok(())
    }

    /// The best stop for `node` along a `route` of places that leads away from its own.
    fn best_slide(&mut self, node: usize, route: impl Iterator<Item = usize>) -> Result<Slide> {
        let Self { known, nodes, places, families } = self;
        let (from, mut own, mut changes) = (places[node], families[node], Vec::new());
        let (mut gain, mut best) = (0.0, (0.0, from, own, 0));
        let deepest_loss = known.score.economy().deepest_loss;
        for to in route {
            let (other, before) = (nodes[to], own);
            let (parent, child) = if to > from { (node, other) } else { (other, node) };
            if known.rules.requires(parent, child) {
                break;
            }
            let theirs = if to > from {
                own = known.gain(own, other, |c| places[c] <= to)?;
                known.lose(families[other], node, |c| places[c] < to && c != node)?
            } else {
                own = known.lose(own, other, |c| places[c] < to)?;
                known.gain(families[other], node, |c| places[c] < to || c == node)?
            };
            if theirs != families[other] {
                gain += known.term(theirs) - known.term(families[other]);
                changes.push((other, theirs));
            }
            gain += known.term(own) - known.term(before);
            if gain > best.0 {
                best = (gain, to, own, changes.len());
            } else if gain < -deepest_loss
                && known.parents(own).len().max(known.parents(theirs).len()) >= MANY_PARENTS
            {
                break;
            }
        }
        let (gain, to, own, count) = best;
        changes.truncate(count);
        changes.push((node, own));
        Ok(Slide { to, gain, changes })
    }

    fn apply(&mut self, node: usize, Slide { to, changes, .. }: Slide) {
        let from = self.places[node];
        self.nodes.remove(from);
        self.nodes.insert(to, node);
        (from.min(to)..=from.max(to)).for_each(|place| self.places[self.nodes[place]] = place);
        changes.into_iter().for_each(|(node, family)| self.families[node] = family);
    }
}
