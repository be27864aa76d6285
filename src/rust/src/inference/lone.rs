//! The distribution of a number that is linked to no other gap, by adaptive quadrature.
//!
//! The number is a rising function of the standard normal z behind its own family. So its posterior
//! is that normal times its children's densities, on a grid in z.

use super::group::Group;
use super::mixture::{Mixture, Part};
use super::model::{Family, Limit, Network};

/// The first grid has so many points on each side of 0. They spread out as a hyperbolic sine does,
/// to the first reach. A shape is too rough a guess to pull the number past the second.
const SIDE_POINTS: i32 = 48;
const REACH: (f64, f64) = (60.0, 6.0);

/// A cell is halved while its error may exceed this share of the whole, but only so often.
const TOLERANCE: f64 = 4e-4;
const MOST_HALVINGS: usize = 20;

/// A peak whose neighbour is this much lower, in logarithms, may be far higher than it looks.
const STEEP: f64 = 2.0;

#[derive(Clone, Copy)]
struct Point {
    z: f64,
    value: f64,
    log: f64,
}

/// Each point's weight by the trapezoid rule, up to a common factor.
fn weights(points: &[Point]) -> Vec<f64> {
    let most = points.iter().map(|point| point.log).fold(f64::NEG_INFINITY, f64::max);
    let last = points.len() - 1;
    let width = |i: usize| 0.5 * (points[(i + 1).min(last)].z - points[i.saturating_sub(1)].z);
    (0..=last).map(|i| width(i) * (points[i].log - most).exp()).collect()
}

/// Whether each cell between the `points` is to be halved.
fn are_rough(points: &[Point]) -> Vec<bool> {
    let weights = weights(points);
    let (total, last) = (weights.iter().sum::<f64>(), points.len() - 1);
    let log = |i: usize| points[i.min(last)].log;
    let is_peak = |i: usize| log(i) >= log(i.saturating_sub(1)).max(log(i + 1));
    let is_rough = |i: usize| {
        let step = (log(i) - log(i + 1)).abs();
        let share = weights[i].max(weights[i + 1]) / total;
        // A value that jumps within a heavy cell is as bad as a density that does.
        let moves = if points[i].value == points[i + 1].value { 0.0 } else { 0.1 };
        share * step.clamp(moves, 1.0) > TOLERANCE || step > STEEP && (is_peak(i) || is_peak(i + 1))
    };
    (0..last).map(is_rough).collect()
}

/// That of the one gap of a `group`, if it is a number with no range. The `values` are the row's.
pub fn lone_number(network: &Network, group: &Group, values: &mut [f64]) -> Option<Mixture> {
    let &[target] = &group.gaps[..] else { return None };
    let node = &network.nodes[target];
    let (mean, sd) = match (&node.family, &node.shape) {
        _ if node.levels > 0 || node.limit != Limit::None => return None,
        (_, Some(shape)) => {
            let input = node.inputs(values);
            (shape.means[0].at(&input), shape.log_spread.at(&input).exp())
        }
        (Family::Linear(mean, sd), None) => (mean.at(0, &node.parents, values), *sd),
        _ => return None,
    };
    let mut at = |z: f64| {
        let value = node.shape.as_ref().map_or(mean + sd * z, |shape| shape.value(mean, sd, z));
        values[target] = value;
        let children = group.families.iter().copied().filter(|&j| j != target);
        let log = children.map(|j| network.log_density(j, values)).sum::<f64>() - 0.5 * z * z;
        Point { z, value, log: if log.is_nan() { f64::NEG_INFINITY } else { log } }
    };
    let has_shapes = group.families.iter().any(|&j| network.nodes[j].shape.is_some());
    let reach = if has_shapes { REACH.1 } else { REACH.0 };
    let spaced = |i: i32| (reach.asinh() * f64::from(i) / f64::from(SIDE_POINTS)).sinh();
    let mut points = Vec::from_iter((-SIDE_POINTS..=SIDE_POINTS).map(|i| at(spaced(i))));
    for _ in 0..MOST_HALVINGS {
        let mut finer = vec![points[0]];
        for (cell, is_rough) in points.windows(2).zip(are_rough(&points)) {
            finer.extend(is_rough.then(|| at(0.5 * (cell[0].z + cell[1].z))));
            finer.push(cell[1]);
        }
        if finer.len() == points.len() {
            break;
        }
        points = finer;
    }
    let weights = weights(&points);
    let total: f64 = weights.iter().sum();
    let part = |(point, weight): (&Point, f64)| Part {
        weight: weight / total,
        mean: point.value,
        sd: 0.0,
    };
    let parts =
        Vec::from_iter(points.iter().zip(weights).map(part).filter(|part| part.weight != 0.0));
    Some(Mixture { spread: Part::merged(&parts).sd, parts })
}
