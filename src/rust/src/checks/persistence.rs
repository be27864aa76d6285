//! How long a column remembers earlier rows, and what that does to the evidence of a pair.

use crate::linalg::{Matrix, dot};

/// The lags at which memory is looked for. The first is 1.
const LAGS: [usize; 6] = [1, 2, 4, 8, 16, 32];

/// An autocorrelation counts once it is this many of white noise's standard errors.
const PLAIN: f64 = 4.0;

/// Those lags cannot tell slower decays apart, and a sorted table shows none at all.
const SLOWEST: f64 = 0.99;

/// An AR(1) series under white noise, whose autocorrelation at lag l is `share` × `decay`ˡ.
#[derive(Debug, Clone, Copy, Default)]
pub struct Memory {
    /// The series' share of the variance.
    pub share: f64,
    /// Its coefficient.
    pub decay: f64,
}

/// Each column's memory.
#[derive(Debug, Clone)]
pub struct Persistence(pub Vec<Memory>);

/// What the autocorrelations of a column's scores show.
#[derive(Default)]
pub struct Autocorrelation {
    /// At lag 1.
    pub rho: f64,
    /// That, in standard errors.
    pub z: f64,
    /// The model that fits them.
    pub memory: Memory,
}

impl Memory {
    /// How many times too precise the rows make a correlation of two columns seem, by Bartlett's
    /// formula: 1 + 2 Σ ρ_a(l) ρ_b(l). It is taken as at least 1.
    pub fn discount(self, other: Self) -> f64 {
        let g = (self.decay * other.decay).max(0.0);
        1.0 + 2.0 * self.share * other.share * g / (1.0 - g)
    }
}

impl Persistence {
    /// The discount of every two columns.
    pub fn discounts(&self) -> Matrix {
        Matrix::from_fn(self.0.len(), self.0.len(), |a, b| self.0[a].discount(self.0[b]))
    }

    /// The mean of the pairs' discounts, and of their squares.
    pub fn mean_discounts(&self) -> [f64; 2] {
        let p = self.0.len();
        let pairs = || (0..p).flat_map(|a| (0..a).map(move |b| self.0[a].discount(self.0[b])));
        [1, 2].map(|power| pairs().map(|d| d.powi(power)).sum::<f64>() / (p * (p - 1) / 2) as f64)
    }
}

impl Autocorrelation {
    /// Of several `series` together, which are 0 where they are not `present`. Adjusting them for
    /// covariates has `taken` that much from the first lag.
    pub fn new(
        series: impl Iterator<Item = Vec<f64>>,
        present: Option<&[bool]>,
        taken: f64,
    ) -> Self {
        let (mut total, mut products, mut lagged) = (0.0, Vec::new(), [0.0; LAGS.len()]);
        for e in series {
            total += dot(&e, &e);
            products.resize(e.len() - 1, 0.0);
            products.iter_mut().zip(e.windows(2)).for_each(|(sum, e)| *sum += e[0] * e[1]);
            lagged
                .iter_mut()
                .zip(LAGS)
                .for_each(|(sum, lag)| *sum += dot(&e, &e[lag.min(e.len())..]));
        }
        if total < 1e-12 {
            return Self::default();
        }
        let (n, raw) = (products.len() as f64 + 1.0, lagged.map(|sum| sum / total));
        // Centring biases ρ by -1/n. The products' own squares guard against two rare rows meeting.
        let z = (raw[0] + n.recip() + taken)
            / (dot(&products, &products) / total.powi(2)).max(n.recip()).sqrt();
        // Two neighbours are both present less often than one is.
        let met = present.map_or(1.0, |is| {
            let pairs = is.windows(2).filter(|is| is[0] && is[1]).count();
            (pairs + 1) as f64 / is.iter().filter(|&&is| is).count() as f64
        });
        // A short series also shrinks ρ by a share of about 3/n, which matters when it is near 1.
        let (bias, limit) = (1.0 + 3.0 / n, 1.0 - n.recip());
        let rho = (raw[0] / met * bias).clamp(-limit, limit);
        // Under noise, the fall from lag 1 to the last plain lag is slower than ρ itself says.
        let plain = raw.iter().zip(LAGS).take_while(|&(&r, _)| r > PLAIN / n.sqrt());
        let fall = |(r, lag): (&f64, usize)| (r / raw[0]).powf(((lag - 1) as f64).recip()) * bias;
        let slower = plain.skip(1).last().map(fall).map(|decay| decay.min(SLOWEST));
        let memory = match slower.filter(|&decay| decay > rho) {
            Some(decay) => Memory { share: rho / decay, decay },
            None => Memory { share: 1.0, decay: rho },
        };
        Self { rho, z, memory }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, network_data};

    #[test]
    fn a_slow_series_is_seen_under_noise() {
        let [shocks, noise] = network_data(200_000, 2, 0, 1).try_into().unwrap();
        let mut slow = 0.0;
        let mixed = shocks.iter().zip(noise).map(|(shock, noise)| {
            slow = 0.96 * slow + 0.28 * shock;
            slow + noise
        });
        let found = Autocorrelation::new([mixed.collect()].into_iter(), None, 0.0).memory;
        assert_close(found.share, 0.5, 0.02);
        assert_close(found.decay, 0.96, 0.005);
    }
}
