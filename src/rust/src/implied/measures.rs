//! Holds a graph's claims against the data.

use super::claims::Claim;
use crate::data::Sample;
use crate::error::Result;
use crate::linalg::{Conditioned, Correlations};
use crate::parents::Evidence;
use crate::probability::deviance_law::DevianceLaw;
use crate::work::background::Watch;

/// For each pair of the `claims` in turn: the evidence against it, and its p-value.
pub fn measure_claims(
    evidence: &impl Evidence,
    claims: &[Claim],
    watch: &Watch,
) -> Result<Vec<(f64, f64)>> {
    let of_claim = |i: usize| {
        let Claim { node, given, others } = &claims[i];
        watch.check()?;
        let found = evidence.measure(*node, given, others, watch)?;
        watch.credit((claims.len() as f64).recip());
        Ok(Vec::from_iter(found.into_iter().map(|own| (own, evidence.tail(own, given.len())))))
    };
    Ok(watch.threads.map(claims.len(), of_claim).into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// The likelihood-ratio test of a graph of measured nodes, against the complete graph.
pub struct GraphDeviance {
    /// Twice the difference of their log-likelihoods.
    pub deviance: f64,
    /// The natural logarithm of the p-value, from the law that holds at every sample size.
    pub log_p_value: f64,
}

impl GraphDeviance {
    /// For the graph with these `parents`, which come first in the `order`. The `sample` must have
    /// more rows than columns, and they count for `1 / discount` of their number.
    pub fn new(
        sample: &Sample,
        parents: &[Vec<usize>],
        order: &[usize],
        discount: f64,
    ) -> Result<Self> {
        let r = Correlations::new(&sample.correlation)?;
        let left = |&node: &usize| Conditioned::new(&r, &parents[node]).variance(node).ln();
        let d =
            (order.iter().map(left).sum::<f64>() - sample.precision()?.log_determinant).max(0.0);
        let law = DevianceLaw::new(sample.n / discount, order.iter().map(|&j| parents[j].len()));
        Ok(Self { deviance: law.n * d, log_p_value: law.log_tail(d) })
    }
}
