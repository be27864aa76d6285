//! Questions to a fitted network, and the fit that needs their answers.

use super::convert::{answer, doubles, indices, to_seed};
use super::fields::Fields;
use super::handle::Handle;
use super::model::{network_of, node_of, rows_of, values_vector};
use super::shapes::curve_of;
use crate::error::{Result, probe_memory};
use crate::fitting::{Augmented, Pooled, augment};
use crate::inference::{self as engine, Effort, Marginal, Mixture, Network, Part, Quality, Row};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, stream};
use extendr_api::prelude::*;

/// A thread takes at most this many rows at a time.
const BATCH: usize = 16;

/// Starts a job that gives `ask` each row of the `question`, with its number. R gets what `convert`
/// makes of the answers, beside their qualities.
fn each_row<T: Send + 'static>(
    question: &Fields,
    ask: impl Fn(&Network, (usize, &Row), Effort, &mut Generator) -> Result<(T, Quality)>
    + Send
    + Sync
    + 'static,
    convert: impl FnOnce(Vec<T>) -> Result<List> + 'static,
) -> Result<Handle> {
    let network = network_of(question)?;
    let rows = rows_of(question, &network);
    let [work, most_cells, threads] =
        ["work", "most_cells", "threads"].map(|name| question.numbers(name)[0]);
    let goal = question.numbers("goal");
    let seed = to_seed(&question.numbers("seed"));
    let search = move |watch: &Watch| {
        let effort = Effort { aim: goal[0], enough: goal[1], work, most_cells, watch };
        let size = (rows.len() / (8 * watch.threads.0)).clamp(1, BATCH);
        let of_batch = |batch: usize| {
            watch.check()?;
            let own = rows.iter().enumerate().skip(batch * size).take(size);
            let found = own.map(|row| ask(&network, row, effort, &mut stream(seed, row.0)));
            let found = found.collect::<Result<Vec<_>>>();
            watch.credit(size as f64 / rows.len() as f64);
            found
        };
        let batches = watch.threads.map(rows.len().div_ceil(size), of_batch);
        batches.into_iter().collect::<Result<Vec<_>>>()
    };
    Handle::new_search(Threads(threads as usize), search, |batches| {
        let (answers, qualities): (Vec<T>, Vec<Quality>) = batches.into_iter().flatten().unzip();
        Ok(list!(
            found = convert(answers)?,
            errors = doubles(qualities.iter().map(|own| own.error))?,
            is_absurd = doubles(qualities.iter().map(|own| f64::from(own.is_absurd)))?,
            is_sampled = qualities.iter().any(|own| own.is_sampled)
        ))
    })
}

/// For each part of the `mixtures` in turn: its owner's number from 1, its weight, mean and sd.
fn parts_vector<'a>(mixtures: impl Iterator<Item = (usize, &'a Mixture)>) -> Result<Robj> {
    doubles(mixtures.flat_map(|(owner, mixture)| {
        let line = move |part: &Part| [owner as f64 + 1.0, part.weight, part.mean, part.sd];
        mixture.parts.iter().flat_map(line)
    }))
}

/// A mixture of more parts than this is merged before its quantiles are found.
const MOST_PARTS: usize = 4096;

// Each row has so many of the `targets`. `values` has for each a factor's probabilities, or a number's
// mean and spread, its mean by the curve of its `units`, and its quantiles at the `probabilities`.
#[extendr]
fn rs_marginals_job(question: List) -> Robj {
    let question = Fields(question);
    let (targets, probabilities) = (question.places("targets"), question.numbers("probabilities"));
    let (units, each) = (curve_of(question.field("units")), question.counts("each")[0]);
    let describe = move |found: Marginal| match found {
        Marginal::Factor(probabilities) => probabilities,
        Marginal::Number(mixture) => {
            let mixture = mixture.merged(MOST_PARTS);
            let means = [mixture.whole().mean, mixture.mean_of(|x| units.at(x))];
            let quantiles = probabilities.iter().map(|&p| mixture.quantile(p));
            [means[0], mixture.spread, means[1]].into_iter().chain(quantiles).collect()
        }
    };
    let ask = move |network: &Network, (i, row): (usize, &Row), effort: Effort, own: &mut _| {
        if each == 1 {
            let (found, quality) = engine::marginal(network, (row, targets[i]), effort, own)?;
            return Ok((describe(found), quality));
        }
        let (found, quality) =
            engine::marginals(network, (row, &targets[i * each..][..each]), effort, own)?;
        Ok((found.into_iter().flat_map(&describe).collect(), quality))
    };
    let convert = |found: Vec<Vec<f64>>| Ok(list!(values = doubles(found.concat())?));
    answer(|| each_row(&question, ask, convert))
}

