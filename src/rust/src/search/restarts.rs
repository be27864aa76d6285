//! Restarts of the search over orders: shake the best order, descend again, and keep
//! whatever has improved.

use super::graph::{Graph, Work, parents_first};
use super::merge::merge;
use super::neighbourhoods::Neighbourhoods;
use super::order::Order;
use super::rules::Rules;
use super::score::Score;
use crate::error::Result;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, shuffle_into, stream};
use rand::RngExt;

/// The restarts are shared among this many independent chains, whatever the threads.
const CHAINS: usize = 2;

/// How much work a search does, and with what.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The descents after the first.
    pub restarts: usize,
    /// The most that an exhaustive search may cost, to be run instead.
    pub exhaustive_work: f64,
    /// The cost at which the search over orders stops, with the best graph so far.
    pub allowance: f64,
    /// The cost at which one descent settles for what it has.
    pub patience: f64,
    /// The source of every random choice.
    pub seed: u64,
    /// The threads to use.
    pub threads: Threads,
    /// The share of the whole job that this search is.
    pub share: f64,
}

/// The best graph found. The chains take their `starts` in turn, and without any begin greedily.
pub fn search_orders(
    score: &dyn Score,
    rules: &Rules,
    starts: &[&Graph],
    effort: Effort,
    watch: &Watch,
) -> Result<Graph> {
    let (p, chains) = (score.nodes(), CHAINS.min(effort.restarts + 1).max(starts.len()));
    let descents = (effort.restarts + 1).max(chains);
    let chain = |index: usize| {
        let generator = &mut stream(effort.seed, index);
        let allowance = effort.allowance / chains as f64;
        let mut order =
            Order::new(Neighbourhoods::new(score, rules, allowance, watch), index % 2 == 1)?;
        match starts.iter().cycle().nth(index) {
            None => order.arrange_greedily(generator.random_range(0..p))?,
            Some(start) => order.arrange(&order_of(start, generator), &start.parents)?,
        }
        let mut best = order.graph();
        for descent in (index..descents).step_by(chains) {
            if descent > index {
                order.arrange(&shaken(&best, generator), &best.parents)?;
            }
            order.descend(effort.patience, generator)?;
            let latest = order.graph();
            best = Graph { work: latest.work, ..merge(best, latest) };
            watch.credit(effort.share / descents as f64);
            if best.work.is_cut {
                break;
            }
        }
        Ok(best)
    };
    let found: Vec<Graph> = effort.threads.map(chains, chain).into_iter().collect::<Result<_>>()?;
    let work = found.iter().map(|graph| graph.work).fold(Work::default(), Work::and);
    Ok(Graph { work, ..found.into_iter().reduce(merge).expect("there is a chain") })
}

/// A random one of the orders that put the parents of `graph` first.
fn order_of(graph: &Graph, generator: &mut Generator) -> Vec<usize> {
    let mut nodes = vec![0; graph.parents.len()];
    shuffle_into(&mut nodes, |node| node, generator);
    parents_first(&nodes, &graph.parents).expect("a graph has no cycle")
}

/// Such an order with about 3 log(p) pairs swapped. Most are the ends of an arc, since a wrong
/// direction that several arcs share is what sliding one node cannot mend.
fn shaken(graph: &Graph, generator: &mut Generator) -> Vec<usize> {
    let mut order = order_of(graph, generator);
    let p = order.len();
    for swap in 0..3 * (p as f64).ln().round() as usize {
        let (a, anywhere) = (generator.random_range(0..p), generator.random_range(0..p));
        let parents = &graph.parents[order[a]];
        let parent =
            (swap % 3 > 0 && !parents.is_empty()).then(|| parents[anywhere % parents.len()]);
        let b = order.iter().position(|&node| Some(node) == parent).unwrap_or(anywhere);
        order.swap(a, b);
    }
    order
}
