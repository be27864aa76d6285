//! Integrates out the missing numbers of a group.
//!
//! Each linear family has a residual, (value − mean) / sd, which is linear in the missing numbers x
//! and in the indicators v of the missing factors. Their density is exp(−Σ residual² / 2), up to a
//! constant. Rotating two residuals keeps that sum, and Givens's rotations bring them to
//!
//! R x + S v + c, with R triangular, and T v + d.
//!
//! The first are standard normal given the factors, and so give the numbers' distribution. The
//! second are what the values say of the factors. Nothing is squared on the way, so very precise
//! evidence loses no digits, and a good order keeps R sparse (George and Heath, 1980).

use super::group::Group;
use super::model::{Family, Limit, Network, Node};
use super::order::elimination_order;
use crate::probability::distributions::{Truncated, log_normal_density};
use crate::shapes::log_between;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A linear function of the missing numbers, and of the indicators of the missing factors.
#[derive(Clone, Default)]
pub struct Form {
    /// Its value where they are all 0.
    pub constant: f64,
    /// Columns of [`Numbers`] in increasing order, each with its coefficient.
    entries: Vec<(usize, f64)>,
}

impl Form {
    /// The coefficient of its first column.
    fn pivot(&self) -> f64 {
        self.entries.first().map_or(0.0, |&(_, coefficient)| coefficient)
    }

    /// Rotates it with the `other`, which has the same first column and loses it.
    fn rotate(&mut self, other: &mut Self) {
        let length = self.pivot().hypot(other.pivot());
        let (cos, sin) = (self.pivot() / length, other.pivot() / length);
        let rotated = |a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
        (self.constant, other.constant) = rotated(self.constant, other.constant);
        let room = self.entries.len() + other.entries.len();
        let [mut own, mut others] = [&mut self.entries, &mut other.entries].map(|entries| {
            std::mem::replace(entries, Vec::with_capacity(room)).into_iter().peekable()
        });
        while let Some(column) = own.peek().into_iter().chain(others.peek()).map(|e| e.0).min() {
            let [a, b] = [&mut own, &mut others]
                .map(|entries| entries.next_if(|entry| entry.0 == column).map_or(0.0, |e| e.1));
            let (a, b) = rotated(a, b);
            if b != 0.0 && !self.entries.is_empty() {
                other.entries.push((column, b));
            }
            self.entries.push((column, a));
        }
    }
}

/// The quantile of a `normal` at `u`, as a value that the `node` can have.
pub fn proposed(node: &Node, normal: Truncated, u: f64) -> f64 {
    let value = normal.quantile(u);
    node.link().map_or(value, |ladder| ladder.snapped(value))
}

/// The log density of proposing that `value`. An atom's is spread over its cell.
pub fn log_proposal(node: &Node, normal: Truncated, value: f64) -> f64 {
    let Some(((low, high), width)) = node.link().and_then(|ladder| ladder.cell(value)) else {
        return normal.log_density(value);
    };
    let within = |low: f64, high: f64| {
        let [low, high] = [low.max(normal.least), high.min(normal.most)];
        log_between((low - normal.mean) / normal.sd, (high - normal.mean) / normal.sd)
    };
    within(low, high) - within(normal.least, normal.most) - width.ln()
}

/// The distribution of a group's missing numbers, given its factors.
#[derive(Default)]
pub struct Numbers {
    /// The numbers in the order of R, and then each factor's levels.
    columns: Vec<(usize, Option<usize>)>,
    /// The residuals R x + S v + c.
    triangle: Vec<Form>,
    /// The residuals T v + d.
    pub remainders: Vec<Form>,
    /// The logarithm of the integral, apart from the remainders' part.
    pub log_constant: f64,
}

