//! The deviance's null distribution by permuting residuals, for errors of any law.

use super::deviance::discrepancy;
use super::spanning::Tree;
use crate::data::Sample;
use crate::error::{Result, probe_memory};
use crate::linalg::simd::{LANES, Pack};
use crate::linalg::{Matrix, Shape, factor, interleave, log_determinant, multiply};
use crate::monte_carlo::{Experiment, Generator, shuffle_into};
use crate::parallel::Threads;

/// Shuffles each node's residuals on its parent, rebuilds the data down the tree, and refits.
pub struct ResidualPermutation {
    n: usize,
    /// The root's values, then each later node's residuals, end to end.
    residuals: Vec<f64>,
    /// For each node after the root, its parent and its slope.
    regressions: Vec<(usize, f64)>,
    deviance: f64,
}

/// Buffers for one draw.
pub struct Scratch {
    columns: Vec<f64>,
    data: Matrix,
    correlation: Matrix,
    scales: Vec<Pack>,
    tree: Tree,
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
            deviance,
        })
    }
}

impl Experiment for ResidualPermutation {
    type Scratch = Scratch;
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Scratch {
        let p = self.regressions.len() + 1;
        Scratch {
            columns: self.residuals.clone(),
            data: Matrix::zeros(p, self.n),
            correlation: Matrix::zeros(p, p),
            scales: vec![Pack::ZERO; p.div_ceil(LANES)],
            tree: Tree::with_nodes(p),
        }
    }

    fn work(&self) -> usize {
        self.residuals.len() * (self.regressions.len() + 100)
    }

    fn observed(&self) -> f64 {
        self.deviance
    }

    fn draw(&self, generator: &mut Generator, scratch: &mut Scratch) -> f64 {
        let (Scratch { columns, data, correlation, scales, tree }, n) = (scratch, self.n);
        // Only the alignment of the columns matters, so the root stays as it is.
        for (child, &(parent, slope)) in (1..).zip(&self.regressions) {
            let (earlier, rest) = columns.split_at_mut(child * n);
            let (column, residuals) = (&mut rest[..n], &self.residuals[child * n..][..n]);
            shuffle_into(column, |i| residuals[i], generator);
            column.iter_mut().zip(&earlier[parent * n..]).for_each(|(y, x)| *y += slope * x);
        }
        for (panel, group) in data.panels_mut().zip(columns.chunks(LANES * n)) {
            let (mut rows, mut factors) = ([&[][..]; LANES], Pack::ZERO);
            for (lane, column) in group.chunks(n).enumerate() {
                (rows[lane], factors.0[lane]) = (column, 1.0);
            }
            interleave(panel, rows, &Pack::ZERO, &factors);
        }
        // Every column is a sum of centred columns, so none needs centring.
        multiply(correlation, data, data, Shape::Lower, Threads::ONE);
        correlation.mirror();
        correlation.normalize_using(scales);
        tree.grow(correlation, 0);
        let fitted = tree.log_determinant(correlation);
        match factor(correlation, 0.0, Threads::ONE) {
            Ok(()) if data.rows() == 2 => 0.0,
            Ok(()) => n as f64 * (fitted - log_determinant(correlation)),
            Err(_) => f64::INFINITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Job;
    use crate::monte_carlo::{MonteCarlo, stream};
    use crate::testing::{assert_close, disguised, network_data, sample_of};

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
