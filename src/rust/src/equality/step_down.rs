//! Westfall and Young's step-down adjustment, in memory that does not grow with the draws.

use std::sync::{Arc, Mutex, PoisonError};

/// Statistics within this share of each other are tied.
pub const TIE: f64 = 1e-9;

/// The hypotheses, from the weakest evidence to the strongest.
pub struct StepDown {
    /// Where each hypothesis's statistic stands in a draw.
    places: Vec<usize>,
    /// Just under its observed statistic.
    bars: Vec<f64>,
    /// The draws in which it, or a weaker one, reached that.
    totals: Arc<Mutex<Vec<u32>>>,
}

/// One thread's counts, which join the totals when it is dropped.
pub struct Counter {
    counts: Vec<u32>,
    totals: Arc<Mutex<Vec<u32>>>,
}

impl Drop for Counter {
    fn drop(&mut self) {
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.iter_mut().zip(&self.counts).for_each(|(total, count)| *total += count);
    }
}

/// Two summaries of all the hypotheses' statistics.
#[derive(Debug, Clone, Copy, Default)]
pub struct Summary {
    /// The largest.
    pub largest: f64,
    /// Their sum.
    pub total: f64,
}

impl StepDown {
    /// For the hypotheses at `places` of `observed`, which must increase along them.
    pub fn new(places: Vec<usize>, observed: &[f64]) -> Self {
        let bars = places.iter().map(|&place| observed[place] * (1.0 - TIE) - TIE).collect();
        Self { totals: Arc::new(Mutex::new(vec![0; places.len()])), places, bars }
    }

    /// A counter for one thread.
    pub fn counter(&self) -> Counter {
        Counter { counts: vec![0; self.places.len()], totals: self.totals.clone() }
    }

    /// Counts one draw's `statistics`, and summarises them.
    pub fn count(&self, statistics: &[f64], counter: &mut Counter) -> Summary {
        let (mut largest, mut total) = (0.0, 0.0);
        for ((&place, bar), count) in self.places.iter().zip(&self.bars).zip(&mut counter.counts) {
            let statistic = statistics[place];
            largest = if statistic > largest { statistic } else { largest };
            total += statistic;
            *count += u32::from(largest >= *bar);
        }
        Summary { largest, total }
    }

    /// The adjusted p-values, strongest evidence first, once `counted` data sets have been
    /// counted, the observed one among them.
    pub fn p_values(&self, counted: usize) -> Vec<f64> {
        let (totals, mut most) = (self.totals.lock().unwrap_or_else(PoisonError::into_inner), 0);
        let no_less_than_the_stronger = |&count: &u32| {
            most = most.max(count);
            f64::from(most) / counted as f64
        };
        totals.iter().rev().map(no_less_than_the_stronger).collect()
    }
}
