//! The covariance matrix of incomplete rows, by the EM algorithm for the normal distribution.
//!
//! Each step fills a row's gaps with their regression on the rest of it, and adds the variance that
//! the regression leaves. With K the precision matrix and r the residuals, the missing part m has
//! mean -K_mm⁻¹ K_mo r_o and covariance K_mm⁻¹.
//!
//! A state is a sum of products of the coded rows. The steps start from the pairwise one, and are
//! accelerated by SQUAREM (Varadhan and Roland, 2008). A prior steadies the filling, and is not
//! added to the result. So columns that have no gaps keep their own moments.

use super::coding::Coding;
use super::overlap::Overlap;
use super::products::{Adjustment, Products};
use crate::error::Result;
use crate::linalg::{
    Matrix, SkippingFactor, dot, factor, invert_factor, log_determinant, subtract_multiple,
};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use std::collections::BTreeMap;

/// The most rounds, each of about three steps.
const MOST_ROUNDS: usize = 100;

/// The rounds end once one gains less log-likelihood than this for each column, times the share of
/// the rows that the rarest column has. Steps are shorter by that share.
const SETTLED: f64 = 0.003;

/// The least that the prior adds to a variance, so that collinear columns leave an inverse.
const LEAST_PRIOR: f64 = 1e-12;

/// For each set of nodes that are missing together, the rows that lack just those.
fn patterns(coding: &Coding, rows: &[usize]) -> BTreeMap<Vec<usize>, Vec<usize>> {
    let mut patterns: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for &row in rows {
        let absent = (0..coding.blocks.len()).filter(|&j| !coding.blocks[j].values.has(row));
        patterns.entry(absent.collect()).or_default().push(row);
    }
    patterns
}

/// With this many columns missing from a row, the factorisation in blocks is the quicker.
const MANY_MISSING: usize = 32;

/// The lower triangle of K_mm⁻¹ by rows, and log det K_mm, if many columns are `missing` and
/// rounding leaves K_mm a factor.
fn blocked_inverse(precision: &[Vec<f64>], missing: &[usize]) -> Option<(Vec<Vec<f64>>, f64)> {
    let mut among =
        (missing.len() >= MANY_MISSING).then(|| Matrix::lower_of(precision, missing))?;
    factor(&mut among, 0.0, Threads::ONE).ok()?;
    let volume = log_determinant(&among);
    invert_factor(&mut among, Threads::ONE);
    Some(((0..missing.len()).map(|a| (0..=a).map(|b| among[(a, b)]).collect()).collect(), volume))
}

/// The product of `x` and the symmetric matrix with this `lower` triangle.
fn symmetric_times(lower: &[Vec<f64>], x: &[f64]) -> Vec<f64> {
    let mut image = Vec::from_iter(lower.iter().map(|line| dot(line, x)));
    for (a, line) in lower.iter().enumerate() {
        subtract_multiple(&mut image, -x[a], &line[..a]);
    }
    image
}

/// Adds what `rows`, which lack the columns `missing`, are expected to add to the `products`.
/// Gives log det K_mm, summed over the rows.
fn add_expected(
    products: &mut Products,
    (coding, adjustment): (&Coding, &Adjustment),
    precision: &[Vec<f64>],
    missing: &[usize],
    rows: &[usize],
) -> f64 {
    let (given, count) = (coding.given, missing.len());
    let mut among = None;
    let (inverse, volume) = blocked_inverse(precision, missing).unwrap_or_else(|| {
        let entry = |a: usize, b: usize| precision[missing[a]][missing[b]];
        let among = among.insert(SkippingFactor::new(count, entry, 0.0));
        (among.inverse(), among.log_determinant(0..count))
    });
    let mut row = vec![0.0; given + coding.width()];
    let mut residuals = row.clone();
    for &i in rows {
        coding.fill(i, &mut row);
        residuals.copy_from_slice(&row);
        adjustment.remove_from(&mut residuals);
        // The gaps hold zeros, and one Newton step takes them to their mean.
        let slopes = missing.iter().map(|&m| dot(&precision[m], &residuals[given..]));
        let steps = match &among {
            Some(among) => among.solve(slopes.collect()),
            None => symmetric_times(&inverse, &Vec::from_iter(slopes)),
        };
        missing.iter().zip(steps).for_each(|(&m, step)| row[given + m] = -step);
        products.add_row(&row);
    }
    let share = rows.len() as f64 / coding.rows as f64;
    for (a, line) in inverse.iter().enumerate() {
        for (b, covariance) in line.iter().enumerate() {
            products.add((given + missing[a], given + missing[b]), share * covariance);
        }
    }
    rows.len() as f64 * volume
}

/// The algorithm for some rows.
struct Steps<'a> {
    coding: &'a Coding,
    patterns: BTreeMap<Vec<usize>, Vec<usize>>,
    /// What is added to the residuals' products before gaps are filled from them.
    prior: Matrix,
    threads: Threads,
    watch: &'a Watch,
}

