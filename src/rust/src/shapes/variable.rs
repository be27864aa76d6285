//! The basis of one node in some rows. Each of its columns is a table on the node's knots or levels.

use super::curve::{Curve, between, locate};
use crate::data::standardize;
use crate::probability::distributions::normal_quantile;
use std::ops::Range;

/// A number has at most this many knots, which are evenly spread over its normal scores.
const MOST_KNOTS: usize = 49;

/// The knots of its splines lie within this many normal scores of the middle.
const SPLINE_REACH: f64 = 2.6;

/// A curve gets at most one degree of freedom for so many rows.
const ROWS_A_DEGREE: usize = 12;

/// In a product a number is cut off at so many standard deviations, and in a spread at so many
/// normal scores.
const PRODUCT_REACH: f64 = 4.0;
const SPREAD_REACH: f64 = 2.5;

/// A level with fewer rows than this has no products and no spread of its own.
const RARE: usize = 10;

/// A number is tied if one value has this share of the rows, or if it has no more than so many.
const TIED_SHARE: f64 = 0.1;
const TIED_VALUES: usize = 15;

/// A number or a factor.
#[derive(Clone, Default)]
pub struct Variable {
    /// Its value in each row.
    pub values: Vec<f64>,
    /// None for a factor.
    pub knots: Vec<f64>,
    places: Vec<(usize, f64)>,
    /// Each column's values on the knots. In the rows it has the mean 0 and about the variance 1.
    tables: Vec<Vec<f64>>,
    /// The columns of its line, and then those that each finer curve adds.
    pub tiers: Vec<Range<usize>>,
    /// The columns that enter a product.
    pub clipped: Range<usize>,
    /// The columns that a spread may follow.
    pub scores: Range<usize>,
    /// Whether its values are normal scores.
    pub is_ranked: bool,
    /// Whether many of them are tied.
    pub is_tied: bool,
    /// If it is ranked and not tied: the sum over the rows of the logarithm of the slope of its
    /// scores on its plain values, both standardised.
    pub log_stretch: Option<f64>,
}

/// The natural cubic spline on `[low, high]` that has one inner `knot`, at `z`.
pub fn natural_spline(z: f64, knot: f64, (low, high): (f64, f64)) -> f64 {
    let cube = |from: f64| (z - from).max(0.0).powi(3);
    (cube(knot) - cube(high)) / (high - knot) - (cube(low) - cube(high)) / (high - low)
}

/// The inner knots that a curve of that `level` adds to the coarser ones, within a `range`.
pub fn added_knots(level: u32, (low, high): (f64, f64)) -> impl Iterator<Item = f64> {
    let count = 1 << level;
    (0..count).map(move |i| low + (high - low) * (f64::from(i) + 0.5) / f64::from(count))
}

