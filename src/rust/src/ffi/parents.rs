//! The tests of at most k parents.

use super::convert::{answer, indices};
use super::handle::Handle;
use crate::error::Result;
use crate::parents::{
    Detail, DevianceSearch, Evidence, PartialCorrelation, PeelingTest, ResidualCovariance,
};
use crate::search::is_complete;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

#[extendr]
fn rs_is_complete(p: usize, k: usize) -> bool {
    is_complete(p, k)
}

#[extendr]
fn rs_deviance_job(sample: Handle, k: usize, discount: f64, threads: usize) -> Robj {
    answer(|| {
        let search = DevianceSearch::new(&sample.sample(), k, discount)?;
        Handle::new_search(
            Threads(threads),
            |watch| search.run(watch),
            |test| {
                Ok(list!(
                    statistic = test.deviance,
                    log_p_value = test.log_p_value,
                    complete = test.complete
                ))
            },
        )
    })
}

fn peeling_job(
    evidence: impl Evidence + Send + 'static,
    k: usize,
    detail: Detail,
    threads: usize,
) -> Result<Handle> {
    let search = move |watch: &_| PeelingTest::new(&evidence, k, detail, watch);
    Handle::new_search(Threads(threads), search, |test| {
        Ok(list!(
            statistic = test.statistic,
            p_value = test.p_value,
            witness = indices(test.witness)?
        ))
    })
}

// `data` is a sample for Gaussian evidence, or variables for robust evidence.
#[extendr]
fn rs_peeling_job(
    data: Handle,
    robust: bool,
    k: usize,
    discount: f64,
    largest_p_value: Option<f64>,
    witness_level: Option<f64>,
    threads: usize,
) -> Robj {
    let detail = Detail { largest_p_value, witness_level };
    answer(|| match robust {
        true => {
            peeling_job(ResidualCovariance::new(data.variables(), discount), k, detail, threads)
        }
        false => {
            peeling_job(PartialCorrelation::new(&data.sample(), discount)?, k, detail, threads)
        }
    })
}

extendr_module! {
    mod parents;
    fn rs_is_complete;
    fn rs_deviance_job;
    fn rs_peeling_job;
}
