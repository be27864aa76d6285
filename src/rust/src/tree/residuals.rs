//! How far the residuals along the Chow-Liu tree are correlated, in a table of any width.

use super::spanning::Tree;
use crate::linalg::{Matrix, dot, extend_basis, gram, subtract_multiple};

/// What the statistic may exceed its draws by, in a true tree of `n` rows and `p` columns.
///
/// Few rows misplace some edges, and each leaves a little correlation among the residuals. A fitted
/// tree's edges are stronger than the true ones, so its draws misplace fewer. The shortfall is
/// about half a standard deviation of the statistic, and this allows a little over one.
pub fn allowance_for_misplaced_edges(n: usize, p: usize) -> f64 {
    2.0 / (n * p) as f64
}

fn to_unit_length(x: &mut [f64]) {
    // A copy of its parent leaves only rounding, which counts for nothing.
    let length = dot(x, x).sqrt();
    let factor = if length > 1e-7 { length.recip() } else { 0.0 };
    x.iter_mut().for_each(|x| *x *= factor);
}

/// Each of the centred `columns` less a parabola in its parent, at unit length.
fn along_the_tree(columns: &[f64], n: usize) -> Vec<f64> {
    let p = columns.len() / n;
    let (mut units, mut matrix) = (columns.to_vec(), Matrix::zeros(p, n));
    units.chunks_mut(n).for_each(to_unit_length);
    matrix.set_rows(&units);
    let mut correlation = Matrix::zeros(p, p);
    gram(&mut correlation, &matrix);
    let mut residuals = units.clone();
    for (parent, child) in Tree::chow_liu(&correlation).edges() {
        let (x, residual) = (&units[parent * n..][..n], &mut residuals[child * n..][..n]);
        let mut basis = vec![vec![(n as f64).sqrt().recip(); n], x.to_vec()];
        extend_basis(&mut basis, x.iter().map(|x| x * x).collect());
        for direction in &basis[1..] {
            subtract_multiple(residual, dot(residual, direction), direction);
        }
        to_unit_length(residual);
    }
    residuals
}

/// The residuals' squared correlation beyond chance, as a mean over the pairs of `columns`.
/// These are centred, have `n` rows, and are given end to end. Under a true tree it is about 0.
///
/// A pair's r² is Σ e_ia e_ib e_ja e_jb over the rows i and j. The terms with i = j are its chance
/// part, and are left out: they would let a few extreme rows pass for correlation.
pub fn excess_correlation(columns: &[f64], n: usize) -> f64 {
    let (p, residuals) = (columns.len() / n, along_the_tree(columns, n));
    let mut by_columns = Matrix::zeros(p, n);
    by_columns.set_rows(&residuals);
    let by_rows = by_columns.transpose();
    // The squares of EᵀE and of EEᵀ have the same sum, so the smaller is formed.
    let narrow = if n < p { &by_rows } else { &by_columns };
    let mut products = Matrix::zeros(narrow.rows(), narrow.rows());
    gram(&mut products, narrow);
    let squares = |x: Vec<f64>| dot(&x, &x);
    let all: f64 = products.row_squares().iter().sum();
    let (same_row, same_column) =
        (squares(by_rows.row_squares()), squares(by_columns.row_squares()));
    let same_cell: f64 = residuals.iter().map(|e| e.powi(4)).sum();
    (all - same_row - same_column + same_cell) / (p * (p - 1)) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::standardize;
    use crate::testing::{assert_close, disguised, network_data};

    fn centred(mut columns: Vec<Vec<f64>>) -> Vec<f64> {
        columns.iter_mut().for_each(|x| _ = standardize(x));
        columns.concat()
    }

    #[test]
    fn equals_the_sum_over_pairs_of_columns_and_of_rows_whatever_their_order_and_units() {
        let pairs = |count: usize| (0..count).flat_map(move |a| (0..a).map(move |b| (a, b)));
        for (n, p) in [(50, 7), (12, 30)] {
            let data = network_data(n, p, 2, 1);
            let residuals = along_the_tree(&centred(data.clone()), n);
            let e = |i: usize, a: usize| residuals[a * n + i];
            let of_pair = |(a, b)| -> f64 {
                pairs(n).map(|(i, j)| 2.0 * e(i, a) * e(i, b) * e(j, a) * e(j, b)).sum()
            };
            let expected = pairs(p).map(of_pair).sum::<f64>() / pairs(p).count() as f64;
            assert_close(excess_correlation(&centred(disguised(&data)), n), expected, 1e-8);
            assert_close(excess_correlation(&centred(data), n), expected, 1e-10);
        }
    }

    #[test]
    fn an_exact_parabola_leaves_no_residual() {
        let x = Vec::from_iter((0..20).map(f64::from));
        // It has a child on each side of it, so no tie decides that it is the root.
        let [y, z] = [0.1, -0.02].map(|bend| x.iter().map(|x| x + bend * x * x).collect());
        let residuals = along_the_tree(&centred(vec![x, y, z]), 20);
        assert_close(dot(&residuals, &residuals), 1.0, 1e-12);
    }
}
