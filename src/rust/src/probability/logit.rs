//! The multinomial logit: class c has the probability exp(η_c) / Σ exp(η), with η_0 = 0 and
//! η_c = a_c + Σ_j b_cj x_j.
//!
//! A normal prior keeps the fit finite where the classes are separated. It is the same for the
//! contrast of any two classes, so their order does not matter. Newton's method finds the mode.

use crate::error::Result;
use crate::linalg::{SkippingFactor, dot, subtract_multiple, sum};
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

    /// For each class but the first, η in every row.
    fn predictors(&self, coefficients: &[f64]) -> Vec<Vec<f64>> {
        let of_class = |own: &[f64]| {
            let mut eta = vec![own[0]; self.classes.len()];
            own[1..].iter().zip(&self.terms).for_each(|(b, x)| subtract_multiple(&mut eta, -b, x));
            eta
        };
        coefficients.chunks(self.width()).map(of_class).collect()
    }

    /// For each class but the first, its probability in every row. `each` is told, row by row, the
    /// row's own η and Σ exp(η), once the largest η is taken from all.
    fn probabilities(&self, coefficients: &[f64], mut each: impl FnMut(f64, f64)) -> Vec<Vec<f64>> {
        let mut columns = self.predictors(coefficients);
        let odds = |eta: f64| if eta == 0.0 { 1.0 } else { eta.exp() };
        for (row, &class) in self.classes.iter().enumerate() {
            let most = columns.iter().fold(0.0, |most: f64, eta| most.max(eta[row]));
            let own = if class == 0 { 0.0 } else { columns[class as usize - 1][row] } - most;
            let mut total = odds(-most);
            for column in &mut columns {
                column[row] = odds(column[row] - most);
                total += column[row];
            }
            columns.iter_mut().for_each(|column| column[row] /= total);
            each(own, total);
        }
        columns
    }

    /// The log probability of each row's class.
    pub fn log_probabilities(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut logs = Vec::new();
        self.probabilities(coefficients, |own, total| logs.push(own - total.ln()));
        logs
    }

    /// The log-likelihood, and the probabilities.
    fn likelihood(&self, coefficients: &[f64]) -> (f64, Vec<Vec<f64>>) {
        // The totals are at least 1, and are multiplied up so that few logarithms are needed.
        let (mut logs, mut product) = (0.0, 1.0_f64);
        let probabilities = self.probabilities(coefficients, |own, total| {
            (logs, product) = (logs + own, product * total);
            if product > 1e200 {
                (logs, product) = (logs - product.ln(), 1.0);
            }
        });
        (logs - product.ln(), probabilities)
    }

    /// The inner products of `x` with the constant, and with the first `count` terms.
    fn products(&self, x: &[f64], count: usize) -> impl Iterator<Item = f64> {
        [sum(x)].into_iter().chain(self.terms[..count].iter().map(|term| dot(x, term)))
    }

    /// The gradient of the log-likelihood.
    fn gradient(&self, probabilities: &[Vec<f64>]) -> Vec<f64> {
        let of_class = |(own, class): (&Vec<f64>, u32)| {
            let residual = |(p, &actual): (&f64, &u32)| f64::from(actual == class) - p;
            let residuals = Vec::from_iter(own.iter().zip(self.classes).map(residual));
            Vec::from_iter(self.products(&residuals, self.terms.len()))
        };
        probabilities.iter().zip(1..).flat_map(of_class).collect()
    }

    /// The factor of minus the posterior's second derivatives. `prior` gives its own part.
    fn information(&self, p: &[Vec<f64>], prior: &Prior, watch: &Watch) -> Result<SkippingFactor> {
        // For each two classes, the lower triangle of Σ p_a (δ_ab - p_b) x xᵀ.
        let mut blocks: Vec<Vec<Vec<f64>>> = Vec::new();
        for (a, b) in (0..p.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            watch.check()?;
            let weights =
                Vec::from_iter(p[a].iter().zip(&p[b]).map(|(x, y)| x * (f64::from(a == b) - y)));
            let line = |(j, term): (usize, &&[f64])| {
                let weighted = Vec::from_iter(weights.iter().zip(*term).map(|(w, x)| w * x));
                Vec::from_iter(self.products(&weighted, j + 1))
            };
            let first = Vec::from_iter(self.products(&weights, 0));
            blocks
                .push([first].into_iter().chain(self.terms.iter().enumerate().map(line)).collect());
        }
        let width = self.width();
        let entry = |i: usize, j: usize| {
            let (a, b, k, l) = (i / width, j / width, i % width, j % width);
            blocks[a * (a + 1) / 2 + b][k.max(l)][k.min(l)] + prior.precision(i, j)
        };
        Ok(SkippingFactor::new(p.len() * width, entry, 0.0))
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
        let (prior, mut at) = (Prior::new(self, sd), start);
        let (mut likelihood, mut probabilities) = self.likelihood(&at);
        for step in 0.. {
            let slopes = self.gradient(&probabilities);
            let gradient =
                Vec::from_iter(slopes.iter().zip(prior.pull(&at)).map(|(g, pull)| g - pull));
            let information = self.information(&probabilities, &prior, watch)?;
            let direction = information.solve(gradient.clone());
            let moved =
                |share: f64| Vec::from_iter(at.iter().zip(&direction).map(|(b, d)| b + share * d));
            let gain = 0.5 * dot(&gradient, &direction);
            if gain < tolerance || step == MOST_STEPS {
                // So short a step gains what the parabola says.
                let coefficients = moved(1.0);
                let log_likelihood =
                    likelihood + gain + prior.cost(&coefficients) - prior.cost(&at);
                return Ok((Logit { coefficients, log_likelihood }, information));
            }
            let before = likelihood - prior.cost(&at);
            for halvings in 0.. {
                let trial = moved(0.5_f64.powi(halvings));
                (likelihood, probabilities) = self.likelihood(&trial);
                if likelihood - prior.cost(&trial) >= before - 1e-12 * before.abs()
                    || halvings == 40
                {
                    at = trial;
                    break;
                }
            }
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
