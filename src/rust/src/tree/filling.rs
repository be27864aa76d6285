//! Fills gaps with draws from a Gaussian tree, which is refitted to the filled table in each round.
//!
//! That is stochastic EM under the null hypothesis. If the tree is true the filled table follows
//! it, wherever values are missing at random. If it is false the filling only hides evidence.

use super::spanning::Tree;
use crate::data::{Columns, Covariates, Sample, Values, standardize};
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, dot, gram, product, sum};
use crate::moments::{Covariance, Moments};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, map_replicates};
use rand::RngExt;
use rand_distr::StandardNormal;
use std::sync::Arc;

/// Two columns that share fewer rows than this are taken as unrelated at the start.
pub const LEAST_SHARED: usize = 5;

/// The least share of a child's variance that its parent leaves.
const LEAST_NOISE: f64 = 1e-10;

/// The least variance of a standardised column, once covariates are fitted.
const LEAST_VARIANCE: f64 = 1e-20;

/// The rounds after which a filled table is tested as if it were complete.
const SETTLING_ROUNDS: usize = 8;

/// So many samples of `columns` given `covariates`, each with their NaNs filled afresh. They have
/// lost the columns' units.
pub fn filled_samples(
    mut columns: Vec<Vec<f64>>,
    covariates: &Covariates,
    (count, seed): (usize, u64),
    watch: &Watch,
) -> Result<Vec<Sample>> {
    let (n, p) = (columns[0].len(), columns.len());
    probe_memory(8 * watch.threads.0 * (n + p) * p)?;
    columns.iter_mut().for_each(|column| _ = standardize(column));
    let filling = Filling::new(&columns, covariates.clone());
    let start = Start::new(&columns, covariates, watch)?;
    let threads = watch.threads.for_work(count * filling.work(SETTLING_ROUNDS));
    let sample = |generator: &mut Generator| {
        watch.check()?;
        let mut filled = columns.concat();
        filling.fill(&mut filled, start.as_ref(), SETTLING_ROUNDS, generator);
        watch.credit(0.9 / count as f64);
        let table = Vec::from_iter(filled.chunks(n).map(<[_]>::to_vec));
        Sample::from_table(&table, covariates.clone(), Threads::ONE)
    };
    map_replicates(seed, count, threads, sample).into_iter().collect()
}

/// The first tree and the means, from the EM algorithm for a normal distribution of any shape.
///
/// Fills reinforce the tree that they are drawn from, so it must be right from the start. Each
/// pair's own rows would not do where gaps follow a column: those cut its range, and weaken its edges.
pub struct Start {
    fit: LinearTree,
    /// What the means leave of each value, with 0 for the value in a gap.
    residuals: Vec<f64>,
}

impl Start {
    /// That of standardised `columns`. There is none unless they have more rows than columns.
    pub fn new(columns: &[Vec<f64>], given: &Covariates, watch: &Watch) -> Result<Option<Self>> {
        let (rows, p) = (columns[0].len(), columns.len());
        if rows <= p + given.rank() {
            return Ok(None);
        }
        let nodes = columns.iter().map(|x| Values::numbers(x.clone())).collect();
        let table = Columns { rows, nodes, basis: Arc::new(given.clone()), ..Columns::default() };
        let estimate = Covariance::new(&table, &table.all_rows(), watch.threads, watch)?;
        let Moments { n, units, r } = &*estimate.moments;
        let mut residuals = vec![0.0; rows * p];
        for row in estimate.held_rows(&table.all_rows()) {
            for (j, residual) in row.residuals.iter().enumerate() {
                residuals[j * rows + row.index] = residual * units[j].scale * n.sqrt();
            }
        }
        let variances = units.iter().map(|units| units.scale.powi(2).max(LEAST_VARIANCE)).collect();
        let fit = LinearTree::new(&Matrix::from_fn(p, p, |a, b| r.0[a][b]), variances);
        Ok(Some(Self { fit, residuals }))
    }
}

