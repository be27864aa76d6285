//! How far the exhaustive search can go, and the groups that it is cut into past that.

use crate::linalg::Matrix;

/// The subsets that an incomplete search may visit, over all its groups.
const SUBSETS: usize = 1 << 22;

/// Whether the best network of `p` nodes, with at most `k` parents each, is found.
/// The largest such search holds 2²⁵ numbers.
pub fn is_complete(p: usize, k: usize) -> bool {
    k == 1 || p <= 21 || (p <= 25 && k <= 5)
}

/// Groups that fit the fixed work. A cycle across groups goes unpunished, so the pairs that
/// lean most on each other, by |r_ab Ω_ab|, are kept together.
pub fn split(correlation: &Matrix, omega: &Matrix) -> Vec<Vec<usize>> {
    let p = correlation.rows();
    let size = (1..=21).rev().find(|&size| p.div_ceil(size) << size <= SUBSETS).unwrap_or(1);
    let tie = |pair: (usize, usize)| (correlation[pair] * omega[pair]).abs();
    let mut pairs: Vec<(f64, usize, usize)> =
        (0..p).flat_map(|a| (0..a).map(move |b| (tie((a, b)), a, b))).collect();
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
