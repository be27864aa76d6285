//! Looks through all pairs and triples of nodes for what lines have missed, within a budget.

use crate::data::standardize;
use crate::linalg::{Matrix, SkippingFactor, dot, extend_basis, product, subtract_multiple, sum};
use crate::probability::distributions::normal_quantile;
use crate::work::parallel::Threads;

/// The chance that a linear Gaussian table shows anything.
const LEVEL: f64 = 0.01;

/// Values count as no further out than this many standard deviations.
const REACH: f64 = 3.0;

/// The products of pairs may take this many multiplications, and need at least so many rows.
const PRODUCT_WORK: f64 = 6e7;
const LEAST_ROWS: usize = 250;

/// A node keeps its strongest findings of each kind, up to this many.
const MOST_FOUND: usize = 4;

/// A standardised column, after the node that it belongs to.
type Column = (usize, Vec<f64>);

/// Some of those.
pub type Owned = Vec<Column>;

/// What was found.
pub struct Findings {
    /// For each node: those whose curves its residuals follow.
    pub curves: Vec<Vec<usize>>,
    /// For each node: the pairs whose products they follow.
    pub pairs: Vec<Vec<(usize, usize)>>,
    /// For each node: the largest excess of squared correlation in any finding that it is part of.
    pub bends: Vec<f64>,
}

impl Findings {
    /// None, among so many `nodes`.
    pub fn none(nodes: usize) -> Self {
        Self {
            curves: vec![Vec::new(); nodes],
            pairs: vec![Vec::new(); nodes],
            bends: vec![0.0; nodes],
        }
    }
}

/// The column, standardised, cut off, and standardised again.
fn tamed(mut column: Vec<f64>) -> Vec<f64> {
    standardize(&mut column);
    column.iter_mut().for_each(|x| *x = x.clamp(-REACH, REACH));
    standardize(&mut column);
    column
}

fn times(x: &[f64], y: &[f64]) -> Vec<f64> {
    x.iter().zip(y).map(|(x, y)| x * y).collect()
}

/// Takes from `x` its part along another column.
pub fn project(x: &mut [f64], on: &[f64]) {
    subtract_multiple(x, dot(x, on) / dot(on, on).max(1e-9), on);
}

/// What a constant and the `others` leave of a `column`, with a sum of squares of 1, or nothing.
fn beyond(mut column: Vec<f64>, [x, y]: [&[f64]; 2]) -> Option<Vec<f64>> {
    let n = column.len() as f64;
    let all = [x, y, &column[..]];
    let means = all.map(|own| sum(own) / n);
    let about_means = |a: usize, b: usize| dot(all[a], all[b]) - n * means[a] * means[b];
    let others = SkippingFactor::new(2, about_means, 1e-9 * n);
    let products = vec![about_means(0, 2), about_means(1, 2)];
    let weights = others.solve(products.clone());
    let squares = about_means(2, 2) - dot(&weights, &products);
    if squares <= 1e-6 * n {
        return None;
    }
    let (a, b, scale) = (weights[0], weights[1], squares.sqrt().recip());
    let constant = means[2] - a * means[0] - b * means[1];
    for (own, (x, y)) in column.iter_mut().zip(x.iter().zip(y)) {
        *own = (*own - constant - a * x - b * y) * scale;
    }
    Some(column)
}

/// What a standardised column leaves of its square, and what both leave of its cube.
fn powers(x: &[f64]) -> impl Iterator<Item = Vec<f64>> + use<> {
    let squares = times(x, x);
    let cubes = beyond(times(x, &squares), [x, &squares]);
    [beyond(squares, [x, x]), cubes].into_iter().flatten()
}