/// Where the gaps of a table are, and what its means depend on. Tables are columns, end to end.
pub struct Filling {
    rows: usize,
    /// The rows that each column lacks.
    gaps: Vec<Vec<usize>>,
    /// A row for each column: 1 where it has a value.
    present: Matrix,
    /// The number of rows that each pair shares.
    shared: Matrix,
    covariates: Covariates,
}

/// Each node is its slope times its parent, plus noise of its variance. The root's slope is 0.
struct LinearTree {
    tree: Tree,
    slopes: Vec<f64>,
    variances: Vec<f64>,
}

impl LinearTree {
    fn new(correlation: &Matrix, variances: Vec<f64>) -> Self {
        let tree = Tree::chow_liu(correlation);
        let mut fit = Self { slopes: vec![0.0; variances.len()], variances, tree };
        let scales = Vec::from_iter(fit.variances.iter().map(|v| v.sqrt()));
        for (parent, child) in fit.tree.edges() {
            let r = correlation[(parent, child)];
            fit.slopes[child] = r * scales[child] / scales[parent];
            fit.variances[child] *= (1.0 - r * r).max(LEAST_NOISE);
        }
        fit
    }
}

impl Filling {
    /// The gaps of `columns`, which are their NaNs.
    pub fn new(columns: &[Vec<f64>], covariates: Covariates) -> Self {
        let rows = columns[0].len();
        let gaps_of = |x: &Vec<f64>| (0..rows).filter(|&i| x[i].is_nan()).collect();
        let present = Matrix::from_fn(columns.len(), rows, |j, i| (!columns[j][i].is_nan()).into());
        let shared = product(&present, &present, Threads::ONE);
        Self { rows, gaps: columns.iter().map(gaps_of).collect(), present, shared, covariates }
    }

    /// About the arithmetic operations in a fill of so many `rounds`.
    pub fn work(&self, rounds: usize) -> usize {
        let p = self.gaps.len();
        (rounds + 4) * p * self.rows * (p + 8 * self.covariates.rank() + 40)
    }

    /// Overwrites the gaps of `columns`, whose other values have a mean of 0. Without a `start`, the
    /// first tree is from each pair's own rows, which is quicker.
    pub fn fill(
        &self,
        columns: &mut [f64],
        start: Option<&Start>,
        rounds: usize,
        generator: &mut Generator,
    ) {
        self.at_gaps(|cell| columns[cell] = 0.0);
        if let Some(Start { fit, residuals }) = start {
            self.redraw(columns, residuals.clone(), fit, generator);
        } else {
            self.fill_with_means(columns, 2 * rounds);
            let residuals = self.residuals(columns);
            let fit = self.fit_to_shared_rows(residuals.clone());
            self.redraw(columns, residuals, &fit, generator);
        }
        for _ in 1..rounds {
            let residuals = self.residuals(columns);
            let fit = self.fit(&residuals);
            self.redraw(columns, residuals, &fit, generator);
        }
    }

    /// In each gap of `columns`, a draw takes the place of the residual.
    fn redraw(
        &self,
        columns: &mut [f64],
        mut residuals: Vec<f64>,
        fit: &LinearTree,
        generator: &mut Generator,
    ) {
        self.at_gaps(|cell| columns[cell] -= residuals[cell]);
        self.draw(fit, &mut residuals, generator);
        self.at_gaps(|cell| columns[cell] += residuals[cell]);
    }

    /// What the constant and the covariates leave of the filled `columns`.
    pub fn residuals(&self, columns: &[f64]) -> Vec<f64> {
        let mut residuals = columns.to_vec();
        for column in residuals.chunks_mut(self.rows) {
            let mean = sum(column) / self.rows as f64;
            column.iter_mut().for_each(|x| *x -= mean);
            self.covariates.remove_from(column);
        }
        residuals
    }

    fn at_gaps(&self, mut visit: impl FnMut(usize)) {
        for (j, gaps) in self.gaps.iter().enumerate() {
            gaps.iter().for_each(|i| visit(j * self.rows + i));
        }
    }