/// A state's log posterior, up to a constant, and the state that follows it.
struct Step {
    posterior: f64,
    next: Matrix,
}

/// The sum of the `matrices`, with these `weights`.
fn combination<const N: usize>(weights: [f64; N], matrices: [&Matrix; N]) -> Matrix {
    let entry = |a, b| weights.iter().zip(matrices).map(|(weight, x)| weight * x[(a, b)]).sum();
    Matrix::from_fn(matrices[0].rows(), matrices[0].cols(), entry)
}

impl Steps<'_> {
    /// The step from `state`, unless no rows could have its products.
    fn step(&self, state: &Matrix) -> Result<Option<Step>> {
        let Self { coding, prior, threads, .. } = self;
        let (adjustment, residuals) = Adjustment::new(state.clone(), coding.given);
        let mut inverse = combination([1.0, 1.0], [&residuals, prior]);
        if factor(&mut inverse, 0.0, *threads).is_err() {
            return Ok(None);
        }
        let volume = log_determinant(&inverse);
        invert_factor(&mut inverse, *threads);
        inverse.mirror();
        let precision = Vec::from_iter((0..coding.width()).map(|j| inverse.row(j)));
        let (mut products, mut of_gaps) = (Products::new(coding, *threads), 0.0);
        for (absent, rows) in &self.patterns {
            self.watch.check()?;
            let missing =
                Vec::from_iter(absent.iter().flat_map(|&j| coding.blocks[j].span.clone()));
            of_gaps +=
                add_expected(&mut products, (coding, &adjustment), &precision, &missing, rows);
        }
        let next = products.finish();
        let (refitted, residuals) = Adjustment::new(next.clone(), coding.given);
        let squares = dot(inverse.entries(), residuals.entries())
            + dot(inverse.entries(), prior.entries())
            + adjustment.excess_over(&refitted, &precision);
        Ok(Some(Step {
            posterior: -0.5 * (coding.rows as f64 * (volume + squares) + of_gaps),
            next,
        }))
    }

    /// The step from `state` or, if there is none, from the first state on the way to `safe` that
    /// has one. If rounding denies even that one a step, the prior grows.
    fn step_towards(&mut self, mut state: Matrix, safe: &Matrix) -> Result<Step> {
        for attempt in 0.. {
            if let Some(step) = self.step(&state)? {
                return Ok(step);
            }
            let nearer = if attempt < 4 { 0.5 } else { 1.0 };
            state = combination([1.0 - nearer, nearer], [&state, safe]);
            if attempt > 4 {
                (0..self.prior.rows()).for_each(|j| self.prior[(j, j)] *= 10.0);
            }
        }
        unreachable!("a large enough prior gives any finite state a step")
    }

    /// A later state with its step, from `state` and its own step `first`. It leaps along the curve
    /// through three states in a row, as far as that does no harm.
    fn round(&mut self, state: &Matrix, first: Step) -> Result<(Matrix, Step)> {
        let second = self.step_towards(first.next.clone(), &first.next)?;
        let states = [state, &first.next, &second.next];
        let size = |weights: [f64; 3]| {
            let matrix = combination(weights, states);
            dot(matrix.entries(), matrix.entries()).sqrt()
        };
        let mut reach =
            (size([-1.0, 1.0, 0.0]) / size([1.0, -2.0, 1.0])).min(self.coding.rows as f64);
        while reach > 1.5 {
            let weights = [(1.0 - reach).powi(2), 2.0 * reach * (1.0 - reach), reach.powi(2)];
            if let Some(leap) = self.step(&combination(weights, states))? {
                let landed = self.step_towards(leap.next.clone(), &leap.next)?;
                if landed.posterior >= second.posterior {
                    return Ok((leap.next, landed));
                }
            }
            reach /= 3.0;
        }
        Ok((first.next, second))
    }
}

/// The prior's products, from the `pairwise` ones of the residuals and the `complete` rows' number.
///
/// Few complete rows leave the likelihood with no maximum, so each column gets up to one row's worth
/// of the variance that its best predictor leaves. A doubtful class gets rows that show no effect.
fn prior(coding: &Coding, overlap: &Overlap, pairwise: &Matrix, complete: usize) -> Matrix {
    let (width, n) = (coding.width(), coding.rows as f64);
    let weight = (width as f64 / (width + complete) as f64).powi(2) / n;
    let mut prior = Matrix::zeros(width, width);
    for (node, block) in coding.blocks.iter().enumerate() {
        let is_well_known = |&other: &usize| other != node && 4.0 * overlap.rows[(node, other)] > n;
        let others = (0..coding.blocks.len()).filter(is_well_known);
        let others = Vec::from_iter(others.flat_map(|other| coding.blocks[other].span.clone()));
        for j in block.span.clone() {
            let explained =
                |&k: &usize| pairwise[(j, k)].powi(2) / (pairwise[(j, j)] * pairwise[(k, k)]);
            let left = 1.0 - others.iter().map(explained).fold(0.0, f64::max);
            prior[(j, j)] = weight * left.max(n.recip()) + LEAST_PRIOR;
        }
        for (class, (doubt, share)) in overlap.doubts[node].iter().zip(block.shares()).enumerate() {
            let (coded, rows) = (block.coded(class), doubt * n * share / (1.0 - share));
            for (a, x) in block.span.clone().zip(&coded) {
                block.span.clone().zip(&coded).for_each(|(b, y)| prior[(a, b)] += rows * x * y);
            }
        }
    }
    prior
}

