//! The deviance's null distribution by resampling a tree of curves, for small samples.

use super::deviance::Refit;
use super::spanning::Tree;
use crate::data::{Covariates, Sample};
use crate::error::{Error, Result, probe_memory};
use crate::linalg::{Design, Matrix, Regression, dot};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::{Spline, Step, degrees_for};
use crate::work::monte_carlo::{Experiment, at_least};
use crate::work::parallel::Threads;
use crate::work::replicates::Generator;
use rand::{Rng, RngExt};
use std::ops::Range;

/// A constant, a spline in one variable, and perhaps a step.
struct Curve<'a>(Spline<'a>, Option<Step<'a>>);

impl Design for Curve<'_> {
    fn width(&self) -> usize {
        self.0.width() + 2
    }

    #[inline(always)]
    fn fill(&self, row: usize, out: &mut [f64]) {
        let step = self.1.as_ref().map_or(0.0, |step| step.at(row));
        self.0.fill(row, out)[..2].copy_from_slice(&[1.0, step]);
    }
}

impl Curve<'_> {
    fn fit(&self, responses: &[Vec<f64>]) -> Vec<Vec<f64>> {
        Regression::new(self, responses).fitted(self, responses[0].len())
    }
}

/// How a child's scores are drawn from its parent's ranks. The vectors are indexed by that rank.
struct Link {
    parent: usize,
    child: usize,
    fitted: Vec<f64>,
    residuals: Vec<f64>,
    /// The ranks whose residuals may stand in for this one's.
    donors: Vec<Range<usize>>,
}

impl Link {
    fn new((parent, child): (usize, usize), x: &Ranked, y: &[f64], degrees: usize) -> Self {
        let (n, response) = (y.len(), [y.to_vec()]);
        let curve = Curve(Spline::new(x, degrees), Step::steepest(x, &response, degrees));
        let fitted = curve.fit(&response).remove(0);
        // Tied rows have no order, so they share their donors, and a window takes all or none.
        let mut runs: Vec<Range<usize>> = Vec::with_capacity(n);
        for tied in x.ties() {
            runs.extend(std::iter::repeat_n(runs.len()..runs.len() + tied.len(), tied.len()));
        }
        let window = (n as f64).sqrt().ceil() as usize;
        let nearest = |run: &Range<usize>| {
            let first = ((run.start + run.end).saturating_sub(window) / 2).min(n - window);
            runs[first].start..runs[first + window - 1].end
        };
        Self {
            parent,
            child,
            fitted: x.order.iter().map(|&row| fitted[row]).collect(),
            residuals: x.order.iter().map(|&row| y[row] - fitted[row]).collect(),
            donors: runs.iter().map(nearest).collect(),
        }
    }
}

/// Draws normal scores down the tree whose curves fit the best, and refits the Chow-Liu tree.
pub struct CurveBootstrap {
    /// Each column's centred normal scores, in increasing order.
    sorted: Vec<Vec<f64>>,
    /// Each column's observed rank in each row. Draws keep those of the root.
    ranks: Vec<Vec<usize>>,
    links: Vec<Link>,
    covariates: Covariates,
    n: f64,
    /// The observed deviance of the normal scores.
    pub deviance: f64,
}

/// Buffers for one draw.
pub struct Scratch {
    ranks: Vec<Vec<usize>>,
    /// A drawn value, a random number to break ties, and the row.
    drawn: Vec<(f64, u32, u32)>,
    columns: Vec<f64>,
    refit: Refit,
}

/// The tree on the larger share of variance that a spline in one column explains of the other.
fn tree_of_curves(
    columns: &[Ranked],
    scores: &[Vec<f64>],
    degrees: usize,
    threads: Threads,
) -> Tree {
    let (p, n) = (scores.len(), scores[0].len());
    let shares = threads.for_work(p * p * n * 40).map(p, |a| {
        let fitted = Curve(Spline::new(&columns[a], degrees), None).fit(scores);
        Vec::from_iter(fitted.iter().zip(scores).map(|(fit, y)| dot(fit, fit) / dot(y, y)))
    });
    Tree::chow_liu(&Matrix::from_fn(p, p, |a, b| shares[a][b].max(shares[b][a]).sqrt()))
}

