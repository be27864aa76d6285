//! An interval for the share of the total dependence that a limit on the parents misses.
//!
//! The total is T = -log det(R) / 2, and a graph keeps K, the sum over its nodes of -log(1 - R²) / 2.
//! The best graph on all the rows keeps too much, and gives the lower end. One that is chosen on
//! some rows and measured on the others keeps too little, and gives the upper end. Wishart draws
//! add the sampling error to both.

use super::keeping::keeping_graphs;
use super::model::Data;
use super::restarts::Effort;
use crate::error::{Error, Result};
use crate::linalg::{Matrix, SkippingFactor, dot, factor, gram, product};
use crate::moments::Covariance;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, map_replicates};
use rand_distr::{ChiSquared, Distribution, StandardNormal};
use statrs::function::gamma::digamma;
use std::cmp::Ordering;

/// The probability beyond each end.
const TAIL: f64 = 0.025;

/// There are so many Wishart draws, or as many as this much work allows, but at least half.
const DRAWS: (usize, f64) = (400, 4e8);

/// The rows must be worth this many more than the columns.
const SPARE_ROWS: f64 = 3.0;

/// Gaps and discounts say only roughly what the rows are worth. So the bias that they add is taken
/// to have a standard error of this share of itself.
const DOUBT: f64 = 0.4;

/// What one limit misses.
#[derive(Debug, Clone, Copy)]
pub struct Missed {
    /// The ends of the interval.
    pub ends: [f64; 2],
    /// The middle of what the two ways of choosing the graph give.
    pub estimate: f64,
}

/// The bias of -log(1 - R²) / 2 with so many `regressors`, in normal rows of `df` degrees of freedom.
fn bias(regressors: usize, df: f64) -> f64 {
    0.5 * (digamma(0.5 * df) - digamma(0.5 * (df - regressors as f64)))
}

/// That of a family whose child and parents have these numbers of columns.
fn family_bias((child, parents): (usize, usize), df: f64) -> f64 {
    (0..child).map(|earlier| bias(parents + earlier, df) - bias(earlier, df)).sum()
}

/// What a `child`'s columns gain from its `parents`', beyond the `given` ones, and the ranks of the
/// first two. It is nothing if the parents determine the child. `entry` gives their products.
fn gain(
    entry: &impl Fn(usize, usize) -> f64,
    [given, parents, child]: [&[usize]; 3],
) -> (f64, (usize, usize)) {
    let left = |before: &[usize]| {
        let all = [given, before, child].concat();
        let found = SkippingFactor::new(all.len(), |a, b| entry(all[a], all[b]), 0.0);
        let start = given.len() + before.len();
        let rank = |places: std::ops::Range<usize>| places.filter(|&i| found.keeps(i)).count();
        (found.log_determinant(start..all.len()), rank(start..all.len()), rank(given.len()..start))
    };
    let ((alone, width, _), (after, width_after, regressors)) = (left(&[]), left(parents));
    if width_after < width { (0.0, (0, 0)) } else { (0.5 * (alone - after), (width, regressors)) }
}

/// The rows, with all that the interval reads of them.
struct Sample<'a> {
    data: &'a Data,
    whole: Covariance,
    /// Each node's columns, numbered from 0 among those that vary.
    blocks: Vec<Vec<usize>>,
    /// Their places among the coded columns.
    places: Vec<usize>,
    /// The degrees of freedom of as many complete and independent rows, and what these are worth.
    df: [f64; 2],
}

impl<'a> Sample<'a> {
    fn new(data: &'a Data, watch: &Watch) -> Result<Self> {
        let (columns, p) = (&data.columns, data.columns.nodes.len());
        let whole = Covariance::new(columns, &columns.all_rows(), watch.threads, watch)?;
        let (mut blocks, mut places) = (Vec::new(), Vec::new());
        for own in (0..p).map(|node| whole.columns(node)) {
            blocks.push(Vec::from_iter(places.len()..places.len() + own.len()));
            places.extend(own);
        }
        let all = (columns.rows - columns.basis.rank()) as f64;
        let pairs = (0..p).flat_map(|a| (0..a).map(move |b| (a, b)));
        let scarcity = |pair| whole.shared.as_ref().map_or(1.0, |shared| all / shared[pair]);
        let discounts = pairs.map(|(a, b)| scarcity((a, b)) * columns.discounts.of(a, b));
        let discount = discounts.sum::<f64>() / (p * (p - 1) / 2) as f64;
        Ok(Self { data, whole, blocks, places, df: [all - 1.0, all / discount.max(1.0) - 1.0] })
    }

    fn columns_of(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().flat_map(|&node| self.blocks[node].iter().copied()).collect()
    }

