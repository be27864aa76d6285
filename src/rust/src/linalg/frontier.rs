//! The inner loop of Prim's algorithm: the heaviest edge from a growing tree to each other node.

use super::matrix::Matrix;
use super::simd::{Instructions, LANES, Labels, Pack, vectorized};
use std::array;

/// Less than the size of any weight.
const NO_EDGE: f64 = -1.0;

/// Eight consecutive nodes.
#[derive(Debug, Clone, Copy)]
struct Nodes {
    /// The size of each one's heaviest edge into the tree.
    heaviest: Pack,
    /// That edge's other end.
    link: Labels,
    /// The most that an edge may count for: anything outside the tree, and [`NO_EDGE`] inside.
    limit: Pack,
}

/// The nodes that are not yet in a tree.
#[derive(Debug, Clone, Default)]
pub struct Frontier(Vec<Nodes>);

impl Frontier {
    /// Puts all `p` nodes outside.
    pub fn reset(&mut self, p: usize) {
        self.0.clear();
        self.0.extend((0..p).step_by(LANES).map(|first| Nodes {
            heaviest: Pack([NO_EDGE; LANES]),
            link: [0; LANES],
            limit: Pack(array::from_fn(|i| if first + i < p { f64::MAX } else { NO_EDGE })),
        }));
    }

    /// Takes `newest` into the tree, and gives the edge out of it with the largest absolute
    /// weight, as (inside, outside). Ties go to the least node modulo 8, and then to the least
    /// node. So every instruction set gives the same tree.
    pub fn advance(&mut self, weights: &Matrix, newest: usize) -> (usize, usize) {
        self.0[newest / LANES].limit.0[newest % LANES] = NO_EDGE;
        let (Pack(top), panels) = vectorized!(|simd| {
            let (mut top, mut panels) = (simd.splat(NO_EDGE), [0; LANES]);
            for (panel, Nodes { heaviest, link, limit }) in self.0.iter_mut().enumerate() {
                let offer = simd.load(&weights.panel(panel)[newest]).abs();
                let held = simd.load(heaviest).raise_to(offer, link, newest).min(simd.load(limit));
                *heaviest = held.pack();
                top = top.raise_to(held, &mut panels, panel);
            }
            (top.pack(), panels)
        });
        let (mut lane, mut most) = (0, top[0]);
        for (i, &size) in top.iter().enumerate().skip(1) {
            lane = if size > most { i } else { lane };
            most = if size > most { size } else { most };
        }
        let panel = panels[lane] as usize;
        (self.0[panel].link[lane] as usize, panel * LANES + lane)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_go_to_the_earliest_link_and_the_stated_node() {
        let (weights, mut frontier) = (Matrix::from_fn(11, 11, |_, _| -0.5), Frontier::default());
        frontier.reset(11);
        let mut newest = 3;
        for node in [0, 8, 1, 9, 2, 10, 4, 5, 6, 7] {
            assert_eq!(frontier.advance(&weights, newest), (3, node));
            newest = node;
        }
    }
}