impl Variable {
    /// A number with these `values`. If they are normal scores, it has `plain` ones too.
    pub fn number(values: Vec<f64>, plain: Option<&[f64]>) -> Self {
        let n = values.len();
        let mut order = Vec::from_iter(values.iter().copied().zip(0..));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut runs, mut seen) = (Vec::new(), 0);
        for run in order.chunk_by(|a, b| a.0 == b.0) {
            runs.push((run[0].1, (seen as f64 + 0.5 * (run.len() + 1) as f64) / (n + 1) as f64));
            seen += run.len();
        }
        let longest = order.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0);
        let is_tied =
            longest > 2 && (longest as f64 >= TIED_SHARE * n as f64 || runs.len() <= TIED_VALUES);
        let (rows, z): (Vec<usize>, Vec<f64>) = spread_over_scores(&runs).into_iter().unzip();
        let knots = Vec::from_iter(rows.iter().map(|&row| values[row]));
        let places = values.iter().map(|&x| locate(&knots, x)).collect();
        let is_ranked = plain.is_some();
        let mut own = Self { values, knots, places, is_ranked, is_tied, ..Self::default() };
        let other = plain.map_or(z.clone(), |x| rows.iter().map(|&row| x[row]).collect());
        own.log_stretch = plain.filter(|_| !is_tied).map(|x| own.stretch_from(x, &other));
        own.add_columns(other, &z);
        own
    }

    /// Its `log_stretch`, if it has these `plain` values in the rows, and those `at_knots`.
    fn stretch_from(&self, plain: &[f64], at_knots: &[f64]) -> f64 {
        let [own, other] = [&self.values[..], plain].map(|x| standardize(&mut x.to_vec()).scale);
        let slope = |k: usize| {
            (self.knots[k + 1] - self.knots[k]) / own * other / (at_knots[k + 1] - at_knots[k])
        };
        let logs = Vec::from_iter((1..self.knots.len()).map(|k| slope(k - 1).ln()));
        self.places.iter().filter_map(|place| logs.get(place.0)).sum()
    }

    /// Gives a number its line, its `other` scale, and splines in its normal scores `z`.
    fn add_columns(&mut self, other: Vec<f64>, z: &[f64]) {
        let products = KnotProducts::new(&self.places, self.knots.len());
        let size = self.knots.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let mut tiers = vec![vec![self.knots.iter().map(|x| x / size).collect()], vec![other]];
        let ends = (z[0], z[z.len() - 1]);
        let reach = (ends.0.max(-SPLINE_REACH), ends.1.min(SPLINE_REACH));
        for level in (0..4).filter(|level| (2 << level) * ROWS_A_DEGREE <= self.values.len()) {
            let spline = |knot: f64| z.iter().map(|&z| natural_spline(z, knot, ends)).collect();
            tiers.push(added_knots(level, reach).filter(|_| z.len() > 2).map(spline).collect());
        }
        for (tier, tables) in tiers.into_iter().enumerate() {
            let start = self.tables.len();
            // The other scale of a number that is about normal is only noise.
            let least = if tier == 1 { 5e-3 } else { 1e-9 };
            for table in tables {
                self.tables.extend(products.orthonormal(table, &self.tables, least));
            }
            if tier == 0 || self.tables.len() > start {
                self.tiers.push(start..self.tables.len());
            }
        }
        let line = self.tables.first().cloned().unwrap_or_default();
        let mut add = |table: &[f64], reach: f64| {
            let (start, cut) = (self.tables.len(), table.iter().map(|x| x.clamp(-reach, reach)));
            if !line.is_empty() {
                self.tables.extend(products.orthonormal(cut.collect(), &[], 0.0));
            }
            start..self.tables.len()
        };
        (self.clipped, self.scores) = (add(&line, PRODUCT_REACH), add(z, SPREAD_REACH));
    }

    /// A factor with these `codes` from 0. A level with under `least` rows joins the commonest.
    pub fn factor(codes: impl Iterator<Item = usize>, levels: usize, least: usize) -> Self {
        let places = Vec::from_iter(codes.map(|code| (code, 0.0)));
        let mut counts = vec![0; levels];
        places.iter().for_each(|&(code, _)| counts[code] += 1);
        let mut order = Vec::from_iter((0..levels).filter(|&level| counts[level] >= least.max(1)));
        order.sort_by_key(|&level| std::cmp::Reverse(counts[level]));
        let indicator = |&own: &usize| {
            let share = counts[own] as f64 / places.len() as f64;
            let sd = (share * (1.0 - share)).sqrt();
            Vec::from_iter((0..levels).map(|level| (f64::from(level == own) - share) / sd))
        };
        let tables = Vec::from_iter(order.iter().skip(1).map(indicator));
        let common = 0..order.iter().skip(1).filter(|&&level| counts[level] >= RARE).count();
        Self {
            values: places.iter().map(|&(code, _)| code as f64).collect(),
            tiers: std::iter::once(0..tables.len()).collect(),
            clipped: common.clone(),
            scores: common,
            places,
            tables,
            ..Self::default()
        }
    }

    /// Whether it is a factor.
    pub fn is_factor(&self) -> bool {
        self.knots.is_empty()
    }

    /// The number of its levels or knots, if it varies.
    pub fn levels(&self) -> usize {
        self.tables.first().map_or(0, Vec::len)
    }

    /// One of its columns, in the rows.
    pub fn column(&self, column: usize) -> Vec<f64> {
        let table = &self.tables[column];
        self.places.iter().map(|&place| between(table, place)).collect()
    }

    /// The sum of some of its columns times their weights, as a curve of that `input`. It is flat
    /// past its ends.
    pub fn curve(&self, input: usize, weighted: impl IntoIterator<Item = (usize, f64)>) -> Curve {
        let mut values = vec![0.0; self.levels()];
        for (column, weight) in weighted {
            values.iter_mut().zip(&self.tables[column]).for_each(|(sum, x)| *sum += weight * x);
        }
        Curve { input, knots: self.knots.clone(), values, rates: [0.0; 2] }
    }
}

