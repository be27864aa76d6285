//! The multinomial logit of a fitted network.

use super::convert::{answer, counts, doubles};
use super::handle::Handle;
use crate::error::Result;
use crate::probability::logit::{Logit, LogitRows};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

// `terms` is a matrix of centred columns, and `classes` run from 1 to `count`. `owners` numbers the
// parent that each term is of, from 1, or is 0. `without` has the log-likelihood less each parent.
#[extendr]
fn rs_logit_job(
    terms: &[f64],
    owners: &[i32],
    classes: &[i32],
    count: usize,
    prior_sd: f64,
    threads: usize,
) -> Robj {
    let (terms, owners) = (terms.to_vec(), counts(owners));
    let classes = Vec::from_iter(classes.iter().map(|&class| class as u32 - 1));
    let search = move |watch: &Watch| {
        let terms = terms.chunks(classes.len()).collect();
        let rows = LogitRows { terms, classes: &classes, count };
        let (fit, information) = rows.fit(prior_sd, rows.without_slopes(), 1e-10, watch)?;
        let without = |i: usize| rows.refit(&fit, |term| owners[term] != i + 1, prior_sd, watch);
        let parents = owners.iter().copied().max().unwrap_or(0);
        let threads = watch.threads.for_work(100 * classes.len() * fit.coefficients.len());
        let without: Vec<Logit> =
            threads.map(parents, without).into_iter().collect::<Result<_>>()?;
        Ok((fit, information.whole_inverse(), without))
    };
    answer(|| {
        Handle::new_search(Threads(threads), search, |(fit, covariance, without)| {
            Ok(list!(
                coefficients = doubles(fit.coefficients)?,
                covariance = doubles(covariance)?,
                log_likelihood = fit.log_likelihood,
                without = doubles(without.iter().map(|fit| fit.log_likelihood))?
            ))
        })
    })
}

extendr_module! {
    mod logit;
    fn rs_logit_job;
}
