//! Evidence for Gaussian data: the size of a partial correlation.

use super::evidence::Evidence;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Conditioned, Correlations, precision_of};
use crate::probability::distributions::correlation_tail;
use std::ops::Range;

/// |r(j, i | P)|, or 0 if P explains either wholly.
pub struct PartialCorrelation {
    r: Correlations,
    n: f64,
}

impl PartialCorrelation {
    /// The evidence in `sample`, whose rows count for `1 / discount` of their number.
    pub fn new(sample: &Sample, discount: f64) -> Result<Self> {
        Ok(Self { r: Correlations::new(&sample.correlation)?, n: sample.n / discount })
    }
}

impl Evidence for PartialCorrelation {
    const OVERWHELMING: f64 = 1.0;

    fn nodes(&self) -> usize {
        self.r.p()
    }

    fn work(&self) -> usize {
        200 * self.r.p()
    }

    fn measure(&self, node: usize, parents: &[usize], others: &[usize]) -> Vec<f64> {
        let given = Conditioned::new(&self.r, parents);
        let (covariances, own) = (given.covariances(node), precision_of(given.variance(node)));
        let size =
            |&i: &usize| covariances[i].abs() * (own * precision_of(given.variance(i))).sqrt();
        others.iter().map(size).map(|r| r.min(1.0)).collect()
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
    ) -> Vec<usize> {
        Conditioned::new(&self.r, first).screen(node, last, others, bar)
    }
}
