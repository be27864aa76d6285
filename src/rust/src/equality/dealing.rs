//! Which observations may take each other's places.

use crate::work::replicates::{Generator, shuffle_into};

/// Observations that depend on each other move together, as a block. A stratum is some blocks of one
/// size, which change places only among themselves. A pair is a stratum of two blocks of one.
pub struct Dealing {
    /// The observations, by stratum and then by block.
    pub rows: Vec<usize>,
    /// For each stratum: its number of blocks, and their size.
    pub strata: Vec<(usize, usize)>,
    /// How many times more the observed groups vary than those that are dealt from their blocks.
    pub inflation: f64,
}

impl Dealing {
    /// Writes to `places` the observation that a random dealing puts in each place.
    pub fn deal(&self, places: &mut [usize], generator: &mut Generator) {
        let (mut rest, mut order) = (&self.rows[..], Vec::new());
        for &(count, size) in &self.strata {
            let rows;
            (rows, rest) = rest.split_at(count * size);
            order.resize(count, 0);
            shuffle_into(&mut order, |block| block, generator);
            for (own, &block) in rows.chunks_exact(size).zip(&order) {
                own.iter()
                    .zip(&rows[block * size..])
                    .for_each(|(&place, &row)| places[place] = row);
            }
        }
    }

    /// Single observations in groups of these `sizes`, whose rows correspond if they are `paired`.
    #[cfg(test)]
    pub fn of_rows(sizes: &[usize], paired: bool) -> Self {
        let (groups, total) = (sizes.len(), sizes.iter().sum());
        if !paired {
            return Self { rows: (0..total).collect(), strata: vec![(total, 1)], inflation: 1.0 };
        }
        let rows = (0..total).map(|i| i % groups * sizes[0] + i / groups).collect();
        Self { rows, strata: vec![(groups, 1); sizes[0]], inflation: 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::replicates::stream;
    use std::collections::BTreeSet;

    #[test]
    fn blocks_move_whole_within_their_strata_and_reach_every_arrangement() {
        let dealing = Dealing {
            rows: vec![0, 1, 4, 5, 6, 7, 2, 3],
            strata: vec![(3, 2), (2, 1)],
            inflation: 1.0,
        };
        let mut seen = BTreeSet::new();
        for i in 0..300 {
            let mut places = vec![0; 8];
            dealing.deal(&mut places, &mut stream(1, i));
            for first in [0, 4, 6] {
                assert!(
                    [0, 4, 6].contains(&places[first]) && places[first + 1] == places[first] + 1
                );
            }
            assert_eq!(places[2] + places[3], 5);
            seen.insert(places);
        }
        assert_eq!(seen.len(), 12);
    }
}
