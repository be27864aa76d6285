//! The multinomial logit: class c has the probability exp(η_c) / Σ exp(η), with η_0 = 0 and
//! η_c = a_c + Σ_j b_cj x_j.
//!
//! A normal prior keeps the fit finite where the classes are separated. It is the same for the
//! contrast of any two classes, so their order does not matter. Newton's method finds the mode.

use crate::error::Result;
use crate::linalg::{BATCH, Normalisers, SkippingFactor, dot, sum, sums_by_label};
use crate::work::background::Watch;

/// The prior standard deviation of a log odds ratio, for one standard deviation of a term.
pub const PRIOR_SD: f64 = 2.5;

/// The prior of a constant is this many times as wide. It matters only for a class with no rows.
const CONSTANT_WIDTH: f64 = 10.0;

/// The posterior is strictly concave, so far fewer steps than this reach its mode.
const MOST_STEPS: usize = 200;

/// Rows to fit.
pub struct LogitRows<'a> {
    /// The terms, centred. The constant is not among them.
    pub terms: Vec<&'a [f64]>,
    /// Each row's class.
    pub classes: &'a [u32],
    /// The number of classes.
    pub count: usize,
}

/// A fitted logit.
pub struct Logit {
    /// For each class but the first: its constant, and then its slopes.
    pub coefficients: Vec<f64>,
    /// The log-likelihood at those.
    pub log_likelihood: f64,
}

impl LogitRows<'_> {
    fn width(&self) -> usize {
        1 + self.terms.len()
    }

    /// The log probability of each row's class.
    pub fn log_probabilities(&self, coefficients: &[f64]) -> Vec<f64> {
        let of_row = |(row, &class): (usize, &u32)| {
            let of_class = |own: &[f64]| {
                own[0] + own[1..].iter().zip(&self.terms).map(|(b, x)| b * x[row]).sum::<f64>()
            };
            let others = coefficients.chunks(self.width()).map(of_class);
            let eta = Vec::from_iter([0.0].into_iter().chain(others));
            let most = eta.iter().copied().fold(0.0, f64::max);
            eta[class as usize] - most - eta.iter().map(|eta| (eta - most).exp()).sum::<f64>().ln()
        };
        self.classes.iter().enumerate().map(of_row).collect()
    }

    /// For each class but the first, the sums of the constant and the terms in its rows. The
    /// log-likelihood is their product with the coefficients, less the rows' log Σ exp(η).
    fn class_sums(&self) -> Vec<f64> {
        if self.count == 2 {
            let is_second = Vec::from_iter(self.classes.iter().map(|&class| f64::from(class)));
            let products = self.terms.iter().map(|x| dot(x, &is_second));
            return [sum(&is_second)].into_iter().chain(products).collect();
        }
        let mut columns = vec![sums_by_label(self.classes, self.count, std::iter::repeat(&1.0))];
        columns.extend(self.terms.iter().map(|&x| sums_by_label(self.classes, self.count, x)));
        (1..self.count).flat_map(|class| columns.iter().map(move |sums| sums[class])).collect()
    }

    fn normalisers<'a>(
        &'a self,
        coefficients: &'a [f64],
        with_derivatives: bool,
        watch: &Watch,
    ) -> Result<Normalisers<'a>> {
        let mut sums = Normalisers::new(&self.terms, coefficients, with_derivatives);
        for first in (0..self.classes.len()).step_by(BATCH) {
            watch.check()?;
            sums.add(first, BATCH.min(self.classes.len() - first));
        }
        Ok(sums)
    }

    /// The mode under a prior of that `sd`, from the coefficients `start`, to within `tolerance` in
    /// the log posterior. Also gives the factor of the information there.
    pub fn fit(
        &self,
        sd: f64,
        start: Vec<f64>,
        tolerance: f64,
        watch: &Watch,
    ) -> Result<(Logit, SkippingFactor)> {
        let posterior =
            Posterior { rows: self, sums: self.class_sums(), prior: Prior::new(self, sd), watch };
        let mut here = posterior.point(start)?;
        for step in 0.. {
            let direction = here.information.solve(here.gradient.clone());
            let gain = 0.5 * dot(&here.gradient, &direction);
            if gain < tolerance || step == MOST_STEPS {
                // So short a step gains what the parabola says.
                let coefficients = here.moved(&direction, 1.0);
                let log_likelihood = here.value + gain + posterior.prior.cost(&coefficients);
                return Ok((Logit { coefficients, log_likelihood }, here.information));
            }
            here = posterior.step(&here, &direction)?;
        }
        unreachable!("the last step returns")
    }

    /// The fit with only the terms that `is_kept` says, starting from the `whole` one.
    pub fn refit(
        &self,
        whole: &Logit,
        is_kept: impl Fn(usize) -> bool,
        sd: f64,
        watch: &Watch,
    ) -> Result<Logit> {
        let terms = (0..self.terms.len()).filter(|&j| is_kept(j)).map(|j| self.terms[j]).collect();
        let is_left =
            |&(i, _): &(usize, &f64)| i % self.width() == 0 || is_kept(i % self.width() - 1);
        let start =
            whole.coefficients.iter().enumerate().filter(is_left).map(|(_, &b)| b).collect();
        LogitRows { terms, ..*self }.fit(sd, start, 1e-3, watch).map(|(fit, _)| fit)
    }

    /// Coefficients that give every row the classes' shares.
    pub fn without_slopes(&self) -> Vec<f64> {
        let mut sizes = vec![0.5_f64; self.count];
        self.classes.iter().for_each(|&class| sizes[class as usize] += 1.0);
        let of_class =
            |size: &f64| [vec![(size / sizes[0]).ln()], vec![0.0; self.terms.len()]].concat();
        sizes[1..].iter().flat_map(of_class).collect()
    }
}

