//! Tail probabilities and quantiles that stay accurate far out and at huge sample sizes.

use statrs::function::{beta::beta_reg, erf::erfc, erf::erfc_inv};
use std::f64::consts::{SQRT_2, TAU};

/// Pr(Z > z) for a standard normal Z.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * erfc(z / SQRT_2)
}

/// The logarithm of [`normal_tail`], finite where that underflows.
pub fn log_normal_tail(z: f64) -> f64 {
    if z < 30.0 {
        return normal_tail(z).ln();
    }
    let v = 1.0 / (z * z);
    -0.5 * z * z - z.ln() - 0.5 * TAU.ln() + (v * (-1.0 + v * (3.0 - 15.0 * v))).ln_1p()
}

/// The logarithm of the standard normal density.
pub fn log_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + TAU.ln())
}

/// The z with Pr(Z < z) = `probability`.
pub fn normal_quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// A normal distribution, given that it lies between two ends.
#[derive(Debug, Clone, Copy)]
pub struct Truncated {
    /// The mean that it would have without them.
    pub mean: f64,
    /// The standard deviation that it would have.
    pub sd: f64,
    /// The lower end, which may be infinite.
    pub least: f64,
    /// The upper end, likewise.
    pub most: f64,
}

impl Truncated {
    /// One with no ends.
    pub fn whole(mean: f64, sd: f64) -> Self {
        Self { mean, sd, least: f64::NEG_INFINITY, most: f64::INFINITY }
    }

    fn is_whole(self) -> bool {
        self.least.is_infinite() && self.most.is_infinite()
    }

    /// Mirrors it if need be, so that it lies towards the upper tail. It gives the sign for that,
    /// the logarithm of the tail beyond the lower end, and the share of that tail that is within
    /// the ends.
    fn upper(self) -> (f64, f64, f64) {
        let [a, b] = [self.least, self.most].map(|end| (end - self.mean) / self.sd);
        let (sign, a, b) = if a + b >= 0.0 { (1.0, a, b) } else { (-1.0, -b, -a) };
        let tail = log_normal_tail(a);
        (sign, tail, -(log_normal_tail(b) - tail).exp_m1())
    }

    /// A draw from it, if `u` is uniform.
    pub fn quantile(self, u: f64) -> f64 {
        if self.is_whole() {
            return self.mean + self.sd * normal_quantile(u);
        }
        let (sign, tail, share) = self.upper();
        let wanted = tail + (-u * share).ln_1p();
        let mut z = -normal_quantile(wanted.exp());
        if wanted < -400.0 {
            // The tail underflows, but its logarithm has about the slope -z, for Newton's method.
            z = (0..8).fold((-2.0 * wanted).sqrt(), |z, _| z + (log_normal_tail(z) - wanted) / z);
        }
        (self.mean + self.sd * sign * z).max(self.least).min(self.most)
    }

    /// The log density at an `x` between the ends.
    pub fn log_density(self, x: f64) -> f64 {
        let whole = log_normal_density((x - self.mean) / self.sd) - self.sd.ln();
        if self.is_whole() {
            return whole;
        }
        let (_, tail, share) = self.upper();
        whole - tail - share.ln()
    }
}

/// The logarithm of the sum of the exponentials of `logs`.
pub fn log_sum(logs: impl IntoIterator<Item = f64>) -> f64 {
    let (mut most, mut total) = (f64::NEG_INFINITY, 0.0);
    for log in logs.into_iter().filter(|&log| log != f64::NEG_INFINITY) {
        if total == 0.0 {
            (most, total) = (log, 1.0);
        } else if log > most {
            (most, total) = (log, total * (most - log).exp() + 1.0);
        } else {
            total += (log - most).exp();
        }
    }
    most + f64::ln(total)
}

/// The quantile at `u` among choices whose weights have these `logs`, and its log probability.
pub fn pick(logs: &[f64], u: f64) -> (usize, f64) {
    let (total, mut below) = (log_sum(logs.iter().copied()), 0.0);
    let last = logs.iter().rposition(|&log| log > f64::NEG_INFINITY).unwrap_or(0);
    let is_reached = |log: &f64| {
        below += (log - total).exp();
        below > u
    };
    let choice = logs[..last].iter().position(is_reached).unwrap_or(last);
    (choice, logs[choice] - total)
}

/// Pr(T > t) for Student's T on `df` degrees of freedom.
pub fn student_tail(t: f64, df: f64) -> f64 {
    let upper = if df > 1e6 {
        // The incomplete beta function loses digits here, while the error of
        // this normalising transformation falls as 1 / df².
        normal_tail(((df - 0.5) * (t * t / df).ln_1p()).sqrt())
    } else {
        0.5 * beta_reg(df / 2.0, 0.5, df / (df + t * t))
    };
    if t >= 0.0 { upper } else { 1.0 - upper }
}

/// Pr(R > r) for a null (partial) correlation with `df` residual degrees of freedom.
pub fn correlation_tail(r: f64, df: f64) -> f64 {
    if r >= 1.0 { 0.0 } else { student_tail(r * (df / (1.0 - r * r)).sqrt(), df) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn student_tail_matches_closed_forms() {
        for t in [-30.0_f64, -1.0, 0.0, 0.3, 4.0, 1e3] {
            assert_close(student_tail(t, 1.0), 0.5 - t.atan() / std::f64::consts::PI, 1e-12);
            assert_close(student_tail(t, 2.0), 0.5 - t / (2.0 * (2.0 + t * t).sqrt()), 1e-12);
        }
        assert_eq!(student_tail(f64::NEG_INFINITY, 5.0), 1.0);
        assert_eq!(student_tail(f64::INFINITY, 5e9), 0.0);
    }

    #[test]
    fn a_truncated_normal_has_the_density_of_its_quantiles() {
        let ends = [(-1.0, 2.0), (f64::NEG_INFINITY, -9.0), (5.0, 5.001), (90.0, f64::INFINITY)];
        for (least, most) in ends {
            let law = Truncated { mean: 1.0, sd: 2.0, least, most };
            let [a, b] = [0.4, 0.401].map(|u| law.quantile(u));
            assert!(least < a && a < most);
            assert_close(law.log_density(0.5 * (a + b)).exp() * (a - b).abs() / 0.001, 1.0, 1e-3);
        }
    }

    #[test]
    fn the_branches_meet() {
        for t in [0.5, 1.7, 2.5, 9.0] {
            assert_close(student_tail(t, 1e6) / student_tail(t, 1e6 + 0.001), 1.0, 1e-7);
        }
        assert_close(log_normal_tail(30.0), normal_tail(30.0).ln(), 1e-10);
    }
}
