//! The sums for any kinds of variable, by regression within each stratum.

use super::cells::{Cells, fit};
use super::curves::{Curves, index};
use super::sums::{PairSums, Part};
use crate::data::{Strata, Variable};
use crate::error::Result;
use crate::linalg::{Gathered, dot, rows_where};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::degrees_for;
use crate::work::background::Watch;

/// The curves fit a score exactly if they leave less than this share of its squares.
const ROUNDING: f64 = 1e-12;

/// Two scores may both be functions of the parents if less than this share of each one's variance
/// is left. What is left could then be the curves' error alone, which is no evidence.
const NEARLY_DETERMINED: f64 = 0.01;

/// The same given several numbers, whose curves err more, and in ways that no one order shows.
const NEARLY_DETERMINED_BY_SEVERAL: f64 = 0.1;

/// A smaller half could show too little to be worth its share of the level.
const ROWS_FOR_A_HALF: usize = 100;

/// From this many rows, a number has a second score. That *fold* is how far its normal score is from
/// 0, up to a limit, and it follows a U-shape. It has none given several numbers, since
/// the fold of their sum is far from any of their curves.
const ROWS_FOR_A_FOLD: usize = 100;
const FOLD_LIMIT: f64 = 2.0;

/// A fold counts only if at least this share of its score's variance is left.
const LEFT_FOR_A_FOLD: f64 = 0.2;

/// The scores of a variable, and its fold if it `has_fold`.
fn scores_of(variable: &Variable, has_fold: bool) -> Vec<Vec<f64>> {
    let mut scores = variable.scores();
    if has_fold {
        scores.push(scores[0].iter().map(|z| z.abs().min(FOLD_LIMIT)).collect());
    }
    scores
}

/// For each of `others`, the sums of each pair of `node`'s scores and its, given the `numeric`
/// parents. `quantiles` are those for all the rows.
pub fn sums(
    strata: &Strata,
    numeric: &[&Variable],
    node: &Variable,
    others: &[&Variable],
    quantiles: &Quantiles,
    watch: &Watch,
) -> Result<Vec<PairSums>> {
    let has_fold = |x: &Variable| {
        numeric.len() <= 1
            && quantiles.count() >= ROWS_FOR_A_FOLD
            && x.as_numeric().is_some_and(|x| x.distinct > 2)
    };
    let count = |x: &Variable| x.score_count() + usize::from(has_fold(x));
    let blank = |other: &&Variable| {
        let mut sums = PairSums::new(count(node), count(other));
        sums.folds = [has_fold(node), has_fold(other)];
        sums
    };
    let mut sums: Vec<PairSums> = others.iter().map(blank).collect();
    if strata.count == 1 {
        add_stratum(&mut sums, numeric, node, others, quantiles, watch)?;
        return Ok(sums);
    }
    for rows in strata.groups().iter().filter(|rows| rows.len() > 1) {
        let rows = &Vec::from_iter(rows.iter().map(|&row| row as usize));
        let quantiles = Quantiles::new(rows.len());
        let part = |variable: &&Variable| variable.in_rows(rows, &quantiles);
        let (numeric, others): (Vec<_>, Vec<_>) =
            (numeric.iter().map(part).collect(), others.iter().map(part).collect());
        let (numeric, others) = (Vec::from_iter(&numeric), Vec::from_iter(&others));
        add_stratum(&mut sums, &numeric, &part(&node), &others, &quantiles, watch)?;
    }
    Ok(sums)
}

/// What the curves leave of one score.
struct Residual {
    values: Vec<f64>,
    /// Their share of its variance.
    share: f64,
    nearly_determined: bool,
}

impl Residual {
    /// `None` if the curves of so many `parents` determine the score.
    fn new(score: &[f64], mut fitted: Vec<f64>, parents: usize) -> Option<Self> {
        let raw = dot(score, score);
        let variation = raw - score.iter().sum::<f64>().powi(2) / score.len() as f64;
        fitted.iter_mut().zip(score).for_each(|(x, y)| *x = y - *x);
        let total = dot(&fitted, &fitted);
        let least = if parents > 1 { NEARLY_DETERMINED_BY_SEVERAL } else { NEARLY_DETERMINED };
        let nearly_determined = total < least * variation;
        (total > ROUNDING * raw).then_some(Self {
            values: fitted,
            share: total / variation,
            nearly_determined,
        })
    }

    /// For each row, the mean residual of the other rows that are nearest in `x`.
    fn of_neighbours(&self, x: &Ranked) -> Vec<f64> {
        let total = |tied: &[usize]| tied.iter().map(|&row| self.values[row]).sum::<f64>();
        let ties = Vec::from_iter(x.ties());
        let means: Vec<f64> = ties.iter().map(|tied| total(tied) / tied.len() as f64).collect();
        let mut neighbours = vec![0.0; self.values.len()];
        for (place, tied) in ties.into_iter().enumerate() {
            let (before, after) =
                (place.abs_diff(1), if place + 1 < means.len() { place + 1 } else { place - 1 });
            let count = tied.len() as f64;
            for &row in tied {
                neighbours[row] = match tied.len() {
                    1 => 0.5 * (means[before] + means[after]),
                    _ => (count * means[place] - self.values[row]) / (count - 1.0),
                };
            }
        }
        neighbours
    }
}

