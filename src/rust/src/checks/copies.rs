//! Pairs of a factor and another column, of which one follows from the other.

use crate::data::{Columns, Factor, MISSING, Values};
use crate::error::Result;
use crate::work::background::Watch;

/// A pair counts once chance would give it with a log probability below minus this, and minus the
/// log of the number of pairs.
const EVIDENCE: f64 = 10.0;

/// How a column stands to a factor, in the rows that have both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Relation {
    /// It is the factor under other labels.
    Copy,
    /// It is constant within each of the factor's levels.
    Coarser,
    /// It is a number, and each level is a range of it.
    Cut,
}

/// The rows of one level that have the column, and its least and greatest value there.
#[derive(Clone, Copy)]
struct Extent {
    rows: f64,
    least: f64,
    most: f64,
}

fn value(column: &Values, row: usize) -> f64 {
    match column {
        Values::Numbers(x, _) => x[row],
        Values::Levels(factor) if factor.codes[row] == MISSING => f64::NAN,
        Values::Levels(factor) => factor.codes[row].into(),
    }
}

/// The log of the number of ways to deal rows into groups of these `sizes`, roughly.
fn information(sizes: &[f64]) -> f64 {
    let total: f64 = sizes.iter().sum();
    sizes.iter().map(|size| size * (total / size).ln()).sum()
}

/// The relation, if there is one, and the evidence that it is no chance.
fn relation(factor: &Factor, column: &Values) -> Option<(Relation, f64)> {
    let none = Extent { rows: 0.0, least: f64::INFINITY, most: f64::NEG_INFINITY };
    let (mut extents, rows) = (vec![none; factor.levels], factor.codes.len());
    let (mut present, mut is_constant, mut is_apart) = (Vec::new(), true, true);
    // Most pairs fail in a few rows from all over the table, so ever more are taken.
    let first = (rows / 32).next_power_of_two();
    let strides = std::iter::successors(Some(first), |stride| (*stride > 1).then_some(stride / 2));
    for stride in strides {
        let (start, step) = if stride == first { (0, stride) } else { (stride, 2 * stride) };
        for row in (start..rows).step_by(step) {
            let x = value(column, row);
            if let Some(own) = extents.get_mut(factor.codes[row] as usize).filter(|_| !x.is_nan()) {
                *own =
                    Extent { rows: own.rows + 1.0, least: own.least.min(x), most: own.most.max(x) };
            }
        }
        present = extents.iter().copied().filter(|extent| extent.rows > 0.0).collect();
        present.sort_by(|a, b| a.least.total_cmp(&b.least));
        is_constant = present.iter().all(|extent| extent.least == extent.most);
        is_apart = present.windows(2).all(|pair| pair[0].most < pair[1].least);
        if !is_constant && (!is_apart || column.as_factor().is_some()) {
            return None;
        }
    }
    let rows_of = |group: &[Extent]| group.iter().map(|extent| extent.rows).sum::<f64>();
    let groups = Vec::from_iter(present.chunk_by(|a, b| a.least == b.least).map(rows_of));
    let choices = present.len() as f64 * (groups.len().max(1) as f64).ln();
    let relation = match (is_constant, is_apart) {
        (true, true) => Relation::Copy,
        (true, false) => Relation::Coarser,
        (false, _) => Relation::Cut,
    };
    Some((relation, information(&groups) - choices))
}

/// Each factor and other node that have a relation. A pair of copies is listed once.
pub fn related_pairs(columns: &Columns, watch: &Watch) -> Result<Vec<(usize, usize, Relation)>> {
    let (nodes, p) = (&columns.nodes, columns.nodes.len());
    let of_node = |a: usize| {
        let Some(factor) = nodes[a].as_factor() else { return Ok(Vec::new()) };
        let with = |b: usize| {
            let (relation, evidence) = relation(factor, &nodes[b])?;
            let is_listed = relation == Relation::Copy && b < a && nodes[b].as_factor().is_some();
            (evidence > EVIDENCE + 2.0 * (p as f64).ln() && !is_listed).then_some((a, b, relation))
        };
        watch.check().map(|()| Vec::from_iter((0..p).filter(|&b| b != a).filter_map(with)))
    };
    let found = watch.threads.for_work(1000 * p * p).map(p, of_node);
    Ok(found.into_iter().collect::<Result<Vec<_>>>()?.concat())
}