    /// Gives each gap what the covariates predict for it, by fitting and filling in turn.
    fn fill_with_means(&self, columns: &mut [f64], rounds: usize) {
        for _ in 0..if self.covariates.rank() > 0 { rounds } else { 0 } {
            let residuals = self.residuals(columns);
            self.at_gaps(|cell| columns[cell] -= residuals[cell]);
        }
    }

    /// The variance of `residuals`, of which so many are `missing`. It is never 0.
    fn variance(&self, residuals: &[f64], missing: usize) -> f64 {
        let degrees = self.rows.saturating_sub(missing + self.covariates.rank() + 1).max(1);
        (dot(residuals, residuals) / degrees as f64).max(LEAST_VARIANCE)
    }

    fn as_matrix(&self, columns: &[f64]) -> Matrix {
        let mut matrix = Matrix::zeros(self.gaps.len(), self.rows);
        matrix.set_rows(columns);
        matrix
    }

    /// The first tree, from each pair's own rows.
    ///
    /// Correlations of a table filled with means would be too weak where the gaps are many. A hub
    /// with such gaps would start as a leaf, and later rounds would not move it.
    fn fit_to_shared_rows(&self, mut residuals: Vec<f64>) -> LinearTree {
        self.at_gaps(|cell| residuals[cell] = 0.0);
        let (x, p) = (self.as_matrix(&residuals), self.gaps.len());
        let mut products = Matrix::zeros(p, p);
        gram(&mut products, &x);
        let sums = product(&x, &self.present, Threads::ONE);
        let squares = product(&x.map(|x| x * x), &self.present, Threads::ONE);
        let correlation = Matrix::from_fn(p, p, |a, b| {
            let (rows, of_a, of_b) = (self.shared[(a, b)], sums[(a, b)], sums[(b, a)]);
            let spreads =
                (squares[(a, b)] - of_a * of_a / rows) * (squares[(b, a)] - of_b * of_b / rows);
            let is_known = rows >= LEAST_SHARED as f64 && spreads > LEAST_NOISE;
            let r = (products[(a, b)] - of_a * of_b / rows) / spreads.sqrt();
            if is_known { r.clamp(-1.0, 1.0) } else { 0.0 }
        });
        let columns = residuals.chunks(self.rows).zip(&self.gaps);
        LinearTree::new(&correlation, columns.map(|(e, g)| self.variance(e, g.len())).collect())
    }

    /// The Chow-Liu tree of filled `residuals`.
    fn fit(&self, residuals: &[f64]) -> LinearTree {
        let mut correlation = Matrix::zeros(self.gaps.len(), self.gaps.len());
        gram(&mut correlation, &self.as_matrix(residuals));
        correlation.normalize();
        let variances = residuals.chunks(self.rows).map(|e| self.variance(e, 0));
        LinearTree::new(&correlation, variances.collect())
    }

