//! The search for a set of nodes in which none can come last.
//!
//! need(j, U) is the least, over all sets P of k parents, of the greatest evidence that j still
//! depends on a member of U given P. It can only fall as U shrinks, so max over U of min over j
//! of need(j, U) is found by peeling off a node with the least need, again and again.
//!
//! Trying every P is costly, and most nodes do not call for it. Guessed parents give upper bounds
//! on the needs, and peeling by those gives an upper bound on the statistic, with a set that seems
//! to attain it. Only that set is scanned in full. If a scan finds better parents, they join the
//! guesses and the peeling is repeated.

use super::evidence::Evidence;
use super::sets::{next_combination, others_in, without};
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use statrs::function::factorial::binomial;

/// Evidence within this share of each other is tied.
const TIE: f64 = 1e-9;

/// What is known of the statistic.
struct Bracket {
    /// It is at least this, or else too small to matter.
    lower: f64,
    /// The set whose least need that is, once a scan has raised it.
    witness: Vec<usize>,
    /// It is at most this, by the guesses.
    upper: f64,
}

impl Bracket {
    /// A set whose needs all exceed this attains the upper bound, to within a tie.
    fn bar(&self) -> f64 {
        self.upper * (1.0 - TIE)
    }

    fn is_closed(&self) -> bool {
        self.bar() <= self.lower
    }

    /// Takes in a `set` whose least `need` a scan has found.
    fn raise(&mut self, need: f64, set: Vec<usize>) {
        if need > self.lower {
            (self.lower, self.witness) = (need, set);
        }
    }
}

/// How well one set of parents would let a node come last.
struct Trial {
    parents: Vec<usize>,
    evidence: f64,
    /// The member against which that evidence stands, unless no other member is left.
    obstacle: Option<usize>,
}

/// A member of a set, with an upper bound on its need.
#[derive(Clone)]
struct Member {
    node: usize,
    need: f64,
    /// The bound may fall when one of these leaves the set.
    obstacles: Vec<usize>,
}

fn nodes_of(set: &[Member]) -> Vec<usize> {
    set.iter().map(|member| member.node).collect()
}

/// The search, with the parents that its scans have found.
pub struct Peeling<'a, E> {
    evidence: &'a E,
    k: usize,
    watch: &'a Watch,
    found: Vec<Vec<Vec<usize>>>,
    /// The work of trying one set of parents for each node.
    work: Vec<f64>,
}

impl<'a, E: Evidence> Peeling<'a, E> {
    /// A search with `k` parents a node, of at least k + 2 nodes.
    pub fn new(evidence: &'a E, k: usize, watch: &'a Watch) -> Self {
        let work = (0..evidence.nodes()).map(|node| evidence.work(node, k)).collect();
        Self { evidence, k, watch, found: vec![Vec::new(); evidence.nodes()], work }
    }

    /// The statistic and a set that attains it. If it is at most `floor`, that and no set.
    ///
    /// The loop ends because a scan either proves the upper bound, or finds parents within the bar
    /// for a node whose guessed need was above it. Those were not among the guesses and now are,
    /// and there are only so many sets of parents.
    pub fn statistic(&mut self, floor: f64) -> Result<(f64, Vec<usize>)> {
        let mut bracket = Bracket { lower: floor, witness: Vec::new(), upper: f64::INFINITY };
        let (mut nodes, mut scanned_in_parts) = (Vec::from_iter(0..self.evidence.nodes()), 0);
        loop {
            let order = self.guessed_order(&nodes, bracket.lower)?;
            nodes = nodes_of(&order);
            bracket.upper = order.iter().map(|member| member.need).fold(0.0, f64::max);
            if bracket.is_closed() {
                return Ok((bracket.lower, bracket.witness));
            }
            let peeled = order.iter().take_while(|member| member.need <= bracket.bar()).count();
            let whole = &nodes[peeled..];
            // A small part is quick to scan, but what it teaches may not apply to the whole.
            // So whenever parts have cost as much, the whole is scanned, and the order too.
            let is_due = scanned_in_parts >= whole.len();
            let part =
                if is_due { Vec::new() } else { self.guessed_smallest(whole, bracket.bar())? };
            let suspects = if part.is_empty() { whole.to_vec() } else { part };
            scanned_in_parts = if is_due { 0 } else { scanned_in_parts + suspects.len() };
            let Some(need) = self.scan(&suspects, bracket.bar())? else {
                return Ok((bracket.upper, suspects));
            };
            bracket.raise(need, suspects);
            if is_due {
                self.scan_order(&order, bracket.lower)?;
            }
        }
    }

