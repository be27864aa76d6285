//! Evidence for Gaussian data with gaps: each partial correlation from the rows that it has.

use super::evidence::Evidence;
use crate::data::{Covariates, CrossProducts, Discounts, Gaps, LEAST_RESIDUAL, Table, standardize};
use crate::error::{Result, probe_memory};
use crate::linalg::{SkippingFactor, dot};
use crate::probability::distributions::correlation_tail;
use crate::work::background::Watch;
use crate::work::cost;

/// -log of the two-sided p-value of r(j, i | P). Pairs differ in their rows, so |r| will not do.
pub struct AvailableCorrelation {
    columns: Vec<Vec<f64>>,
    gaps: Gaps,
    covariates: Vec<Vec<f64>>,
    discounts: Discounts,
}

impl AvailableCorrelation {
    /// The evidence in `table`, given `covariates`.
    pub fn new(table: &dyn Table, covariates: Covariates, discounts: Discounts) -> Result<Self> {
        let (n, p) = table.shape();
        probe_memory(2 * n * p)?;
        let (mut columns, mut covariates) =
            (Vec::from_iter((0..p).map(|j| table.values(j))), covariates.0);
        columns.iter_mut().chain(&mut covariates).for_each(|column| _ = standardize(column));
        Ok(Self { columns, gaps: Gaps::new(table, p), covariates, discounts })
    }
}

/// The evidence between the last two columns of `products`, given the others.
fn evidence(products: &CrossProducts, discount: f64) -> f64 {
    let (given, rounding) = (products.means.len() - 2, LEAST_RESIDUAL * products.rows);
    let among = SkippingFactor::new(given, |a, b| products.product(a, b), rounding);
    let (a, b) = (given, given + 1);
    let [of_a, of_b] =
        [a, b].map(|j| among.forward((0..given).map(|i| products.product(j, i)).collect()));
    let left_a = products.product(a, a) - dot(&of_a, &of_a);
    let left_b = products.product(b, b) - dot(&of_b, &of_b);
    let df = products.rows / discount - among.rank() as f64 - 2.0;
    if df < 1.0 || left_a.min(left_b) <= rounding {
        return 0.0;
    }
    let r = ((products.product(a, b) - dot(&of_a, &of_b)) / (left_a * left_b).sqrt()).abs();
    let r = r.min(1.0 - LEAST_RESIDUAL);
    // Where the tail underflows, its leading term keeps strong pairs in order.
    let surprise = -(2.0 * correlation_tail(r, df)).ln();
    if surprise < 700.0 { surprise.max(0.0) } else { (-0.5 * df * (-r * r).ln_1p()).max(700.0) }
}

impl Evidence for AvailableCorrelation {
    const OVERWHELMING: f64 = 800.0;

    fn nodes(&self) -> usize {
        self.columns.len()
    }

    fn work(&self, _: usize, k: usize) -> f64 {
        cost::incomplete_set(self.columns[0].len(), k + 2 + self.covariates.len())
    }

    fn measure(
        &self,
        node: usize,
        parents: &[usize],
        others: &[usize],
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let family = [parents, &[node]].concat();
        let rows = self.gaps.rows_with(&family);
        let against = |&other: &usize| {
            watch.check()?;
            let nodes = family.iter().chain([&other]).map(|&j| &self.columns[j][..]);
            let columns: Vec<&[f64]> =
                self.covariates.iter().map(|x| &x[..]).chain(nodes).collect();
            let products = CrossProducts::new(&columns, &self.gaps.narrowed(rows.clone(), other));
            Ok(evidence(&products, self.discounts.of(node, other)))
        };
        others.iter().map(against).collect()
    }

    fn tail(&self, evidence: f64, _: usize) -> f64 {
        (-evidence).exp()
    }
}
