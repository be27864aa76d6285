//! From sums of the residuals' products to evidence.

use crate::probability::distributions::log_normal_tail;
use std::f64::consts::LN_2;

/// Shared misfit is taken off once it exceeds this many standard errors of the covariance.
const PLAIN_MISFIT: f64 = 1.0;

/// Sums over some rows of one stratum, for the residuals a and b of one pair of scores.
#[derive(Debug, Clone, Default)]
pub struct Part {
    /// The rows, m.
    pub rows: f64,
    /// Their share of the degrees of freedom after the regression, r.
    pub df: f64,
    /// Σ ab.
    pub ab: f64,
    /// Σ a².
    pub aa: f64,
    /// Σ b².
    pub bb: f64,
    /// Σ a²b².
    pub aabb: f64,
    /// For each way of ordering the rows, Σ b times the a of the neighbouring rows. Noise is
    /// independent between rows, so this estimates what the curves' misfit adds to Σ ab.
    pub misfits: Vec<f64>,
}

/// A covariance with its errors, in one part or summed over the strata.
#[derive(Debug, Clone, Default)]
struct Covariance {
    /// G = Σ ab.
    products: f64,
    /// V = Σa² Σb² / r, the variance of G if a and b are independent. It guards rare levels.
    pooled_variance: f64,
    /// W = (m / r) Σ a²b², which allows their variances to change together.
    local_variance: f64,
    misfits: Vec<f64>,
}

impl Covariance {
    fn add(&mut self, part: &Part) {
        self.products += part.ab;
        self.pooled_variance += part.aa * part.bb / part.df;
        self.local_variance += part.rows / part.df * part.aabb;
        self.misfits.resize(part.misfits.len(), 0.0);
        self.misfits.iter_mut().zip(&part.misfits).for_each(|(sum, misfit)| *sum += misfit);
    }

    /// |G| / √max(V, W), less any plain misfit.
    fn z(&self) -> f64 {
        let error = self.pooled_variance.max(self.local_variance).sqrt();
        if error == 0.0 {
            return 0.0;
        }
        let in_errors = |sum: &f64| sum * self.products.signum() / error;
        let misfit = self.misfits.iter().map(in_errors).filter(|&z| z > PLAIN_MISFIT);
        (in_errors(&self.products) - misfit.fold(0.0, f64::max)).max(0.0)
    }
}

/// What the strata show of one pair of scores.
#[derive(Debug, Clone, Default)]
pub struct Sums {
    total: Covariance,
    /// The largest z of a stratum, or of half of one. A dependence that changes sign cancels in the total.
    largest: f64,
    /// The parts in which both scores vary.
    parts: usize,
}

impl Sums {
    /// Adds a stratum.
    pub fn add(&mut self, stratum: &Part) {
        self.total.add(stratum);
        self.look_at(stratum);
    }

    /// Takes the evidence of `part` alone.
    pub fn look_at(&mut self, part: &Part) {
        let mut alone = Covariance::default();
        alone.add(part);
        self.largest = self.largest.max(alone.z());
        self.parts += usize::from(alone.pooled_variance > 0.0);
    }

    /// -log of the two-sided p-value. The total and the single parts have half the level each.
    fn evidence(&self, discount: f64) -> f64 {
        let surprise = |z: f64| -LN_2 - log_normal_tail(z / discount.sqrt());
        if self.parts <= 1 {
            return surprise(self.total.z());
        }
        surprise(self.total.z()).max(surprise(self.largest) - (self.parts as f64).ln()) - LN_2
    }
}

/// The pairs of scores that have a fold in them share this much of the level.
const SHARE_OF_FOLDS: f64 = 0.02;

/// The sums of each score of one variable with each score of another.
pub struct PairSums {
    other_scores: usize,
    /// Whether the last score of each is a fold.
    pub folds: [bool; 2],
    sums: Vec<Sums>,
}

impl PairSums {
    /// Empty sums, for variables with these numbers of scores.
    pub fn new(own_scores: usize, other_scores: usize) -> Self {
        Self {
            other_scores,
            folds: [false; 2],
            sums: vec![Sums::default(); own_scores * other_scores],
        }
    }

    /// Those numbers.
    pub fn shape(&self) -> (usize, usize) {
        (self.sums.len() / self.other_scores, self.other_scores)
    }

    /// The sums of one pair of scores.
    pub fn at(&mut self, own: usize, other: usize) -> &mut Sums {
        &mut self.sums[own * self.other_scores + other]
    }

    /// How many of one pair of scores are folds.
    pub fn folds_in(&self, own: usize, other: usize) -> usize {
        let (own_scores, other_scores) = self.shape();
        usize::from(self.folds[0] && own + 1 == own_scores)
            + usize::from(self.folds[1] && other + 1 == other_scores)
    }

    /// -log of the weighted Bonferroni p-value of the strongest pair.
    pub fn evidence(&self, discount: f64) -> f64 {
        let among = |folds: usize, share: f64| {
            let is_own =
                |&i: &usize| self.folds_in(i / self.other_scores, i % self.other_scores) == folds;
            let own = (0..self.sums.len()).filter(is_own).map(|i| &self.sums[i]);
            let count = own.clone().count().max(1) as f64;
            let varying = own.filter(|sums| sums.parts > 0);
            varying.map(|sums| sums.evidence(discount)).fold(0.0, f64::max) + (share / count).ln()
        };
        let of_folds = if self.folds.contains(&true) { SHARE_OF_FOLDS } else { 0.0 };
        among(0, 1.0 - of_folds).max(among(1, SHARE_OF_FOLDS)).max(0.0)
    }
}
