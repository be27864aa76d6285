//! How precise a regression is, when it is fitted by the EM algorithm to columns with gaps.
//!
//! Put the constant first, and then the columns from the most complete down. Write them as z = L u,
//! where E[u uᵀ] = I at the estimate. The parameters are the entries of a symmetric Δ, with
//! E[u uᵀ] = I + Δ. A row's likelihood is a chain of regressions, of each value that it has on the
//! earlier ones. With q_t the direction of the t-th residual and û its projection on those, the
//! information is the quadratic form
//!
//! Σ_rows Σ_t (q_tᵀ Δ û)² + ½ (q_tᵀ Δ q_t)².
//!
//! It uses the values that the rows do have, and so allows for gaps that follow them. A coefficient
//! moves by fᵀ Δ a, where a is the direction of the family's residual, and f is the term's own.

use crate::linalg::dot;
use crate::moments::{Covariance, Regressors};
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// Keeps an exact fit from making a correlation matrix singular.
const RIDGE: f64 = 1e-9;

/// What a parameter that no row informs is worth, in rows. Its error is then huge, but finite.
const UNINFORMED: f64 = 1e-6;

/// The most parameters, and the most multiplications, that one family's information may take.
const MOST_PARAMETERS: usize = 1000;
const MOST_WORK: f64 = 2e9;

/// A family with its auxiliary columns, in the order above.
struct Local {
    /// The standardised columns, with NaN in their gaps.
    values: Vec<Vec<f64>>,
    /// The number of those that have no gaps, with the constant.
    complete: usize,
    /// L.
    root: DMatrix<f64>,
    /// For each set of columns that are present together, the rows that have just those.
    patterns: BTreeMap<Vec<usize>, Vec<usize>>,
}

/// The lower Cholesky factor of a matrix of second moments.
fn root_of(moments: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let ridge = DMatrix::identity(moments.nrows(), moments.nrows()) * RIDGE;
    (moments + ridge).cholesky().map(|factor| factor.unpack())
}

impl Local {
    /// For these `columns`, which are in order.
    fn new(covariance: &Covariance, columns: &[usize]) -> Option<Self> {
        let (rows, size) = (Vec::from_iter(0..covariance.coding.rows), 1 + columns.len());
        let mut values = vec![vec![1.0; rows.len()]];
        values.extend(columns.iter().map(|&column| covariance.standardised(column, &rows)));
        let complete = values.iter().take_while(|x| !x.iter().any(|x| x.is_nan())).count();
        let mut patterns: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for row in rows {
            let present = (complete..size).filter(|&j| !values[j][row].is_nan());
            patterns.entry(present.collect()).or_default().push(row);
        }
        let moment = |a: usize, b: usize| match a.min(b) {
            0 => f64::from(a == b),
            _ => covariance.moments.r.0[columns[a - 1]][columns[b - 1]],
        };
        Some(Self {
            values,
            complete,
            root: root_of(DMatrix::from_fn(size, size, moment))?,
            patterns,
        })
    }

    /// The number of Δ_jk among the parameters that gaps touch. One of j and k has gaps.
    fn parameter(&self, j: usize, k: usize) -> usize {
        j.max(k) * (j.max(k) + 1) / 2 + j.min(k) - self.complete * (self.complete + 1) / 2
    }

    fn parameters(&self) -> usize {
        self.parameter(self.values.len(), 0)
    }

    fn is_affordable(&self) -> bool {
        let (size, gappy) = (self.values.len() as f64, (self.values.len() - self.complete) as f64);
        let each = gappy * (0.2 * (gappy * size).powi(2) + 2.0 * size.powi(3));
        self.parameters() <= MOST_PARAMETERS && each * self.patterns.len() as f64 <= MOST_WORK
    }

    /// Adds what the `rows` say, which have the complete columns and the `gappy` ones.
    fn add_pattern(&self, total: &mut DMatrix<f64>, gappy: &[usize], rows: &[usize]) -> Option<()> {
        let present = Vec::from_iter((0..self.complete).chain(gappy.iter().copied()));
        let gather = |&j: &usize| Vec::from_iter(rows.iter().map(|&row| self.values[j][row]));
        let values = Vec::from_iter(present.iter().map(gather));
        let sums = DMatrix::from_fn(values.len(), values.len(), |a, b| dot(&values[a], &values[b]));
        // The residuals are C⁻¹ z, for the Cholesky factor C of these columns' moments.
        let loadings = self.root.select_rows(&present);
        let own = root_of(&loadings * loadings.transpose())?;
        let directions = own.solve_lower_triangular(&loadings)?;
        let sums = own.solve_lower_triangular(&own.solve_lower_triangular(&sums)?.transpose())?;
        for (t, &column) in present.iter().enumerate().skip(self.complete) {
            let (q, earlier) = (directions.row(t), directions.rows(0, t));
            let weights = earlier.transpose() * sums.view((0, 0), (t, t)) * earlier
                + q.transpose() * q * (0.5 * rows.len() as f64);
            let entries = (self.complete..=column).flat_map(|j| (0..=column).map(move |k| (j, k)));
            let entries = Vec::from_iter(entries.map(|(j, k)| (self.parameter(j, k), q[j], k)));
            for &(b, q_l, h) in &entries {
                for &(a, q_j, k) in &entries {
                    total[(a, b)] += q_j * q_l * weights[(k, h)];
                }
            }
        }
        Some(())
    }

