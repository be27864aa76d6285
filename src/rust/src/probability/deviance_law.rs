//! The law of D at the true network, whatever its weights. The node in place j of its order has m
//! earlier nodes that are not its parents, and adds an independent -log Beta((n - j) / 2, m / 2).

use crate::probability::distributions::{log_normal_tail, student_tail};

/// Within this many standard deviations of the mean, the saddlepoint's correction
/// is a ratio of rounding errors, and is interpolated from either side instead.
const CENTRE: f64 = 0.02;

/// The law for one graph.
pub struct DevianceLaw {
    /// The rows.
    pub n: f64,
    /// The j and the m of each node whose m is not 0.
    terms: Vec<(usize, usize)>,
}

/// f(x) = log Γ(x + b) - log Γ(x) - b log(scale), with its first two derivatives.
/// Stirling's series is differenced term by term, so nothing cancels when x is huge.
fn log_gamma_ratio(mut x: f64, b: f64, scale: f64) -> [f64; 3] {
    let mut f = [0.0; 3];
    while x < 16.0 {
        let step = b / (x * (x + b));
        f = [f[0] - (b / x).ln_1p(), f[1] + step, f[2] - step * (1.0 / x + 1.0 / (x + b))];
        x += 1.0;
    }
    let series = |x: f64| {
        let v = 1.0 / (x * x);
        [
            (1.0 / 12.0 - v * (1.0 / 360.0 - v * (1.0 / 1260.0 - v / 1680.0))) / x,
            -v * (1.0 / 12.0 - v * (1.0 / 120.0 - v * (1.0 / 252.0 - v / 240.0))),
            v * (1.0 / 6.0 - v * (1.0 / 30.0 - v * (1.0 / 42.0 - v / 30.0))) / x,
        ]
    };
    let (log_ratio, step) = ((b / x).ln_1p(), b / (x * (x + b)));
    let leading = [
        (x - 0.5) * log_ratio + b * (((x + b) / scale).ln() - 1.0),
        log_ratio + 0.5 * step,
        -step * (1.0 + 0.5 / x + 0.5 / (x + b)),
    ];
    let (upper, lower) = (series(x + b), series(x));
    [0, 1, 2].map(|i| f[i] + leading[i] + (upper[i] - lower[i]))
}

impl DevianceLaw {
    /// For `n` rows of nodes that have so many `parents` each, in their order.
    pub fn new(n: f64, parents: impl Iterator<Item = usize>) -> Self {
        let terms =
            parents.enumerate().map(|(earlier, k)| (earlier + 1, earlier.saturating_sub(k)));
        Self { n, terms: terms.filter(|&(_, m)| m > 0).collect() }
    }

    /// For any network of `p` nodes that is padded to `k` parents a node.
    pub fn of_limit(n: f64, p: usize, k: usize) -> Self {
        Self::new(n, std::iter::repeat_n(k, p))
    }

    /// The last place that has a term.
    fn last(&self) -> usize {
        self.terms.last().map_or(0, |&(j, _)| j)
    }

    /// The cumulant generating function has its pole here.
    fn pole(&self) -> f64 {
        0.5 * (self.n - self.last() as f64)
    }

    /// K(s) up to a constant, K'(s) and K''(s), at s = pole - `distance`.
    fn cumulants(&self, distance: f64) -> [f64; 3] {
        self.terms.iter().fold([0.0; 3], |k, &(j, m)| {
            let x = distance + 0.5 * (self.last() - j) as f64;
            let f = log_gamma_ratio(x, 0.5 * m as f64, 0.5 * self.n);
            [k[0] - f[0], k[1] + f[1], k[2] - f[2]]
        })
    }

    /// The distance from the pole at which K' is `d`.
    fn saddlepoint(&self, d: f64) -> f64 {
        // log K' falls almost linearly in the log of the distance, so Newton's method is run there.
        let mut distance = self.pole();
        for _ in 0..100 {
            let [_, slope, curvature] = self.cumulants(distance);
            let step = ((slope / d).ln() * slope / (distance * curvature)).clamp(-2.0, 2.0);
            distance *= step.exp();
            if step.abs() < 1e-12 {
                break;
            }
        }
        distance
    }