impl Numbers {
    /// For the `group`, in a row with these `values` outside it.
    pub fn new(network: &Network, group: &Group, values: &[f64]) -> Self {
        let is_linear = |&j: &usize| matches!(network.nodes[j].family, Family::Linear(..));
        let families = Vec::from_iter(group.families.iter().copied().filter(is_linear));
        if families.is_empty() {
            return Self::default();
        }
        let (numbers, factors): (Vec<usize>, Vec<usize>) =
            group.gaps.iter().partition(|&j| is_linear(j));
        // Those in a range come last, so that they are drawn first.
        let has_range = |j: usize| network.nodes[j].limit != Limit::None;
        let cliques = families.iter().map(|&j| network.members(j));
        let order = elimination_order(&numbers, cliques, |_| 2, has_range).nodes;
        let levels = |&j: &usize| (0..network.nodes[j].levels).map(move |level| (j, Some(level)));
        let columns = order.iter().map(|&j| (j, None)).chain(factors.iter().flat_map(levels));
        let mut own = Self {
            columns: columns.collect(),
            triangle: vec![Form::default(); numbers.len()],
            ..Self::default()
        };
        let mut starts = vec![0; group.gaps.len()];
        for (column, (j, _)) in own.columns.iter().enumerate().rev() {
            starts[group.gaps.partition_point(|gap| gap < j)] = column;
        }
        let start = |j: usize| group.gaps.binary_search(&j).ok().map(|place| starts[place]);
        let mut forms =
            Vec::from_iter(families.iter().map(|&j| own.residual(network, j, values, start)));
        forms.sort_by_key(|form| form.entries.first().map(|entry| entry.0));
        forms.into_iter().for_each(|form| own.absorb(form));
        let widths =
            own.triangle.iter().map(|form| form.pivot().abs().ln() + log_normal_density(0.0));
        own.log_constant -= widths.sum::<f64>();
        own
    }

    /// The residual of family `j`, whose constant it adds to its own. A gap has a `start` among the
    /// columns.
    fn residual(
        &mut self,
        network: &Network,
        j: usize,
        values: &[f64],
        start: impl Fn(usize) -> Option<usize>,
    ) -> Form {
        let Family::Linear(mean, sd) = &network.nodes[j].family else { return Form::default() };
        self.log_constant += log_normal_density(0.0) - sd.ln();
        let mut form = Form { constant: -mean.coefficients[0][0] / sd, entries: Vec::new() };
        for (place, k) in network.members(j).enumerate() {
            let term = |value: f64| if k == j { value } else { -mean.effect(place, value) } / sd;
            match (start(k), network.nodes[k].levels) {
                (None, _) => form.constant += term(values[k]),
                (Some(column), 0) => form.entries.push((column, term(1.0))),
                (Some(column), levels) => {
                    form.entries.extend((0..levels).map(|l| (column + l, term(l as f64))));
                }
            }
        }
        form.entries.retain(|entry| entry.1 != 0.0);
        form.entries.sort_unstable_by_key(|entry| entry.0);
        form
    }

    /// Rotates the `form` into the triangle, until it has a place there or has no numbers left.
    fn absorb(&mut self, mut form: Form) {
        while let Some(row) = form.entries.first().and_then(|e| self.triangle.get_mut(e.0)) {
            if row.entries.is_empty() {
                *row = form;
                return;
            }
            row.rotate(&mut form);
        }
        self.remainders.push(form);
    }

    /// How many numbers there are.
    pub fn count(&self) -> usize {
        self.triangle.len()
    }

    /// The constant of a `form`, and its entries after the first `skipped`, at the `values`.
    fn sum(&self, form: &Form, skipped: usize, values: &[f64]) -> f64 {
        let term = |&(column, coefficient): &(usize, f64)| match self.columns[column] {
            (j, None) => coefficient * values[j],
            (j, Some(level)) => coefficient * f64::from(values[j] as usize == level),
        };
        form.constant + form.entries.iter().skip(skipped).map(term).sum::<f64>()
    }

    /// The `form` at the `values`.
    pub fn at(&self, form: &Form, values: &[f64]) -> f64 {
        self.sum(form, 0, values)
    }

    /// Each factor that a `form` holds, in order, with what each of its levels adds.
    pub fn effects(&self, network: &Network, form: &Form) -> Vec<(usize, Vec<f64>)> {
        let mut effects: Vec<(usize, Vec<f64>)> = Vec::new();
        for &(column, coefficient) in &form.entries {
            let (j, Some(level)) = self.columns[column] else { continue };
            if effects.last().is_none_or(|last| last.0 != j) {
                effects.push((j, vec![0.0; network.nodes[j].levels]));
            }
            let last = effects.len() - 1;
            effects[last].1[level] = coefficient;
        }
        effects
    }