    /// The covariance matrix of the fᵀ Δ `a`, for each row f of `functionals`.
    fn covariance_of(&self, functionals: &DMatrix<f64>, a: &DVector<f64>) -> Option<DMatrix<f64>> {
        let mut information = DMatrix::identity(self.parameters(), self.parameters()) * UNINFORMED;
        for (gappy, rows) in &self.patterns {
            self.add_pattern(&mut information, gappy, rows)?;
        }
        let mut slopes = DMatrix::zeros(self.parameters(), functionals.nrows());
        for (j, k) in (0..a.len()).flat_map(|j| (0..a.len()).map(move |k| (j, k))) {
            if j.max(k) >= self.complete {
                let mut row = slopes.row_mut(self.parameter(j, k));
                row += functionals.column(j).transpose() * a[k];
            }
        }
        let of_gappy = slopes.transpose() * information.cholesky()?.solve(&slopes);
        // The entries of Δ among complete columns are independent, as in any normal sample.
        let (f, a) = (functionals.columns(0, self.complete), a.rows(0, self.complete));
        let of_complete = f * f.transpose() * a.norm_squared() + (f * a) * (f * a).transpose();
        Some(of_gappy + of_complete / self.values[0].len() as f64)
    }
}

/// The `usual` errors are those of one complete row.
fn with_information(
    covariance: &Covariance,
    (child, terms, others): (usize, &[usize], &[usize]),
    usual: &DMatrix<f64>,
) -> Option<DMatrix<f64>> {
    let mut columns = [terms, &[child], others].concat();
    columns.sort_by_key(|&column| std::cmp::Reverse(covariance.coding.block_of(column).present));
    let local = Local::new(covariance, &columns).filter(Local::is_affordable)?;
    let place = |column: &usize| columns.iter().position(|own| own == column).map_or(0, |i| i + 1);
    let places = Vec::from_iter([0].into_iter().chain(terms.iter().map(place)));
    let (regressors, own) =
        (local.root.select_rows(&places), local.root.row(place(&child)).transpose());
    let functionals = usual * &regressors;
    let residual = &own - regressors.transpose() * (&functionals * &own);
    local.covariance_of(&functionals, &residual.normalize())
}

/// The covariance matrix, over σ², of the constant and the slopes of `child` on the standardised
/// `terms`. The auxiliary columns `others` are left out if they make it too much work. If the family
/// alone is, it counts only the rows that have all of it, which errs high.
pub fn error_covariance(
    covariance: &Covariance,
    child: usize,
    terms: &[usize],
    others: &[usize],
) -> DMatrix<f64> {
    let inverse = Regressors::new(&covariance.moments.r, terms).factor.whole_inverse();
    let usual = DMatrix::from_fn(1 + terms.len(), 1 + terms.len(), |a, b| match a.min(b) {
        0 => f64::from(a == b),
        _ => inverse[(a - 1) * terms.len() + b - 1],
    });
    let attempt = |others: &[usize]| with_information(covariance, (child, terms, others), &usual);
    attempt(others).or_else(|| attempt(&[])).unwrap_or_else(|| {
        let members = terms.iter().chain([&child]);
        let blocks = Vec::from_iter(members.map(|&column| covariance.coding.block_of(column)));
        let is_whole = |&row: &usize| blocks.iter().all(|block| block.values.has(row));
        &usual / ((0..covariance.coding.rows).filter(is_whole).count() as f64).max(UNINFORMED)
    })
}

#[cfg(test)]
mod tests {
    use crate::data::{Columns, Values};
    use crate::fitting::{Family, fit_to_rows};
    use crate::testing::{assert_close, network_data};
    use crate::work::background::Watch;
    use crate::work::parallel::Threads;

    // Rows that lack the child say nothing of its regression, whatever their parent's value is.
    #[test]
    fn gaps_in_the_child_alone_leave_the_errors_of_the_complete_rows() {
        let [x, noise] = network_data(4000, 2, 0, 1).try_into().unwrap();
        let child = |(x, e): (&f64, f64)| if *x > 0.3 { f64::NAN } else { x + e };
        let y = Vec::from_iter(x.iter().zip(noise).map(child));
        let nodes = vec![Values::numbers(x.clone()), Values::numbers(y)];
        let columns = Columns { rows: 4000, nodes, ..Columns::default() };
        let (family, watch) = (Family { child: 1, given: vec![0] }, Watch::new(Threads::ONE));
        let fit = fit_to_rows(columns, None, &[family], &watch).unwrap().0.remove(0);

        let standard = |x: &f64| (x - fit.units[0].mean) / fit.units[0].scale;
        let kept = Vec::from_iter(x.iter().filter(|&&x| x <= 0.3).map(standard));
        let [mean, square] = [1, 2].map(|k| kept.iter().map(|z| z.powi(k)).sum::<f64>() / fit.rows);
        assert_eq!(fit.rows, kept.len() as f64);
        for (found, expected) in fit.errors.iter().zip([square, -mean, -mean, 1.0]) {
            assert_close(*found, expected / (square - mean * mean), 1e-4);
        }
    }
}