fn add_stratum(
    sums: &mut [PairSums],
    numeric: &[&Variable],
    node: &Variable,
    others: &[&Variable],
    quantiles: &Quantiles,
    watch: &Watch,
) -> Result<()> {
    let (rows, own) = (quantiles.count(), node.score_count());
    let degrees = degrees_for(rows);
    let parents: Vec<&Ranked> = numeric.iter().filter_map(|parent| parent.as_numeric()).collect();
    let cells = Cells::new(rows, &parents);
    let index = (parents.len() > 1).then(|| index(node, &parents, quantiles, cells.as_ref()));
    let Some(first) = sums.first() else { return Ok(()) };
    let mut scores = scores_of(node, first.folds[0]);
    scores.extend(others.iter().zip(&*sums).flat_map(|(x, sums)| scores_of(x, sums.folds[1])));
    let curves = Curves::new(&parents, index.as_ref(), &scores[..own], degrees);
    watch.check()?;
    let (rank, fitted) = fit(&curves, &scores, cells.as_ref());
    if rank >= rows {
        return Ok(());
    }
    let mut residuals = scores
        .into_iter()
        .zip(fitted)
        .map(|(score, fit)| Residual::new(&score, fit, parents.len()));
    let mut next = |count: usize, has_fold: bool| {
        let mut own = Vec::from_iter(residuals.by_ref().take(count));
        // The fold of a number that its parent nearly determines is a kink, which no spline fits.
        if has_fold && own[0].as_ref().is_none_or(|score| score.share < LEFT_FOR_A_FOLD) {
            own[count - 1] = None;
        }
        own
    };
    let own = next(first.shape().0, first.folds[0]);
    let others = Vec::from_iter(sums.iter().map(|sums| next(sums.shape().1, sums.folds[1])));
    let orders: Vec<&Ranked> = parents.iter().copied().chain(&index).collect();
    let mut parts = vec![Vec::from_iter(0..rows as u32)];
    parts.extend(orders.iter().flat_map(|x| halves_of(x)));
    let share_left = 1.0 - rank as f64 / rows as f64;
    for (u, a) in varying(&own) {
        // A spline with a knot at every value has no misfit.
        let along = |x: &&Ranked| (x.distinct > degrees + 1).then(|| a.of_neighbours(x));
        let neighbours = Vec::from_iter(orders.iter().map(along));
        let looks = if sums[0].folds[0] && u + 1 == own.len() { 1 } else { parts.len() };
        for (place, rows) in parts[..looks].iter().enumerate() {
            watch.check()?;
            let side = Side::new(rows, a, &neighbours, share_left);
            for (sums, other) in sums.iter_mut().zip(&others) {
                for (v, b) in
                    varying(other).filter(|(_, b)| !(a.nearly_determined && b.nearly_determined))
                {
                    if sums.folds_in(u, v) > usize::from(place == 0) {
                        continue;
                    }
                    let (pair, part) = (sums.at(u, v), side.with(b));
                    if place == 0 { pair.add(&part) } else { pair.look_at(&part) }
                }
            }
        }
    }
    Ok(())
}

/// The scores that the curves do not determine, with their numbers.
fn varying(residuals: &[Option<Residual>]) -> impl Iterator<Item = (usize, &Residual)> {
    residuals.iter().enumerate().filter_map(|(number, residual)| Some((number, residual.as_ref()?)))
}

/// The rows on either side of the median of `x`, if both sides have enough to show anything.
fn halves_of(x: &Ranked) -> Vec<Vec<u32>> {
    let all = || (0..x.scores.len() as u32).collect();
    let halves =
        Vec::from([-1.0, 1.0].map(|sign| rows_where(all(), |row| sign * x.scores[row] > 1e-12)));
    if halves.iter().all(|half| half.len() >= ROWS_FOR_A_HALF) { halves } else { Vec::new() }
}

/// The node's side of the sums over some rows: one residual, and the means of its neighbours.
struct Side<'a> {
    rows: &'a [u32],
    a: Gathered,
    neighbours: Vec<Gathered>,
    /// The sums that do not involve the other side.
    own: Part,
}

impl<'a> Side<'a> {
    /// The regression has left `share_left` of the degrees of freedom.
    fn new(
        rows: &'a [u32],
        a: &Residual,
        neighbours: &[Option<Vec<f64>>],
        share_left: f64,
    ) -> Self {
        let (a, count) = (Gathered::new(&a.values, rows), rows.len() as f64);
        let picked = |near: &Option<Vec<f64>>| near.as_ref().map(|near| Gathered::new(near, rows));
        let neighbours = neighbours.iter().map(|near| picked(near).unwrap_or_default()).collect();
        let own = Part { rows: count, df: count * share_left, aa: a.dot(&a), ..Part::default() };
        Self { rows, a, neighbours, own }
    }

    fn with(&self, other: &Residual) -> Part {
        let b = Gathered::new(&other.values, self.rows);
        let [ab, bb, aabb] = self.a.products(&b);
        let misfits = self.neighbours.iter().map(|near| near.dot(&b)).collect();
        Part { ab, bb, aabb, misfits, ..self.own }
    }
}
