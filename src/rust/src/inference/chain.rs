//! A Markov chain over a group's gaps, whose stationary distribution is their posterior.
//!
//! A step draws each gap given all else. That alone is slow where gaps nearly fix each other, so it
//! also makes two Metropolis moves of the whole group, which the [`Posterior`] proposes.

use super::group::Group;
use super::model::{Family, Limit, Network};
use super::numbers::{log_proposal, proposed};
use super::posterior::Posterior;
use crate::probability::distributions::{Truncated, normal_quantile, pick};
use crate::work::replicates::{Generator, uniform};
use std::f64::consts::{FRAC_PI_2, TAU};

/// The moves of one group.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    /// The network.
    pub network: &'a Network,
    /// The group.
    pub group: &'a Group,
}

impl Chain<'_> {
    /// The log density of the group's families at the `values`.
    pub fn log_joint(self, values: &[f64]) -> f64 {
        self.network.log_joint(self.group.families.iter().copied(), values)
    }

    /// The logarithm of a weight for each level of the factor `j`, given all the other `values`.
    pub fn level_logs(self, j: usize, values: &mut [f64]) -> Vec<f64> {
        let before = values[j];
        let of_level = |level: usize| {
            values[j] = level as f64;
            self.network.log_joint(self.group.families_of(self.network, j), values)
        };
        let logs = (0..self.network.nodes[j].levels).map(of_level).collect();
        values[j] = before;
        logs
    }

    /// What the linear families alone say of the number `j`, given all the other `values`.
    fn normal_part(self, j: usize, values: &[f64]) -> Truncated {
        let (mut precision, mut pull) = (0.0, 0.0);
        for k in self.group.families_of(self.network, j) {
            let node = &self.network.nodes[k];
            let Family::Linear(mean, sd) = &node.family else { continue };
            let place = node.parents.iter().position(|&parent| parent == j);
            let slope = place.map_or(1.0, |place| -mean.effect(place, 1.0)) / sd;
            precision += slope * slope;
            pull -= slope * (values[k] - mean.at(0, &node.parents, values)) / sd;
        }
        Truncated::whole(values[j] + pull / precision, precision.sqrt().recip())
    }

    /// Moves the number `j`. Under logits or shapes it is by elliptical slice sampling (Murray, Adams
    /// and MacKay, 2010), which needs no tuning. One with atoms moves by Metropolis's rule.
    fn move_number(self, j: usize, values: &mut [f64], generator: &mut Generator) {
        let (network, mut normal) = (self.network, self.normal_part(j, values));
        let families = self.group.families_of(network, j);
        let is_plain = |k: usize| network.nodes[k].levels == 0 && network.nodes[k].shape.is_none();
        if families.clone().all(is_plain) {
            if let Limit::Range(least, most) = network.nodes[j].limit {
                (normal.least, normal.most) = (least, most);
            }
            values[j] = normal.quantile(uniform(generator));
            return;
        }
        let node = &network.nodes[j];
        // What the normal part leaves out.
        let rest = |values: &[f64]| {
            network.log_joint(families.clone(), values) - log_proposal(node, normal, values[j])
        };
        let (threshold, before) = (rest(values) + uniform(generator).ln(), values[j]);
        if node.link().is_some() {
            values[j] = proposed(node, normal, uniform(generator));
            values[j] = if rest(values) > threshold { values[j] } else { before };
            return;
        }
        let other = normal.sd * normal_quantile(uniform(generator));
        let mut angle = TAU * uniform(generator);
        let (mut low, mut high) = (angle - TAU, angle);
        while high - low > 1e-12 {
            values[j] = normal.mean + (before - normal.mean) * angle.cos() + other * angle.sin();
            if rest(values) > threshold {
                return;
            }
            *(if angle < 0.0 { &mut low } else { &mut high }) = angle;
            angle = low + (high - low) * uniform(generator);
        }
        values[j] = before;
    }

    /// Moves each gap in turn, given all else.
    pub fn sweep(self, values: &mut [f64], generator: &mut Generator) {
        for &j in &self.group.gaps {
            match self.network.nodes[j].levels {
                0 => self.move_number(j, values, generator),
                _ => values[j] = pick(&self.level_logs(j, values), uniform(generator)).0 as f64,
            }
        }
    }

    /// Lets `propose` change the gaps, and keeps that by Metropolis's rule. It gives the log
    /// density of proposing the way back, less that of the way there.
    fn try_move(
        self,
        values: &mut [f64],
        generator: &mut Generator,
        propose: impl FnOnce(&mut [f64], &mut Generator) -> f64,
    ) {
        let before = Vec::from_iter(self.group.gaps.iter().map(|&j| values[j]));
        let threshold = self.log_joint(values) + uniform(generator).ln();
        let odds = propose(values, generator);
        let is_accepted = self.log_joint(values) + odds > threshold;
        if !is_accepted {
            self.group.gaps.iter().zip(before).for_each(|(&j, value)| values[j] = value);
        }
    }

    /// Turns the numbers' noise towards a fresh draw by some angle, and perhaps draws the factors
    /// anew. The numbers then follow their factors.
    fn turn(self, posterior: &Posterior, values: &mut [f64], generator: &mut Generator) -> f64 {
        let (mut noise, mut odds) = (posterior.numbers.noise(values), 0.0);
        if uniform(generator) < 0.5 {
            odds += posterior.factors.log_probability(self.network, values);
            odds -= posterior.factors.draw(self.network, values, || uniform(generator));
        }
        let (sin, cos) = (FRAC_PI_2 * uniform(generator).powi(3)).sin_cos();
        for z in &mut noise {
            let turned = cos * *z + sin * normal_quantile(uniform(generator));
            odds += 0.5 * (turned * turned - *z * *z);
            *z = turned;
        }
        posterior.numbers.solve(values, noise);
        odds
    }

    /// One step from the `values`.
    pub fn step(self, posterior: &Posterior, values: &mut [f64], generator: &mut Generator) {
        self.try_move(values, generator, |values, generator| {
            let back = posterior.log_density(self.network, values);
            back - posterior.draw(self.network, values, || uniform(generator))
        });
        // A turn would take a number off its atoms.
        if self.group.gaps.iter().all(|&j| self.network.nodes[j].link().is_none()) {
            self.try_move(values, generator, |values, generator| {
                self.turn(posterior, values, generator)
            });
        }
        self.sweep(values, generator);
    }
}
