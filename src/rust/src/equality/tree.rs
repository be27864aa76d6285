//! A permutation test that two groups share one tree-structured network, after Almudevar (2010).
//!
//! The statistic is twice the gain in maximised tree log-likelihood from fitting
//! the groups apart. Means, variances and the tree are refitted in every permutation.

use super::groups::{Groups, Split};
use crate::error::{Error, Result};
use crate::linalg::{Matrix, gram};
use crate::tree::Tree;
use crate::work::monte_carlo::{Experiment, at_least};
use crate::work::replicates::Generator;

/// A column is constant if centring leaves less than this share of its sum of squares.
const CONSTANT: f64 = 1e-24;

/// An edge is a perfect fit if it leaves less than this share of the variance.
const PERFECT_FIT: f64 = 1e-13;

/// Refits a tree to each group of every permutation.
pub struct TreePermutation {
    groups: Groups,
    pooled_score: f64,
    /// The observed statistic.
    pub observed: f64,
}

/// What makes a log-likelihood infinite.
enum Degeneracy {
    /// This column does not vary.
    Constant(usize),
    /// These two columns are perfectly correlated.
    PerfectFit(usize, usize),
}

impl From<Degeneracy> for Error {
    fn from(degeneracy: Degeneracy) -> Self {
        Self::DegenerateGroups(match degeneracy {
            Degeneracy::Constant(a) => vec![a],
            Degeneracy::PerfectFit(a, b) => vec![a.min(b), a.max(b)],
        })
    }
}

type Score = std::result::Result<f64, Degeneracy>;

/// Buffers to score one group of a fixed size.
struct Scorer {
    data: Matrix,
    means: Vec<f64>,
    products: Matrix,
    tree: Tree,
}

/// Buffers for one draw.
pub struct Scratch {
    split: Split,
    scorers: Vec<Scorer>,
}

/// A sum of logarithms, taken as the logarithm of products to save calls.
struct LogSum {
    sum: f64,
    product: f64,
}

impl LogSum {
    fn add(&mut self, x: f64) {
        if (1e-100..1e100).contains(&(self.product * x)) {
            self.product *= x;
        } else {
            (self.sum, self.product) = (self.sum + self.product.ln(), x);
        }
    }
}

impl Scorer {
    fn new(p: usize, n: usize) -> Self {
        Self {
            data: Matrix::zeros(p, n),
            means: vec![0.0; p],
            products: Matrix::zeros(p, p),
            tree: Tree::with_nodes(p),
        }
    }

    /// The maximised tree log-likelihood up to a constant.
    fn score(&mut self, pooled: &Matrix, members: &[usize]) -> Score {
        let (Self { data, means, products, tree }, n) = (self, members.len() as f64);
        data.set_centered_columns(pooled, members, means);
        gram(products, data);
        let mut logs = LogSum { sum: 0.0, product: 1.0 };
        for (a, mean) in means.iter().enumerate() {
            let variance = products[(a, a)] / n;
            if variance <= CONSTANT * mean * mean + f64::MIN_POSITIVE {
                return Err(Degeneracy::Constant(a));
            }
            logs.add(variance);
        }
        products.normalize();
        tree.grow(products, 0);
        for (a, b) in tree.edges() {
            let unexplained = 1.0 - products[(a, b)].powi(2);
            if unexplained <= PERFECT_FIT {
                return Err(Degeneracy::PerfectFit(a, b));
            }
            logs.add(unexplained);
        }
        Ok(-0.5 * n * (logs.sum + logs.product.ln()))
    }
}

impl TreePermutation {
    /// Compares `groups`.
    pub fn new(groups: Groups) -> Result<Self> {
        let (p, n) = (groups.values.rows(), groups.values.cols());
        let pooled_score = Scorer::new(p, n).score(&groups.values, &Vec::from_iter(0..n))?;
        let mut test = Self { groups, pooled_score, observed: 0.0 };
        test.observed = test.statistic(&mut test.scratch())?;
        Ok(test)
    }

