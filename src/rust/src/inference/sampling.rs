//! Estimates by sampling what the [`Posterior`] cannot give exactly, and says how well.
//!
//! Draws from it are weighted by the true density over its own. They come from an even lattice of
//! points, which beats independent ones by far when there are few gaps. If a few weights dwarf the
//! rest, Markov chains take over. Either way there are several independent *streams*, whose spread
//! gives the standard error, and all are lengthened until that is small or the work is spent.

use super::chain::Chain;
use super::group::{Group, Row};
use super::model::Network;
use super::posterior::Posterior;
use crate::error::Result;
use crate::probability::distributions::pick;
use crate::work::background::Watch;
use crate::work::cost::inference::{CHAIN_STEP, WEIGHTED_DRAW};
use crate::work::replicates::{Generator, uniform};
use rand::SeedableRng;

/// The independent streams, and the draws that each makes at first if the work allows.
pub const STREAMS: usize = 16;
const FIRST_DRAWS: usize = 32;

/// Chains take over if the weights leave the draws under this share of their worth.
const LEAST_EFFICIENCY: f64 = 0.04;

/// No error is trusted that comes from fewer effective draws than this.
const LEAST_EFFECTIVE: f64 = 200.0;

/// In a large group, chains spend most of their steps on about this many gaps near the target.
const NEAR_GAPS: usize = 10;

/// The most values that the draws of one row may hold.
const MOST_VALUES: usize = 1 << 24;

/// What one row may take.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// The standard error at which sampling stops.
    pub aim: f64,
    /// A larger one, which will do once a tenth of the work is spent.
    pub enough: f64,
    /// The work at which it stops anyway.
    pub work: f64,
    /// The most cells in the tables of an exact answer.
    pub most_cells: f64,
    /// Says when to give up.
    pub watch: &'a Watch,
}

/// How far an answer can be trusted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quality {
    /// Whether it used random numbers.
    pub is_sampled: bool,
    /// The standard error that those leave.
    pub error: f64,
    /// Whether the network all but rules out the row's values.
    pub is_absurd: bool,
}

impl Quality {
    /// Allows for a part of the answer that was sampled with this `error`.
    pub fn add_error(&mut self, error: f64) {
        self.is_sampled = true;
        self.error = self.error.max(if error.is_nan() { f64::INFINITY } else { error });
    }
}

/// Weighted records of draws. Draw i is from stream i mod [`STREAMS`].
#[derive(Default)]
pub struct Draws {
    log_weights: Vec<f64>,
    records: Vec<f64>,
}

impl Draws {
    /// The weights, which add up to 1, and the logarithm of what their mean was.
    pub fn weights(&self) -> (Vec<f64>, f64) {
        let most = self.log_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut weights = Vec::from_iter(self.log_weights.iter().map(|log| (log - most).exp()));
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        (weights, most + (total / self.log_weights.len() as f64).ln())
    }

    /// The values in each record.
    pub fn width(&self) -> usize {
        self.records.len() / self.log_weights.len().max(1)
    }

    /// The value in that `place` of each record.
    pub fn column(&self, place: usize) -> impl Iterator<Item = f64> + Clone {
        self.records.iter().skip(place).step_by(self.width()).copied()
    }

    /// The mean of a column under those `weights`, its standard deviation, and the mean's error.
    pub fn summary(&self, place: usize, weights: &[f64]) -> [f64; 3] {
        let pairs = || self.column(place).zip(weights);
        let mean: f64 = pairs().map(|(x, weight)| weight * x).sum();
        let variance: f64 = pairs().map(|(x, weight)| weight * (x - mean).powi(2)).sum();
        [mean, variance.sqrt(), error_of_sum(pairs().map(|(x, weight)| weight * (x - mean)))]
    }
}

/// The standard error of a sum of `terms`, one for each draw, that have the mean 0.
pub fn error_of_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let mut sums = [0.0; STREAMS];
    terms.enumerate().for_each(|(i, term)| sums[i % STREAMS] += term);
    (sums.iter().map(|sum| sum * sum).sum::<f64>() * STREAMS as f64 / (STREAMS - 1) as f64).sqrt()
}

/// How many independent draws these `weights` are worth.
pub fn effective_size(weights: &[f64]) -> f64 {
    weights.iter().map(|weight| weight * weight).sum::<f64>().recip()
}

/// The steps of a Kronecker lattice in so many `dimensions`: the square roots of the primes.
fn lattice_steps(dimensions: usize) -> Vec<f64> {
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| n % divisor != 0);
    (2..).filter(is_prime).take(dimensions).map(|prime| (prime as f64).sqrt().fract()).collect()
}

