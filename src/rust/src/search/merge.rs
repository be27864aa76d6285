//! The best of two graphs.
//!
//! Two graphs usually differ in several unrelated places, and each is better in some of them.

use super::graph::{Graph, parents_first, rounding};

/// The better graph, with those regions of the other that are better still. A tie goes to `new`.
pub fn merge(old: Graph, new: Graph) -> Graph {
    let (mut kept, other) = if old.beats(&new) { (old, new) } else { (new, old) };
    for region in regions(&kept, &other) {
        let gain: f64 = region.iter().map(|&node| other.terms[node] - kept.terms[node]).sum();
        if gain > rounding(kept.score()) {
            let mut trial = kept.clone();
            for &node in &region {
                (trial.parents[node], trial.terms[node]) =
                    (other.parents[node].clone(), other.terms[node]);
            }
            if parents_first(&Vec::from_iter(0..trial.terms.len()), &trial.parents).is_some() {
                kept = trial;
            }
        }
    }
    kept
}

/// The nodes whose parents differ, in groups that are linked by arcs which only one graph has.
fn regions(a: &Graph, b: &Graph) -> Vec<Vec<usize>> {
    let p = a.parents.len();
    let mut is_open: Vec<bool> = (0..p).map(|node| a.parents[node] != b.parents[node]).collect();
    let mut links = vec![Vec::new(); p];
    for (one, other) in [(a, b), (b, a)] {
        for child in (0..p).filter(|&child| is_open[child]) {
            for &parent in one.parents[child].iter().filter(|&x| !other.parents[child].contains(x))
            {
                links[child].push(parent);
                links[parent].push(child);
            }
        }
    }
    let mut regions = Vec::new();
    for start in 0..p {
        let (mut region, mut waiting) = (Vec::new(), vec![start]);
        while let Some(node) = waiting.pop() {
            if std::mem::take(&mut is_open[node]) {
                region.push(node);
                waiting.extend(&links[node]);
            }
        }
        regions.extend(Some(region).filter(|region| !region.is_empty()));
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(parents: [&[usize]; 4], terms: [f64; 4]) -> Graph {
        let parents = parents.map(<[_]>::to_vec).into();
        Graph { parents, terms: terms.into(), complete: false, work: Default::default() }
    }

    #[test]
    fn each_region_comes_from_the_graph_that_is_better_there() {
        let a = graph([&[], &[0], &[], &[2]], [0.0, 5.0, 0.0, 1.0]);
        let b = graph([&[1], &[], &[3], &[]], [1.0, 0.0, 3.0, 0.0]);
        assert_eq!(merge(a, b), graph([&[], &[0], &[3], &[]], [0.0, 5.0, 3.0, 0.0]));
    }

    #[test]
    fn a_better_region_stays_out_if_it_would_close_a_cycle() {
        // Both have 1 → 2 and 3 → 0. One adds 0 → 1, and the other 2 → 3.
        let a = graph([&[3], &[0], &[1], &[]], [1.0, 5.0, 1.0, 0.0]);
        let b = graph([&[3], &[], &[1], &[2]], [1.0, 0.0, 1.0, 2.0]);
        assert_eq!(regions(&a, &b), [[1], [3]]);
        assert_eq!(merge(a.clone(), b), a);
    }
}
