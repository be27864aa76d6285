//! Fits tables and logits to rows with gaps, by the stochastic form of the EM algorithm.
//!
//! Each round fills the gaps with a draw from the network, given each row's values, and refits
//! every family to the filled rows. The next round's parameters are drawn about those fits, so that
//! the fits vary as much as the gaps leave them uncertain (Tanner and Wong, 1987). Their mean is
//! the estimate, and Rubin's rule gives its variance. The linear families' fits only serve the
//! rounds.
//!
//! A gap with no value below it says nothing, so it is not filled, and its row does not count for
//! it.

use super::filled_row::FilledRow;
use super::learners::{Learner, Pooled};
use crate::error::Result;
use crate::inference::{Network, Node, Row};
use crate::work::background::Watch;
use crate::work::replicates::{Generator, stream};
use rand::SeedableRng;

/// The rounds come in blocks that double in length, of which the last two count.
const FIRST_BLOCK: usize = 8;
const LEAST_BLOCKS: usize = 3;
const MOST_BLOCKS: usize = 8;

/// The rounds end once their own noise is this share of the standard errors. If another block would
/// take them past a small share of the work, the second share will do.
const SETTLED: [f64; 2] = [0.07, 0.15];
const SMALL_SHARE: f64 = 0.0025;

/// Rows are filled in batches of this many.
const BATCH: usize = 64;

/// What the rounds have found.
pub struct Augmented {
    /// For each family that was wanted, unless the gaps do not touch it.
    pub fits: Vec<Option<Pooled>>,
    /// The last round's rows.
    pub rows: Vec<FilledRow>,
    /// The noise of the rounds, as a share of the standard errors.
    pub noise: f64,
}

/// Fits the `wanted` families, each of which is the place of a node and a start. The `network`
/// fills the `rows`, and a node has in it at least the parents that are wanted for it. There is no
/// result if the fewest rounds would take more than the `work`.
pub fn augment(
    mut network: Network,
    rows: Vec<Row>,
    wanted: Vec<(usize, Node)>,
    work: f64,
    watch: &Watch,
) -> Result<Option<Augmented>> {
    // One seed for all tables would have the rounds err the same way in every sample of a study.
    let gaps = rows.iter().flat_map(|row| &row.values).filter(|value| value.is_nan()).count();
    let mut generator = stream(rows.len() as u64, gaps);
    let mut fill = |row| FilledRow::new(&network, row, Generator::from_rng(&mut generator));
    let mut rows = Vec::from_iter(rows.into_iter().map(&mut fill));
    let mut is_touched = vec![false; network.nodes.len()];
    let groups = rows.iter().flat_map(|row| &row.groups);
    groups.flat_map(|group| &group.families).for_each(|&j| is_touched[j] = true);
    let touched = (0..is_touched.len()).filter(|&j| is_touched[j]);
    let mut learners = Vec::from_iter(touched.map(|j| Learner::new(j, &network.nodes[j])));
    let drivers = learners.len();
    let mut place_of = |(j, node): &(usize, Node)| {
        let place = learners[..drivers].iter().position(|learner| learner.child == *j)?;
        if node.parents == network.nodes[*j].parents {
            return Some(place);
        }
        learners.push(Learner::new(*j, node));
        Some(learners.len() - 1)
    };
    let places = Vec::from_iter(wanted.iter().map(&mut place_of));
    if places.iter().all(Option::is_none) {
        return Ok(Some(Augmented {
            fits: places.iter().map(|_| None).collect(),
            rows,
            noise: 0.0,
        }));
    }
    let filling: f64 = rows.iter().map(FilledRow::cost).sum();
    let cost = filling + learners.iter().map(|learner| learner.cost(rows.len())).sum::<f64>();
    let can_afford = |blocks: usize| cost * (FIRST_BLOCK << blocks) as f64 <= work;
    if !can_afford(LEAST_BLOCKS) {
        return Ok(None);
    }
    let threads = watch.threads.for_work(20 * cost as usize);
    for block in 0.. {
        learners.iter_mut().for_each(Learner::start_block);
        for round in 0..FIRST_BLOCK << block {
            threads.for_each(
                rows.chunks_mut(BATCH).take_while(|_| watch.check().is_ok()),
                |batch| {
                    batch.iter_mut().for_each(|row| row.refill(&network, block + round == 0));
                },
            );
            let logits = threads.map(learners.len(), |i| learners[i].fit_logit(&rows, watch));
            for (place, (learner, logit)) in learners.iter_mut().zip(logits).enumerate() {
                watch.check()?;
                learner.learn(&rows, logit?, &mut generator);
                if place < drivers {
                    network.nodes[learner.child].clone_from(&learner.node);
                }
            }
            watch.credit(cost / work.min(cost * (FIRST_BLOCK << MOST_BLOCKS) as f64));
        }
        let fits = Vec::from_iter(places.iter().map(|place| place.map(|i| learners[i].pooled())));
        let noise = fits.iter().flatten().map(|fit| fit.noise).fold(0.0, f64::max);
        let is_last = block + 1 == MOST_BLOCKS || !can_afford(block + 2);
        let is_long = cost * (FIRST_BLOCK << (block + 2)) as f64 > SMALL_SHARE * work;
        if block + 1 >= LEAST_BLOCKS && (noise <= SETTLED[usize::from(is_long)] || is_last) {
            return Ok(Some(Augmented { fits, rows, noise }));
        }
    }
    unreachable!("the last block returns")
}