    /// Looks for better parents for each member of `order` whose need exceeds `floor`.
    fn scan_order(&mut self, order: &[Member], floor: f64) -> Result<()> {
        let nodes = nodes_of(order);
        let doubtful = (0..order.len()).filter(|&i| order[i].need > floor);
        let questions = doubtful.map(|i| (nodes[i], &nodes[i..], order[i].need * (1.0 - TIE)));
        self.learn(&Vec::from_iter(questions)).map(drop)
    }

    /// The nodes whose guessed needs exceed `floor`, as those peel them off, each with its need then.
    fn guessed_order(&self, nodes: &[usize], floor: f64) -> Result<Vec<Member>> {
        let (mut set, mut order) = (self.guessed_core(nodes, floor)?, Vec::new());
        while let Some(least) = set.iter().map(|member| member.need).reduce(f64::min) {
            order.extend(self.peel_once(&mut set, least.max(floor))?);
        }
        Ok(order)
    }

    /// The largest subset of `nodes` in which every need exceeds `bar`.
    pub fn core(&mut self, nodes: &[usize], bar: f64) -> Result<Vec<usize>> {
        let mut nodes = nodes.to_vec();
        loop {
            nodes = nodes_of(&self.guessed_core(&nodes, bar)?);
            if self.scan(&nodes, bar)?.is_none() {
                return Ok(nodes);
            }
        }
    }

    /// A subset of `nodes` that looks like a smallest one in which every need exceeds `bar`.
    pub fn guessed_smallest(&self, nodes: &[usize], bar: f64) -> Result<Vec<usize>> {
        Ok(nodes_of(&self.shrink(self.guessed_core(nodes, bar)?, bar)?))
    }

    fn threads(&self, measures: usize) -> Threads {
        self.watch.threads.for_work((4.0 * measures as f64 * self.work[0]) as usize)
    }

    fn try_parents(&self, node: usize, parents: Vec<usize>, set: &[usize]) -> Result<Trial> {
        self.watch.check()?;
        let others = others_in(set, node, &parents);
        let mut trial = Trial { parents, evidence: 0.0, obstacle: None };
        if !others.is_empty() {
            for (&other, e) in others.iter().zip(self.evidence.measure(
                node,
                &trial.parents,
                &others,
                self.watch,
            )?) {
                if e >= trial.evidence {
                    (trial.evidence, trial.obstacle) = (e, Some(other));
                }
            }
        }
        Ok(trial)
    }

    /// An upper bound on need(`node`, `set`), improved no further once it is within `bar`.
    fn guess(&self, node: usize, set: &[usize], bar: f64) -> Result<Member> {
        let mut member = Member { node, need: f64::INFINITY, obstacles: Vec::new() };
        let mut attempt = |parents: Vec<usize>| {
            self.try_parents(node, parents, set)
                .inspect(|trial| member.obstacles.extend(trial.obstacle))
        };
        // Each obstacle in turn becomes a parent, and then replaces one while that helps.
        let mut best = attempt(Vec::new())?;
        while let Some(obstacle) = best.obstacle.filter(|_| best.parents.len() < self.k) {
            best = attempt([best.parents, vec![obstacle]].concat())?;
        }
        for parents in &self.found[node] {
            let trial = attempt(parents.clone())?;
            best = if trial.evidence < best.evidence { trial } else { best };
        }
        let mut place = 0;
        while let Some(obstacle) = best.obstacle.filter(|_| place < self.k && best.evidence > bar) {
            let mut parents = best.parents.clone();
            parents[place] = obstacle;
            let trial = attempt(parents)?;
            (best, place) =
                if trial.evidence < best.evidence { (trial, 0) } else { (best, place + 1) };
        }
        Ok(Member { need: best.evidence, ..member })
    }

    /// What is left of `nodes` when those with a guessed need within `bar` are peeled off.
    fn guessed_core(&self, nodes: &[usize], bar: f64) -> Result<Vec<Member>> {
        let set =
            self.threads(4 * nodes.len()).map(nodes.len(), |i| self.guess(nodes[i], nodes, bar));
        self.peel(set.into_iter().collect::<Result<_>>()?, bar, &[])
    }

    /// Peels off members with a need within `bar`. Losing an `essential` one is known to lose all.
    fn peel(&self, mut set: Vec<Member>, bar: f64, essential: &[usize]) -> Result<Vec<Member>> {
        loop {
            if set.iter().any(|member| member.need <= bar && essential.contains(&member.node)) {
                return Ok(Vec::new());
            } else if self.peel_once(&mut set, bar)?.is_empty() {
                return Ok(set);
            }
        }
    }

