//! The deviance's null distribution by permuting residuals, for errors of any law.

use super::deviance::{Refit, discrepancy};
use super::spanning::Tree;
use crate::data::{Covariates, Sample};
use crate::error::{Result, probe_memory};
use crate::work::monte_carlo::{Experiment, at_least};
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, shuffle_into};

/// Shuffles each node's residuals on its parent, rebuilds the data down the tree, and refits.
pub struct ResidualPermutation {
    n: usize,
    /// The root's values, then each later node's residuals, end to end.
    residuals: Vec<f64>,
    /// For each node after the root, its parent and its slope.
    regressions: Vec<(usize, f64)>,
    covariates: Covariates,
    /// The observed deviance.
    pub deviance: f64,
}

/// Buffers for one draw.
pub struct Scratch {
    columns: Vec<f64>,
    refit: Refit,
}

impl ResidualPermutation {
    /// Fits the tree to `sample`, which must have rows, and more of them than columns.
    pub fn new(sample: &Sample, threads: Threads) -> Result<Self> {
        let (rows, deviance) = (sample.rows()?, sample.n * discrepancy(sample)?);
        probe_memory((2 * threads.0 + 1) * rows.count() * sample.p())?;
        let tree = Tree::chow_liu(&sample.correlation);
        let mut residuals = rows.column(tree.order[0]);
        residuals.reserve_exact(rows.count() * (sample.p() - 1));
        for (parent, child) in tree.edges() {
            let slope = sample.correlation[(parent, child)];
            residuals.extend(
                rows.column(child).iter().zip(rows.column(parent)).map(|(y, x)| y - slope * x),
            );
        }
        Ok(Self {
            n: rows.count(),
            residuals,
            regressions: tree.regressions(&sample.correlation),
            covariates: sample.covariates.clone(),
            deviance,
        })
    }
}

impl Experiment for ResidualPermutation {
    type Scratch = Scratch;
    type Draw = f64;
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Scratch {
        let p = self.regressions.len() + 1;
        Scratch { columns: self.residuals.clone(), refit: Refit::new(self.n, p) }
    }

    fn work(&self) -> usize {
        self.residuals.len() * (self.regressions.len() + 100)
    }

    fn reaches(&self, draw: &f64) -> bool {
        at_least(*draw, self.deviance)
    }

    fn draw(&self, generator: &mut Generator, scratch: &mut Scratch) -> f64 {
        let (Scratch { columns, refit }, n) = (scratch, self.n);
        // Only the alignment of the columns matters, so the root stays as it is.
        for (child, &(parent, slope)) in (1..).zip(&self.regressions) {
            let (earlier, rest) = columns.split_at_mut(child * n);
            let (column, residuals) = (&mut rest[..n], &self.residuals[child * n..][..n]);
            shuffle_into(column, |i| residuals[i], generator);
            self.covariates.remove_from(column);
            column.iter_mut().zip(&earlier[parent * n..]).for_each(|(y, x)| *y += slope * x);
        }
        // Every column is a sum of centred columns, so none needs centring.
        (n - self.covariates.rank()) as f64 * refit.discrepancy(columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, disguised, network_data, sample_of};
    use crate::work::job::Job;
    use crate::work::monte_carlo::MonteCarlo;
    use crate::work::replicates::stream;

    #[test]
    fn a_draw_is_the_deviance_of_the_rebuilt_data() {
        let null =
            ResidualPermutation::new(&sample_of(network_data(25, 11, 2, 1)), Threads::ONE).unwrap();
        let mut scratch = null.scratch();
        for i in 0..20 {
            let drawn = null.draw(&mut stream(1, i), &mut scratch);
            let rebuilt = sample_of(scratch.columns.chunks(25).map(<[f64]>::to_vec).collect());
            assert_close(drawn, 25.0 * discrepancy(&rebuilt).unwrap(), 1e-10);
        }
    }

    #[test]
    fn a_seed_gives_one_p_value_however_the_columns_come() {
        let columns = network_data(40, 9, 1, 2);
        let p_value = |columns| {
            let null = ResidualPermutation::new(&sample_of(columns), Threads::ONE).unwrap();
            MonteCarlo::new(null, 999, 3).complete(Threads(2)).p_value
        };
        assert_eq!(p_value(disguised(&columns)), p_value(columns));
    }
}
