//! Jones and Pewsey's (2009) sinh-arcsinh map, which takes skew and long or short tails towards
//! the normal shape.

/// The most values that a map is fitted to.
const MOST_VALUES: usize = 2000;

/// z = sinh(δ asinh(x) - ε), for standardised x.
#[derive(Debug, Clone, Copy)]
pub struct Reshaping {
    /// ε.
    skew: f64,
    /// log δ.
    tails: f64,
}

impl Reshaping {
    /// The map under which `x` is most likely to be normal, unless it gains no more than log(n),
    /// the BIC's price of its two parameters.
    pub fn fit(x: &[f64]) -> Option<Self> {
        let mut sorted = x.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let step = x.len().div_ceil(MOST_VALUES);
        let some: Vec<f64> = sorted.into_iter().skip(step / 2).step_by(step).collect();
        let mut best = Self { skew: 0.0, tails: 0.0 };
        let plain = best.likelihood(&some);
        let (mut highest, mut stride) = (plain, 0.5);
        while stride > 0.01 {
            let moves = [(stride, 0.0), (-stride, 0.0), (0.0, stride), (0.0, -stride)];
            let near = moves.map(|(a, b)| Self { skew: best.skew + a, tails: best.tails + b });
            let allowed =
                near.into_iter().filter(|map| map.skew.abs() <= 3.0 && map.tails.abs() <= 1.5);
            match allowed.map(|map| (map, map.likelihood(&some))).find(|&(_, fit)| fit > highest) {
                Some(better) => (best, highest) = better,
                None => stride /= 2.0,
            }
        }
        ((highest - plain) * x.len() as f64 > (x.len() as f64).ln()).then_some(best)
    }

    /// z, and the logarithm of its slope.
    pub fn apply(self, x: f64) -> (f64, f64) {
        let z = (self.tails.exp() * x.asinh() - self.skew).sinh();
        (z, self.tails + 0.5 * ((1.0 + z * z) / (1.0 + x * x)).ln())
    }

    /// The mean log-likelihood of `x` if z is normal, up to a constant.
    fn likelihood(self, x: &[f64]) -> f64 {
        let (z, slopes): (Vec<f64>, Vec<f64>) = x.iter().map(|&x| self.apply(x)).unzip();
        let mean = |values: &[f64]| values.iter().sum::<f64>() / x.len() as f64;
        let centre = mean(&z);
        let variance = mean(&Vec::from_iter(z.iter().map(|z| (z - centre).powi(2))));
        if variance > 0.0 { mean(&slopes) - 0.5 * variance.ln() } else { f64::NAN }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data};

    #[test]
    fn normal_values_are_left_alone_and_uniform_ones_get_longer_tails() {
        assert!(Reshaping::fit(&network_data(3000, 1, 0, 1)[0]).is_none());
        let uniform =
            Vec::from_iter((0..3000).map(|i| (f64::from(i) / 2999.0 - 0.5) * 12_f64.sqrt()));
        let map = Reshaping::fit(&uniform).unwrap();
        let moment = |k: i32| uniform.iter().map(|&x| map.apply(x).0.powi(k)).sum::<f64>() / 3000.0;
        // The kurtosis is 1.8 before, and would be 3 for normal values.
        assert!((2.3..3.0).contains(&(moment(4) / moment(2).powi(2))));
        let slope = (map.apply(0.7 + 1e-6).0 - map.apply(0.7 - 1e-6).0) / 2e-6;
        assert_close(map.apply(0.7).1, slope.ln(), 1e-7);
    }
}
