//! Whether rows depend on the row before, as in a time series or a sorted table.

use super::association::Associations;
use super::persistence::{Autocorrelation, Persistence};
use super::shape::Finding;
use crate::data::Covariates;
use crate::error::Result;
use crate::probability::distributions::normal_tail;
use crate::work::background::Watch;

/// The autocorrelations of the residuals along the tree.
pub struct SerialDependence {
    /// The column with the plainest autocorrelation. The p-value covers all the columns, singly
    /// and pooled.
    pub finding: Finding,
    /// The p-value for positive autocorrelation in the columns themselves, less the covariates.
    pub positive_p_value: f64,
    /// The mean of the pairs' discounts, and of their squares.
    pub discounts: [f64; 2],
    /// For tests of single pairs, which may be given any parents: a column's strongest memory,
    /// alone or given any one neighbour.
    pub persistence: Persistence,
}

/// From the `least` p-value of a single column, and from all the columns pooled.
fn p_value(least: f64, columns: &[Autocorrelation]) -> f64 {
    let count = columns.len() as f64;
    let pooled = normal_tail(columns.iter().map(|each| each.z).sum::<f64>() / count.sqrt());
    (2.0 * (count * least).min(pooled)).min(1.0)
}

impl SerialDependence {
    /// Checks the residuals along the tree of `associations`, which are given the `covariates`.
    pub fn new(
        associations: &Associations,
        covariates: &Covariates,
        watch: &Watch,
    ) -> Result<Self> {
        let (p, taken) = (associations.tree.order.len(), covariates.taken_autocorrelation());
        let of = |a: usize, given: usize| {
            watch.check()?;
            Ok(Autocorrelation::new(
                associations.residuals(a, given),
                associations.present(a),
                taken,
            ))
        };
        let found =
            (0..p).map(|a| of(a, associations.tree.parent[a])).collect::<Result<Vec<_>>>()?;
        let mut strongest = Vec::from_iter(found.iter().map(|each| each.memory));
        let alone = (0..p).map(|a| of(a, a)).collect::<Result<Vec<_>>>()?;
        for (a, given) in (0..p).map(|a| (a, a)).chain(associations.tree.edges()) {
            let other = if a == given { alone[a].memory } else { of(a, given)?.memory };
            if other.discount(other) > strongest[a].discount(strongest[a]) {
                strongest[a] = other;
            }
        }
        let column =
            (0..p).max_by(|&a, &b| found[a].z.abs().total_cmp(&found[b].z.abs())).unwrap_or(0);
        let highest = alone.iter().map(|each| each.z).fold(f64::NEG_INFINITY, f64::max);
        let along_tree = Persistence(found.iter().map(|each| each.memory).collect());
        let finding = Finding {
            column,
            given: Some(associations.tree.parent[column]).filter(|&parent| parent != column),
            statistic: found[column].rho,
            p_value: p_value(2.0 * normal_tail(found[column].z.abs()), &found),
        };
        let persistence = Persistence(strongest);
        let positive_p_value = p_value(normal_tail(highest), &alone);
        Ok(Self { finding, positive_p_value, discounts: along_tree.mean_discounts(), persistence })
    }
}