    /// Takes out the members with a need within `bar`, and guesses again where they were obstacles.
    fn peel_once(&self, set: &mut Vec<Member>, bar: f64) -> Result<Vec<Member>> {
        let gone: Vec<Member>;
        (gone, *set) = std::mem::take(set).into_iter().partition(|member| member.need <= bar);
        let (nodes, mut is_gone) = (nodes_of(set), vec![false; self.evidence.nodes()]);
        gone.iter().for_each(|member| is_gone[member.node] = true);
        let is_stale = |&i: &usize| set[i].obstacles.iter().any(|&node| is_gone[node]);
        let stale: Vec<usize> = (0..set.len()).filter(is_stale).collect();
        let guess = |i: usize| self.guess(nodes[stale[i]], &nodes, bar);
        for (&i, fresh) in stale.iter().zip(self.threads(4 * stale.len()).map(stale.len(), guess)) {
            // The old bound still holds, since needs only fall.
            let fresh = fresh?;
            set[i] = Member { need: fresh.need.min(set[i].need), ..fresh };
        }
        Ok(gone)
    }

    /// Drops each member in turn, the least needy first, if by the guesses a core remains.
    fn shrink(&self, mut set: Vec<Member>, bar: f64) -> Result<Vec<Member>> {
        let mut essential = Vec::new();
        loop {
            let optional = (0..set.len()).filter(|&i| !essential.contains(&set[i].node));
            let Some(i) = optional.min_by(|&i, &j| set[i].need.total_cmp(&set[j].need)) else {
                return Ok(set);
            };
            let mut smaller = set.clone();
            smaller[i].need = 0.0;
            match self.peel(smaller, bar, &essential)? {
                core if core.is_empty() => essential.push(set[i].node),
                core => set = core,
            }
        }
    }

    /// The least need in `set`, unless that exceeds `bar`.
    fn scan(&mut self, set: &[usize], bar: f64) -> Result<Option<f64>> {
        self.learn(&Vec::from_iter(set.iter().map(|&node| (node, set, bar))))
    }

    /// For each node, set and bar: tries every set of parents, and keeps the best if it brings
    /// the need within the bar. Returns the least such need.
    fn learn(&mut self, questions: &[(usize, &[usize], f64)]) -> Result<Option<f64>> {
        let screens = self.evidence.nodes().saturating_pow(self.k as u32 - 1);
        let threads = self.threads(screens.saturating_mul(questions.len()));
        // Nobody knows how many scans are to come, so each counts for half of what is left.
        let share = 0.5 * (1.0 - self.watch.share())
            / questions.iter().map(|q| self.work[q.0]).sum::<f64>();
        let trials = threads.map(questions.len(), |i| {
            let (node, set, bar) = questions[i];
            self.best_parents(node, set, bar, share * self.work[node])
        });
        let mut least: Option<f64> = None;
        for (&(node, ..), trial) in questions.iter().zip(trials) {
            if let Some(Trial { parents, evidence, .. }) = trial? {
                self.found[node].push(parents);
                least = Some(least.map_or(evidence, |least| least.min(evidence)));
            }
        }
        Ok(least)
    }

    /// The parents that attain need(`node`, `set`), if it is within `bar`. This is a `share` of the job.
    fn best_parents(
        &self,
        node: usize,
        set: &[usize],
        mut bar: f64,
        share: f64,
    ) -> Result<Option<Trial>> {
        let (p, mut others) = (self.evidence.nodes(), without(set, node));
        let candidates = without(&Vec::from_iter(0..p), node);
        let share_of_set = share / binomial(p as u64 - 1, self.k as u64);
        let (mut places, mut best) = (Vec::from_iter(0..self.k - 1), None);
        loop {
            self.watch.check()?;
            let first: Vec<usize> = places.iter().map(|&place| candidates[place]).collect();
            let last = first.last().map_or(0, |parent| parent + 1)..p;
            let tried = last.len() - usize::from(last.contains(&node));
            for parent in self.evidence.screen(node, &first, last, &mut others, bar, self.watch)? {
                let trial = self.try_parents(node, [&first[..], &[parent]].concat(), set)?;
                if trial.evidence <= bar {
                    (bar, best) = (trial.evidence, Some(trial));
                }
            }
            self.watch.credit(share_of_set * tried as f64);
            if !next_combination(&mut places, candidates.len() - 1) {
                return Ok(best);
            }
        }
    }
}
