//! Sets of nodes, as lists of their numbers.

/// `set` without `node`.
pub fn without(set: &[usize], node: usize) -> Vec<usize> {
    let mut rest = set.to_vec();
    rest.retain(|&other| other != node);
    rest
}

/// The members of `set` that are neither `node` nor its `parents`.
pub fn others_in(set: &[usize], node: usize, parents: &[usize]) -> Vec<usize> {
    let mut others = without(set, node);
    parents.iter().for_each(|parent| others.retain(|other| other != parent));
    others
}

/// Moves `chosen`, which increases and stays below `count`, to the next such choice, if there is one.
pub fn next_combination(chosen: &mut [usize], count: usize) -> bool {
    let size = chosen.len();
    let Some(i) = (0..size).rfind(|&i| chosen[i] + size - i < count) else { return false };
    let start = chosen[i] + 1;
    chosen[i..].iter_mut().zip(start..).for_each(|(place, next)| *place = next);
    true
}
