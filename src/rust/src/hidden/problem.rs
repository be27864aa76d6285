//! The rows that causes are fitted to, and the fit and the score of one graph on them.

use super::em::{Expectation, LEAST_NOISE, Parameters};
use crate::data::Units;
use crate::error::{Result, probe_memory};
use crate::linalg::{Correlations, Matrix};
use crate::moments::Moments;
use crate::search::{Data, Graph, Model, Penalty, Score, Work};
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use nalgebra::DMatrix;
use std::sync::Arc;

/// When the EM algorithm stops: after so many steps, or at one that gains less log-likelihood.
#[derive(Clone, Copy)]
pub struct Patience(usize, f64);

/// Between two searches.
pub const BRIEFLY: Patience = Patience(40, 0.01);

/// For a fit that is reported.
pub const FULLY: Patience = Patience(2000, 1e-6);

/// A column is a cause itself if this share of its residual is its own noise.
const NO_NOISE: f64 = 1e-5;

/// The rows of one model, ready for causes to be fitted to them.
pub struct Problem<'a> {
    /// The table.
    pub data: &'a Data,
    /// The model of its rows, with no causes.
    pub model: &'a Model,
    /// That model's moments.
    pub moments: &'a Moments,
    /// Their correlations.
    pub s: DMatrix<f64>,
    /// The link to whoever waits.
    pub watch: &'a Watch,
    penalty: Penalty,
    /// The score if no column explained another, from which a graph loses just its price.
    independent: Box<dyn Score>,
}

/// A fitted network with its causes.
#[derive(Clone)]
pub struct Fit {
    /// Its parameters.
    pub parameters: Parameters,
    /// The correlations of the columns with the causes.
    pub f: DMatrix<f64>,
    /// The log-likelihood of the columns, less that under independent ones.
    pub log_likelihood: f64,
    /// The score of the observed columns.
    pub score: f64,
    /// What it took.
    pub work: Work,
}

impl Fit {
    /// Only a start for a round: causes with the correlations `f`, and no arcs.
    pub fn of_causes(s: &DMatrix<f64>, f: DMatrix<f64>) -> Self {
        let parameters = Parameters::maximise(s, &f, vec![Vec::new(); s.nrows()]);
        let (log_likelihood, score) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        Self { parameters, f, log_likelihood, score, work: Work::default() }
    }

    /// The one with the higher score, with the work of both.
    pub fn or_better(self, other: Self) -> Self {
        let work = self.work.and(other.work);
        Self { work, ..if other.score > self.score { other } else { self } }
    }

    /// Its graph, under `score`.
    pub fn graph(&self, score: &dyn Score) -> Graph {
        Graph { work: self.work, ..Graph::new(score, self.parameters.parents.clone(), false) }
    }
}

impl<'a> Problem<'a> {
    /// For the `model` of some rows of `data`, in which every node is one number.
    pub fn new(
        data: &'a Data,
        model: &'a Model,
        penalty: Penalty,
        watch: &'a Watch,
    ) -> Result<Self> {
        let moments = model.moments().expect("R passes only numbers");
        let p = moments.r.p();
        probe_memory(20 * p * p)?;
        let identity = Correlations::new(&Matrix::from_fn(p, p, |a, b| f64::from(a == b)))?;
        let unrelated =
            Arc::new(Moments { n: moments.n, units: moments.units.clone(), r: identity });
        let independent = data.gaussian_score(&unrelated, model.covariance(), penalty)?;
        let s = DMatrix::from_fn(p, p, |a, b| moments.r.0[b][a]);
        Ok(Self { data, model, moments, s, watch, penalty, independent })
    }

    /// The same for the `model` of some of the rows.
    pub fn for_part<'b>(&'b self, model: &'b Model) -> Result<Problem<'b>> {
        Problem::new(self.data, model, self.penalty, self.watch)
    }

    /// The price of so many `causes`. A loading costs a parameter and c log p, where c = 12 / p is
    /// kept from 1/2 to 2. With gaps it is raised as an arc's is, for an average pair.
    pub fn price(&self, causes: usize) -> f64 {
        let (p, q, n) = (self.s.nrows() as f64, causes as f64, self.moments.n);
        let parameter = self.penalty.of_parameter(n);
        let further = (12.0 / p).clamp(0.5, 2.0) * p.ln();
        let shared = self.model.covariance().and_then(|covariance| covariance.shared.as_ref());
        let scarcity = shared.map_or(1.0, |rows| n * p * p / rows.entries().iter().sum::<f64>());
        (p * q - q * (q - 1.0) / 2.0) * (parameter + further) * scarcity.max(1.0)
    }