// The nodes that are `ranked` also get their mixtures, whose owners are places in `values`.
#[extendr]
fn rs_fill_job(question: List) -> Robj {
    let question = Fields(question);
    let (levels, most_parts) = (question.counts("levels"), question.counts("parts")[0]);
    let mut is_ranked = vec![false; levels.len()];
    question.places("ranked").into_iter().for_each(|j| is_ranked[j] = true);
    let ask = move |network: &Network, (i, row): (usize, &Row), effort: Effort, own: &mut _| {
        let filled = engine::fill(network, (row, &is_ranked), effort, own)?;
        let placed =
            |(j, own): (usize, Mixture)| (i * row.values.len() + j, own.merged(most_parts));
        let mixtures = Vec::from_iter(filled.mixtures.into_iter().map(placed));
        Ok(((filled.values, mixtures), filled.quality))
    };
    answer(|| {
        each_row(&question, ask, move |found| {
            let mixtures = found.iter().flat_map(|own| &own.1).map(|(place, own)| (*place, own));
            let values = values_vector(&levels, found.iter().flat_map(|own| &own.0))?;
            Ok(list!(values = values, parts = parts_vector(mixtures)?))
        })
    })
}

#[extendr]
fn rs_likelihood_job(question: List) -> Robj {
    answer(|| {
        each_row(
            &Fields(question),
            |network, (_, row), effort, own| engine::log_likelihood(network, row, effort, own),
            |found| Ok(list!(values = doubles(found)?)),
        )
    })
}

#[extendr]
fn rs_absurd_job(question: List) -> Robj {
    let ask = |network: &Network, (_, row): (usize, &Row), effort: Effort, _: &mut _| {
        let is_absurd = engine::is_absurd(network, row, effort);
        Ok(((), Quality { is_absurd, ..Quality::default() }))
    };
    answer(|| each_row(&Fields(question), ask, |_| Ok(list!())))
}

// Each row is drawn `count` times.
#[extendr]
fn rs_draws_job(question: List) -> Robj {
    let question = Fields(question);
    let (levels, count) = (question.counts("levels"), question.counts("count")[0]);
    answer(|| {
        probe_memory(3 * count * question.field("values").len())?;
        each_row(
            &question,
            move |network, (_, row), effort, own| engine::draws(network, (row, count), effort, own),
            move |found| Ok(list!(values = values_vector(&levels, found.iter().flatten())?)),
        )
    })
}

fn pooled_list(fit: Option<Pooled>) -> Result<List> {
    let Some(fit) = fit else { return Ok(list!()) };
    Ok(list!(
        estimates = doubles(fit.estimates)?,
        precision = doubles(fit.precision)?,
        given = indices(fit.combinations.iter().flatten().map(|&level| level as usize))?
    ))
}

// Fits the families that are `wanted` for the `children`. The list is empty if that is too much
// work.
#[extendr]
fn rs_augment_job(question: List) -> Robj {
    let question = Fields(question);
    answer(|| {
        let (network, levels) = (network_of(&question)?, question.counts("levels"));
        let (rows, work) = (rows_of(&question, &network), question.numbers("work")[0]);
        let wanted = question.places("children").into_iter().zip(question.items("wanted"));
        let wanted = wanted.map(|(j, own)| Ok((j, node_of(&own.into(), levels[j], &levels)?)));
        let wanted = wanted.collect::<Result<Vec<_>>>()?;
        let search = move |watch: &Watch| augment(network, rows, wanted, work, watch);
        Handle::new_search(Threads(question.counts("threads")[0]), search, move |found| {
            let Some(Augmented { fits, rows, noise }) = found else { return Ok(list!()) };
            let fits = fits.into_iter().map(pooled_list).collect::<Result<Vec<List>>>()?;
            let values = values_vector(&levels, rows.iter().flat_map(|row| &row.values))?;
            Ok(list!(fits = List::from_values(fits), values = values, noise = noise))
        })
    })
}

extendr_module! {
    mod inference;
    fn rs_marginals_job;
    fn rs_fill_job;
    fn rs_likelihood_job;
    fn rs_absurd_job;
    fn rs_draws_job;
    fn rs_augment_job;
}
