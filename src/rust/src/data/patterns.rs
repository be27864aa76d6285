//! Factors with each distinct row once, ready to be counted all together.

use super::strata::{Groups, Strata};
use super::variables::Factor;
use crate::linalg::{HEAVIEST, Indicators};

/// Rows of factors, each of which stands for several.
pub struct Patterns {
    /// The factors in those rows.
    pub factors: Vec<Factor>,
    /// How many rows each stands for.
    pub weights: Vec<u32>,
}

impl Patterns {
    /// The distinct rows of `factors`, in the order in which they first occur. One that would weigh
    /// more than [`HEAVIEST`] is repeated.
    pub fn new(factors: &[Factor]) -> Self {
        let strata = Strata::new(factors[0].codes.len(), factors);
        let (mut firsts, mut weights) = (Vec::new(), Vec::new());
        let mut places = vec![usize::MAX; strata.count];
        for (row, &label) in strata.labels.iter().enumerate() {
            match weights.get_mut(places[label as usize]) {
                Some(weight) if *weight < HEAVIEST => *weight += 1,
                _ => {
                    places[label as usize] = firsts.len();
                    firsts.push(row);
                    weights.push(1);
                }
            }
        }
        Self { factors: factors.iter().map(|factor| factor.in_rows(&firsts)).collect(), weights }
    }

    /// The levels of each factor, and last the one level of a constant.
    pub fn indicators(&self) -> Indicators {
        let constant = vec![0; self.weights.len()];
        let codes = self.factors.iter().map(|factor| (&factor.codes[..], factor.levels));
        Indicators::new(&self.weights, &Vec::from_iter(codes.chain([(&constant[..], 1)])))
    }

    /// The strata of the factors `given`.
    pub fn strata(&self, given: impl IntoIterator<Item = usize>) -> Strata {
        Strata::new(self.weights.len(), given.into_iter().map(|j| &self.factors[j]))
    }

    /// The factors `kept`, with one row for each of their `cells` that is not empty. The cells have
    /// these `weights`.
    pub fn merged(&self, kept: &[usize], cells: &Groups, weights: Vec<u32>) -> Self {
        let firsts = Vec::from_iter(cells.iter().filter_map(|rows| Some(*rows.first()? as usize)));
        Self { factors: kept.iter().map(|&j| self.factors[j].in_rows(&firsts)).collect(), weights }
    }
}