    /// Barndorff-Nielsen's r* at the value of D whose saddlepoint is `distance`; `origin` is K(0).
    fn r_star(&self, distance: f64, origin: f64) -> f64 {
        let ([k, d, curvature], s) = (self.cumulants(distance), self.pole() - distance);
        let w = (2.0 * (s * d - (k - origin))).sqrt().copysign(s);
        w + (s * curvature.sqrt() / w).ln() / w
    }

    /// log Pr(D ≥ d). It is 0 if a discount has left no more rows than variables.
    pub fn log_tail(&self, d: f64) -> f64 {
        let df = self.n - self.last() as f64;
        if self.terms.is_empty() || df < 1.0 || d * self.n < 1e-20 {
            return 0.0;
        }
        if let [(_, 1)] = self.terms[..] {
            // One term, which is a two-sided t test of one partial correlation.
            let tail = 2.0 * student_tail((df * d.exp_m1()).sqrt(), df);
            if tail > 1e-300 {
                return tail.ln();
            }
        }
        let [origin, _, variance] = self.cumulants(self.pole());
        let (distance, width) = (self.saddlepoint(d), CENTRE / variance.sqrt());
        let offset = (distance - self.pole()) / width;
        log_normal_tail(if offset.abs() >= 1.0 {
            self.r_star(distance, origin)
        } else {
            let side = |sign: f64| {
                0.5 * (1.0 + sign * offset) * self.r_star(self.pole() + sign * width, origin)
            };
            side(-1.0) + side(1.0)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use crate::work::replicates::stream;
    use rand_distr::{Beta, Distribution};
    use statrs::distribution::{ChiSquared, ContinuousCDF};

    #[test]
    fn quantiles_of_simulated_beta_sums_have_their_tail_probabilities() {
        for (n, p, k) in
            [(5.0, 3, 1), (5.0, 4, 1), (12.0, 6, 1), (21.0, 20, 1), (8.0, 5, 3), (15.0, 9, 2)]
        {
            let terms: Vec<_> = (k + 2..=p)
                .map(|j| Beta::new((n - j as f64) / 2.0, (j - 1 - k) as f64 / 2.0).unwrap())
                .collect();
            let mut generator = stream(1, p);
            let mut draws: Vec<f64> = (0..100_000)
                .map(|_| terms.iter().map(|t| -t.sample(&mut generator).ln()).sum())
                .collect();
            draws.sort_by(|a, b| b.total_cmp(a));
            for tail in [0.9, 0.5, 0.05] {
                let found =
                    DevianceLaw::of_limit(n, p, k).log_tail(draws[(tail * 1e5) as usize]).exp();
                assert_close(found / tail, 1.0, 0.03);
            }
        }
    }

    #[test]
    fn the_limit_is_chi_squared_even_at_huge_n() {
        for n in [1e8, 1e12, 1e15] {
            let (law, limit) = (DevianceLaw::of_limit(n, 22, 1), ChiSquared::new(210.0).unwrap());
            for deviance in [150.0, 209.9, 210.0, 250.0, 900.0] {
                assert_close(law.log_tail(deviance / n), limit.sf(deviance).ln(), 1e-4);
            }
        }
    }

    #[test]
    fn the_tail_falls_steadily_through_the_mean_and_far_beyond() {
        for (n, p) in
            [(4.0, 3), (5.0, 4), (30.0, 20), (1e6, 3), (1e6, 5), (2001.0, 2000), (1e7, 2000)]
        {
            let law = DevianceLaw::of_limit(n, p, 1);
            let [_, mean, variance] = law.cumulants(law.pole());
            let near = (-40..=40).map(|i| mean + 0.002 * f64::from(i) * variance.sqrt());
            let points =
                [1e-15 * mean].into_iter().chain(near).chain([3.0, 100.0, 1e7].map(|x| x * mean));
            let tails: Vec<f64> = points.map(|d| law.log_tail(d)).collect();
            assert!(tails.iter().all(|t| t.is_finite() && *t <= 0.0), "{n} {p} {tails:?}");
            assert!(tails.windows(2).all(|t| t[1] < t[0]), "{n} {p} {tails:?}");
        }
    }
}
