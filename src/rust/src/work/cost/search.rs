//! What the searches cost. There are `p` nodes, which have `width` columns as numbers and indicators.

use super::inference::logit_step;
use statrs::function::factorial::binomial;

/// One node passing another, in the search over orders.
pub const SLIDE: f64 = 12.0;

/// Recording a family that the search over orders has met.
pub const FAMILY: f64 = 1000.0;

/// And each change that would improve it.
pub const IMPROVEMENT: f64 = 60.0;

/// The most that scoring every family may cost, for factors, for blocks and in a second pass.
/// Numbers have no limit but the memory.
const MOST_COUNTING: f64 = 1e9;
const MOST_ON_BLOCKS: f64 = 2e9;
const MOST_IN_SECOND_PASS: f64 = 2e8;

/// How many sets have from one to `most` of `nodes` members.
fn sets_of_at_most(most: usize, nodes: usize) -> f64 {
    (1..=most.min(nodes)).map(|size| binomial(nodes as u64, size as u64)).sum()
}

/// One node's part of the recursion over subsets.
pub fn ordering(p: usize) -> f64 {
    8.0 * (p as f64).exp2()
}

/// Scoring every Gaussian family of one node.
pub fn gaussian_families(p: usize, max_parents: usize) -> f64 {
    30.0 * sets_of_at_most(max_parents, p - 1)
}

/// The same for factors, or infinity if it is too much.
pub fn counted_families(p: usize, max_parents: usize, rows: usize) -> f64 {
    let cost = (1.0 + sets_of_at_most(max_parents - 1, p - 1)) * (p * (rows + 100)) as f64;
    if cost * p as f64 <= MOST_COUNTING { cost } else { f64::INFINITY }
}

/// The same for blocks, whose widths have this sum of `squares`.
pub fn block_families(p: usize, max_parents: usize, width: usize, squares: usize) -> f64 {
    let given = (max_parents * width).div_ceil(2 * p) as f64;
    let each = 300.0 * p as f64 + given * (given * width as f64 + 2.0 * squares as f64);
    let cost = (1.0 + sets_of_at_most(max_parents - 1, p - 1)) * each;
    if cost * p as f64 <= MOST_ON_BLOCKS { cost } else { f64::INFINITY }
}

/// Fitting a logit of so many `classes`, with `width` coefficients for each, in about three steps.
pub fn logit(rows: usize, classes: usize, width: usize) -> f64 {
    3.0 * logit_step(rows, (classes - 1) * width, classes)
}

/// Judging a family with so many `parents` on its `rows`.
pub fn shape(rows: usize, parents: usize) -> f64 {
    rows as f64 * (25.0 + 8.0 * parents as f64) + 15_000.0 * (parents * parents) as f64
}

/// Trying so many `columns` in a family of that `width`, whose child has that `order` of columns.
pub fn shape_columns(columns: usize, width: usize, order: usize) -> f64 {
    let (width, order) = (width as f64, order as f64);
    columns as f64 * (600.0 + 30.0 * width + 0.2 * width * width + 3.0 * order * (width + order))
}

/// Scoring every family of an average one of the `nodes`, or infinity if the whole search would be
/// too much. Each node has a number of possible parents, and the cost of one family.
pub fn restricted_families(nodes: &[(usize, f64)], max_parents: usize) -> f64 {
    let of_node =
        |&(candidates, each): &(usize, f64)| each * sets_of_at_most(max_parents, candidates);
    let (p, cost) = (nodes.len() as f64, nodes.iter().map(of_node).sum::<f64>());
    if cost + p * ordering(nodes.len()) <= MOST_IN_SECOND_PASS { cost / p } else { f64::INFINITY }
}

/// Scoring each number as one more parent, when so many columns are `given`.
pub fn gaussian_additions(width: usize, given: usize) -> f64 {
    let (width, given) = (width as f64, given as f64);
    width * (4.0 + 1.5 * given + 0.08 * given.powi(2)) + 25.0 * given.powi(2)
}

/// The same for blocks. The `given` columns include the child's.
pub fn block_additions(width: usize, squares: usize, given: usize) -> f64 {
    1.5 * gaussian_additions(width, given) + (squares - width) as f64 * (20.0 + given as f64)
}

/// The same for factors, with so many `levels` in all, in that many `cells` of the family's table.
pub fn counted_additions(rows: usize, levels: usize, parents: usize, cells: f64) -> f64 {
    let (rows, levels) = (rows as f64, levels as f64);
    rows * (3.0 + 0.5 * parents as f64 + levels / 50.0) + 1.5 * levels * cells.min(0.5 * rows)
}

/// The first descent of a sparse problem, from a covariance matrix. It sets the default restarts.
pub fn gaussian_descent(p: usize, width: usize) -> f64 {
    3000.0 * (p * width) as f64
}

/// The same for factors. Their later descents cost a twentieth of it, since scores are remembered.
pub fn counted_descent(p: usize, rows: usize, levels: usize) -> f64 {
    3.0 * (p * rows) as f64 * levels.min(12 * p) as f64
}

/// One step of the EM algorithm for so many hidden `causes`.
pub fn hidden_step(p: usize, causes: usize) -> f64 {
    (p * (500 + causes * (50 + p / 2))) as f64
}

/// One row's part in a covariance matrix. A row that lacks `missing` columns is gone through at
/// each of about 20 steps of the EM algorithm.
pub fn covariance_row(width: usize, missing: f64) -> f64 {
    let once = width as f64 * (50.0 + 0.05 * width as f64);
    let filling = missing * (0.3 * width as f64 + 15.0 * missing + 0.1 * missing.powi(2));
    if missing > 0.0 { 20.0 * (once + filling) } else { once }
}