/// Each of the `features` and `responses` that are correlated beyond chance, in the first so many
/// `rows` of that `discount`, with how far their squared correlation exceeds that. The strongest
/// come first.
fn correlated(
    features: &[Vec<f64>],
    responses: &Owned,
    (rows, discount): (usize, f64),
    threads: Threads,
) -> Vec<(usize, usize, f64)> {
    if features.is_empty() || responses.is_empty() {
        return Vec::new();
    }
    let left = Matrix::from_rows(&Vec::from_iter(features.iter().map(Vec::as_slice)), rows);
    let right = Matrix::from_rows(&Vec::from_iter(responses.iter().map(|own| &own.1[..])), rows);
    let products = product(&left, &right, threads);
    let tests = (features.len() * responses.len()) as f64;
    let least = discount * normal_quantile(0.25 * LEVEL / tests).powi(2);
    let mut found = Vec::new();
    for (j, (node, response)) in responses.iter().enumerate() {
        let squares = dot(&response[..rows], &response[..rows]).max(1e-9);
        let squared = (0..features.len()).map(|i| (i, *node, products[(i, j)].powi(2) / squares));
        let excess = squared.map(|(i, node, squared)| (i, node, squared - least / rows as f64));
        found.extend(excess.filter(|own| own.2 > 0.0));
    }
    found.sort_unstable_by(|a, b| b.2.total_cmp(&a.2));
    found
}

/// Each pair of nodes whose product some response follows: the pair, that response's node, and
/// that excess. If all pairs are too many, it takes those that are `near` each other.
fn following_products(
    columns: &Owned,
    responses: &Owned,
    near: impl Fn(usize, usize) -> bool,
    discount: f64,
    threads: Threads,
) -> Vec<((usize, usize), usize, f64)> {
    let rows = columns.first().map_or(0, |own| own.1.len());
    let affordable =
        |pairs: usize| (PRODUCT_WORK / (pairs * (responses.len() + 40)) as f64) as usize;
    let are_few = affordable(columns.len().pow(2) / 2) >= LEAST_ROWS.min(rows);
    let all =
        columns.iter().enumerate().flat_map(|(j, b)| columns[..j].iter().map(move |a| (a, b)));
    let pairs = Vec::from_iter(all.filter(|(a, b)| a.0 != b.0 && (are_few || near(a.0, b.0))));
    let rows = affordable(pairs.len()).max(LEAST_ROWS).min(rows);
    let of_pair = |(a, b): (&Column, &Column)| {
        let (x, y) = (&a.1[..rows], &b.1[..rows]);
        Some(((a.0, b.0), beyond(times(x, y), [x, y])?))
    };
    let (owners, features): (Vec<_>, Vec<_>) = pairs.into_iter().filter_map(of_pair).unzip();
    let found = correlated(&features, responses, (rows, discount), threads).into_iter();
    let found = found.map(|(i, node, squared)| (owners[i], node, squared));
    found.filter(|&((a, b), node, _)| a != node && b != node).collect()
}

fn keep<T: PartialEq>(found: &mut Vec<T>, item: T) {
    if found.len() < MOST_FOUND && !found.contains(&item) {
        found.push(item);
    }
}

/// Screens the `residuals` of so many `nodes` against their `columns`. Any leading part of the rows
/// must be a fair sample of them. That `discount` of them count as one.
pub fn screen(
    nodes: usize,
    columns: Owned,
    residuals: Owned,
    near: impl Fn(usize, usize) -> bool,
    discount: f64,
    threads: Threads,
) -> Findings {
    let [columns, residuals] = [columns, residuals]
        .map(|own| Owned::from_iter(own.into_iter().map(|(node, x)| (node, tamed(x)))));
    let bends_of = |&(node, ref x): &Column| powers(x).map(move |own| (node, own));
    let (owners, features): (Vec<usize>, Vec<_>) = columns.iter().flat_map(bends_of).unzip();
    let mut found = Findings::none(nodes);
    let rows = columns.first().map_or(0, |own| own.1.len());
    for (i, node, squared) in correlated(&features, &residuals, (rows, discount), threads) {
        if owners[i] != node {
            keep(&mut found.curves[node], owners[i]);
            [node, owners[i]].iter().for_each(|&j| found.bends[j] = found.bends[j].max(squared));
        }
    }
    for ((a, b), node, squared) in following_products(&columns, &residuals, near, discount, threads)
    {
        keep(&mut found.pairs[node], (a, b));
        [node, a, b].iter().for_each(|&j| found.bends[j] = found.bends[j].max(squared));
    }
    found
}

