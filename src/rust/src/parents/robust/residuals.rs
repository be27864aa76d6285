//! The sums for any kinds of variable, by regression within each stratum.

use super::curves::{Curves, index};
use super::sums::{Part, Sums};
use crate::data::{Strata, Variable};
use crate::linalg::{Regression, dot};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::degrees_for;

/// The curves fit a score exactly if they leave less than this share of its squares.
const ROUNDING: f64 = 1e-12;

/// Two scores may both be functions of the parents if less than this share of each one's variance
/// is left. What is left could then be the curves' error alone, which is no evidence.
const NEARLY_DETERMINED: f64 = 0.01;

/// A smaller half could show too little to be worth its share of the level.
const ROWS_FOR_A_HALF: usize = 100;

/// For each of `others`, the sums of each pair of its and `node`'s scores, given the `numeric`
/// parents. `quantiles` are those for all the rows.
pub fn sums(
    strata: &Strata,
    numeric: &[&Variable],
    node: &Variable,
    others: &[&Variable],
    quantiles: &Quantiles,
) -> Vec<Vec<Sums>> {
    let blank = |other: &&Variable| vec![Sums::default(); node.score_count() * other.score_count()];
    let mut sums: Vec<Vec<Sums>> = others.iter().map(blank).collect();
    if strata.count == 1 {
        add_stratum(&mut sums, numeric, node, others, quantiles);
        return sums;
    }
    for rows in strata.groups().iter().filter(|rows| rows.len() > 1) {
        let rows = &Vec::from_iter(rows.iter().map(|&row| row as usize));
        let quantiles = Quantiles::new(rows.len());
        let part = |variable: &&Variable| variable.in_rows(rows, &quantiles);
        let (numeric, others): (Vec<_>, Vec<_>) =
            (numeric.iter().map(part).collect(), others.iter().map(part).collect());
        let (numeric, others) = (Vec::from_iter(&numeric), Vec::from_iter(&others));
        add_stratum(&mut sums, &numeric, &part(&node), &others, &quantiles);
    }
    sums
}

/// What the curves leave of one score.
struct Residual {
    values: Vec<f64>,
    nearly_determined: bool,
}

impl Residual {
    /// `None` if the curves determine the score.
    fn new(score: &[f64], mut fitted: Vec<f64>) -> Option<Self> {
        let raw = dot(score, score);
        let variation = raw - score.iter().sum::<f64>().powi(2) / score.len() as f64;
        fitted.iter_mut().zip(score).for_each(|(x, y)| *x = y - *x);
        let total = dot(&fitted, &fitted);
        let nearly_determined = total < NEARLY_DETERMINED * variation;
        (total > ROUNDING * raw).then_some(Self { values: fitted, nearly_determined })
    }

    /// For each row, the mean residual of the other rows that are nearest in `x`.
    fn of_neighbours(&self, x: &Ranked) -> Vec<f64> {
        let total = |tied: &[usize]| tied.iter().map(|&row| self.values[row]).sum::<f64>();
        let means: Vec<f64> = x.ties().map(|tied| total(tied) / tied.len() as f64).collect();
        let mut neighbours = vec![0.0; self.values.len()];
        for (place, tied) in x.ties().enumerate() {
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
    sums: &mut [Vec<Sums>],
    numeric: &[&Variable],
    node: &Variable,
    others: &[&Variable],
    quantiles: &Quantiles,
) {
    let (rows, own) = (quantiles.count(), node.score_count());
    let degrees = degrees_for(rows);
    let parents: Vec<&Ranked> = numeric.iter().filter_map(|parent| parent.as_numeric()).collect();
    let index = (parents.len() > 1).then(|| index(node, &parents, quantiles));
    let scores: Vec<Vec<f64>> = [node].iter().chain(others).flat_map(|x| x.scores()).collect();
    let curves = Curves::new(&parents, index.as_ref(), &scores[..own], degrees);
    let regression = Regression::new(&curves, &scores);
    if regression.rank >= rows {
        return;
    }
    let fitted = scores.iter().zip(regression.fitted(&curves, rows));
    let residuals: Vec<_> = fitted.map(|(score, fitted)| Residual::new(score, fitted)).collect();
    let orders: Vec<&Ranked> = parents.iter().copied().chain(&index).collect();
    let halves: Vec<Vec<usize>> = orders.iter().flat_map(|x| halves_of(x)).collect();
    let share_left = 1.0 - regression.rank as f64 / rows as f64;
    for (u, a) in residuals[..own].iter().enumerate() {
        let Some(a) = a else { continue };
        // A spline with a knot at every value has no misfit.
        let along = |x: &&Ranked| {
            if x.distinct > degrees + 1 { a.of_neighbours(x) } else { vec![0.0; rows] }
        };
        let neighbours: Vec<Vec<f64>> = orders.iter().map(along).collect();
        let pairs = sums.iter_mut().flat_map(|pairs| pairs.iter_mut().skip(u).step_by(own));
        for (pair, b) in pairs.zip(&residuals[own..]) {
            let informative = |b: &&Residual| !(a.nearly_determined && b.nearly_determined);
            let Some(b) = b.as_ref().filter(informative) else { continue };
            pair.add(&over_rows(0..rows, a, b, &neighbours, share_left));
            for half in &halves {
                pair.look_at(&over_rows(half.iter().copied(), a, b, &neighbours, share_left));
            }
        }
    }
}

/// The rows on either side of the median of `x`, if both sides have enough to show anything.
fn halves_of(x: &Ranked) -> Vec<Vec<usize>> {
    let side =
        |sign: f64| Vec::from_iter((0..x.scores.len()).filter(|&row| sign * x.scores[row] > 1e-12));
    let halves = vec![side(-1.0), side(1.0)];
    if halves.iter().all(|half| half.len() >= ROWS_FOR_A_HALF) { halves } else { Vec::new() }
}

/// The sums over `rows`, where the regression has left a share of the degrees of freedom.
fn over_rows(
    rows: impl ExactSizeIterator<Item = usize> + Clone,
    a: &Residual,
    b: &Residual,
    neighbours: &[Vec<f64>],
    share_left: f64,
) -> Part {
    let count = rows.len() as f64;
    let misfit = |near: &Vec<f64>| rows.clone().map(|row| near[row] * b.values[row]).sum();
    let misfits = neighbours.iter().map(misfit).collect();
    let mut part = Part { rows: count, df: count * share_left, misfits, ..Part::default() };
    for (a, b) in rows.map(|row| (a.values[row], b.values[row])) {
        part.ab += a * b;
        part.aa += a * a;
        part.bb += b * b;
        part.aabb += (a * b) * (a * b);
    }
    part
}
