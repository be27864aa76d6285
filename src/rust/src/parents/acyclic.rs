//! The search for a causal order in which every node takes its parents from earlier nodes.
//!
//! Peeling lets a node take its parents from anywhere, so two near copies serve as each other's
//! parent and hide what else they depend on. This search allows no such cycle:
//!
//! best(S) = min over j in S of max(best(S∖j), need(j, S)), with j's parents inside S.
//!
//! It is the recursion of `exhaustive::SubsetSearch`, with a maximum in place of the sum. That
//! search's tables need a cost that depends on the parents alone, and a need also rises with the
//! rest of S. So here the subsets are walked from the whole set down, for one bar at a time.

use super::evidence::Evidence;
use super::groups::group_by_ties;
use super::sets::{next_combination, others_in, without};
use crate::error::Result;
use crate::exhaustive::members;
use crate::work::background::Watch;
use statrs::function::factorial::binomial;

/// The most nodes whose subsets are all walked. More are cut into groups.
const GROUP: usize = 18;

/// One set of parents for a member of a group. Sets of members are bit masks.
struct Choice {
    /// Those of the parents that are in the group.
    inside: usize,
    /// The evidence against each member, given the parents.
    evidence: Vec<f64>,
}

impl Choice {
    /// The members against which the evidence exceeds `bar`.
    fn obstacles(&self, bar: f64) -> usize {
        let above = self.evidence.iter().enumerate().filter(|&(_, &e)| e > bar);
        above.fold(0, |mask, (place, _)| mask | 1 << place)
    }
}

/// A node's guessed parents, and what they leave.
struct Guess {
    node: usize,
    need: f64,
    /// The parents, and then the node against which the need stands.
    rests_on: Vec<usize>,
}

/// The search, with `k` parents a node.
pub struct AcyclicSearch<'a, E> {
    /// What is measured.
    pub evidence: &'a E,
    /// The limit on the parents.
    pub k: usize,
    /// What can stop it.
    pub watch: &'a Watch,
}