    /// What the graph of these `parents` keeps of the products that `entry` gives.
    fn kept(&self, parents: &[Vec<usize>], entry: &impl Fn(usize, usize) -> f64) -> f64 {
        let of_node = |(child, own): (&Vec<usize>, &Vec<usize>)| {
            gain(entry, [&[], &self.columns_of(own), child]).0
        };
        self.blocks.iter().zip(parents).map(of_node).sum()
    }

    /// The bias of that, or of the total if there is no graph.
    fn bias(&self, parents: Option<&[Vec<usize>]>, df: f64) -> f64 {
        let of_node = |(node, own): (usize, &Vec<usize>)| {
            let earlier = own.first().copied().unwrap_or(0);
            let regressors = parents.map_or(earlier, |all| self.columns_of(&all[node]).len());
            family_bias((own.len(), regressors), df)
        };
        self.blocks.iter().enumerate().map(of_node).sum()
    }

    /// The total, from the log determinant of all the products.
    fn total(&self, log_determinant: f64, entry: &impl Fn(usize, usize) -> f64) -> f64 {
        let of_block = |own: &Vec<usize>| {
            let found = SkippingFactor::new(own.len(), |a, b| entry(own[a], own[b]), 0.0);
            found.log_determinant(0..own.len())
        };
        0.5 * (self.blocks.iter().map(of_block).sum::<f64>() - log_determinant)
    }

    /// What the graph of these `parents` keeps in some `held` rows, less its bias there. `coded` has
    /// the constant, the covariates and then the columns in those rows.
    fn kept_in(&self, parents: &[Vec<usize>], coded: &[Vec<f64>]) -> f64 {
        let given = Vec::from_iter(0..coded.len() - self.places.len());
        let of_node = |(node, own): (usize, &Vec<usize>)| {
            let places = self.columns_of(&[&own[..], &[node]].concat());
            let read = given.iter().copied().chain(places.iter().map(|j| given.len() + j));
            let read = Vec::from_iter(read.map(|j| &coded[j]));
            let is_whole = |&row: &usize| read[given.len()..].iter().all(|x| !x[row].is_nan());
            let rows = Vec::from_iter((0..coded[0].len()).filter(is_whole));
            let read =
                Vec::from_iter(read.iter().map(|x| Vec::from_iter(rows.iter().map(|&row| x[row]))));
            let all = Vec::from_iter(given.len()..read.len());
            let (parents, child) = all.split_at(all.len() - self.blocks[node].len());
            let (found, widths) = gain(&|a, b| dot(&read[a], &read[b]), [&given, parents, child]);
            let discounts = own.iter().map(|&parent| self.data.columns.discounts.of(node, parent));
            let df = rows.len() as f64 / discounts.fold(1.0, f64::max) - given.len() as f64;
            if df >= (widths.0 + widths.1) as f64 { found - family_bias(widths, df) } else { 0.0 }
        };
        parents.iter().enumerate().filter(|own| !own.1.is_empty()).map(of_node).sum()
    }

    /// What the graphs that are chosen without the `held` rows keep in them, for each limit.
    fn cross_validate(
        &self,
        is_held: &[bool],
        most: usize,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        let columns = &self.data.columns;
        let (held, others): (Vec<usize>, Vec<usize>) =
            (0..columns.rows).partition(|&row| is_held[row]);
        // Any way of choosing the graph will do, so the gaps are not worth the EM algorithm.
        let graphs = keeping_graphs(
            &Covariance::with_means_in_gaps(columns, &others, watch)?,
            (1, most),
            effort,
            watch,
        )?;
        let mut coded = vec![vec![1.0; held.len()]];
        coded.extend(columns.basis.0.iter().map(|x| held.iter().map(|&row| x[row]).collect()));
        coded.extend(self.places.iter().map(|&j| self.whole.standardised(j, &held)));
        Ok(graphs.iter().map(|graph| self.kept_in(&graph.parents, &coded)).collect())
    }
}

/// The Cholesky factor of some correlations, with its own diagonal and with zeros above that.
fn lower_factor(mut r: Matrix, threads: Threads) -> Result<Matrix> {
    factor(&mut r, 1e-10, threads).map_err(|_| Error::Collinear(Vec::new()))?;
    Ok(Matrix::from_fn(r.rows(), r.rows(), |i, j| match i.cmp(&j) {
        Ordering::Less => 0.0,
        Ordering::Equal => r[(i, i)].recip(),
        Ordering::Greater => r[(i, j)],
    }))
}

/// That of a `triangle` times its transpose.
fn log_determinant(triangle: &Matrix) -> f64 {
    2.0 * triangle.diagonal().iter().map(|x| x.ln()).sum::<f64>()
}