/// The expected products of the coded `rows`, from those with the means `filled` into their gaps.
/// Also gives whether the steps settled.
pub fn estimate_with_gaps(
    (coding, overlap): (&Coding, &Overlap),
    mut filled: Matrix,
    rows: &[usize],
    threads: Threads,
    watch: &Watch,
) -> Result<(Matrix, bool)> {
    let (n, given) = (rows.len() as f64, coding.given);
    let mut nodes = vec![None; given];
    coding
        .blocks
        .iter()
        .enumerate()
        .for_each(|(j, block)| nodes.resize(given + block.span.end, Some(j)));
    let shared = |a: usize, b: usize| match (nodes[a].or(nodes[b]), nodes[b].or(nodes[a])) {
        (Some(a), Some(b)) => overlap.counts[(a, b)],
        _ => n,
    };
    // A pair that shares few rows starts from little.
    let widened = |a: usize, b: usize| n / (shared(a, b) + 5.0 * (1.0 - shared(a, b) / n));
    let order = filled.rows();
    (0..order).for_each(|j| filled[(j, j)] *= n / shared(j, j).max(1.0));
    let pairwise = Matrix::from_fn(order, order, |a, b| match a == b {
        true => filled[(a, a)],
        false => filled[(a, b)] * widened(a, b).max(1.0),
    });
    let patterns = patterns(coding, rows);
    let complete = patterns.get(&Vec::new()).map_or(0, Vec::len);
    let prior = prior(coding, overlap, &Adjustment::new(pairwise.clone(), given).1, complete);
    let mut steps = Steps { coding, patterns, prior, threads, watch };

    let rarest = coding.blocks.iter().map(|block| block.present).filter(|&count| count > 0).min();
    let tolerance = SETTLED * coding.width() as f64 * rarest.unwrap_or(1) as f64 / n;
    let mut state = steps.step_towards(pairwise, &filled)?.next;
    let mut step = steps.step_towards(state.clone(), &state)?;
    for _ in 0..MOST_ROUNDS {
        let before = step.posterior;
        (state, step) = steps.round(&state, step)?;
        if step.posterior - before <= tolerance {
            return Ok((step.next, true));
        }
    }
    Ok((step.next, false))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise, positive_definite};
    use nalgebra::{DMatrix, DVector};

    fn random_precision(p: usize) -> Vec<Vec<f64>> {
        let matrix = positive_definite(p);
        Vec::from_iter((0..p).map(|j| matrix.row(j)))
    }

    /// Every third column, so that the gaps are no neighbours.
    fn scattered(count: usize) -> Vec<usize> {
        Vec::from_iter((0..count).map(|a| 3 * a + 1))
    }

    #[test]
    fn the_inverse_among_many_gaps_matches_nalgebra() {
        let precision = random_precision(220);
        for count in [MANY_MISSING, MANY_MISSING + 1, 47, 70] {
            let missing = scattered(count);
            let among = DMatrix::from_fn(count, count, |a, b| precision[missing[a]][missing[b]]);
            let reference = among.cholesky().unwrap();
            let (lower, volume) = blocked_inverse(&precision, &missing).unwrap();
            assert_close(volume, reference.ln_determinant(), 1e-12);

            let found = DMatrix::from_fn(count, count, |a, b| lower[a.max(b)][a.min(b)]);
            assert!((&found - reference.inverse()).norm() < 1e-12 * found.norm());

            let slopes = noise(1, count, 2).row(0);
            let steps = DVector::from_vec(symmetric_times(&lower, &slopes));
            let expected = reference.solve(&DVector::from_vec(slopes));
            assert!((steps - &expected).norm() < 1e-12 * expected.norm());
        }
    }

    #[test]
    fn few_gaps_or_a_failed_factor_are_left_to_the_other_method() {
        let mut precision = random_precision(100);
        assert!(blocked_inverse(&precision, &scattered(MANY_MISSING - 1)).is_none());
        let missing = scattered(MANY_MISSING);
        precision[missing[20]][missing[20]] = 0.0;
        assert!(blocked_inverse(&precision, &missing).is_none());
    }
}