impl<E: Evidence> AcyclicSearch<'_, E> {
    /// best(all nodes) if that exceeds `floor`, and otherwise `floor`; and whether that is exact.
    ///
    /// It is a lower bound if the nodes were cut into groups, between which cycles are allowed, or
    /// if a group was past the `allowance` of work. The groups with the closest ties go first.
    pub fn statistic(&self, mut floor: f64, mut allowance: f64) -> Result<(f64, bool)> {
        let p = self.evidence.nodes();
        if self.guesses_an_order(floor)? {
            return Ok((floor, true));
        }
        let groups = if p <= GROUP { vec![Vec::from_iter(0..p)] } else { self.groups()? };
        for group in groups.iter().filter(|group| group.len() > self.k + 1) {
            allowance -= self.work(group);
            if allowance < 0.0 {
                return Ok((floor, false));
            }
            floor = self.best(group, floor)?;
        }
        Ok((floor, groups.len() == 1))
    }

    /// Whether taking off the least needy node, again and again, stays within `bar`. Most data
    /// that fit the limit are settled so, without trying every set of parents.
    fn guesses_an_order(&self, bar: f64) -> Result<bool> {
        let mut set = Vec::from_iter(0..self.evidence.nodes());
        let mut guesses = self.guesses(&set, &set)?;
        while set.len() > self.k + 1 {
            guesses.sort_by(|a, b| b.need.total_cmp(&a.need));
            let Some(last) = guesses.pop().filter(|guess| guess.need <= bar) else {
                return Ok(false);
            };
            set = without(&set, last.node);
            let stale: Vec<Guess>;
            (stale, guesses) = guesses.into_iter().partition(|g| g.rests_on.contains(&last.node));
            guesses.extend(self.guesses(&Vec::from_iter(stale.iter().map(|g| g.node)), &set)?);
        }
        Ok(true)
    }

    /// For each of `nodes`, the member of `set` that it most depends on becomes a parent, k times.
    fn guesses(&self, nodes: &[usize], set: &[usize]) -> Result<Vec<Guess>> {
        let guess = |node: usize| {
            let mut guess = Guess { node, need: 0.0, rests_on: Vec::new() };
            for _ in 0..(self.k + 1).min(set.len() - 1) {
                self.watch.check()?;
                let others = others_in(set, node, &guess.rests_on);
                let found = self.evidence.measure(node, &guess.rests_on, &others, self.watch)?;
                let most = (0..found.len()).max_by(|&a, &b| found[a].total_cmp(&found[b]));
                guess.need = most.map_or(0.0, |place| found[place]);
                guess.rests_on.extend(most.map(|place| others[place]));
            }
            Ok(guess)
        };
        let work = 4.0 * nodes.len() as f64 * self.evidence.work(0, self.k);
        let threads = self.watch.threads.for_work(work as usize);
        threads.map(nodes.len(), |i| guess(nodes[i])).into_iter().collect()
    }

    /// Groups that keep together the nodes that depend on each other most, as near copies do.
    fn groups(&self) -> Result<Vec<Vec<usize>>> {
        let p = self.evidence.nodes();
        let against_earlier =
            |i: usize| self.evidence.measure(i + 1, &[], &Vec::from_iter(0..=i), self.watch);
        let ties = self.watch.threads.map(p - 1, against_earlier);
        let ties = ties.into_iter().collect::<Result<Vec<_>>>()?;
        let tie = |a: usize, b: usize| ties[a.max(b) - 1][a.min(b)];
        let closest = |group: &[usize]| {
            let pairs = (0..group.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            pairs.map(|(a, b)| tie(group[a], group[b])).fold(0.0, f64::max)
        };
        let mut groups = group_by_ties(p, GROUP, tie);
        groups.sort_by(|a, b| closest(b).total_cmp(&closest(a)));
        Ok(groups)
    }

    /// About the nanoseconds that it takes to list the choices of a `group`.
    fn work(&self, group: &[usize]) -> f64 {
        let sets = binomial(self.evidence.nodes() as u64 - 1, self.k as u64);
        let measures = if self.evidence.shares_work() { 2 } else { group.len() / 2 };
        let each: f64 = group.iter().map(|&node| self.evidence.work(node, self.k)).sum();
        sets * measures as f64 * each
    }

    /// best(`group`) if that exceeds `floor`. It is one of the measured values, found by bisection.
    fn best(&self, group: &[usize], floor: f64) -> Result<f64> {
        let threads = self.watch.threads.for_work(self.work(group) as usize);
        let choices = threads.map(group.len(), |place| self.choices(group[place], group));
        let choices = choices.into_iter().collect::<Result<Vec<_>>>()?;
        if self.has_order(&choices, floor)? {
            return Ok(floor);
        }
        let measured = choices.iter().flatten().flat_map(|choice| &choice.evidence);
        let mut bars = Vec::from_iter(measured.copied().filter(|&e| e > floor));
        bars.sort_unstable_by(f64::total_cmp);
        // Nothing exceeds the last bar, so it has an order.
        let (mut low, mut high) = (0, bars.len() - 1);
        while low < high {
            let middle = (low + high) / 2;
            match self.has_order(&choices, bars[middle])? {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        Ok(bars[low])
    }

    /// Every set of parents for `node`, from inside its `group` or outside it.
    fn choices(&self, node: usize, group: &[usize]) -> Result<Vec<Choice>> {
        let candidates = without(&Vec::from_iter(0..self.evidence.nodes()), node);
        let place_of = |node: &usize| group.iter().position(|member| member == node);
        let (mut chosen, mut choices) = (Vec::from_iter(0..self.k), Vec::new());
        loop {
            self.watch.check()?;
            let parents = Vec::from_iter(chosen.iter().map(|&i| candidates[i]));
            let others = others_in(group, node, &parents);
            let found = self.evidence.measure(node, &parents, &others, self.watch)?;
            let mut evidence = vec![0.0; group.len()];
            others.iter().filter_map(place_of).zip(found).for_each(|(at, e)| evidence[at] = e);
            let inside = parents.iter().filter_map(place_of).fold(0, |mask, at| mask | 1 << at);
            choices.push(Choice { inside, evidence });
            if !next_combination(&mut chosen, candidates.len()) {
                return Ok(choices);
            }
        }
    }

    /// Whether the members can leave one by one, each with its parents still there and with no
    /// evidence above `bar` against another that is.
    fn has_order(&self, choices: &[Vec<Choice>], bar: f64) -> Result<bool> {
        let ways = Vec::from_iter(choices.iter().map(|choices| ways_to_leave(choices, bar)));
        let whole: usize = (1 << choices.len()) - 1;
        let (mut is_reached, mut open) = (vec![false; whole], vec![whole]);
        while let Some(set) = open.pop() {
            self.watch.check()?;
            if set.count_ones() as usize <= self.k + 1 {
                return Ok(true);
            }
            let suits = |&(inside, obstacles): &Way| inside & !set == 0 && obstacles & set == 0;
            for last in members(set) {
                let rest = set ^ 1 << last;
                if !is_reached[rest] && ways[last].iter().any(suits) {
                    is_reached[rest] = true;
                    open.push(rest);
                }
            }
        }
        Ok(false)
    }
}

/// The members that must still be there for a node to leave, and those that must be gone.
type Way = (usize, usize);

/// What each of the `choices` asks at this `bar`, less those that ask all that another does.
fn ways_to_leave(choices: &[Choice], bar: f64) -> Vec<Way> {
    let mut all = Vec::from_iter(choices.iter().map(|c| (c.inside, c.obstacles(bar))));
    all.sort_unstable_by_key(|&(inside, obstacles)| inside.count_ones() + obstacles.count_ones());
    let mut kept: Vec<Way> = Vec::new();
    for way in all {
        if !kept.iter().any(|easier| easier.0 & !way.0 == 0 && easier.1 & !way.1 == 0) {
            kept.push(way);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::super::peeling::Peeling;
    use super::super::{PartialCorrelation, ResidualCovariance};
    use super::*;
    use crate::data::Discounts;
    use crate::testing::{assert_close, network_data, noise, sample_of, subsets_of, variables_of};
    use crate::work::parallel::Threads;

    /// The recursion, word for word.
    fn by_definition(evidence: &impl Evidence, set: &[usize], k: usize) -> f64 {
        if set.len() <= k + 1 {
            return 0.0;
        }
        let watch = Watch::new(Threads::ONE);
        let with_last = |&last: &usize| {
            let rest = without(set, last);
            let left = |parents: Vec<usize>| {
                let others = others_in(set, last, &parents);
                let found = evidence.measure(last, &parents, &others, &watch).unwrap();
                found.into_iter().fold(0.0, f64::max)
            };
            let need = subsets_of(&rest, k).into_iter().map(left).fold(f64::INFINITY, f64::min);
            need.max(by_definition(evidence, &rest, k))
        };
        set.iter().map(with_last).fold(f64::INFINITY, f64::min)
    }

    fn search(evidence: &impl Evidence, k: usize, allowance: f64) -> (f64, bool) {
        let watch = Watch::new(Threads(2));
        AcyclicSearch { evidence, k, watch: &watch }.statistic(0.0, allowance).unwrap()
    }

    fn peeled(evidence: &impl Evidence, k: usize) -> f64 {
        Peeling::new(evidence, k, &Watch::new(Threads::ONE)).statistic(0.0).unwrap().0
    }

    fn linear(columns: Vec<Vec<f64>>) -> PartialCorrelation {
        PartialCorrelation::new(&sample_of(columns), Discounts::default()).unwrap()
    }

    #[test]
    fn equals_the_recursion_and_is_never_below_peeling() {
        fn check(evidence: &impl Evidence, k: usize) {
            let expected = by_definition(evidence, &Vec::from_iter(0..evidence.nodes()), k);
            let (found, is_exact) = search(evidence, k, f64::INFINITY);
            assert_close(found, expected, 1e-8);
            assert!(is_exact && found >= peeled(evidence, k) * (1.0 - 1e-8));
        }
        for seed in 0..36 {
            let (n, k) = ([20, 300][seed % 2], 1 + seed / 2 % 3);
            let columns = network_data(n, 5 + seed % 3, 1 + seed % 4, seed as u64);
            if seed % 5 == 0 {
                let variables = variables_of(columns.clone(), 2);
                check(&ResidualCovariance::new(variables, Discounts::default()), k);
            }
            check(&linear(columns), k);
        }
    }

    /// Column 2 has two parents, and the last is its near copy. The others are noise.
    fn collider_with_a_copy(p: usize) -> PartialCorrelation {
        let noise = noise(p, 500, 3);
        let mut columns = Vec::from_iter((0..p).map(|j| noise.row(j)));
        columns[2] = (0..500).map(|i| (0..3).map(|j| noise[(j, i)]).sum()).collect();
        columns[p - 1] = (0..500).map(|i| columns[2][i] + 0.02 * noise[(p - 1, i)]).collect();
        linear(columns)
    }

    #[test]
    fn a_near_copy_hides_a_collider_from_peeling_alone() {
        for p in [4, 45] {
            let evidence = collider_with_a_copy(p);
            let (found, is_exact) = search(&evidence, 1, f64::INFINITY);
            assert!(peeled(&evidence, 1) < 0.2 && found > 0.4);
            assert_eq!(is_exact, p <= GROUP);
        }
    }

    #[test]
    fn a_search_past_its_allowance_says_so() {
        assert_eq!(search(&collider_with_a_copy(4), 1, 1.0), (0.0, false));
    }
}
