//! A permutation test that groups share their correlations, and of which pairs differ.
//!
//! A pair's statistic is Σ w (z - z̄)² over the groups, where z is a group's Fisher-transformed
//! correlation and w = n - 3. For two groups it is the squared difference over its variance.

use super::groups::{Groups, Split};
use super::rescoring::Rescoring;
use super::step_down::{Counter, StepDown, Summary, TIE};
use crate::linalg::{Matrix, Shape, fisher_transform, multiply, weighted_spread};
use crate::work::monte_carlo::{Experiment, Tally, at_least};
use crate::work::parallel::Threads;
use crate::work::replicates::Generator;

/// The least variance that a permuted group's scores are taken to have; an observed group's have about 1.
/// A group that is dealt none of a rare item's positive rows then shows no correlation with it.
const LEAST_VARIANCE: f64 = 0.1;

/// Compares the correlations of groups of normal scores.
pub struct CorrelationPermutation {
    groups: Groups,
    rescoring: Rescoring,
    /// The pairs of variables, from the weakest evidence to the strongest.
    pairs: Vec<(usize, usize)>,
    step_down: StepDown,
    observed: Summary,
}

/// Buffers to find every pair's statistic.
struct Workspace {
    split: Split,
    scores: Matrix,
    data: Vec<Matrix>,
    transformed: Vec<Matrix>,
    weights: Vec<f64>,
    means: Vec<f64>,
    scales: Vec<f64>,
    statistics: Matrix,
}

/// Buffers for one draw.
pub struct Scratch(Workspace, Counter);

impl Workspace {
    /// For the observed split of `groups`. The statistics will be multiplied by `factor`.
    fn new(groups: &Groups, factor: f64) -> Self {
        let (p, sizes) = (groups.values.rows(), groups.sizes.iter());
        Self {
            split: groups.observed(),
            scores: groups.values.clone(),
            data: sizes.clone().map(|&n| Matrix::zeros(p, n)).collect(),
            transformed: vec![Matrix::zeros(p, p); sizes.len()],
            weights: sizes.map(|&n| factor * (n as f64 - 3.0).max(1.0)).collect(),
            means: vec![0.0; p],
            scales: vec![0.0; p],
            statistics: Matrix::zeros(p, p),
        }
    }

    /// The statistics of the current split, in the lower triangle.
    fn evaluate(&mut self, rescoring: &Rescoring) -> &Matrix {
        let Self { split, scores, data, transformed, weights, means, scales, statistics } = self;
        rescoring.apply(split, scores);
        for ((members, data), z) in split.members.iter().zip(data).zip(&mut *transformed) {
            data.set_centered_columns(scores, members, means);
            multiply(z, data, data, Shape::Lower, Threads::ONE);
            let least = LEAST_VARIANCE * members.len() as f64;
            scales
                .iter_mut()
                .enumerate()
                .for_each(|(a, scale)| *scale = z[(a, a)].max(least).sqrt().recip());
            fisher_transform(z, scales);
        }
        weighted_spread(statistics, transformed, weights);
        statistics
    }
}

impl CorrelationPermutation {
    /// Compares `groups`, which must hold normal scores.
    pub fn new(groups: Groups) -> Self {
        let (mut workspace, rescoring) = (Workspace::new(&groups, 1.0), Rescoring::new(&groups));
        let statistics = workspace.evaluate(&rescoring);
        let mut pairs: Vec<_> =
            (0..statistics.rows()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        pairs.sort_by(|&x, &y| statistics[x].total_cmp(&statistics[y]));
        let places = pairs.iter().map(|&pair| statistics.place(pair)).collect();
        let step_down = StepDown::new(places, statistics.entries());
        let observed = step_down.count(statistics.entries(), &mut step_down.counter());
        Self { groups, rescoring, pairs, step_down, observed }
    }

    /// Each group's correlation for each pair, strongest evidence first.
    fn correlations(&self) -> Vec<Vec<f64>> {
        let Workspace { split, data, mut means, statistics: mut r, .. } =
            Workspace::new(&self.groups, 1.0);
        let of_group = |(members, mut data): (&Vec<usize>, Matrix)| {
            data.set_centered_columns(&self.groups.values, members, &mut means);
            multiply(&mut r, &data, &data, Shape::Lower, Threads::ONE);
            r.normalize();
            self.pairs.iter().rev().map(|&pair| r[pair].clamp(-1.0, 1.0)).collect()
        };
        split.members.iter().zip(data).map(of_group).collect()
    }
}

impl Experiment for CorrelationPermutation {
    type Scratch = Scratch;
    type Draw = Summary;
    const STOPS_EARLY: bool = false;

    fn scratch(&self) -> Scratch {
        Scratch(Workspace::new(&self.groups, self.groups.inflation), self.step_down.counter())
    }

