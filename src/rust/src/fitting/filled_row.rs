//! A row whose gaps are drawn again in each round of the augmentation.

use crate::inference::{Chain, Group, Network, Posterior, Row};
use crate::work::cost::inference::{CHAIN_STEP, LONE_DRAW, POSTERIOR};
use crate::work::replicates::{Generator, uniform};

/// Every round makes its tables anew, so they must be small.
const MOST_CELLS: f64 = 2048.0;

/// A row with its gaps filled.
pub struct FilledRow {
    /// Those gaps that say nothing stay NaN.
    pub values: Vec<f64>,
    /// Its gaps, in groups that are drawn together.
    pub groups: Vec<Group>,
    generator: Generator,
}

impl FilledRow {
    /// The `row` before its first draw.
    pub fn new(network: &Network, row: Row, generator: Generator) -> Self {
        let groups = row.groups(network, &mut row.relevant(network, |_| false));
        Self { values: row.values, groups, generator }
    }

    /// Draws the gaps anew. There is no earlier draw to move from if this `is_first`.
    pub fn refill(&mut self, network: &Network, is_first: bool) {
        let Self { values, groups, generator } = self;
        for group in groups.iter() {
            let chain = Chain { network, group };
            if group.gaps.len() == 1 && !is_first {
                chain.sweep(values, generator);
                continue;
            }
            let before = Vec::from_iter(group.gaps.iter().map(|&j| values[j]));
            let posterior = Posterior::new(network, group, values, MOST_CELLS);
            if posterior.is_exact || is_first {
                posterior.draw(network, values, || uniform(generator));
            } else {
                group.gaps.iter().zip(before).for_each(|(&j, value)| values[j] = value);
            }
            if !posterior.is_exact {
                chain.step(&posterior, values, generator);
            }
        }
    }

    /// What one such draw costs.
    pub fn cost(&self) -> f64 {
        let each = |group: &Group| match group.gaps.len() {
            1 => LONE_DRAW,
            _ => POSTERIOR + CHAIN_STEP / 2.0,
        };
        self.groups.iter().map(|group| each(group) * group.families.len() as f64).sum()
    }
}
