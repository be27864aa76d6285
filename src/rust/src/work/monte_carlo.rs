//! The one driver behind every simulated p-value: batches, counting and early stopping.

use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, map_runs};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Besag and Clifford's (1991) sequential test stops at this many exceedances.
const ENOUGH_EXCEEDANCES: usize = 20;

/// Arithmetic operations that a thread takes on at a time.
const WORK_PER_CLAIM: usize = 400_000;

/// A statistic that can be drawn under its null hypothesis.
pub trait Experiment: Sync {
    /// Buffers reused from one draw to the next.
    type Scratch;

    /// What one draw yields: usually the statistic.
    type Draw: Send;

    /// Whether to stop once the p-value is plainly large.
    const STOPS_EARLY: bool;

    /// Allocates the buffers.
    fn scratch(&self) -> Self::Scratch;

    /// A rough count of the arithmetic operations in one draw.
    fn work(&self) -> usize;

    /// One draw under the null, from `generator` alone.
    fn draw(&self, generator: &mut Generator, scratch: &mut Self::Scratch) -> Self::Draw;

    /// Whether `draw` is as extreme as the data, and so counts against rejecting.
    fn reaches(&self, draw: &Self::Draw) -> bool;
}

/// The outcome of a simulation.
pub struct Tally<E: Experiment> {
    /// What was simulated.
    pub experiment: E,
    /// The draws that were used, in order.
    pub draws: Vec<E::Draw>,
    /// The Monte Carlo p-value, never zero.
    pub p_value: f64,
}

/// A simulation under way.
pub struct MonteCarlo<E: Experiment> {
    experiment: E,
    seed: u64,
    planned: usize,
    draws: Vec<E::Draw>,
    exceedances: usize,
    enough: usize,
}

/// Whether a statistic reaches the observed one. Ties to rounding do, and so does a failed draw.
pub fn at_least(draw: f64, observed: f64) -> bool {
    draw.is_nan() || draw >= observed - 1e-10 * (1.0 + observed.abs())
}

impl<E: Experiment> MonteCarlo<E> {
    /// Plans at most `replicates` draws.
    pub fn new(experiment: E, replicates: usize, seed: u64) -> Self {
        let draws = Vec::with_capacity(replicates);
        let enough = if E::STOPS_EARLY { ENOUGH_EXCEEDANCES } else { usize::MAX };
        Self { experiment, seed, planned: replicates, draws, exceedances: 0, enough }
    }

    /// The same, stopping only at `care` times the usual number of exceedances.
    pub fn with_care(self, care: usize) -> Self {
        Self { enough: self.enough.saturating_mul(care), ..self }
    }

    /// Draws replicates up to `end`. Every claimed run is finished, so the draws have no gaps.
    fn draw_until(&mut self, end: usize, deadline: Deadline, threads: Threads) {
        let Self { experiment, seed, draws, exceedances, enough, .. } = self;
        let length = (WORK_PER_CLAIM / experiment.work().max(1)).clamp(1, 32);
        let reached = AtomicUsize::new(*exceedances);
        let runs = (draws.len()..end).step_by(length).map(|first| first..end.min(first + length));
        let runs = deadline.limit(runs).take_while(|_| reached.load(Relaxed) < *enough);
        let draw = |generator: &mut Generator, scratch: &mut E::Scratch| {
            let draw = experiment.draw(generator, scratch);
            if experiment.reaches(&draw) {
                reached.fetch_add(1, Relaxed);
            }
            draw
        };
        draws.extend(map_runs(*seed, runs, threads, || experiment.scratch(), draw));
        *exceedances = reached.into_inner();
    }
}

impl<E: Experiment> Job for MonteCarlo<E> {
    type Output = Tally<E>;

    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64 {
        let (total, work) = (self.planned, self.experiment.work());
        if E::STOPS_EARLY && self.draws.is_empty() {
            // Most null samples stop within these draws, often too few to share out.
            let first = total.min(3 * self.enough);
            self.draw_until(first, deadline, threads.for_work(first.saturating_mul(work)));
        }
        if self.exceedances < self.enough {
            let left = (total - self.draws.len()).saturating_mul(work);
            self.draw_until(total, deadline, threads.for_work(left));
        }
        if self.exceedances >= self.enough || self.draws.len() == total {
            1.0
        } else {
            self.draws.len() as f64 / total as f64
        }
    }

    fn finish(mut self) -> Tally<E> {
        let mut p_value = (self.exceedances + 1) as f64 / (self.draws.len() + 1) as f64;
        if self.exceedances >= self.enough {
            // Threads may have run past the stopping draw; the extra draws are unused.
            let mut hits =
                (0..self.draws.len()).filter(|&i| self.experiment.reaches(&self.draws[i]));
            let used = hits.nth(self.enough - 1).map_or(self.draws.len(), |i| i + 1);
            self.draws.truncate(used);
            p_value = self.enough as f64 / used as f64;
        }
        Tally { experiment: self.experiment, draws: self.draws, p_value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::replicates::stream;
    use rand::RngExt;

    struct Uniform(f64);

    impl Experiment for Uniform {
        type Scratch = ();
        type Draw = f64;
        const STOPS_EARLY: bool = true;
        fn scratch(&self) {}
        fn work(&self) -> usize {
            150_000
        }
        fn reaches(&self, draw: &f64) -> bool {
            at_least(*draw, self.0)
        }
        fn draw(&self, generator: &mut Generator, (): &mut ()) -> f64 {
            generator.random()
        }
    }

    #[test]
    fn neither_threads_nor_batches_change_the_tally() {
        for observed in [0.0, 0.5, 0.97, 0.995, 2.0] {
            let job = || MonteCarlo::new(Uniform(observed), 999, 7);
            let numbers = |tally: Tally<Uniform>| (tally.draws, tally.p_value);
            let serial = numbers(job().complete(Threads::ONE));
            assert_eq!(serial, numbers(job().complete(Threads(5))));
            let mut paused = job();
            while paused.advance(Deadline(std::time::Instant::now()), Threads(2)) < 1.0 {}
            assert_eq!(serial, numbers(paused.finish()));
        }
    }

    #[test]
    fn the_stopping_rule_is_besag_and_cliffords() {
        let tally = |observed| MonteCarlo::new(Uniform(observed), 999, 1).complete(Threads(2));
        assert_eq!((tally(0.0).draws.len(), tally(0.0).p_value), (20, 1.0));
        assert_eq!((tally(2.0).draws.len(), tally(2.0).p_value), (999, 0.001));
        let stopped = tally(0.8);
        assert_eq!(stopped.draws.iter().filter(|&&d| d >= 0.8).count(), 20);
        assert!(stopped.draws[stopped.draws.len() - 1] >= 0.8);
        assert_eq!(stopped.p_value, 20.0 / stopped.draws.len() as f64);
    }

    #[test]
    fn null_p_values_are_uniform_at_the_usual_level() {
        let rejected = (0..4000)
            .filter(|&i| {
                let mut outer = stream(3, i);
                let job = MonteCarlo::new(Uniform(outer.random()), 999, outer.random());
                job.complete(Threads::ONE).p_value <= 0.05
            })
            .count();
        // Four binomial standard deviations either side of 200.
        assert!((145..=255).contains(&rejected), "{rejected}");
    }
}