    /// The moments of the columns given causes with the correlations `f`, as if from `n` rows.
    pub fn given(&self, f: &DMatrix<f64>, n: f64) -> Arc<Moments> {
        let c = &self.s - f * f.transpose();
        let (p, spread) = (c.nrows(), c.diagonal().map(|left| left.max(LEAST_NOISE).sqrt()));
        let entry =
            |a: usize, b: usize| if a == b { 1.0 } else { c[(b, a)] / (spread[a] * spread[b]) };
        let r = Correlations((0..p).map(|a| (0..p).map(|b| entry(a, b)).collect()).collect());
        let shrunk = |(own, left): (&Units, &f64)| Units { scale: own.scale * left, ..*own };
        Arc::new(Moments {
            n,
            units: self.moments.units.iter().zip(&spread).map(shrunk).collect(),
            r,
        })
    }

    /// The loadings that go with the regressions in the moments given the causes of `fit`.
    pub fn next_loadings(&self, fit: &Fit) -> DMatrix<f64> {
        Parameters::maximise(&self.s, &fit.f, fit.parameters.parents.clone()).loadings
    }

    /// The score of some `moments` of these rows.
    pub fn score_of(&self, moments: &Arc<Moments>) -> Result<Box<dyn Score>> {
        self.data.gaussian_score(moments, self.model.covariance(), self.penalty)
    }

    /// Runs the EM algorithm from `start`, whose graph it keeps.
    pub fn settle(&self, start: Parameters, patience: Patience) -> Result<Fit> {
        self.settle_with(start, patience, |_| ())
    }

    /// The same from a `fit` to other rows.
    pub fn refit(&self, fit: &Fit) -> Result<Fit> {
        self.settle(fit.parameters.clone(), BRIEFLY)
    }

    /// The EM algorithm, with each step's parameters held to a `constraint`.
    fn settle_with(
        &self,
        mut parameters: Parameters,
        Patience(most_steps, tolerance): Patience,
        constraint: impl Fn(&mut Parameters),
    ) -> Result<Fit> {
        let (s, n, causes) = (&self.s, self.moments.n, parameters.causes());
        constraint(&mut parameters);
        let (mut expectation, mut work) = (parameters.expect(s), Work::default());
        for _ in 0..most_steps {
            self.watch.check()?;
            parameters = Parameters::maximise(s, &expectation.f, parameters.parents);
            constraint(&mut parameters);
            let before = std::mem::replace(&mut expectation, parameters.expect(s));
            work.spent += cost::hidden_step(s.nrows(), causes);
            if n * (expectation.log_likelihood - before.log_likelihood) < tolerance {
                break;
            }
        }
        let Expectation { f, log_likelihood } = expectation;
        let priced = Graph::new(&*self.independent, parameters.parents.clone(), false).score();
        let score = priced + n * log_likelihood - self.price(causes);
        Ok(Fit { parameters, f, log_likelihood: n * log_likelihood, score, work })
    }

    /// The column that one of the causes merely stands for, if there is one. A column with many
    /// children costs less as a cause than as arcs. The fit then loses less than the price of an arc
    /// if that column is left no noise of its own.
    pub fn observed_cause(&self, fit: &Fit) -> Result<Option<usize>> {
        let Parameters { noise, loadings, .. } = &fit.parameters;
        let variance = |j: usize| noise[j] + loadings.row(j).norm_squared();
        let share = |j: usize| noise[j] / variance(j);
        let nearest = (0..noise.len()).min_by(|&a, &b| share(a).total_cmp(&share(b)));
        let Some(j) = nearest.filter(|_| loadings.ncols() > 0) else { return Ok(None) };
        let without_noise = |own: &mut Parameters| own.noise[j] = NO_NOISE * variance(j);
        let pinned = self.settle_with(fit.parameters.clone(), BRIEFLY, without_noise)?;
        let arc = self.penalty.of_parameter(self.moments.n) + self.penalty.of_arc(noise.len());
        Ok((pinned.score > fit.score - arc).then_some(j))
    }
}
