//! The distribution of a group's gaps, as far as sums and integrals can give it.

use super::factors::{Factors, Potential, Reduction, count_cells};
use super::group::Group;
use super::mixture::{Mixture, Part};
use super::model::{Family, Limit, Network};
use super::numbers::Numbers;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A remainder over no more combinations than this is one potential, which rounds least.
const WHOLE_CELLS: f64 = 256.0;

/// The evidence is absurd if its logarithm is below the first figure, plus the second for each
/// family.
const ABSURD_LOGS: (f64, f64) = (-45.0, -5.0);

/// The factors' distribution, and that of the numbers given the factors.
pub struct Posterior {
    /// The factors.
    pub factors: Factors,
    /// The numbers.
    pub numbers: Numbers,
    /// If not, it leaves out some families or ranges, and only proposes draws.
    pub is_exact: bool,
    /// Whether the network all but rules out the values that bear on the group.
    pub is_absurd: bool,
    /// How many factors were summed last, for the sake of a target.
    last: usize,
}

impl Posterior {
    /// For the `group`, whose places in `values` it overwrites. Its tables may have `most_cells`.
    pub fn new(network: &Network, group: &Group, values: &mut [f64], most_cells: f64) -> Self {
        Self::build(network, group, values, most_cells, (None, Reduction::Sum))
    }

    /// The same, ready to give the distribution of the gap `target`.
    pub fn of_target(
        network: &Network,
        (group, target): (&Group, usize),
        values: &mut [f64],
        most_cells: f64,
    ) -> Self {
        Self::build(network, group, values, most_cells, (Some(target), Reduction::Sum))
    }

    /// The same, ready to give the likeliest combination of the factors.
    pub fn of_mode(network: &Network, group: &Group, values: &mut [f64], most_cells: f64) -> Self {
        Self::build(network, group, values, most_cells, (None, Reduction::Maximum))
    }

    fn build(
        network: &Network,
        group: &Group,
        values: &mut [f64],
        most_cells: f64,
        (target, reduction): (Option<usize>, Reduction),
    ) -> Self {
        let is_factor = |j: &usize| network.nodes[*j].levels > 0;
        let numbers = Numbers::new(network, group, values);
        let mut potentials = remainder_potentials(network, &numbers, values);
        let (mut is_exact, mut gaps) = (true, Vec::new());
        for &j in &group.families {
            let Family::Linear(..) = network.nodes[j].family else {
                gaps.clear();
                gaps.extend(network.members(j).filter(|&k| group.has_gap(k)));
                if gaps.iter().all(is_factor) && count_cells(network, gaps.clone()) <= most_cells {
                    let log = |values: &[f64]| network.log_density(j, values);
                    potentials.push(Potential::new(network, &gaps, values, log));
                } else {
                    is_exact = false;
                }
                continue;
            };
            is_exact &= network.nodes[j].limit == Limit::None && network.nodes[j].shape.is_none();
        }
        let factors = Vec::from_iter(group.gaps.iter().copied().filter(is_factor));
        for &j in factors.iter().filter(|&&j| network.nodes[j].limit != Limit::None) {
            let log = |values: &[f64]| f64::from(network.allows(j, values[j])).ln();
            potentials.push(Potential::new(network, &[j], values, log));
        }
        // A number's mixture needs the joint distribution of the factors that shift its mean.
        let last = match target.filter(|j| !is_factor(j)) {
            None => Vec::from_iter(target),
            Some(j) => {
                let effects = numbers.effects(network, &numbers.given_factors(j).0);
                effects.into_iter().map(|(factor, _)| factor).collect()
            }
        };
        is_exact &= count_cells(network, last.iter().copied()) <= most_cells / MIXTURE_CELLS;
        let most_cells = if is_exact { most_cells } else { most_cells.min(PROPOSAL_CELLS) };
        let factors = Factors::new(network, &factors, potentials, (&last, reduction), most_cells);
        let has_shapes = group.families.iter().any(|&j| network.nodes[j].shape.is_some());
        let least = ABSURD_LOGS.0 + ABSURD_LOGS.1 * group.families.len() as f64;
        Self {
            is_exact: is_exact && factors.is_exact,
            is_absurd: factors.log_total < least && !has_shapes,
            factors,
            numbers,
            last: last.len(),
        }
    }

