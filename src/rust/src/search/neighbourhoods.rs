//! Families, each with the changes of one parent that would improve it.
//!
//! Those changes do not depend on the order of the nodes, which only says which are open. So they
//! are found once, and after that a search follows links and computes no score.
//! The work is counted here. Once the allowance is spent, a new family gets no improvements.

use super::rules::Rules;
use super::score::Score;
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use rustc_hash::FxHashMap;

/// Past about this many bytes, it is time to forget.
const MEMORY: usize = 64 << 20;

/// A family's place among those that have been met.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FamilyId(u32);

/// A parent added, dropped or exchanged, or a pair of them added.
#[derive(Clone, Copy)]
struct Change {
    added: [Option<u16>; 2],
    dropped: Option<u16>,
    /// Where it leads, once it has been followed.
    target: Option<FamilyId>,
}

struct Family {
    node: usize,
    parents: Vec<usize>,
    score: f64,
    /// The changes that raise the score, the best first.
    improvements: Vec<Change>,
    /// A bit for each node that one of those adds.
    wanted: Vec<u64>,
    /// The family without each parent, once that has been needed.
    without: Vec<Option<FamilyId>>,
}

/// The families that a search has met.
pub struct Neighbourhoods<'a> {
    /// What is maximised.
    pub score: &'a dyn Score,
    /// What is allowed.
    pub rules: &'a Rules,
    watch: &'a Watch,
    families: Vec<Family>,
    ids: Vec<FxHashMap<Vec<usize>, FamilyId>>,
    bytes: usize,
    allowance: f64,
    /// The cost of the search so far.
    pub spent: f64,
}

/// `parents`, which are in increasing order, after a change.
fn changed(parents: &[usize], added: [Option<usize>; 2], dropped: Option<usize>) -> Vec<usize> {
    let kept = parents.iter().copied().filter(|&parent| Some(parent) != dropped);
    let mut parents: Vec<usize> = kept.chain(added.into_iter().flatten()).collect();
    parents.sort_unstable();
    parents
}

impl<'a> Neighbourhoods<'a> {
    /// None yet.
    pub fn new(score: &'a dyn Score, rules: &'a Rules, allowance: f64, watch: &'a Watch) -> Self {
        let ids = vec![FxHashMap::default(); score.nodes()];
        Self { score, rules, watch, families: Vec::new(), ids, bytes: 0, allowance, spent: 0.0 }
    }

    /// Whether the allowance is spent.
    pub fn is_spent(&self) -> bool {
        self.spent >= self.allowance
    }

    /// Fails once the search should stop. If memory is short, forgets all families but those
    /// `in_use`, which get new ids.
    pub fn tidy(&mut self, in_use: &mut [FamilyId]) -> Result<()> {
        if self.bytes > MEMORY {
            let empty = Self::new(self.score, self.rules, self.allowance, self.watch);
            let old = std::mem::replace(self, Self { spent: self.spent, ..empty });
            for id in in_use {
                *id = self.find(old.get(*id).node, old.parents(*id).to_vec())?;
            }
            self.bytes = 0;
        }
        self.watch.check()
    }

    fn get(&self, id: FamilyId) -> &Family {
        &self.families[id.0 as usize]
    }

    /// A family's parents.
    pub fn parents(&self, id: FamilyId) -> &[usize] {
        &self.get(id).parents
    }

    /// A family's term of the score.
    pub fn term(&self, id: FamilyId) -> f64 {
        self.get(id).score
    }

    /// The family of `node` with these `parents`.
    pub fn find(&mut self, node: usize, parents: Vec<usize>) -> Result<FamilyId> {
        if let Some(&id) = self.ids[node].get(&parents) {
            return Ok(id);
        }
        self.watch.check()?;
        let score = self.score.family(node, &parents);
        let improvements =
            if self.is_spent() { Vec::new() } else { self.improvements(node, &parents, score)? };
        self.spent += cost::FAMILY + cost::IMPROVEMENT * improvements.len() as f64;
        let mut wanted = vec![0_u64; self.score.nodes().div_ceil(64)];
        for added in improvements.iter().flat_map(|change| change.added).flatten() {
            wanted[usize::from(added / 64)] |= 1 << (added % 64);
        }
        self.bytes += 256 + 24 * parents.len() + 8 * wanted.len() + size_of_val(&improvements[..]);
        let (id, without) = (FamilyId(self.families.len() as u32), vec![None; parents.len()]);
        self.ids[node].insert(parents.clone(), id);
        self.families.push(Family { node, parents, score, improvements, wanted, without });
        Ok(id)
    }

