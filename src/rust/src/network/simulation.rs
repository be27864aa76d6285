//! Data from a network, under the paper's generative models.

use super::graph::Network;
use crate::data::standardize;
use crate::error::{Error, Result, probe_memory, refuse};
use crate::work::replicates::{Generator, stream};
use rand::RngExt;
use rand_distr::{Distribution, Exp1, Poisson, StandardNormal};

/// Counts beyond this mean are no longer whole numbers that a double holds exactly.
const LARGEST_MEAN: f64 = 1e15;

/// A node's distribution given its linear predictor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// Gaussian noise is added.
    Gaussian,
    /// Student's t noise on two degrees of freedom is added.
    StudentTwo,
    /// Cauchy noise is added.
    Cauchy,
    /// Bernoulli, with the logit link.
    Bernoulli,
    /// Poisson, with the log link.
    Poisson,
}

/// The function through which a node acts on its children.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Curve {
    /// x.
    Linear,
    /// |x|.
    Absolute,
    /// sign(x).
    Sign,
    /// 1 - 2 expit(x).
    Sigmoid,
}

/// How one node behaves.
#[derive(Debug, Clone, Copy)]
pub struct Mechanism {
    /// The constant in its linear predictor.
    pub intercept: f64,
    /// Its distribution.
    pub family: Family,
    /// Its effect on its children.
    pub curve: Curve,
    /// Whether the sum of its parents is standardised over the rows, before the constant is added.
    pub is_scaled: bool,
}

impl Curve {
    fn apply(self, x: f64) -> f64 {
        match self {
            Self::Linear => x,
            Self::Absolute => x.abs(),
            Self::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
            Self::Sigmoid => -(0.5 * x).tanh(),
        }
    }
}

impl Family {
    /// One value; not finite on overflow.
    fn draw(self, predictor: f64, noise: f64, generator: &mut Generator) -> f64 {
        let mut normal = || -> f64 { generator.sample(StandardNormal) };
        match self {
            Self::Gaussian => predictor + noise * normal(),
            Self::Cauchy => predictor + noise * normal() / normal(),
            Self::StudentTwo => {
                predictor + noise * normal() / generator.sample::<f64, _>(Exp1).sqrt()
            }
            Self::Bernoulli => {
                f64::from(generator.random::<f64>() * (1.0 + (-predictor).exp()) < 1.0)
            }
            Self::Poisson if predictor.exp() > LARGEST_MEAN => f64::INFINITY,
            Self::Poisson => Poisson::new(predictor.exp()).map_or(0.0, |law| law.sample(generator)),
        }
    }
}

impl Network {
    /// `n` rows, stored by columns. A draw that overflows or leaves a column constant is refused.
    pub fn simulate(&self, n: usize, mechanisms: &[Mechanism], seed: u64) -> Result<Vec<f64>> {
        let p = self.order.len();
        probe_memory(3 * n * p)?;
        let (mut data, mut column) = (vec![0.0; n * p], vec![0.0; n]);
        for &node in &self.order {
            let (Mechanism { intercept, family, is_scaled, .. }, mut generator) =
                (mechanisms[node], stream(seed, node));
            column.fill(intercept);
            for &(parent, weight) in &self.parents[node] {
                let curve = mechanisms[parent].curve;
                column
                    .iter_mut()
                    .zip(&data[parent * n..])
                    .for_each(|(y, &x)| *y += weight * curve.apply(x));
            }
            if is_scaled {
                standardize(&mut column);
                column.iter_mut().for_each(|y| *y += intercept);
            }
            for (x, &predictor) in data[node * n..].iter_mut().zip(&column) {
                *x = family.draw(predictor, self.noise[node], &mut generator);
                if !x.is_finite() || !predictor.is_finite() {
                    return Err(Error::Overflow(vec![node]));
                }
            }
        }
        refuse(
            p,
            |j| n > 1 && data[j * n..][..n].iter().all(|&x| x == data[j * n]),
            Error::Constant,
        )?;
        Ok(data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overflow_and_constant_columns_are_refused() {
        let network = Network::new(&[0.0, 0.0, 1.0, 0.0], &[1.0, 1.0]).unwrap();
        let draw = |intercept, family| {
            let parent = Mechanism {
                intercept,
                family: Family::Gaussian,
                curve: Curve::Linear,
                is_scaled: false,
            };
            network.simulate(20, &[parent, Mechanism { intercept: 0.0, family, ..parent }], 1)
        };
        assert_eq!(draw(100.0, Family::Poisson), Err(Error::Overflow(vec![1])));
        assert_eq!(draw(-1000.0, Family::Poisson), Err(Error::Constant(vec![1])));
        assert_eq!(draw(100.0, Family::Bernoulli), Err(Error::Constant(vec![1])));
        assert!(draw(1.0, Family::Poisson).unwrap()[20..].iter().all(|x| x.fract() == 0.0));
    }
}