/// The larger squared correlation of some `residuals` with the square and the cube of the `fitted`
/// values. A curve of several parents' sum need not show in any one or two of them.
fn bend_of_sum(fitted: Vec<f64>, residuals: &[f64]) -> f64 {
    let (x, total) = (tamed(fitted), dot(residuals, residuals).max(1e-9));
    powers(&x).map(|own| dot(&own, residuals).powi(2) / total).fold(0.0, f64::max)
}

/// How far that exceeds chance among so many `nodes`, in rows of that `discount`.
pub fn excess_of_sum(fitted: Vec<f64>, residuals: &[f64], nodes: usize, discount: f64) -> f64 {
    let least = discount * normal_quantile(0.05 * LEVEL / nodes as f64).powi(2);
    (bend_of_sum(fitted, &tamed(residuals.to_vec())) - least / residuals.len() as f64).max(0.0)
}

/// For each of so many `nodes`: the pairs that tell of it together, although neither does alone.
pub fn hidden_pairs(nodes: usize, columns: Owned, threads: Threads) -> Vec<Vec<(usize, usize)>> {
    let columns = Owned::from_iter(columns.into_iter().map(|(node, x)| (node, tamed(x))));
    let is_unrelated = |a: usize, b: usize| {
        let of = |node: usize| columns.iter().filter(move |own| own.0 == node).map(|own| &own.1);
        of(a).all(|x| of(b).all(|y| dot(x, y).powi(2) < 16.0 * x.len() as f64))
    };
    let mut pairs = vec![Vec::new(); nodes];
    for ((a, b), node, _) in following_products(&columns, &columns, |_, _| false, 1.0, threads) {
        if pairs[node].len() < MOST_FOUND && is_unrelated(a, node) && is_unrelated(b, node) {
            keep(&mut pairs[node], (a, b));
        }
    }
    pairs
}

/// A family looks plain unless some statistic is this many standard errors out.
const SUSPECT: f64 = 3.0;

/// Whether a number's regression on some numbers shows no sign of ties, a curve, a product, a
/// changing spread or a law of its own. The last so many of the `inputs` are its `parents`.
pub fn looks_plain(child: &[f64], inputs: &[&[f64]], parents: usize) -> bool {
    let n = child.len() as f64;
    let widened = |[low, high]: [f64; 2], &x: &f64| [low.min(x), high.max(x)];
    let ends = child.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widened);
    if ends.iter().any(|&end| child.iter().filter(|&&x| x == end).count() > 2) {
        return false;
    }
    let standard = |x: &[f64]| {
        let mut x = x.to_vec();
        standardize(&mut x);
        x
    };
    let (inputs, mut basis) = (Vec::from_iter(inputs.iter().map(|x| standard(x))), Vec::new());
    inputs.iter().for_each(|x| extend_basis(&mut basis, x.clone()));
    let child = standard(child);
    let mut left = child.clone();
    basis.iter().for_each(|x| project(&mut left, x));
    let fitted = Vec::from_iter(child.iter().zip(&left).map(|(x, left)| x - left));
    if parents > 1 && n * bend_of_sum(fitted, &left) > SUSPECT.powi(2) {
        return false;
    }
    standardize(&mut left);
    let squares = times(&left, &left);
    let (third, fourth) = (dot(&squares, &left) / n, dot(&squares, &squares) / n);
    let sizes = standard(&Vec::from_iter(left.iter().map(|x| x.abs())));
    let parents = &inputs[inputs.len() - parents..];
    let mut scores = vec![third * (n / 6.0).sqrt(), (fourth - 3.0) * (n / 24.0).sqrt()];
    for (j, x) in parents.iter().enumerate() {
        scores.push(dot(&sizes, x) / n.sqrt());
        let cubes = Vec::from_iter(x.iter().map(|x| x.clamp(-2.0, 2.0).powi(3)));
        let product = |y: &Vec<f64>| beyond(times(x, y), [x, y]);
        let features = parents[..=j].iter().map(product).chain([beyond(cubes, [x, x])]);
        scores.extend(features.flatten().map(|feature| dot(&feature, &left)));
    }
    scores.iter().all(|z| z.abs() < SUSPECT)
}