/// Draws a group's gaps.
pub struct Sampler<'a> {
    network: &'a Network,
    /// The part of the group that lies above some evidence.
    pub informed: Group,
    /// The other gaps, which are drawn from their own families and need no weight.
    pub barren: Vec<usize>,
    /// Of the informed part.
    pub posterior: Posterior,
    /// The informed part, with only the gaps near a target. It has none if there is no target.
    near: Group,
    effort: Effort<'a>,
    values: Vec<f64>,
}

impl<'a> Sampler<'a> {
    /// For the `group` of that `row`.
    pub fn new(network: &'a Network, row: &Row, group: &Group, effort: Effort<'a>) -> Self {
        let (informed, barren) = group.split(&row.relevant(network, |_| false));
        let mut values = row.values.clone();
        let posterior = Posterior::new(network, &informed, &mut values, effort.most_cells);
        Self { network, informed, barren, posterior, near: Group::default(), effort, values }
    }

    /// The same, for the sake of one `target` in that `group`.
    pub fn with_target(self, group: &Group, target: usize) -> Self {
        let mut gaps = group.nearest(self.network, target, NEAR_GAPS);
        gaps.retain(|&j| self.informed.has_gap(j));
        Self { near: Group { gaps, families: self.informed.families.clone() }, ..self }
    }