    fn statistic(&self, Scratch { split, scorers }: &mut Scratch) -> Score {
        let mut apart = 0.0;
        for (scorer, members) in scorers.iter_mut().zip(&split.members) {
            apart += scorer.score(&self.groups.values, members)?;
        }
        Ok(2.0 * (apart - self.pooled_score))
    }
}

impl Experiment for TreePermutation {
    type Scratch = Scratch;
    type Draw = f64;
    const STOPS_EARLY: bool = false;

    fn scratch(&self) -> Scratch {
        let scorer = |&n: &usize| Scorer::new(self.groups.values.rows(), n);
        Scratch {
            split: self.groups.observed(),
            scorers: self.groups.sizes.iter().map(scorer).collect(),
        }
    }

    fn work(&self) -> usize {
        (self.groups.values.rows() + 8).pow(2) * (self.groups.values.cols() + 30)
    }

    fn reaches(&self, draw: &f64) -> bool {
        at_least(*draw, self.observed)
    }

    fn draw(&self, generator: &mut Generator, scratch: &mut Scratch) -> f64 {
        self.groups.permute(&mut scratch.split, generator);
        // A degenerate permutation counts against rejecting.
        self.statistic(scratch).map_or(f64::INFINITY, |statistic| self.groups.inflation * statistic)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Adjustment, Dealing};
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, sample_of};
    use crate::tree::TreeFit;
    use crate::work::job::Job;
    use crate::work::monte_carlo::MonteCarlo;
    use crate::work::parallel::Threads;

    type Columns = Vec<Vec<f64>>;

    fn compare(x: Columns, y: Columns, paired: bool, adjustment: Adjustment) -> TreePermutation {
        let dealing = Dealing::of_rows(&[x[0].len(), y[0].len()], paired);
        let groups =
            Groups::new(&[&sample_of(x), &sample_of(y)], dealing, adjustment, Threads::ONE);
        TreePermutation::new(groups.unwrap()).unwrap()
    }

    #[test]
    fn the_statistic_is_a_likelihood_ratio() {
        for (n, p) in [(20, 9), (90, 30), (10, 200)] {
            let (x, y) = (network_data(n, p, 1, 1), network_data(n + 7, p, 1, 2));
            let both = x.iter().zip(&y).map(|(x, y)| [x.as_slice(), y].concat()).collect();
            let fit = |columns: Columns| TreeFit::new(&sample_of(columns)).log_likelihood;
            let expected = 2.0 * (fit(x.clone()) + fit(y.clone()) - fit(both));
            assert_close(compare(x, y, false, Adjustment::None).observed, expected, 1e-10);
        }
    }

    #[test]
    fn order_signs_and_units_do_not_matter() {
        let (x, y) = (network_data(20, 9, 1, 3), network_data(20, 9, 1, 4));
        for adjustment in [Adjustment::Center, Adjustment::Rank, Adjustment::None] {
            let draws = |x, y| {
                MonteCarlo::new(compare(x, y, true, adjustment), 50, 1).complete(Threads(2)).draws
            };
            for (a, b) in
                draws(disguised(&x), disguised(&y)).into_iter().zip(draws(x.clone(), y.clone()))
            {
                assert_close(a, b, 1e-9);
            }
        }
    }

    #[test]
    fn a_constant_column_counts_against_rejecting() {
        let (mut x, mut y) = (network_data(6, 3, 1, 7), network_data(6, 3, 1, 8));
        x[0] = vec![0.3, 0.3, 0.3, 0.3, 0.3, 0.7];
        y[0] = vec![0.3, 0.9, 0.3, 0.3, 0.3, 0.3];
        let tally =
            MonteCarlo::new(compare(x, y, false, Adjustment::None), 999, 1).complete(Threads::ONE);
        let degenerate = tally.draws.iter().filter(|d| d.is_infinite()).count() as f64 / 999.0;
        // The two odd values fall in one group with probability 5 / 11.
        assert!((degenerate - 5.0 / 11.0).abs() < 0.06 && tally.p_value >= degenerate);
    }
}
