//! A fitted network and some rows, as R's `core_model()` and `slot_values()` list them.

use super::convert::doubles;
use super::fields::Fields;
use super::shapes::shape_of;
use crate::error::{Error, Result};
use crate::inference::{Coding, Family, Limit, Network, Node, Predictor, Row, Table};
use extendr_api::prelude::*;

fn table_of(fields: &Fields, parent_levels: Vec<usize>) -> Table {
    let (given, counts) = (fields.numbers("given"), fields.numbers("counts"));
    let (width, prior) = (parent_levels.len(), fields.numbers("prior"));
    let rows = counts.chunks(prior.len());
    let mut table = Table::new(parent_levels, prior);
    for (i, counts) in rows.enumerate() {
        table.add_row(given[i * width..][..width].iter().map(|code| code - 1.0).collect(), counts);
    }
    table
}

fn predictor_of(fields: &Fields, parent_levels: Vec<usize>) -> Predictor {
    let coding = |(scores, levels): (Robj, usize)| match (scores.as_real_vector(), levels) {
        (_, 0) => Coding::Number,
        (Some(scores), _) => Coding::Scores(scores),
        (None, levels) => Coding::Levels(levels),
    };
    let codings = Vec::from_iter(fields.items("scores").into_iter().zip(parent_levels).map(coding));
    let width = 1 + codings.iter().map(Coding::width).sum::<usize>();
    let coefficients = fields.numbers("coefficients").chunks(width).map(<[f64]>::to_vec).collect();
    Predictor { codings, coefficients }
}

/// The node that `fields` describe, in a network whose nodes have so many `levels`.
pub fn node_of(fields: &Fields, own_levels: usize, levels: &[usize]) -> Result<Node> {
    let parents = fields.places("parents");
    let parent_levels = parents.iter().map(|&j| levels[j]).collect();
    let family = match fields.text("kind").as_str() {
        "table" => Family::Table(table_of(fields, parent_levels)),
        "logit" => Family::Logit(predictor_of(fields, parent_levels)),
        "linear" => Family::Linear(predictor_of(fields, parent_levels), fields.numbers("sd")[0]),
        "given" => Family::Given,
        _ => return Err(Error::UnknownSetting),
    };
    let shape = fields.0.iter().find(|(name, _)| *name == "shape").map(|own| shape_of(own.1));
    Ok(Node { levels: own_levels, parents, family, shape, limit: Limit::None })
}

pub fn network_of(fields: &Fields) -> Result<Network> {
    let levels = fields.counts("levels");
    let node = |((family, limit), &own): ((Robj, Robj), &usize)| {
        let limit = match (limit.as_real_vector(), own) {
            (None, _) => Limit::None,
            (Some(ends), 0) => Limit::Range(ends[0], ends[1]),
            (Some(allowed), _) => Limit::Levels(allowed.iter().map(|&x| x == 1.0).collect()),
        };
        Ok(Node { limit, ..node_of(&family.into(), own, &levels)? })
    };
    let described = fields.items("families").into_iter().zip(fields.items("limits"));
    Ok(Network::new(described.zip(&levels).map(node).collect::<Result<_>>()?))
}

/// From `values`, a matrix with a column for each row, and the places in it that are `set`.
pub fn rows_of(fields: &Fields, network: &Network) -> Vec<Row> {
    let (p, values) = (network.nodes.len(), fields.field("values"));
    let row = |values: &[f64]| {
        let from_zero = |(x, node): (&f64, &Node)| x - f64::from(node.levels > 0);
        Row { values: values.iter().zip(&network.nodes).map(from_zero).collect(), set: Vec::new() }
    };
    let mut rows = Vec::from_iter(values.as_real_slice().unwrap_or_default().chunks(p).map(row));
    fields.places("set").into_iter().for_each(|place| rows[place / p].set.push(place % p));
    rows
}

/// Rows one after another, with the factors counted from one again.
pub fn values_vector<'a>(levels: &[usize], values: impl Iterator<Item = &'a f64>) -> Result<Robj> {
    doubles(values.zip(levels.iter().cycle()).map(|(x, &levels)| x + f64::from(levels > 0)))
}