/// Some of the `runs` of equal values, each a row and a share of the rows below it, as the row and
/// its normal score.
fn spread_over_scores(runs: &[(usize, f64)]) -> Vec<(usize, f64)> {
    let scored = |&(row, share): &(usize, f64)| (row, normal_quantile(share));
    if runs.len() <= MOST_KNOTS {
        return runs.iter().map(scored).collect();
    }
    let (low, high) = (scored(&runs[0]).1, scored(&runs[runs.len() - 1]).1);
    let place = |k: usize| {
        let z = low + (high - low) * k as f64 / (MOST_KNOTS - 1) as f64;
        let share = crate::probability::distributions::normal_tail(-z);
        runs.partition_point(|run| run.1 < share).min(runs.len() - 1)
    };
    let inner = (1..MOST_KNOTS - 1).map(place);
    let mut places = Vec::from_iter([0].into_iter().chain(inner).chain([runs.len() - 1]));
    places.dedup();
    places.into_iter().map(|place| scored(&runs[place])).collect()
}

/// The means over some rows of products of functions that are straight between knots.
pub struct KnotProducts {
    /// For each piece: the means of (1 - w)², w (1 - w) and w², with w the way along it.
    pieces: Vec<[f64; 3]>,
}

impl KnotProducts {
    /// For rows at these `places` among so many `knots`.
    pub fn new(places: &[(usize, f64)], knots: usize) -> Self {
        let (mut pieces, share) = (vec![[0.0; 3]; knots - 1], (places.len() as f64).recip());
        for &(piece, way) in places.iter().filter(|_| knots > 1) {
            let products = [(1.0 - way) * (1.0 - way), way * (1.0 - way), way * way];
            pieces[piece].iter_mut().zip(products).for_each(|(sum, x)| *sum += share * x);
        }
        Self { pieces }
    }

    fn of(&self, a: &[f64], b: &[f64]) -> f64 {
        let of_piece = |(k, own): (usize, &[f64; 3])| {
            let across = a[k] * b[k + 1] + a[k + 1] * b[k];
            own[0] * a[k] * b[k] + own[1] * across + own[2] * a[k + 1] * b[k + 1]
        };
        self.pieces.iter().enumerate().map(of_piece).sum()
    }

    /// What a constant and the `earlier` tables leave of a `table`, with a variance of 1, if that
    /// is more than the `least` share of its own variance.
    pub fn orthonormal(
        &self,
        mut table: Vec<f64>,
        earlier: &[Vec<f64>],
        least: f64,
    ) -> Option<Vec<f64>> {
        let mean = self.of(&table, &vec![1.0; table.len()]);
        table.iter_mut().for_each(|x| *x -= mean);
        let whole = self.of(&table, &table);
        for other in earlier.iter().chain(earlier) {
            let weight = self.of(&table, other);
            table.iter_mut().zip(other).for_each(|(x, other)| *x -= weight * other);
        }
        let left = self.of(&table, &table);
        (left > least * whole && left > 0.0)
            .then(|| table.iter().map(|x| x / left.sqrt()).collect())
    }
}
