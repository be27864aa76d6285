//! Whether rows depend on the row before, as in a time series or a sorted table.

use super::association::Associations;
use super::shape::Finding;
use crate::error::Result;
use crate::linalg::dot;
use crate::probability::distributions::normal_tail;
use crate::work::background::Watch;

/// Each column's lag-1 autocorrelation ρ. It is empty if the rows are independent.
#[derive(Debug, Clone, Default)]
pub struct Persistence(pub Vec<f64>);

impl Persistence {
    /// How many times too precise the rows make a correlation of two columns seem:
    /// (1 + q) / (1 - q), with q = max(ρ_a ρ_b, 0).
    pub fn discount(&self, a: usize, b: usize) -> f64 {
        let q = if self.0.is_empty() { 0.0 } else { (self.0[a] * self.0[b]).max(0.0) };
        (1.0 + q) / (1.0 - q)
    }
}

/// The autocorrelations of the residuals along the tree.
pub struct SerialDependence {
    /// The column with the plainest autocorrelation. The p-value covers all the columns, singly
    /// and pooled.
    pub finding: Finding,
    /// The mean of the pairs' discounts.
    pub discount: f64,
    /// The mean of their squares.
    pub squared_discount: f64,
    /// For tests of single pairs, which may be given any parents: the stronger of a column's own
    /// autocorrelation and its residuals'.
    pub persistence: Persistence,
}

#[derive(Default)]
struct Autocorrelation {
    rho: f64,
    z: f64,
}

impl Autocorrelation {
    /// Of several `series` together, which are 0 where they are not `present`.
    fn new(series: impl Iterator<Item = Vec<f64>>, present: Option<&[bool]>) -> Self {
        let (mut total, mut products) = (0.0, Vec::new());
        for e in series {
            total += dot(&e, &e);
            products.resize(e.len() - 1, 0.0);
            products.iter_mut().zip(e.windows(2)).for_each(|(sum, e)| *sum += e[0] * e[1]);
        }
        if total < 1e-12 {
            return Self::default();
        }
        let n = products.len() as f64 + 1.0;
        // Two neighbours are both present less often than one is.
        let met = present.map_or(1.0, |is| {
            let pairs = is.windows(2).filter(|is| is[0] && is[1]).count();
            (pairs + 1) as f64 / is.iter().filter(|&&is| is).count() as f64
        });
        let rho = products.iter().sum::<f64>() / total;
        // Centring biases ρ by -1/n. The products' own squares guard against two rare rows meeting.
        let error = (dot(&products, &products) / total.powi(2)).max(n.recip()).sqrt();
        // A short series also shrinks ρ by a share of about 3/n, which matters when it is near 1.
        let limit = 1.0 - n.recip();
        Self {
            rho: (rho / met * (1.0 + 3.0 / n)).clamp(-limit, limit),
            z: (rho + n.recip()) / error,
        }
    }
}

impl SerialDependence {
    /// Checks the residuals along the tree of `associations`.
    pub fn new(associations: &Associations, watch: &Watch) -> Result<Self> {
        let p = associations.tree.order.len();
        let (mut found, mut strongest) = (Vec::new(), Vec::new());
        for a in 0..p {
            watch.check()?;
            found.push(Autocorrelation::new(associations.residuals(a), associations.present(a)));
            let own = Autocorrelation::new(associations.scores(a), associations.present(a)).rho;
            strongest.push(if own.abs() > found[a].rho.abs() { own } else { found[a].rho });
        }
        let column =
            (0..p).max_by(|&a, &b| found[a].z.abs().total_cmp(&found[b].z.abs())).unwrap_or(0);
        let singly = 2.0 * p as f64 * normal_tail(found[column].z.abs());
        let pooled = normal_tail(found.iter().map(|each| each.z).sum::<f64>() / (p as f64).sqrt());
        let along_tree = &Persistence(found.iter().map(|each| each.rho).collect());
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
