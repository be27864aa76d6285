//! Whether each number is taken as it is, or as its normal scores.
//!
//! It takes the form that the other columns, each in both of its forms, explain the better. Where those
//! are factors, `logit_scales` corrects the comparison.

use super::logit_scales::Forms;
use super::scores::price_with_rare_values;
use crate::data::{Columns, Values};
use crate::error::Result;
use crate::linalg::{Conditioned, Correlations, ridged_inverse};
use crate::moments::{Block, Covariance};
use crate::probability::ranks::Quantiles;
use crate::search::Penalty;
use crate::work::background::Watch;

/// With fewer rows than this for each column, all the columns together would explain anything.
const ROWS_A_COLUMN: f64 = 5.0;

/// A number is then explained by this many, chosen one at a time.
const FEW_PREDICTORS: usize = 3;

/// With r the correlation of a number's two forms, n (1 - r²) is Shapiro and Francia's statistic. In
/// normal samples it hardly ever exceeds this.
const SEEMS_NORMAL: f64 = 8.0;

/// Keeps columns that follow from each other, as two forms nearly do, from making a matrix singular.
const RIDGE: f64 = 1e-8;

/// The shares of the variances of each of the `pairs` of columns that all other columns leave.
fn left_by_all(both: &Covariance, pairs: &[[usize; 2]], watch: &Watch) -> Vec<[f64; 2]> {
    let precision = ridged_inverse(&both.moments.r.to_matrix(), RIDGE, watch.threads);
    let of_pair = |&[a, b]: &[usize; 2]| {
        let (aa, ab, bb) = (precision[(a, a)], precision[(a, b)], precision[(b, b)]);
        [bb, aa].map(|other| other / (aa * bb - ab * ab))
    };
    pairs.iter().map(of_pair).collect()
}

/// The share of `column`'s variance that its few best predictors leave, outside its own `pair`.
fn left_by_best(r: &Correlations, column: usize, pair: [usize; 2]) -> f64 {
    let mut given = Conditioned::new(r, &[]);
    for _ in 0..FEW_PREDICTORS {
        let gains = given.explained_by_each(column);
        let others = (0..gains.len()).filter(|j| !pair.contains(j));
        others.max_by(|&a, &b| gains[a].total_cmp(&gains[b])).inspect(|&best| given.push(best));
    }
    given.variance(column)
}

/// Replaces some numbers in `columns` with their normal scores, and says which.
pub fn choose_scales(columns: &mut Columns, watch: &Watch) -> Result<Vec<usize>> {
    let (p, quantiles) = (columns.nodes.len(), Quantiles::new(columns.rows));
    let scores = watch.threads.for_work(100 * p * columns.rows).map(p, |node| {
        watch.check().ok().and_then(|()| columns.nodes[node].normal_scores(&quantiles))
    });
    let numbers = Vec::from_iter((0..p).filter(|&node| scores[node].is_some()));
    if numbers.is_empty() {
        return watch.check().map(|()| numbers);
    }
    let mut doubled = columns.clone();
    doubled.nodes.extend(scores.into_iter().flatten());
    // Single indicators may be chosen as predictors, so none of several alike may be left out.
    let rows = columns.all_rows();
    let left_out = |values: &Values| Block::new(values, &rows, 0, false).tied_indicator(rows.len());
    let factors = columns.nodes.iter().filter(|values| values.as_factor().is_some());
    doubled.nodes.extend(factors.filter_map(left_out));
    let both = Covariance::with_means_in_gaps(&doubled, watch)?;
    let blocks = &both.coding.blocks;
    let pair = |(i, &node): (usize, &usize)| [node, p + i].map(|form| blocks[form].span.start);
    let pairs = Vec::from_iter(numbers.iter().enumerate().map(pair));
    let left = if both.moments.n >= ROWS_A_COLUMN * both.coding.width() as f64 {
        left_by_all(&both, &pairs, watch)
    } else {
        let r = &both.moments.r;
        pairs.iter().map(|&pair| pair.map(|column| left_by_best(r, column, pair))).collect()
    };

    let parameter = Penalty::EXTENDED_BIC.of_parameter(both.moments.n);
    let arc = parameter + Penalty::EXTENDED_BIC.of_arc(p);
    let has_factors = columns.nodes.iter().any(|values| values.as_factor().is_some());
    let mut transformed = Vec::new();
    for (i, &node) in numbers.iter().enumerate() {
        let [plain, scored] =
            [0, 1].map(|form| (left[i][form] * both.left[pairs[i][form]]).max(RIDGE));
        // Normal scores must pay for themselves, like a parameter. But a number with long tails
        // is credited with no more than it could not have had by meeting another such by chance.
        let chance =
            price_with_rare_values(arc, both.moments.n / blocks[node].kurtosis.powi(2)) - arc;
        // Means in the gaps bend the regressions, and any small change of form may then gain.
        let unlike = 1.0 - both.moments.r.0[pairs[i][0]][pairs[i][1]].powi(2);
        if both.coding.has_gaps() && blocks[node].present as f64 * unlike < SEEMS_NORMAL {
            continue;
        }
        let forms = Forms { both: &both, nodes: [node, p + i], others: p };
        let of_logits = if has_factors { forms.correction(arc, watch)? } else { 0.0 };
        if 0.5 * both.moments.n * (plain / scored).ln() + of_logits + chance > parameter {
            columns.nodes[node] = doubled.nodes[p + i].clone();
            transformed.push(node);
        }
    }
    Ok(transformed)
}
