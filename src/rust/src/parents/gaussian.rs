//! Evidence for complete Gaussian data: the size of a partial correlation.

use super::evidence::Evidence;
use crate::data::{Discounts, Sample};
use crate::error::Result;
use crate::linalg::{Conditioned, Correlations, precision_of};
use crate::probability::distributions::correlation_tail;
use crate::work::background::Watch;
use std::ops::Range;

/// |r(j, i | P)|, or 0 if P explains either wholly. Where rows depend on each other, it is
/// the correlation that would be as surprising in independent ones.
pub struct PartialCorrelation {
    r: Correlations,
    n: f64,
    discounts: Discounts,
}

/// The correlation whose Fisher transform is `factor` times that of `r`.
fn rescaled(r: f64, factor: f64) -> f64 {
    if factor == 1.0 || r >= 1.0 { r } else { (r.atanh() * factor).tanh() }
}

impl PartialCorrelation {
    /// The evidence in `sample`.
    pub fn new(sample: &Sample, discounts: Discounts) -> Result<Self> {
        Ok(Self { r: Correlations::new(&sample.correlation)?, n: sample.n, discounts })
    }

    /// How much of a pair's Fisher transform counts, given `k` parents: the ratio of its standard
    /// errors in all the rows and in the discounted ones.
    fn weight(&self, a: usize, b: usize, k: usize) -> f64 {
        let (discount, used) = (self.discounts.of(a, b), k as f64 + 3.0);
        if discount == 1.0 {
            return 1.0;
        }
        ((self.n / discount - used).max(1e-12) / (self.n - used).max(1.0)).sqrt()
    }
}

impl Evidence for PartialCorrelation {
    const OVERWHELMING: f64 = 1.0;

    fn nodes(&self) -> usize {
        self.r.p()
    }

    fn work(&self, _: usize, _: usize) -> f64 {
        50.0 * self.r.p() as f64
    }

    fn measure(
        &self,
        node: usize,
        parents: &[usize],
        others: &[usize],
        _: &Watch,
    ) -> Result<Vec<f64>> {
        let given = Conditioned::new(&self.r, parents);
        let (covariances, own) = (given.covariances(node), precision_of(given.variance(node)));
        let size = |&i: &usize| {
            let r = covariances[i].abs() * (own * precision_of(given.variance(i))).sqrt();
            rescaled(r.min(1.0), self.weight(node, i, parents.len()))
        };
        Ok(others.iter().map(size).collect())
    }

    fn tail(&self, evidence: f64, k: usize) -> f64 {
        let df = self.n - k as f64 - 2.0;
        if df > 0.0 { 2.0 * correlation_tail(evidence, df) } else { 1.0 }
    }

    fn screen(
        &self,
        node: usize,
        first: &[usize],
        last: Range<usize>,
        others: &mut [usize],
        bar: f64,
        _: &Watch,
    ) -> Result<Vec<usize>> {
        let given = Conditioned::new(&self.r, first);
        let own_bar =
            |other: usize| rescaled(bar, self.weight(node, other, first.len() + 1).recip());
        Ok(match self.discounts.is_none() {
            true => given.screen(node, last, others, |_| bar),
            false => given.screen(node, last, others, own_bar),
        })
    }
}
