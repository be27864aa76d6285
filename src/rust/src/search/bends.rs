//! Where a first pass has left signs of curves or products, and the design to look for them in.

use super::model::Data;
use crate::data::Values;
use crate::linalg::{dot, extend_basis};
use crate::moments::Block;
use crate::probability::ranks::normal_scores;
use crate::shapes::{Design, Findings, Variable, excess_of_sum, hidden_pairs, project, screen};
use crate::work::parallel::Threads;
use std::collections::BTreeSet;

/// The screens read at most this many rows, and of a factor so many indicators.
const MOST_ROWS: usize = 2000;
const MOST_INDICATORS: usize = 3;

/// A level with fewer rows than this joins the commonest, as it does in the first pass.
const RARE: usize = 5;

/// A number with this share of its rows at one value is not screened. Its few other values would
/// meet another's by chance, and pass for a product.
const SPARSE_SHARE: f64 = 0.85;

fn is_sparse(column: &[f64]) -> bool {
    // Such a value is the median of a sample of the rows too.
    let mut few = Vec::from_iter(column.iter().copied().step_by(column.len().div_ceil(100)));
    few.sort_unstable_by(f64::total_cmp);
    let middle = few[few.len() / 2];
    column.iter().filter(|&&x| x == middle).count() as f64 > SPARSE_SHARE * column.len() as f64
}

/// Each node's parents, children, and children's other parents.
pub fn moral_neighbours(parents: &[Vec<usize>]) -> Vec<BTreeSet<usize>> {
    let mut neighbours = vec![BTreeSet::new(); parents.len()];
    for (child, own) in parents.iter().enumerate() {
        let family = || own.iter().copied().chain([child]);
        family().for_each(|a| neighbours[a].extend(family().filter(|&b| b != a)));
    }
    neighbours
}