    /// The mean of the number `j` as a function of the factors, and its standard deviation.
    ///
    /// With Rᵀ y = e_j, it is yᵀ R x, which is −yᵀ (S v + c) plus a normal of variance yᵀ y.
    pub fn given_factors(&self, j: usize) -> (Form, f64) {
        let mut left = Vec::from_iter(self.columns.iter().map(|own| f64::from(own.0 == j)));
        let (mut constant, mut sd) = (0.0, 0.0_f64);
        for (i, row) in self.triangle.iter().enumerate() {
            if left[i] != 0.0 {
                let y = left[i] / row.pivot();
                row.entries.iter().for_each(|&(column, entry)| left[column] -= y * entry);
                (constant, sd) = (constant - y * row.constant, sd.hypot(y));
            }
        }
        let entries = left.into_iter().enumerate().skip(self.count());
        (Form { constant, entries: entries.filter(|entry| entry.1 != 0.0).collect() }, sd)
    }

    /// The standard deviations of some `numbers`, in a group that has no factors.
    ///
    /// R Σ = R⁻ᵀ, so each row of Σ follows from the later ones, and only where R has entries
    /// (Takahashi, Fagan and Chin, 1973). Those suffice once the pattern is filled in.
    pub fn deviations(&self, numbers: &[usize]) -> Vec<f64> {
        let mut patterns = Vec::from_iter(
            self.triangle
                .iter()
                .map(|row| BTreeSet::from_iter(row.entries[1..].iter().map(|own| own.0))),
        );
        for i in 0..patterns.len() {
            let mut later = patterns[i].clone();
            if let Some(first) = later.pop_first() {
                patterns[first].extend(later);
            }
        }
        let mut known: FxHashMap<(usize, usize), f64> = FxHashMap::default();
        for (i, row) in self.triangle.iter().enumerate().rev() {
            for &j in patterns[i].iter().chain([&i]) {
                let term = |&(k, entry): &(usize, f64)| entry * known[&(k.min(j), k.max(j))];
                let others: f64 = row.entries[1..].iter().map(term).sum();
                known.insert((i, j), (f64::from(i == j) / row.pivot() - others) / row.pivot());
            }
        }
        let places = FxHashMap::<_, _>::from_iter(self.columns.iter().map(|own| own.0).zip(0..));
        numbers.iter().map(|j| known[&(places[j], places[j])].sqrt()).collect()
    }

    /// Each number in the order of drawing, with its row of the triangle.
    fn backwards(&self) -> impl Iterator<Item = (usize, &Form)> {
        self.columns.iter().map(|column| column.0).zip(&self.triangle).rev()
    }

    /// The distribution of the number `j`, given the factors and the numbers drawn before it.
    fn conditional(&self, network: &Network, j: usize, row: &Form, values: &[f64]) -> Truncated {
        let (mean, sd) = (-self.sum(row, 1, values) / row.pivot(), row.pivot().abs().recip());
        match network.nodes[j].limit {
            Limit::Range(least, most) => Truncated { mean, sd, least, most },
            _ => Truncated::whole(mean, sd),
        }
    }

    /// Draws the numbers from `uniform`, each within any range that it has.
    pub fn draw(&self, network: &Network, values: &mut [f64], mut uniform: impl FnMut() -> f64) {
        for (j, row) in self.backwards() {
            let normal = self.conditional(network, j, row, values);
            values[j] = proposed(&network.nodes[j], normal, uniform());
        }
    }

    /// The log density of such a draw.
    pub fn log_density(&self, network: &Network, values: &[f64]) -> f64 {
        let of = |(j, row): (usize, &Form)| {
            log_proposal(&network.nodes[j], self.conditional(network, j, row, values), values[j])
        };
        self.backwards().map(of).sum()
    }

    /// The residuals R x + S v + c at the `values`, in the order of drawing.
    pub fn noise(&self, values: &[f64]) -> Vec<f64> {
        self.backwards().map(|(_, row)| self.at(row, values)).collect()
    }

    /// Sets the numbers so that they have that `noise`. With zeros, they are at their means.
    pub fn solve(&self, values: &mut [f64], noise: impl IntoIterator<Item = f64>) {
        for ((j, row), z) in self.backwards().zip(noise) {
            values[j] = (z - self.sum(row, 1, values)) / row.pivot();
        }
    }
}