impl CurveBootstrap {
    /// Fits the tree to `sample`, which must have rows, and more of them than columns.
    /// They count for `1 / discount` of their number.
    pub fn new(sample: &Sample, discount: f64, threads: Threads) -> Result<Self> {
        let (rows, p) = (sample.rows()?, sample.p());
        let (n, quantiles) = (rows.count(), Quantiles::new(rows.count()));
        probe_memory((4 * threads.0 + 10) * n * p)?;
        let columns: Vec<Ranked> = (0..p).map(|j| quantiles.rank(rows.raw_column(j))).collect();
        let scores: Vec<Vec<f64>> = columns.iter().map(Ranked::standard_scores).collect();
        // A sample of the scores names any columns whose ranks are collinear.
        let adjusted = sample.covariates.clone();
        let observed =
            Sample::from_table(&scores, adjusted, threads).map_err(|error| match error {
                Error::Collinear(set) => Error::CollinearRanks(set),
                other => other,
            })?;
        let degrees = (degrees_for(n) - 1).max(1);
        let tree = tree_of_curves(&columns, &scores, degrees, threads);
        let link = |(a, b)| Link::new((a, b), &columns[a], &scores[b], degrees);
        let in_order = |j: usize| columns[j].order.iter().map(|&row| scores[j][row]).collect();
        Ok(Self {
            sorted: (0..p).map(in_order).collect(),
            ranks: columns.iter().map(Ranked::places).collect(),
            links: tree.edges().map(link).collect(),
            covariates: sample.covariates.clone(),
            n: sample.n,
            deviance: sample.n / discount * super::discrepancy(&observed)?,
        })
    }
}

impl Experiment for CurveBootstrap {
    type Scratch = Scratch;
    type Draw = f64;
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Scratch {
        let (p, n) = (self.sorted.len(), self.sorted[0].len());
        let (ranks, refit) = (self.ranks.clone(), Refit::new(n, p));
        Scratch { ranks, drawn: Vec::with_capacity(n), columns: vec![0.0; n * p], refit }
    }

    fn work(&self) -> usize {
        self.sorted.len() * self.sorted[0].len() * (self.sorted.len() + 500)
    }

    fn draw(&self, generator: &mut Generator, scratch: &mut Scratch) -> f64 {
        let Scratch { ranks, drawn, columns, refit } = scratch;
        for Link { parent, child, fitted, residuals, donors } in &self.links {
            drawn.clear();
            drawn.extend(ranks[*parent].iter().zip(0..).map(|(&rank, row)| {
                let donor = generator.random_range(donors[rank].clone());
                (fitted[rank] + residuals[donor], generator.next_u32(), row)
            }));
            drawn.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            drawn
                .iter()
                .enumerate()
                .for_each(|(rank, value)| ranks[*child][value.2 as usize] = rank);
        }
        for ((column, ranks), sorted) in
            columns.chunks_mut(ranks[0].len()).zip(&*ranks).zip(&self.sorted)
        {
            column.iter_mut().zip(ranks).for_each(|(x, &rank)| *x = sorted[rank]);
            self.covariates.remove_from(column);
        }
        self.n * refit.discrepancy(columns)
    }

    fn reaches(&self, draw: &f64) -> bool {
        at_least(*draw, self.deviance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data, sample_of};
    use crate::work::replicates::stream;

    #[test]
    fn a_draw_keeps_each_columns_scores_and_is_their_deviance() {
        let mut data = network_data(40, 6, 2, 1);
        data[3].iter_mut().for_each(|x| *x = x.round());
        let null = CurveBootstrap::new(&sample_of(data), 1.0, Threads::ONE).unwrap();
        let mut scratch = null.scratch();
        for i in 0..20 {
            let drawn = null.draw(&mut stream(1, i), &mut scratch);
            let mut columns: Vec<Vec<f64>> =
                scratch.columns.chunks(40).map(<[_]>::to_vec).collect();
            let expected = 40.0 * super::super::discrepancy(&sample_of(columns.clone())).unwrap();
            assert_close(drawn, expected, 1e-10);
            columns.iter_mut().for_each(|column| column.sort_by(f64::total_cmp));
            assert_eq!(columns, null.sorted);
        }
    }
}
