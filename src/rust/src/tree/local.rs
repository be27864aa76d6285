//! A test of the tree assumption from first-order partial correlations, for any p.
//!
//! In a tree, one variable separates any two that are not neighbours. The test
//! looks for a pair that stays dependent given the candidates for that variable.

use super::spanning::Tree;
use crate::data::Sample;
use crate::error::{Error, Result};
use crate::linalg::{LeastPartials, Matrix};
use crate::probability::distributions::correlation_tail;
use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use std::sync::Arc;

/// The outcome of the test.
#[derive(Debug, Clone)]
pub struct LocalTest {
    /// The largest evidence r over the pairs that are not edges.
    pub evidence: f64,
    /// A union bound over the true tree's non-adjacent pairs.
    pub p_value: f64,
    /// The path between the pair with that evidence, both ends included; empty if p = 2.
    pub path: Vec<usize>,
}

/// The test under way. Nearly all its work is the search for s_ab = min over c of |r_ab·c|.
pub struct LocalJob {
    sample: Arc<Sample>,
    df: f64,
    search: LeastPartials,
}

impl LocalJob {
    /// Prepares the test of `sample`, which must have n > 3.
    pub fn new(sample: Arc<Sample>) -> Result<Self> {
        if sample.n <= 3.0 {
            return Err(Error::TooFewRows);
        }
        Ok(Self { df: sample.n - 3.0, search: LeastPartials::new(&sample.correlation), sample })
    }
}

/// |r_ab·c|.
fn partial(r: &Matrix, a: usize, b: usize, c: usize) -> f64 {
    let gain = |x: usize| (1.0 - r[(x, c)].powi(2)).sqrt().recip();
    ((r[(a, b)] - r[(a, c)] * r[(b, c)]) * (gain(a) * gain(b))).abs()
}

/// How one node is reached from a chosen origin along the tree.
#[derive(Clone, Copy)]
struct Route {
    /// The origin's neighbour on the path.
    first: usize,
    /// The node's neighbour on the path.
    last: usize,
    /// The least strength on the path.
    weakest: f64,
}

/// Fills `routes` from `origin`: first up through its ancestors, then down to all the rest.
fn find_routes(tree: &Tree, link: &[f64], origin: usize, routes: &mut [Option<Route>]) {
    routes.fill(None);
    routes[origin] = Some(Route { first: origin, last: origin, weakest: f64::INFINITY });
    let mut extend = |from: usize, to: usize, strength: f64| {
        if let (Some(route), None) = (routes[from], routes[to]) {
            let first = if from == origin { to } else { route.first };
            routes[to] = Some(Route { first, last: from, weakest: route.weakest.min(strength) });
        }
    };
    let mut node = origin;
    while tree.parent[node] != node {
        extend(node, tree.parent[node], link[node]);
        node = tree.parent[node];
    }
    tree.edges().for_each(|(parent, child)| extend(parent, child, link[child]));
}

impl Job for LocalJob {
    type Output = LocalTest;

    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64 {
        self.search.advance(&self.sample.correlation, deadline, threads)
    }

    fn finish(self) -> LocalTest {
        let (r, p, strength) = (&self.sample.correlation, self.sample.p(), self.search.finish());
        let mut tree = Tree::with_nodes(p);
        tree.grow(&strength, 0);
        let link: Vec<f64> = (0..p).map(|node| strength[(node, tree.parent[node])]).collect();
        // Pairs that share a weakest link tie; the one with the larger partial correlations is the witness.
        let (mut best, mut pair, mut routes) = ((0.0, -1.0), None, vec![None; p]);
        for a in 0..p {
            find_routes(&tree, &link, a, &mut routes);
            for (b, route) in routes[..a].iter().enumerate() {
                let Some(route) = route.filter(|route| route.last != a && route.weakest >= best.0)
                else {
                    continue;
                };
                let partial = partial(r, a, b, route.first).min(partial(r, a, b, route.last));
                if (partial.min(route.weakest), partial) > best {
                    (best, pair) = ((partial.min(route.weakest), partial), Some((a, b)));
                }
            }
        }
        let path = pair.map_or_else(Vec::new, |(a, b)| {
            find_routes(&tree, &link, a, &mut routes);
            std::iter::successors(Some(b), |&node| {
                routes[node].filter(|_| node != a).map(|route| route.last)
            })
            .collect()
        });
        let bound = || ((p - 1) * (p - 2)) as f64 * correlation_tail(best.0, self.df);
        let p_value = if p > 2 && self.df > 0.0 { bound().min(1.0) } else { 1.0 };
        LocalTest { evidence: best.0, p_value, path }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, sample_of};

    fn run(columns: Vec<Vec<f64>>, threads: usize) -> LocalTest {
        LocalJob::new(sample_of(columns)).unwrap().complete(Threads(threads))
    }

    #[test]
    fn the_kernel_finds_the_least_partial_correlation() {
        for p in [3, 8, 9, 27] {
            let mut job = LocalJob::new(sample_of(network_data(15, p, 2, 1))).unwrap();
            while job.advance(Deadline(std::time::Instant::now()), Threads::ONE) < 1.0 {}
            let (r, strength) = (&job.sample.correlation, job.search.finish());
            for (a, b) in (0..p).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let partials = (0..p).filter(|&c| c != a && c != b).map(|c| partial(r, a, b, c));
                assert_close(strength[(a, b)], partials.fold(1.0, f64::min), 1e-13);
            }
        }
    }

    #[test]
    fn order_signs_units_and_threads_do_not_matter() {
        for (seed, p) in [(1, 3), (2, 10), (3, 40), (4, 170)] {
            let columns = network_data(60, p, 2, seed);
            let (a, b) = (run(disguised(&columns), 3), run(columns, 1));
            assert_close(a.evidence, b.evidence, 1e-9);
            assert!(a.path.iter().rev().map(|node| p - 1 - node).eq(b.path));
        }
    }
}