/// The log posterior of some rows, up to a constant.
struct Posterior<'a> {
    rows: &'a LogitRows<'a>,
    /// Their [`LogitRows::class_sums`].
    sums: Vec<f64>,
    prior: Prior,
    watch: &'a Watch,
}

/// The log posterior at some coefficients, with its derivatives.
struct Point {
    at: Vec<f64>,
    value: f64,
    /// What rounding may have done to the value.
    slack: f64,
    gradient: Vec<f64>,
    /// The factor of minus the second derivatives.
    information: SkippingFactor,
}

impl Point {
    fn moved(&self, direction: &[f64], share: f64) -> Vec<f64> {
        self.at.iter().zip(direction).map(|(b, d)| b + share * d).collect()
    }
}

impl Posterior<'_> {
    fn value(&self, at: &[f64], normalisers: &Normalisers) -> f64 {
        dot(&self.sums, at) - normalisers.value - self.prior.cost(at)
    }

    fn point(&self, at: Vec<f64>) -> Result<Point> {
        let normalisers = self.rows.normalisers(&at, true, self.watch)?;
        let pull = self.prior.pull(&at);
        let slope = |i: usize| self.sums[i] - normalisers.gradient[i] - pull[i];
        let entry = |i: usize, j: usize| normalisers.curvature(i, j) + self.prior.precision(i, j);
        Ok(Point {
            value: self.value(&at, &normalisers),
            slack: 1e-12 * normalisers.value,
            gradient: (0..at.len()).map(slope).collect(),
            information: SkippingFactor::new(at.len(), entry, 0.0),
            at,
        })
    }

    /// The point along `direction` from `here`. The step is halved until it loses nothing.
    fn step(&self, here: &Point, direction: &[f64]) -> Result<Point> {
        let (whole, least) = (self.point(here.moved(direction, 1.0))?, here.value - here.slack);
        if whole.value >= least {
            return Ok(whole);
        }
        for halvings in 1.. {
            let at = here.moved(direction, 0.5_f64.powi(halvings));
            let value = self.value(&at, &self.rows.normalisers(&at, false, self.watch)?);
            if value >= least || halvings == 40 {
                return self.point(at);
            }
        }
        unreachable!("the last halving returns")
    }
}

struct Prior {
    /// Of one contrast, for the constant and each term.
    precisions: Vec<f64>,
    classes: usize,
}

impl Prior {
    fn new(rows: &LogitRows, sd: f64) -> Self {
        let variances = rows.terms.iter().map(|x| dot(x, x) / x.len().max(1) as f64);
        let scales = [CONSTANT_WIDTH.powi(-2)].into_iter().chain(variances);
        Self { precisions: scales.map(|scale| scale / (sd * sd)).collect(), classes: rows.count }
    }

    /// An entry of the precision matrix of all the coefficients.
    fn precision(&self, i: usize, j: usize) -> f64 {
        let width = self.precisions.len();
        let among = 2.0 * (f64::from(i == j) - (self.classes as f64).recip());
        if i % width == j % width { among * self.precisions[i % width] } else { 0.0 }
    }

    /// That matrix times the `coefficients`.
    fn pull(&self, coefficients: &[f64]) -> Vec<f64> {
        let (width, count) = (self.precisions.len(), coefficients.len());
        let of = |i: usize| {
            (i % width..count).step_by(width).map(|j| self.precision(i, j) * coefficients[j]).sum()
        };
        (0..count).map(of).collect()
    }

    /// Minus the log density, up to a constant.
    fn cost(&self, coefficients: &[f64]) -> f64 {
        0.5 * dot(coefficients, &self.pull(coefficients))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data};
    use crate::work::parallel::Threads;

    #[test]
    fn separated_classes_have_a_finite_fit_whichever_comes_first() {
        let (x, watch) = (network_data(60, 2, 0, 1), Watch::new(Threads::ONE));
        let [one, other] = [0, 1].map(|shift| {
            let class = |x: &f64| (u32::from(*x > -0.5) + u32::from(*x > 0.5) + shift) % 3;
            let classes = Vec::from_iter(x[0].iter().map(class));
            let rows = LogitRows { terms: vec![&x[0], &x[1]], classes: &classes, count: 3 };
            let (fit, _) = rows.fit(PRIOR_SD, rows.without_slopes(), 1e-12, &watch).unwrap();
            let logs = rows.log_probabilities(&fit.coefficients);
            assert_close(logs.iter().sum(), fit.log_likelihood, 1e-9);
            assert!(fit.coefficients.iter().all(|b| b.abs() < 15.0));
            logs
        });
        one.into_iter().zip(other).for_each(|(a, b)| assert_close(a, b, 1e-6));
    }
}
