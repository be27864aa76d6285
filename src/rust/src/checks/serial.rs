//! Whether rows depend on the row before, as in a time series or a sorted table.

use super::association::Associations;
use super::persistence::{Autocorrelation, Persistence};
use super::shape::Finding;
use crate::error::Result;
use crate::probability::distributions::normal_tail;
use crate::work::background::Watch;

/// The autocorrelations of the residuals along the tree.
pub struct SerialDependence {
    /// The column with the plainest autocorrelation. The p-value covers all the columns, singly
    /// and pooled.
    pub finding: Finding,
    /// The mean of the pairs' discounts.
    pub discount: f64,
    /// The mean of their squares.
    pub squared_discount: f64,
    /// For tests of single pairs, which may be given any parents: a column's strongest memory,
    /// alone or given any one neighbour.
    pub persistence: Persistence,
}

impl SerialDependence {
    /// Checks the residuals along the tree of `associations`.
    pub fn new(associations: &Associations, watch: &Watch) -> Result<Self> {
        let p = associations.tree.order.len();
        let of = |a: usize, given: usize| {
            watch.check()?;
            Ok(Autocorrelation::new(associations.residuals(a, given), associations.present(a)))
        };
        let found =
            (0..p).map(|a| of(a, associations.tree.parent[a])).collect::<Result<Vec<_>>>()?;
        let mut strongest = Vec::from_iter(found.iter().map(|each| each.memory));
        for (a, given) in (0..p).map(|a| (a, a)).chain(associations.tree.edges()) {
            let other = of(a, given)?.memory;
            if other.discount(other) > strongest[a].discount(strongest[a]) {
                strongest[a] = other;
            }
        }
        let column =
            (0..p).max_by(|&a, &b| found[a].z.abs().total_cmp(&found[b].z.abs())).unwrap_or(0);
        let singly = 2.0 * p as f64 * normal_tail(found[column].z.abs());
        let pooled = normal_tail(found.iter().map(|each| each.z).sum::<f64>() / (p as f64).sqrt());
        let along_tree = &Persistence(found.iter().map(|each| each.memory).collect());
        let mean = |power: i32| {
            let pairs = (0..p).flat_map(|a| (0..a).map(move |b| along_tree.discount(a, b)));
            pairs.map(|discount| discount.powi(power)).sum::<f64>() / (p * (p - 1) / 2) as f64
        };
        let finding = Finding {
            column,
            given: Some(associations.tree.parent[column]).filter(|&parent| parent != column),
            statistic: found[column].rho,
            p_value: (2.0 * singly.min(pooled)).min(1.0),
        };
        let persistence = Persistence(strongest);
        Ok(Self { finding, discount: mean(1), squared_discount: mean(2), persistence })
    }
}
