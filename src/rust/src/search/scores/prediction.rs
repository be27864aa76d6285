//! The log densities of held-out rows, under networks whose parameters are fitted to the others.

use super::super::score::Score;
use super::discriminant::Discriminant;
use super::regression::Regression;
use crate::data::{Columns, Moments};
use crate::error::Result;
use crate::work::background::Watch;

/// For each of `graphs`, the log density of each row that `is_held`, up to one constant.
/// `score` is of the other rows.
pub fn log_densities(
    columns: &Columns,
    score: &dyn Score,
    graphs: &[&[Vec<usize>]],
    is_held: &[bool],
    watch: &Watch,
) -> Result<Vec<Vec<f64>>> {
    let held = Vec::from_iter((0..columns.rows).filter(|&row| is_held[row]));
    let mut totals = vec![vec![0.0; held.len()]; graphs.len()];
    for node in 0..columns.nodes {
        let mut densities = Vec::new();
        for (i, (graph, totals)) in graphs.iter().zip(&mut totals).enumerate() {
            watch.check()?;
            if i == 0 || graph[node] != graphs[i - 1][node] {
                densities =
                    of_family(columns, score.response(node, &graph[node]), &graph[node], is_held);
            }
            totals.iter_mut().zip(&held).for_each(|(total, &row)| *total += densities[row]);
        }
    }
    Ok(totals)
}

/// The log density of `node` in each held row, and 0 in the others.
fn of_family(columns: &Columns, node: usize, parents: &[usize], is_held: &[bool]) -> Vec<f64> {
    let (given, mut densities) = (columns.given(parents), vec![0.0; columns.rows]);
    let kept = Vec::from_iter((0..columns.rows as u32).filter(|&row| !is_held[row as usize]));
    let groups = columns.strata(&given.factors).groups();
    let split = |rows: &[u32]| rows.iter().partition(|&&row| is_held[row as usize]);
    let strata =
        groups.iter().map(split).filter(|(held, _): &(Vec<u32>, Vec<u32>)| !held.is_empty());
    let mut values = columns.values(&given.numbers);
    if let Some(child) = columns.factor(node) {
        // The margin is smoothed too, since a rare level may be in the held rows alone.
        let total = kept.len() as f64 + 1.0;
        let mut margin = vec![1.0 / (child.levels as f64 * total); child.levels];
        kept.iter().for_each(|&row| margin[child.codes[row as usize] as usize] += total.recip());
        for (held, kept) in strata {
            let fit = Discriminant::new(child, &values, &kept, Some(&margin));
            held.iter().for_each(|&row| densities[row as usize] = fit.log_probability(row));
        }
        return densities;
    }
    values.push(columns.numbers(node));
    let pooled = Regression::pooled(&Moments::new(&values, &kept));
    for (held, kept) in strata {
        let own = (!given.factors.is_empty())
            .then(|| pooled.within(&Moments::new(&values, &kept)))
            .flatten();
        let predictive = own.as_ref().unwrap_or(&pooled).predictive();
        for row in held.into_iter().map(|row| row as usize) {
            densities[row] = predictive(&Vec::from_iter(values.iter().map(|x| x[row])))
                + columns.log_slope(node, Some(row));
        }
    }
    densities
}
