//! The groups that a test is cut into, past the reach of a search over all subsets.

use crate::error::Result;
use crate::linalg::{Conditioned, Matrix};
use crate::work::background::Watch;

/// The subsets that an incomplete search may visit, over all its groups.
const SUBSETS: usize = 1 << 22;

/// Groups that fit the fixed work. A cycle across groups goes unpunished, so the pairs that
/// lean most on each other, by |r_ab Ω_ab|, are kept together.
pub fn split(correlation: &Matrix, omega: &Matrix) -> Vec<Vec<usize>> {
    let p = correlation.rows();
    let size = (1..=21).rev().find(|&size| p.div_ceil(size) << size <= SUBSETS).unwrap_or(1);
    group_by_ties(p, size, |a, b| (correlation[(a, b)] * omega[(a, b)]).abs())
}

/// Joins the groups of each pair of `p` nodes, the closest `tie` first, up to a `size`.
pub fn group_by_ties(p: usize, size: usize, tie: impl Fn(usize, usize) -> f64) -> Vec<Vec<usize>> {
    let tie = &tie;
    let mut pairs: Vec<(f64, usize, usize)> =
        (0..p).flat_map(|a| (0..a).map(move |b| (tie(a, b), a, b))).collect();
    pairs.sort_unstable_by(|x, y| y.0.total_cmp(&x.0));
    let mut groups: Vec<Vec<usize>> = (0..p).map(|node| vec![node]).collect();
    let mut home: Vec<usize> = (0..p).collect();
    for (_, a, b) in pairs {
        let (kept, merged) = (home[a], home[b]);
        if kept != merged && groups[kept].len() + groups[merged].len() <= size {
            let moved = std::mem::take(&mut groups[merged]);
            moved.iter().for_each(|&node| home[node] = kept);
            groups[kept].extend(moved);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// The least share of `node`'s variance that is left, once at most `room` of the nodes `outside`
/// its group join those that are `given`.
pub fn least_unexplained(
    given: &mut Conditioned,
    node: usize,
    outside: &[usize],
    room: usize,
    watch: &Watch,
) -> Result<f64> {
    watch.check()?;
    let mut least = given.variance(node);
    if room == 1 && !outside.is_empty() {
        let gains = given.explained_by_each(node);
        let greater = |most: f64, gain: f64| if gain > most { gain } else { most };
        return Ok(least - outside.iter().map(|&c| gains[c]).fold(0.0, greater));
    }
    for (i, &candidate) in outside.iter().enumerate() {
        given.push(candidate);
        least = least.min(least_unexplained(given, node, &outside[i + 1..], room - 1, watch)?);
        given.pop();
    }
    Ok(least)
}