    /// The moves of the informed gaps.
    pub fn chain(&self) -> Chain<'_> {
        Chain { network: self.network, group: &self.informed }
    }

    /// The families that a draw reads.
    pub fn size(&self) -> f64 {
        (self.informed.families.len() + self.barren.len()) as f64
    }

    /// Draws the barren gaps from `uniform`.
    pub fn draw_barren(&self, values: &mut [f64], mut uniform: impl FnMut() -> f64) {
        for &j in &self.barren {
            values[j] = self.network.quantile(j, values, uniform());
        }
    }

    /// Draws the informed gaps from `uniform`, and gives the logarithm of their weight.
    fn propose(&self, values: &mut [f64], uniform: impl FnMut() -> f64) -> f64 {
        let proposed = self.posterior.draw(self.network, values, uniform);
        self.chain().log_joint(values) - proposed
    }

    /// For each stream: a state to start a chain from, picked by weight, and its own generator.
    pub fn starts(&self, generator: &mut Generator) -> Vec<(Vec<f64>, Generator)> {
        let start = |_| {
            let (mut own, mut values) = (Generator::from_rng(generator), self.values.clone());
            let (mut chosen, mut total) = (None, f64::NEG_INFINITY);
            for _ in 0..FIRST_DRAWS / 2 {
                let log = self.propose(&mut values, || uniform(&mut own));
                let (which, share) = pick(&[log, total], uniform(&mut own));
                total = [log, total][which] - share;
                if which == 0 || chosen.is_none() {
                    chosen = Some(values.clone());
                }
            }
            (chosen.unwrap_or(values), own)
        };
        (0..STREAMS).map(start).collect()
    }

    /// Whether `draws` that each have this `cost` leave an `error` that is small enough.
    fn is_accurate(&self, draws: &Draws, cost: f64, error: f64) -> bool {
        error
            <= if self.can_double(draws, 10.0 * cost) {
                self.effort.aim
            } else {
                self.effort.enough
            }
    }

    /// Whether `draws` that each have this `cost` may be doubled.
    fn can_double(&self, draws: &Draws, cost: f64) -> bool {
        let count = draws.log_weights.len();
        2.0 * count as f64 * cost * self.size() <= self.effort.work
            && 2 * (count + draws.records.len()) <= MOST_VALUES
    }

    /// Weighted draws, of which it keeps what `record` adds to a list, and the `error` that they
    /// leave. It stops early once their efficiency is seen to be under `least_efficiency`.
    pub fn weighted(
        &self,
        record: &impl Fn(&mut [f64], &mut Vec<f64>),
        error: &impl Fn(&Draws, &[f64]) -> f64,
        least_efficiency: f64,
        generator: &mut Generator,
    ) -> Result<(Draws, f64)> {
        let steps = lattice_steps(self.informed.gaps.len() + self.barren.len());
        let mut points =
            [(); STREAMS].map(|()| Vec::from_iter(steps.iter().map(|_| uniform(generator))));
        let (mut draws, mut values) = (Draws::default(), self.values.clone());
        let affordable = self.effort.work / (WEIGHTED_DRAW * self.size() * STREAMS as f64);
        let first = (affordable as usize).clamp(FIRST_DRAWS / 8, FIRST_DRAWS);
        loop {
            for _ in 0..first.max(draws.log_weights.len() / STREAMS) {
                self.effort.watch.check()?;
                for point in &mut points {
                    let mut coordinates = point.iter_mut().zip(&steps).map(|(x, step)| {
                        *x += step - f64::from(*x + step >= 1.0);
                        // Folding makes any function periodic, which a lattice integrates best.
                        (1.0 - (2.0 * *x - 1.0).abs()).clamp(1e-16, 1.0 - 1e-16)
                    });
                    let mut next = || coordinates.next().unwrap_or(0.5);
                    draws.log_weights.push(self.propose(&mut values, &mut next));
                    self.draw_barren(&mut values, next);
                    record(&mut values, &mut draws.records);
                }
            }
            let weights = draws.weights().0;
            let (effective, found) = (effective_size(&weights), error(&draws, &weights));
            let is_hopeless =
                effective.is_nan() || effective < least_efficiency * weights.len() as f64;
            if effective >= LEAST_EFFECTIVE && self.is_accurate(&draws, WEIGHTED_DRAW, found) {
                return Ok((draws, found));
            }
            if is_hopeless || !self.can_double(&draws, WEIGHTED_DRAW) {
                let floor =
                    if effective >= LEAST_EFFECTIVE { 0.0 } else { effective.sqrt().recip() };
                return Ok((draws, found.max(floor)));
            }
        }
    }

    /// The same from Markov chains. Each round is twice as long as the one before, and only the
    /// last two are kept. The first never is.
    fn chained(
        &self,
        record: &impl Fn(&mut [f64], &mut Vec<f64>),
        error: &impl Fn(&Draws, &[f64]) -> f64,
        generator: &mut Generator,
    ) -> Result<(Draws, f64)> {
        let (mut chains, mut draws) = (self.starts(generator), Draws::default());
        // One step in so many moves all the gaps, and the others only the near ones.
        let near = Chain { network: self.network, group: &self.near };
        let turn = (2 * self.informed.gaps.len()).checked_div(self.near.gaps.len()).unwrap_or(0);
        let turn = if turn < 6 { 1 } else { turn.min(64) };
        let cost = if turn == 1 { CHAIN_STEP } else { 2.0 * CHAIN_STEP / turn as f64 };
        let mut steps = turn * FIRST_DRAWS / 8;
        for round in 0.. {
            let (older, older_records) = (draws.log_weights.len(), draws.records.len());
            for step in 0..steps {
                self.effort.watch.check()?;
                for (values, generator) in &mut chains {
                    match step % turn {
                        0 => self.chain().step(&self.posterior, values, generator),
                        _ => near.sweep(values, generator),
                    }
                    self.draw_barren(values, || uniform(generator));
                    draws.log_weights.push(0.0);
                    record(values, &mut draws.records);
                }
            }
            let kept = if round < 2 { 0 } else { steps / 2 * STREAMS };
            let width = older_records / older.max(1);
            draws.log_weights.drain(..older - kept);
            draws.records.drain(..(older - kept) * width);
            let found = error(&draws, &draws.weights().0);
            let is_done = round > 3 && self.is_accurate(&draws, cost, found);
            if round > 0 && (is_done || !self.can_double(&draws, cost)) {
                return Ok((draws, found));
            }
            steps *= 2;
        }
        unreachable!("the work is finite")
    }

    /// Draws by weights or else by chains, and the `error` that they leave.
    pub fn sample(
        &self,
        record: impl Fn(&mut [f64], &mut Vec<f64>),
        error: impl Fn(&Draws, &[f64]) -> f64,
        generator: &mut Generator,
    ) -> Result<(Draws, f64)> {
        // On one gap the lattice is a fine grid, which finds every peak. Chains might not.
        if self.informed.gaps.len() == 1 {
            let weighted = self.weighted(&record, &error, 0.0, generator)?;
            if weighted.1 <= self.effort.enough {
                return Ok(weighted);
            }
        }
        let weighted = self.weighted(&record, &error, LEAST_EFFICIENCY, generator)?;
        let weights = weighted.0.weights().0;
        let is_efficient = effective_size(&weights) >= LEAST_EFFICIENCY * weights.len() as f64;
        if is_efficient || weighted.1 <= self.effort.enough {
            return Ok(weighted);
        }
        self.chained(&record, &error, generator)
    }
}