/// A Wishart draw about `lower` times its transpose, and the log determinant that it gains.
fn wishart(lower: &Matrix, df: f64, generator: &mut Generator) -> (Matrix, f64) {
    let width = lower.rows();
    let upper = Matrix::from_fn(width, width, |i, j| match i.cmp(&j) {
        Ordering::Less => StandardNormal.sample(generator),
        Ordering::Equal => {
            ChiSquared::new(df - i as f64).expect("there are spare rows").sample(generator).sqrt()
        }
        Ordering::Greater => 0.0,
    });
    let mut drawn = Matrix::zeros(width, width);
    gram(&mut drawn, &product(lower, &upper, Threads::ONE));
    (drawn, log_determinant(&upper))
}

/// The point that has that `share` of the `values` below it.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values[(share * values.len() as f64) as usize]
}

/// The interval of each limit up to the `most`, and the total dependence in its standard errors.
/// Each of the `folds` says which rows it holds out. Past the limits that are `refuted`, the lower
/// end is 0, and needs no best graph.
pub fn missed_shares(
    data: &Data,
    folds: &[Vec<bool>],
    (refuted, most): (usize, usize),
    effort: Effort,
    watch: &Watch,
) -> Result<(Vec<Missed>, f64)> {
    let sample = Sample::new(data, watch)?;
    let (places, [all, df]) = (&sample.places, sample.df);
    if df + 1.0 < places.len() as f64 + SPARE_ROWS {
        return Err(Error::TooFewRows);
    }
    let entry = |a: usize, b: usize| sample.whole.moments.r.0[places[a]][places[b]];
    let lower = lower_factor(Matrix::from_fn(places.len(), places.len(), entry), watch.threads)?;
    let quiet = Effort { share: 0.0, ..effort };
    let graphs = keeping_graphs(&sample.whole, (refuted, most), quiet, watch)?;
    let of_fold = |i: usize| {
        watch.credit((folds.len() as f64).recip());
        sample.cross_validate(
            &folds[i],
            most,
            Effort { restarts: 0, threads: Threads::ONE, ..quiet },
            watch,
        )
    };
    let held = watch.threads.map(folds.len(), of_fold).into_iter().collect::<Result<Vec<_>>>()?;

    // The total and then what each graph keeps, less their biases.
    let graphs =
        Vec::from_iter([None].into_iter().chain(graphs.iter().map(|own| Some(&own.parents[..]))));
    let biases = |df: f64| Vec::from_iter(graphs.iter().map(|&graph| sample.bias(graph, df)));
    let (biases, of_all) = (biases(df), biases(all));
    let measure = |log_determinant: f64, entry: &dyn Fn(usize, usize) -> f64| {
        let of = |graph: &Option<_>| {
            graph.map_or_else(
                || sample.total(log_determinant, &entry),
                |own| sample.kept(own, &entry),
            )
        };
        Vec::from_iter(graphs.iter().map(of).zip(&biases).map(|(found, bias)| found - bias))
    };
    let found = measure(log_determinant(&lower), &entry);
    let count = ((DRAWS.1 / (places.len() as f64).powi(3)) as usize).clamp(DRAWS.0 / 2, DRAWS.0);
    let errors = map_replicates(effort.seed, count, watch.threads, |generator| {
        let (products, gained) = wishart(&lower, df, generator);
        let drawn = measure(log_determinant(&lower) + gained, &|a, b| products[(a, b)]);
        let doubt: f64 = DOUBT * Distribution::<f64>::sample(&StandardNormal, generator);
        let error = |i: usize| drawn[i] - (found[i] + biases[i]) + doubt * (biases[i] - of_all[i]);
        Vec::from_iter((0..drawn.len()).map(error))
    });
    let of_limit = |limit: usize| {
        let of_folds = held.iter().map(|own| own[limit - 1]).sum::<f64>() / held.len() as f64;
        // In few rows a graph can seem to keep more than there is.
        let kept = [found[limit].max(of_folds), found[limit].min(of_folds).min(found[0])];
        let end = |kept: f64, tail: f64| {
            let share = |error: &Vec<f64>| match found[0] + error[0] {
                total if total > 0.0 => 1.0 - (kept + error[limit]) / total,
                _ => tail.round(),
            };
            quantile(errors.iter().map(share).collect(), tail).clamp(0.0, 1.0)
        };
        let estimate = 1.0 - 0.5 * (kept[0] + kept[1]) / found[0];
        let lower = if limit <= refuted { end(kept[0], TAIL) } else { 0.0 };
        Missed { ends: [lower, end(kept[1], 1.0 - TAIL)], estimate }
    };
    let spread = (errors.iter().map(|error| error[0].powi(2)).sum::<f64>() / count as f64).sqrt();
    Ok(((1..=most).map(of_limit).collect(), found[0] / spread))
}