    /// Draws the gaps of `x` from the tree, given the rest of their rows.
    ///
    /// The values below a gap have the likelihood exp(h x - J x² / 2). These are passed up to the
    /// root, and each gap is then drawn given its parent, from the root down.
    fn draw(&self, fit: &LinearTree, x: &mut [f64], generator: &mut Generator) {
        let LinearTree { tree, slopes, variances } = fit;
        let mut below = vec![(0.0, 0.0); x.len()];
        for &child in tree.order[1..].iter().rev() {
            let (parent, slope, variance) = (tree.parent[child], slopes[child], variances[child]);
            for &row in &self.gaps[parent] {
                let cell = child * self.rows + row;
                let (h, j) = if self.present[(child, row)] > 0.0 {
                    (x[cell] / variance, 1.0 / variance)
                } else {
                    let (h, j) = below[cell];
                    (h / (1.0 + variance * j), j / (1.0 + variance * j))
                };
                let total = &mut below[parent * self.rows + row];
                *total = (total.0 + slope * h, total.1 + slope * slope * j);
            }
        }
        for &node in &tree.order {
            for &row in &self.gaps[node] {
                let expected = slopes[node] * x[tree.parent[node] * self.rows + row];
                let (h, j) = below[node * self.rows + row];
                let precision = j + 1.0 / variances[node];
                let noise: f64 = generator.sample(StandardNormal);
                x[node * self.rows + row] =
                    (h + expected / variances[node]) / precision + noise / precision.sqrt();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, sample_of};
    use crate::work::replicates::stream;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn draws_follow_the_conditional_normal_law() {
        // A chain 0 - 1 - 2 - 3, in which every row lacks the middle two.
        let (n, r) = (40_000, 0.8_f64);
        let within = |a: usize, b: usize| r.powi(a.abs_diff(b) as i32);
        let columns = [1.0, f64::NAN, f64::NAN, -0.5].map(|x| vec![x; n]);
        let fit = LinearTree::new(&Matrix::from_fn(4, 4, within), vec![1.0; 4]);
        let mut x = columns.concat().into_iter().map(|x| x.max(-9.0)).collect::<Vec<_>>();
        Filling::new(&columns, Covariates::default()).draw(&fit, &mut x, &mut stream(1, 0));

        let block =
            |a: [usize; 2], b: [usize; 2]| DMatrix::from_fn(2, 2, |i, j| within(a[i], b[j]));
        let slopes = block([1, 2], [0, 3]) * block([0, 3], [0, 3]).try_inverse().unwrap();
        let means = &slopes * DVector::from_vec(vec![1.0, -0.5]);
        let covariance = block([1, 2], [1, 2]) - slopes * block([0, 3], [1, 2]);
        let centred = |j: usize| Vec::from_iter(x[(j + 1) * n..][..n].iter().map(|x| x - means[j]));
        for (a, b) in [(0, 0), (0, 1), (1, 1)] {
            assert!((sum(&centred(a)) / n as f64).abs() < 0.015);
            assert!((dot(&centred(a), &centred(b)) / n as f64 - covariance[(a, b)]).abs() < 0.015);
        }
    }

    #[test]
    fn filling_keeps_the_values_and_restores_a_trees_correlations() {
        let (n, p) = (5000, 6);
        let whole = network_data(n, p, 1, 2);
        let (mut gappy, generator) = (whole.clone(), &mut stream(2, 0));
        // The other columns go missing where the first is large.
        for column in &mut gappy[1..] {
            let is_lost = |&i: &usize| whole[0][i] > 0.0 && generator.random_bool(0.6);
            Vec::from_iter((0..n).filter(is_lost)).into_iter().for_each(|i| column[i] = f64::NAN);
        }
        let mut filled = gappy.concat();
        Filling::new(&gappy, Covariates::default()).fill(&mut filled, None, 8, generator);
        assert!(gappy.concat().iter().zip(&filled).all(|(x, y)| x.is_nan() || x == y));
        let found = sample_of(filled.chunks(n).map(<[_]>::to_vec).collect());
        let expected = sample_of(whole);
        for pair in (0..p).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert!((found.correlation[pair] - expected.correlation[pair]).abs() < 0.05);
        }
    }

    #[test]
    fn a_column_that_is_missing_above_its_parents_mean_keeps_its_place() {
        let (n, noise) = (4000, crate::testing::noise(4, 4000, 5));
        let mut whole = vec![noise.row(0)];
        for j in 1..4 {
            whole.push((0..n).map(|i| 0.8 * whole[j - 1][i] + 0.6 * noise[(j, i)]).collect());
        }
        let mut gappy = whole.clone();
        (0..n).filter(|&i| whole[1][i] > 0.0).for_each(|i| gappy[2][i] = f64::NAN);
        let watch = Watch::new(Threads::ONE);
        for sample in filled_samples(gappy, &Covariates::default(), (3, 1), &watch).unwrap() {
            assert!((sample.correlation[(1, 2)] - 0.8).abs() < 0.03);
            // The 0.999 quantile of the chi-squared law with three degrees of freedom.
            assert!(n as f64 * crate::tree::discrepancy(&sample).unwrap() < 16.3);
        }
    }
}
