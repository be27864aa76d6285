//! Random replicates. Each has its own stream, which depends only on the seed and on its index, so
//! neither threads nor batches can change a result.

use crate::work::parallel::Threads;
use rand::{Rng, SeedableRng};
use std::ops::Range;
use std::sync::mpsc::channel;

/// The generator behind every draw.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The random stream of replicate `index`.
pub fn stream(seed: u64, index: usize) -> Generator {
    // A state is four outputs of SplitMix64, so replicates start four steps apart.
    const FOUR_STEPS: u64 = 0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(4);
    Generator::seed_from_u64(seed.wrapping_add(FOUR_STEPS.wrapping_mul(index as u64)))
}

/// A uniform number that is neither 0 nor 1.
pub fn uniform(generator: &mut Generator) -> f64 {
    ((generator.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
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

/// What `draw` makes of each of the first `count` streams, in their order.
pub fn map_replicates<T: Send>(
    seed: u64,
    count: usize,
    threads: Threads,
    draw: impl Fn(&mut Generator) -> T + Sync,
) -> Vec<T> {
    let runs = (0..count).map(|index| index..index + 1);
    map_runs(seed, runs, threads, || (), |generator, ()| draw(generator))
}

/// The same for the streams in `runs`, which are in increasing order. A thread takes a run at a
/// time and finishes it, and makes its `scratch` space once.
pub fn map_runs<S, T: Send>(
    seed: u64,
    runs: impl Iterator<Item = Range<usize>> + Send,
    threads: Threads,
    scratch: impl Fn() -> S + Sync,
    draw: impl Fn(&mut Generator, &mut S) -> T + Sync,
) -> Vec<T> {
    let (sender, receiver) = channel();
    threads.for_each_with(runs, scratch, |scratch, run| {
        let draws = Vec::from_iter(run.clone().map(|i| draw(&mut stream(seed, i), scratch)));
        sender.send((run.start, draws)).expect("the receiver outlives the threads");
    });
    let mut finished = Vec::from_iter(receiver.try_iter());
    finished.sort_unstable_by_key(|&(first, _)| first);
    finished.into_iter().flat_map(|(_, draws)| draws).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn each_replicate_has_its_own_stream_whichever_thread_draws_it() {
        // No draw ends until three are under way, so every thread takes its share.
        let all_three = Barrier::new(3);
        let drawn = map_replicates(7, 30, Threads(3), |generator| {
            all_three.wait();
            generator.next_u64()
        });
        assert_eq!(drawn, Vec::from_iter((0..30).map(|index| stream(7, index).next_u64())));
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
}
