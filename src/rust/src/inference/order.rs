//! The order in which to sum or integrate out some nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An order of elimination.
pub struct Order {
    /// The nodes, in turn.
    pub nodes: Vec<usize>,
    /// The entries of all the tables that it makes.
    pub cells: f64,
}

/// Orders the sorted `nodes`, among which each of the `cliques` is linked. Taking a node away links
/// its neighbours, and makes a table over all their `levels`. Each step makes the smallest table
/// that it can, but a node that `is_last` waits for the others.
pub fn elimination_order<Clique: Iterator<Item = usize>>(
    nodes: &[usize],
    cliques: impl Iterator<Item = Clique>,
    levels: impl Fn(usize) -> usize,
    is_last: impl Fn(usize) -> bool,
) -> Order {
    if nodes.len() < 2 {
        return Order {
            nodes: nodes.to_vec(),
            cells: nodes.iter().map(|&j| levels(j) as f64).sum(),
        };
    }
    // Each node counts among its own neighbours.
    let mut neighbours = Vec::from_iter((0..nodes.len()).map(|place| vec![place]));
    let mut members = Vec::new();
    for clique in cliques {
        members.clear();
        members.extend(clique.filter_map(|j| nodes.binary_search(&j).ok()));
        members.iter().for_each(|&place| link(&mut neighbours[place], &members));
    }
    let cells = |around: &[usize]| around.iter().map(|&i| levels(nodes[i]) as f64).product::<f64>();
    // Positive doubles are in the order of their bits.
    let priority = |place: usize, around: &[usize]| {
        Reverse((is_last(nodes[place]), cells(around).to_bits(), place))
    };
    let mut queue = BinaryHeap::from_iter((0..nodes.len()).map(|i| priority(i, &neighbours[i])));
    let mut order = Order { nodes: Vec::with_capacity(nodes.len()), cells: 0.0 };
    while let Some(entry @ Reverse((_, _, place))) = queue.pop() {
        if neighbours[place].is_empty() || entry != priority(place, &neighbours[place]) {
            continue;
        }
        let around = std::mem::take(&mut neighbours[place]);
        order.nodes.push(nodes[place]);
        order.cells += cells(&around);
        for &other in around.iter().filter(|&&other| other != place) {
            link(&mut neighbours[other], &around);
            neighbours[other].retain(|&i| i != place);
            queue.push(priority(other, &neighbours[other]));
        }
    }
    order
}

/// Adds to the sorted list `own` those `others` that it lacks.
fn link(own: &mut Vec<usize>, others: &[usize]) {
    for other in others {
        if let Err(place) = own.binary_search(other) {
            own.insert(place, *other);
        }
    }
}