    fn work(&self) -> usize {
        (self.groups.values.rows() + 8).pow(2) * (self.groups.values.cols() + 60)
    }

    fn draw(
        &self,
        generator: &mut Generator,
        Scratch(workspace, counter): &mut Scratch,
    ) -> Summary {
        self.groups.permute(&mut workspace.split, generator);
        self.step_down.count(workspace.evaluate(&self.rescoring).entries(), counter)
    }

    fn reaches(&self, draw: &Summary) -> bool {
        at_least(draw.largest, self.observed.largest)
    }
}

/// One way of summarising the pairs, with its own p-value.
#[derive(Debug, Clone, Copy)]
pub struct Component {
    /// The observed summary.
    pub statistic: f64,
    /// The share of data sets, the observed one among them, that reach it.
    pub p_value: f64,
}

/// The outcome of the test.
pub struct Comparison {
    /// The test of the largest pair's statistic.
    pub largest: Component,
    /// The test of their sum.
    pub total: Component,
    /// -log₁₀ of the smaller of those p-values.
    pub evidence: f64,
    /// The same for each permutation.
    pub draws: Vec<f64>,
    /// The p-value of the evidence among the draws.
    pub p_value: f64,
    /// The pairs of variables, strongest evidence first.
    pub pairs: Vec<(usize, usize)>,
    /// For each group, their correlations.
    pub correlations: Vec<Vec<f64>>,
    /// Their p-values, with the family-wise error controlled.
    pub adjusted: Vec<f64>,
}

/// For each of `values`, the share of them that reach it.
fn shares_reaching(values: Vec<f64>) -> Vec<f64> {
    let mut sorted = values.clone();
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
    let reaching = |x: &f64| sorted.partition_point(|&y| y >= x * (1.0 - TIE) - TIE);
    values.iter().map(|x| reaching(x) as f64 / values.len() as f64).collect()
}

impl Comparison {
    /// Treats the observed data as one more permutation, so that the smaller of two p-values
    /// is calibrated on the permutations that gave them.
    pub fn new(Tally { experiment: test, draws, .. }: Tally<CorrelationPermutation>) -> Self {
        let all = || std::iter::once(&test.observed).chain(&draws);
        let by_largest = shares_reaching(all().map(|summary| summary.largest).collect());
        let by_total = shares_reaching(all().map(|summary| summary.total).collect());
        let evidence: Vec<f64> =
            by_largest.iter().zip(&by_total).map(|(a, b)| a.min(*b).recip().log10()).collect();
        let reaching = evidence.iter().filter(|&&draw| draw >= evidence[0]).count();
        Self {
            largest: Component { statistic: test.observed.largest, p_value: by_largest[0] },
            total: Component { statistic: test.observed.total, p_value: by_total[0] },
            evidence: evidence[0],
            draws: evidence[1..].to_vec(),
            p_value: reaching as f64 / evidence.len() as f64,
            correlations: test.correlations(),
            adjusted: test.step_down.p_values(evidence.len()),
            pairs: test.pairs.into_iter().rev().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Adjustment, Dealing};
    use super::*;
    use crate::testing::{network_data, sample_of};
    use crate::work::job::Job;
    use crate::work::monte_carlo::MonteCarlo;
    use crate::work::replicates::stream;

    #[test]
    fn the_counts_give_the_step_down_p_values_of_the_stored_draws() {
        let samples = [1, 2, 3].map(|seed| sample_of(network_data(25, 9, 1, seed)));
        let test = || {
            let samples = samples.each_ref().map(|sample| &**sample);
            CorrelationPermutation::new(
                Groups::new(
                    &samples,
                    Dealing::of_rows(&[25; 3], false),
                    Adjustment::Rank,
                    Threads::ONE,
                )
                .unwrap(),
            )
        };
        let found = Comparison::new(MonteCarlo::new(test(), 499, 4).complete(Threads(3)));
        let CorrelationPermutation { groups, rescoring, .. } = test();
        let mut workspace = Workspace::new(&groups, 1.0);
        let mut all = vec![workspace.evaluate(&rescoring).clone()];
        for i in 0..499 {
            groups.permute(&mut workspace.split, &mut stream(4, i));
            all.push(workspace.evaluate(&rescoring).clone());
        }
        let mut expected: f64 = 0.0;
        for (place, &pair) in found.pairs.iter().enumerate() {
            let reaches =
                |draw: &&Matrix| found.pairs[place..].iter().any(|&x| draw[x] >= all[0][pair]);
            expected = expected.max(all.iter().filter(reaches).count() as f64 / 500.0);
            assert_eq!(found.adjusted[place], expected);
        }
        assert!(found.adjusted[0] == found.largest.p_value && found.adjusted[0] < 0.05);
    }
}
