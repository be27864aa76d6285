//! The one driver behind every simulated p-value: seeding, threads and early stopping.

use crate::work::job::{Deadline, Job};
use crate::work::parallel::Threads;
use rand::{Rng, SeedableRng};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The generator behind every draw.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// Besag and Clifford's (1991) sequential test stops at this many exceedances.
const ENOUGH_EXCEEDANCES: usize = 20;

/// Arithmetic operations that a thread takes on at a time.
const WORK_PER_CLAIM: usize = 400_000;

/// The random stream of replicate `index`.
pub fn stream(seed: u64, index: usize) -> Generator {
    // A state is four outputs of SplitMix64, so replicates start four steps apart.
    const FOUR_STEPS: u64 = 0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(4);
    Generator::seed_from_u64(seed.wrapping_add(FOUR_STEPS.wrapping_mul(index as u64)))
}

/// Fills `out` with `value(0)`, `value(1)`, ... in a uniformly random order.
///
/// This is the inside-out Fisher-Yates shuffle, which copies as it goes. Scaling 64
/// random bits to a position is uniform to within the length divided by 2⁶⁴.
pub fn shuffle_into<T: Copy>(out: &mut [T], value: impl Fn(usize) -> T, generator: &mut Generator) {
    // A local copy of the state stays in registers.
    let mut local = generator.clone();
    for i in 0..out.len() {
        let j = ((u128::from(local.next_u64()) * (i as u128 + 1)) >> 64) as usize;
        out[i] = out[j];
        out[j] = value(i);
    }
    *generator = local;
}

/// A statistic that can be drawn under its null hypothesis.
pub trait Experiment: Sync {
    /// Buffers reused from one draw to the next.
    type Scratch;

    /// What one draw yields: usually the statistic.
    type Draw: Clone + Default + Send;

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
    draws: Vec<E::Draw>,
    done: usize,
    exceedances: usize,
}

/// Whether a statistic reaches the observed one. Ties to rounding do, and so does a failed draw.
pub fn at_least(draw: f64, observed: f64) -> bool {
    draw.is_nan() || draw >= observed - 1e-10 * (1.0 + observed.abs())
}

impl<E: Experiment> MonteCarlo<E> {
    /// Plans at most `replicates` draws.
    pub fn new(experiment: E, replicates: usize, seed: u64) -> Self {
        Self {
            experiment,
            seed,
            draws: vec![E::Draw::default(); replicates],
            done: 0,
            exceedances: 0,
        }
    }

    fn enough(exceedances: usize) -> bool {
        E::STOPS_EARLY && exceedances >= ENOUGH_EXCEEDANCES
    }

    /// Draws replicates up to `end`. Every claimed run is finished, so the draws have no gaps.
    fn draw_until(&mut self, end: usize, deadline: Deadline, threads: Threads) {
        let Self { experiment, seed, draws, done, exceedances } = self;
        let run = (WORK_PER_CLAIM / experiment.work().max(1)).clamp(1, 32);
        let (reached, drawn) = (AtomicUsize::new(*exceedances), AtomicUsize::new(0));
        let claims = draws[*done..end].chunks_mut(run).zip((*done..).step_by(run));
        threads.for_each_with(
            deadline.limit(claims).take_while(|_| !Self::enough(reached.load(Relaxed))),
            || experiment.scratch(),
            |scratch, (slots, first)| {
                for (slot, index) in slots.iter_mut().zip(first..) {
                    *slot = experiment.draw(&mut stream(*seed, index), scratch);
                }
                let count = slots.iter().filter(|draw| experiment.reaches(draw)).count();
                reached.fetch_add(count, Relaxed);
                drawn.fetch_add(slots.len(), Relaxed);
            },
        );
        *done += drawn.into_inner();
        *exceedances = reached.into_inner();
    }
}

impl<E: Experiment> Job for MonteCarlo<E> {
    type Output = Tally<E>;

    fn advance(&mut self, deadline: Deadline, threads: Threads) -> f64 {
        let (total, work) = (self.draws.len(), self.experiment.work());
        if E::STOPS_EARLY && self.done == 0 {
            // Most null samples stop within these draws, often too few to share out.
            let first = total.min(3 * ENOUGH_EXCEEDANCES);
            self.draw_until(first, deadline, threads.for_work(first.saturating_mul(work)));
        }
        if !Self::enough(self.exceedances) {
            let left = (total - self.done).saturating_mul(work);
            self.draw_until(total, deadline, threads.for_work(left));
        }
        if Self::enough(self.exceedances) || self.done == total {
            1.0
        } else {
            self.done as f64 / total as f64
        }
    }

    fn finish(mut self) -> Tally<E> {
        let mut p_value = (self.exceedances + 1) as f64 / (self.done + 1) as f64;
        if Self::enough(self.exceedances) {
            // Threads may have run past the stopping draw; the extra draws are unused.
            let mut hits = (0..self.done).filter(|&i| self.experiment.reaches(&self.draws[i]));
            self.done = hits.nth(ENOUGH_EXCEEDANCES - 1).map_or(self.done, |i| i + 1);
            p_value = ENOUGH_EXCEEDANCES as f64 / self.done as f64;
        }
        self.draws.truncate(self.done);
        Tally { experiment: self.experiment, draws: self.draws, p_value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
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
    fn every_order_is_equally_likely() {
        let (mut counts, mut order) = (std::collections::HashMap::new(), [0; 4]);
        for i in 0..24_000 {
            shuffle_into(&mut order, |i| i, &mut stream(1, i));
            *counts.entry(order).or_insert(0) += 1;
        }
        // Four binomial standard deviations either side of 1,000.
        assert!(counts.len() == 24 && counts.values().all(|count| (876..=1124).contains(count)));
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
