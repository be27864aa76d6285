//! The test that two networks are equal.

use super::convert::{answer, tally, to_seed};
use super::handle::{Handle, Held};
use crate::equality::{Adjustment, GroupPermutation};
use crate::monte_carlo::MonteCarlo;
use crate::parallel::Threads;
use extendr_api::prelude::*;

#[extendr]
fn rs_equality_job(
    x: Handle,
    y: Handle,
    paired: bool,
    adjust: &str,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    let adjustment = match adjust {
        "rank" => Adjustment::Rank,
        "none" => Adjustment::None,
        _ => Adjustment::Center,
    };
    answer(|| {
        let null =
            GroupPermutation::new(x.sample(), y.sample(), paired, adjustment, Threads(threads))?;
        Ok(Held::new_job(MonteCarlo::new(null, draws, to_seed(seed)), |done| {
            tally(done.experiment.observed, done)
        }))
    })
}

extendr_module! {
    mod equality;
    fn rs_equality_job;
}