    /// The log density of the values that bear on the group, if it is exact.
    pub fn log_evidence(&self) -> f64 {
        self.factors.log_total + self.numbers.log_constant
    }

    /// The probability of each level of the factor that was its `target`.
    pub fn probabilities(&self, network: &Network, target: usize, values: &mut [f64]) -> Vec<f64> {
        let mut found = vec![0.0; network.nodes[target].levels];
        let mut visit = |values: &[f64], weight: f64| found[values[target] as usize] = weight;
        self.factors.each_combination(network, (1, 0), (values, 1.0), &mut visit);
        found
    }

    /// The distribution of the number that was its `target`.
    pub fn mixture(&self, network: &Network, target: usize, values: &mut [f64]) -> Mixture {
        let ((form, sd), mut parts) = (self.numbers.given_factors(target), Vec::new());
        let mut visit = |values: &[f64], weight: f64| {
            parts.push(Part { weight, mean: self.numbers.at(&form, values), sd });
        };
        self.factors.each_combination(network, (self.last, 0), (values, 1.0), &mut visit);
        Mixture { parts, spread: sd }
    }

    /// Draws the gaps from `uniform`, and gives the log density of that draw.
    pub fn draw(
        &self,
        network: &Network,
        values: &mut [f64],
        mut uniform: impl FnMut() -> f64,
    ) -> f64 {
        let of_factors = self.factors.draw(network, values, &mut uniform);
        self.numbers.draw(network, values, uniform);
        of_factors + self.numbers.log_density(network, values)
    }

    /// The log density of drawing the gaps that the `values` have.
    pub fn log_density(&self, network: &Network, values: &mut [f64]) -> f64 {
        self.factors.log_probability(network, values) + self.numbers.log_density(network, values)
    }
}

/// A part of a mixture takes as much time as this many cells of a table.
const MIXTURE_CELLS: f64 = 32.0;

/// A posterior that only proposes is not worth more cells than this.
const PROPOSAL_CELLS: f64 = 65_536.0;

/// The potentials exp(−remainder² / 2). A remainder is a sum of the factors' effects, so its square
/// can be split into a term for each factor and a term for each pair.
fn remainder_potentials(
    network: &Network,
    numbers: &Numbers,
    values: &mut [f64],
) -> Vec<Potential> {
    let mut potentials: BTreeMap<Vec<usize>, Potential> = BTreeMap::new();
    let mut add = |factors: Vec<usize>, log: &dyn Fn(&[f64]) -> f64| {
        let potential = Potential::new(network, &factors, values, log);
        match potentials.entry(factors) {
            Entry::Occupied(mut known) => known.get_mut().multiply(&potential),
            Entry::Vacant(place) => drop(place.insert(potential)),
        }
    };
    for form in &numbers.remainders {
        let effects = numbers.effects(network, form);
        let factors = Vec::from_iter(effects.iter().map(|(j, _)| *j));
        if count_cells(network, factors.iter().copied()) <= WHOLE_CELLS {
            add(factors, &|values| -0.5 * numbers.at(form, values).powi(2));
            continue;
        }
        let effect = |i: usize, values: &[f64]| effects[i].1[values[factors[i]] as usize];
        add(Vec::new(), &|_| -0.5 * form.constant.powi(2));
        for a in 0..factors.len() {
            add(vec![factors[a]], &|x| -effect(a, x) * (form.constant + 0.5 * effect(a, x)));
            for b in 0..a {
                add(vec![factors[b], factors[a]], &|x| -effect(a, x) * effect(b, x));
            }
        }
    }
    potentials.into_values().collect()
}
