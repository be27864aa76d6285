//! Structural EM (Friedman, 1997): the Gaussian search reads the covariance of the columns given the
//! causes, and the EM algorithm then refits the causes to the graph that it finds. That is a round.

use super::em::Parameters;
use super::problem::{BRIEFLY, Fit, Problem};
use crate::error::Result;
use crate::search::{Effort, Rules, best_network};

/// The rounds end after so many, or at one that gains less.
const ROUNDS: usize = 12;
const LEAST_GAIN: f64 = 0.5;

/// A way out of a fit that rounds no longer improve.
#[derive(Clone, Copy)]
struct Shake {
    /// A search counts each row this often. Over 1, that adds the arcs whose effect the causes have
    /// taken over. Under 1, it drops the weak arcs that stand in for a cause.
    times: f64,
    /// Whether the causes then start anew, from what those arcs leave.
    renews: bool,
}

/// Every start gets this.
const FIRST_SHAKE: Shake = Shake { times: 0.1, renews: true };

/// A fit that may be chosen then gets these.
const FURTHER_SHAKES: [Shake; 4] = [
    Shake { times: 3.0, renews: false },
    Shake { times: 1.0, renews: true },
    Shake { times: 0.3, renews: true },
    Shake { times: 0.03, renews: true },
];

/// A shaken fit has so many rounds to do better than before.
const ROUNDS_TO_RECOVER: usize = 2;

impl Problem<'_> {
    /// One round from `fit`, in whose search each row counts so many `times`. A search that is not
    /// `warm` ignores the graph of `fit`.
    pub fn round(
        &self,
        fit: &Fit,
        rules: &Rules,
        effort: Effort,
        (times, is_warm): (f64, bool),
    ) -> Result<Fit> {
        let score = self.score_of(&self.given(&fit.f, times * self.moments.n))?;
        let start = fit.graph(&*score);
        let effort = Effort {
            // Each round has spent more than the last, and so draws other random numbers.
            seed: effort.seed.wrapping_add(fit.work.spent as u64),
            allowance: effort.allowance - fit.work.spent,
            exhaustive_work: 0.0,
            share: 0.0,
            ..effort
        };
        let starts = Vec::from_iter(is_warm.then_some(&start));
        let graph = best_network(&*score, rules, &starts, effort, self.watch)?;
        let next = self.settle(Parameters::maximise(&self.s, &fit.f, graph.parents), BRIEFLY)?;
        Ok(Fit { work: fit.work.and(graph.work).and(next.work), ..next })
    }

    /// Rounds from `start`, which need not obey the `rules`, until they gain no more. The first
    /// ignores the graph of `start`, unless it `is_warm`.
    pub fn improve(
        &self,
        start: &Fit,
        rules: &Rules,
        effort: Effort,
        is_warm: bool,
    ) -> Result<Fit> {
        let first = self.round(start, rules, effort, (1.0, is_warm))?;
        // With no causes, one search does all.
        match first.parameters.causes() {
            0 => Ok(first),
            _ => self.go_on(first, rules, effort, &[FIRST_SHAKE]),
        }
    }

    /// Further rounds from a `fit` that may be chosen.
    pub fn polish(&self, fit: Fit, rules: &Rules, effort: Effort) -> Result<Fit> {
        match fit.parameters.causes() {
            0 => self.round(&fit, rules, effort, (1.0, true)),
            _ => self.go_on(fit, rules, effort, &FURTHER_SHAKES),
        }
    }

    /// Rounds from `best`. Where one gains nothing, the `shakes` are tried in turn.
    fn go_on(&self, mut best: Fit, rules: &Rules, effort: Effort, shakes: &[Shake]) -> Result<Fit> {
        for _ in 1..ROUNDS {
            let needed = best.score + LEAST_GAIN;
            let mut next = self.round(&best, rules, effort, (1.0, true))?;
            for &shake in shakes {
                if next.score < needed {
                    let shaken = self.shaken(&next, shake, rules, effort)?;
                    next = Fit { work: shaken.work, ..next.or_better(shaken) };
                }
            }
            best = Fit { work: next.work, ..best.or_better(next) };
            if best.score < needed || best.work.is_cut {
                break;
            }
        }
        Ok(best)
    }

    /// What becomes of the fit `before` after a `shake`.
    fn shaken(&self, before: &Fit, shake: Shake, rules: &Rules, effort: Effort) -> Result<Fit> {
        let mut fit = self.round(before, rules, effort, (shake.times, true))?;
        if shake.renews {
            let anew = fit.parameters.with_new_causes(&self.s, fit.parameters.causes());
            let settled = self.settle(anew, BRIEFLY)?;
            fit = Fit { work: fit.work.and(settled.work), ..settled };
        }
        for _ in 0..ROUNDS_TO_RECOVER {
            fit = self.round(&fit, rules, effort, (1.0, true))?;
            let is_back = (fit.score - before.score).abs() < LEAST_GAIN;
            if is_back {
                break;
            }
        }
        Ok(fit)
    }
}