    fn improvements(&mut self, node: usize, parents: &[usize], floor: f64) -> Result<Vec<Change>> {
        let (rules, is_full) = (self.rules, parents.len() >= self.rules.max_parents);
        let is_droppable = |parent: usize| !rules.requires(parent, node);
        let removals = parents.iter().zip(self.score.guessed_removals(node, parents, self.watch)?);
        let mut found: Vec<(f64, [Option<usize>; 2], Option<usize>)> = removals
            .filter(|&(&parent, _)| is_droppable(parent))
            .map(|(&parent, score)| (score, [None; 2], Some(parent)))
            .collect();
        let exchanges = is_full || parents.len() <= self.score.economy().exchanges_up_to;
        let exchanged = parents.iter().copied().filter(|&parent| exchanges && is_droppable(parent));
        for dropped in exchanged.map(Some).chain((!is_full).then_some(None)) {
            let rest = changed(parents, [None; 2], dropped);
            self.spent += self.score.additions_cost(node, &rest);
            for (added, score) in self.score.additions(node, &rest, floor, self.watch)? {
                if Some(added) != dropped && self.rules.allows(added, node) {
                    found.push((score, [Some(added), None], dropped));
                }
            }
        }
        let is_new = |other: usize| !parents.contains(&other) && rules.allows(other, node);
        for &(a, b) in rules.pairs[node].iter().filter(|_| parents.len() + 2 <= rules.max_parents) {
            if is_new(a) && is_new(b) {
                let (pair, both) = ([Some(a), Some(b)], changed(parents, [Some(a), Some(b)], None));
                self.spent += self.score.additions_cost(node, &both);
                found.push((self.score.guessed_family(node, parents, &both), pair, None));
            }
        }
        found.retain(|&(score, ..)| score > floor);
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let narrow = |node: Option<usize>| node.map(|node| node as u16);
        let change = |&(_, a, d): &(_, [_; 2], _)| Change {
            added: a.map(narrow),
            dropped: narrow(d),
            target: None,
        };
        Ok(found.iter().map(change).collect())
    }

    /// Makes the best change whose new parent `is_open`, until there is none.
    pub fn climb(&mut self, mut id: FamilyId, is_open: impl Fn(usize) -> bool) -> Result<FamilyId> {
        let is_open =
            |change: &Change| change.added.iter().flatten().all(|&new| is_open(new.into()));
        while let Some(i) = self.get(id).improvements.iter().position(is_open) {
            let Change { added, dropped, target } = self.get(id).improvements[i];
            let next = match target {
                Some(next) => next,
                None => {
                    let (added, dropped) =
                        (added.map(|new| new.map(usize::from)), dropped.map(usize::from));
                    self.find(self.get(id).node, changed(self.parents(id), added, dropped))?
                }
            };
            self.families[id.0 as usize].improvements[i].target = Some(next);
            if self.term(next) > self.term(id) {
                id = next;
            } else if self.score.economy().has_guesses {
                self.families[id.0 as usize].improvements.remove(i);
            } else {
                // A change that rounding alone made look better could lead round in a circle.
                break;
            }
        }
        Ok(id)
    }

    /// The family once the `candidate` has become open too.
    #[inline]
    pub fn gain(
        &mut self,
        id: FamilyId,
        candidate: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Result<FamilyId> {
        let is_wanted = self.get(id).wanted[candidate / 64] >> (candidate % 64) & 1 == 1;
        if is_wanted { self.climb(id, is_open) } else { Ok(id) }
    }

    /// The family once the `candidate`, which is not required, is no longer open.
    #[inline]
    pub fn lose(
        &mut self,
        id: FamilyId,
        candidate: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Result<FamilyId> {
        let Some(i) = self.parents(id).iter().position(|&parent| parent == candidate) else {
            return Ok(id);
        };
        let smaller = match self.get(id).without[i] {
            Some(smaller) => smaller,
            None => {
                self.find(self.get(id).node, changed(self.parents(id), [None; 2], Some(candidate)))?
            }
        };
        self.families[id.0 as usize].without[i] = Some(smaller);
        self.climb(smaller, is_open)
    }
}
