//! A test of the tree assumption from first-order partial correlations, for any p.
//!
//! In a tree, one variable separates any two that are not neighbours. The test
//! looks for a pair that stays dependent given the candidates for that variable.

use super::spanning::Tree;
use crate::data::Sample;
use crate::distributions::correlation_tail;
use crate::error::{Error, Result};
use crate::job::{Deadline, Job};
use crate::linalg::Matrix;
use crate::linalg::simd::{LANES, Pack, Vector, vectorized};
use crate::parallel::Threads;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

/// The O(p³) search for s_ab = min over c of |r_ab·c|, a few panels a batch.
pub struct LocalJob {
    sample: Arc<Sample>,
    /// 1 / √(1 - r²), and NaN on the diagonal, which keeps c = a and c = b out of the minimum.
    gains: Matrix,
    strength: Matrix,
    done: usize,
}

impl LocalJob {
    /// Prepares the test of `sample`, which must have n > 3.
    pub fn new(sample: Arc<Sample>) -> Result<Self> {
        if sample.n <= 3.0 {
            return Err(Error::TooFewRows);
        }
        let mut gains = sample.correlation.map(|r| (1.0 - r * r).sqrt().recip());
        gains.set_diagonal(f64::NAN);
        Ok(Self { strength: Matrix::zeros(sample.p(), sample.p()), sample, gains, done: 0 })
    }

    /// |r_ab·c|.
    fn partial(&self, a: usize, b: usize, c: usize) -> f64 {
        let r = &self.sample.correlation;
        ((r[(a, b)] - r[(a, c)] * r[(b, c)]) * (self.gains[(a, c)] * self.gains[(b, c)])).abs()
    }
}

vectorized! {
    /// Fills the lower tiles of panel `index` of the strengths.
    fn weakest_partials<V>(out: &mut [Pack], index: usize, r: &Matrix, gains: &Matrix) {
        for other in 0..=index {
            if V::ROOMY {
                weakest_block::<V, LANES>(out, index, other * LANES, r, gains);
            } else {
                for first in (0..LANES).step_by(2) {
                    weakest_block::<V, 2>(out, index, other * LANES + first, r, gains);
                }
            }
        }
    }
}

/// The minima for the eight variables of panel `index` against `COLS` variables from `first` on.
#[inline(always)]
fn weakest_block<V: Vector, const COLS: usize>(
    out: &mut [Pack],
    index: usize,
    first: usize,
    r: &Matrix,
    gains: &Matrix,
) {
    let (other, lane) = (first / LANES, first % LANES / COLS * COLS);
    let (mut direct, mut least) = ([V::splat(0.0); COLS], [V::splat(1.0); COLS]);
    for (j, direct) in direct.iter_mut().enumerate() {
        *direct = V::load(&r.panel(index)[first + j]);
    }
    let own = r.panel(index).iter().zip(gains.panel(index));
    let others = r.panel(other).iter().zip(gains.panel(other));
    for ((r_ac, g_ac), (r_bc, g_bc)) in own.zip(others).take(r.cols()) {
        for j in 0..COLS {
            let gain = V::load(g_ac) * V::splat(g_bc.0[lane + j]);
            let partial = direct[j].minus_product(V::load(r_ac), V::splat(r_bc.0[lane + j])) * gain;
            least[j] = least[j].min(partial.abs());
        }
    }
    for (j, least) in least.into_iter().enumerate() {
        out[first + j] = least.pack();
    }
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
        let (r, total) = (&self.sample.correlation, self.strength.panel_count());
        let done = AtomicUsize::new(self.done);
        let panels = deadline.limit(self.strength.panels_mut().enumerate().skip(self.done));
        threads.for_work(2 * r.rows().pow(3)).for_each(panels, |(index, panel)| {
            weakest_partials(panel, index, r, &self.gains);
            done.fetch_add(1, Relaxed);
        });
        self.done = done.into_inner();
        (self.done as f64 / total as f64).powi(2)
    }

    fn finish(mut self) -> LocalTest {
        let p = self.sample.p();
        self.strength.mirror();
        let mut tree = Tree::with_nodes(p);
        tree.grow(&self.strength, 0);
        let link: Vec<f64> = (0..p).map(|node| self.strength[(node, tree.parent[node])]).collect();
        // Pairs that share a weakest link tie; the one with the larger partial correlations is the witness.
        let (mut best, mut pair, mut routes) = ((0.0, -1.0), None, vec![None; p]);
        for a in 0..p {
            find_routes(&tree, &link, a, &mut routes);
            for (b, route) in routes[..a].iter().enumerate() {
                let Some(route) = route.filter(|route| route.last != a && route.weakest >= best.0)
                else {
                    continue;
                };
                let partial = self.partial(a, b, route.first).min(self.partial(a, b, route.last));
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
        let bound = ((p - 1) * (p - 2)) as f64 * correlation_tail(best.0, self.sample.n - 3.0);
        LocalTest { evidence: best.0, p_value: if p == 2 { 1.0 } else { bound.min(1.0) }, path }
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
            for (a, b) in (0..p).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let partials = (0..p).filter(|&c| c != a && c != b).map(|c| job.partial(a, b, c));
                assert_close(job.strength[(a, b)], partials.fold(1.0, f64::min), 1e-13);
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