/// Some of the `rows`, in an order of which every leading part is spread over them all.
fn screened_rows(rows: &[usize]) -> Vec<usize> {
    let (n, golden) = (rows.len(), 0.5 * (5.0_f64.sqrt() - 1.0));
    let is_coprime = |&step: &usize| {
        let (mut a, mut b) = (n, step);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    let step = ((golden * n as f64) as usize..n).find(is_coprime).unwrap_or(1);
    (0..n.min(MOST_ROWS)).map(|i| rows[i * step % n]).collect()
}

/// Each node's columns in those `rows`, centred, with a factor's commonest indicators first.
fn node_columns(data: &Data, rows: &[usize]) -> Vec<Vec<Vec<f64>>> {
    let of_node = |values: &Values| {
        let block = Block::new(values, rows, 0, false);
        let mut columns = block.terms(rows);
        columns.sort_by(|a, b| dot(b, b).total_cmp(&dot(a, a)));
        columns.truncate(block.span.len());
        columns
    };
    data.columns.nodes.iter().map(of_node).collect()
}

fn leading(columns: &[Vec<Vec<f64>>], most: usize) -> Vec<(usize, Vec<f64>)> {
    let of_node = |(node, own): (usize, &Vec<Vec<f64>>)| {
        Vec::from_iter(own.iter().take(most).map(|x| (node, x.clone())))
    };
    columns.iter().enumerate().flat_map(of_node).collect()
}

/// What the regressions of the nodes on their `parents` have missed, in some complete `rows`.
pub fn find_bends(
    data: &Data,
    rows: &[usize],
    parents: &[Vec<usize>],
    threads: Threads,
) -> Findings {
    let rows = screened_rows(rows);
    let (columns, neighbours) = (node_columns(data, &rows), moral_neighbours(parents));
    let mut shared = vec![vec![(rows.len() as f64).sqrt().recip(); rows.len()]];
    for column in &data.columns.basis.0 {
        extend_basis(&mut shared, rows.iter().map(|&row| column[row]).collect());
    }
    let of_node = |node: usize| {
        let mut basis = shared.clone();
        let given = parents[node].iter().flat_map(|&parent| &columns[parent]);
        given.for_each(|column| extend_basis(&mut basis, column.clone()));
        // A probability levels off, so it is taken as a polynomial in its own linear fit.
        let is_factor = data.columns.nodes[node].as_factor().is_some();
        let residuals = |column: &Vec<f64>| {
            let (mut left, mut bent) = (column.clone(), Vec::new());
            let mut remove = |basis: &[Vec<f64>]| {
                basis.iter().for_each(|x| project(&mut left, x));
                Vec::from_iter(column.iter().zip(&left).map(|(x, left)| x - left))
            };
            let fitted = remove(&basis);
            if is_factor && !parents[node].is_empty() {
                bent.clone_from(&basis);
                for power in 2..=5 {
                    extend_basis(&mut bent, fitted.iter().map(|x| x.powi(power)).collect());
                }
                remove(&bent[basis.len()..]);
            }
            left
        };
        Vec::from_iter(columns[node].iter().take(MOST_INDICATORS).map(residuals))
    };
    let is_passed_over =
        Vec::from_iter(columns.iter().zip(&data.columns.nodes).map(|(own, values)| {
            values.as_factor().is_none() && own.first().is_some_and(|x| is_sparse(x))
        }));
    let is_screened = |&(node, _): &(usize, Vec<f64>)| !is_passed_over[node];
    let mut residuals = leading(&threads.map(parents.len(), of_node), MOST_INDICATORS);
    residuals.retain(is_screened);
    let near = |a: usize, b: usize| neighbours[a].contains(&b);
    // Thinned rows are less alike. So are squares and products, about as the root of the discount.
    let share = rows.len() as f64 / data.columns.rows as f64;
    let discount = (share * data.columns.discounts.mean()).max(1.0).sqrt();
    let of_sum = |(node, left): &(usize, Vec<f64>)| {
        let fitted = columns[*node][0].iter().zip(left).map(|(x, left)| x - left).collect();
        (*node, excess_of_sum(fitted, left, parents.len(), discount))
    };
    let has_sum = |own: &&(usize, _)| {
        parents[own.0].len() > 1 && data.columns.nodes[own.0].as_factor().is_none()
    };
    let sums = Vec::from_iter(residuals.iter().filter(has_sum).map(of_sum));
    let columns = leading(&columns, MOST_INDICATORS).into_iter().filter(is_screened).collect();
    let mut found = screen(parents.len(), columns, residuals, near, discount, threads);
    sums.into_iter().for_each(|(node, excess)| found.bends[node] = found.bends[node].max(excess));
    found
}

/// For a table of factors: each node's pairs that tell of it only together, as in an XOR.
pub fn find_hidden_pairs(data: &Data, threads: Threads) -> Vec<Vec<(usize, usize)>> {
    let mut rows = screened_rows(&data.columns.all_rows());
    rows.truncate(MOST_ROWS / 4);
    hidden_pairs(data.columns.nodes.len(), leading(&node_columns(data, &rows), 1), threads)
}

/// The design of all the nodes in some complete `rows`. After those comes each number on its
/// other scale: as it was if it is ranked, and otherwise as its normal scores.
pub fn design_of(data: &Data, rows: &[usize]) -> Design {
    let (nodes, plain, rows) = (data.columns.nodes.clone(), data.plain.clone(), rows.to_vec());
    let given = data.columns.basis.0.iter().map(|x| rows.iter().map(|&row| x[row]).collect());
    Design::new(rows.len(), given.collect(), 2 * nodes.len(), move |place| {
        let node = place % nodes.len();
        let own = |x: &[f64]| Vec::from_iter(rows.iter().map(|&row| x[row]));
        match (&nodes[node], plain.iter().find(|own| own.0 == node)) {
            (Values::Levels(factor), _) => {
                let codes = rows.iter().map(|&row| factor.codes[row] as usize);
                Variable::factor(codes, factor.levels, RARE)
            }
            (_, Some((_, Values::Numbers(plain, _)))) if place != node => {
                Variable::number(own(plain), None)
            }
            (Values::Numbers(x, _), Some((_, Values::Numbers(plain, _)))) => {
                Variable::number(own(x), Some(&own(plain)))
            }
            (Values::Numbers(x, _), None) if place != node => {
                Variable::number(normal_scores(&own(x)), Some(&own(x)))
            }
            (Values::Numbers(x, _), _) => Variable::number(own(x), None),
        }
    })
}
