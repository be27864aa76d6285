//! Whether each number is taken as it is, or as its normal scores.
//!
//! It takes the form that the other columns, each in both of its forms, explain the better. Where those
//! are factors, `logit_scales` corrects the comparison.

use super::logit_scales::Forms;
use super::scores::price_with_rare_values;
use crate::data::{Columns, Values};
use crate::error::Result;
use crate::linalg::{Conditioned, Correlations, SkippingFactor, dot, ridged_inverse};
use crate::moments::{Block, Covariance};
use crate::probability::ranks::Quantiles;
use crate::search::Penalty;
use crate::work::background::Watch;
use crate::work::parallel::Threads;

/// With fewer rows than this for each column, all the columns together would explain anything.
const ROWS_A_COLUMN: f64 = 5.0;

/// A number is then explained by this many, chosen one at a time.
const FEW_PREDICTORS: usize = 3;

/// Means in the gaps bend the regressions, so scores must gain this much more for each such row.
const GAP_MARGIN: f64 = 0.05;

/// With more columns than this, counting both forms, the numbers choose one at a time.
const MOST_COMPARED: usize = 600;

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
    let both = Covariance::with_means_in_gaps(&doubled, &doubled.all_rows(), watch)?;
    let blocks = &both.coding.blocks;
    let pair = |(i, &node): (usize, &usize)| [node, p + i].map(|form| blocks[form].span.start);
    let pairs = Vec::from_iter(numbers.iter().enumerate().map(pair));
    let is_tall = both.moments.n >= ROWS_A_COLUMN * both.coding.width() as f64;
    let left = if is_tall {
        left_by_all(&both, &pairs, watch)
    } else {
        let r = &both.moments.r;
        pairs.iter().map(|&pair| pair.map(|column| left_by_best(r, column, pair))).collect()
    };

    let parameter = Penalty::EXTENDED_BIC.of_parameter(both.moments.n);
    let arc = parameter + Penalty::EXTENDED_BIC.of_arc(p);
    let has_factors = columns.nodes.iter().any(|values| values.as_factor().is_some());
    let incomplete = rows.iter().filter(|&&row| !columns.nodes.iter().all(|x| x.has(row))).count();
    // What each number's scores gain, besides their fit.
    let credit = |(i, &node): (usize, &usize)| {
        // With r the correlation of a number's two forms, n (1 - r²) is Shapiro and Francia's
        // statistic. In normal samples it seldom exceeds log n, and the number then keeps its units.
        let unlike = 1.0 - both.moments.r.0[pairs[i][0]][pairs[i][1]].powi(2);
        let present = blocks[node].present as f64;
        if present * unlike < present.ln() {
            return Ok(f64::NEG_INFINITY);
        }
        // Normal scores must pay for themselves, like a parameter. But a number with long tails
        // is credited with no more than it could not have had by meeting another such by chance.
        let chance =
            price_with_rare_values(arc, both.moments.n / blocks[node].kurtosis.powi(2)) - arc;
        let forms = Forms { both: &both, nodes: [node, p + i], others: p };
        let of_logits = if has_factors { forms.correction(arc, watch)? } else { 0.0 };
        Ok(of_logits + chance - parameter - GAP_MARGIN * incomplete as f64)
    };
    let threads = if has_factors { watch.threads } else { Threads::ONE };
    let credits = threads.map(numbers.len(), |i| credit((i, &numbers[i])));
    let credits = credits.into_iter().collect::<Result<Vec<f64>>>()?;
    let factors = (0..p).filter(|node| !numbers.contains(node));
    let fixed = factors.flat_map(|node| blocks[node].span.clone()).collect();
    let choice = Choice { both: &both, pairs, credits, fixed };
    let mut ranked = choice.given(&left);
    if is_tall && both.coding.width() <= MOST_COMPARED {
        ranked = choice.best_together(ranked);
    }
    let chosen = numbers.iter().enumerate().filter(|&(i, _)| ranked[i]);
    chosen.clone().for_each(|(i, &node)| columns.nodes[node] = doubled.nodes[p + i].clone());
    Ok(chosen.map(|(_, &node)| node).collect())
}

/// Some numbers, each of which is to be taken in one of two forms.
struct Choice<'a> {
    both: &'a Covariance,
    /// Each one's column as it is, and as its scores.
    pairs: Vec<[usize; 2]>,
    /// What each gains as its scores, besides their fit.
    credits: Vec<f64>,
    /// The columns of the other nodes.
    fixed: Vec<usize>,
}

impl Choice<'_> {
    /// Whether each is ranked, if those shares of its two forms are `left` unexplained.
    fn given(&self, left: &[[f64; 2]]) -> Vec<bool> {
        let is_ranked = |i: usize| {
            let [plain, scored] =
                [0, 1].map(|form| (left[i][form] * self.both.left[self.pairs[i][form]]).max(RIDGE));
            0.5 * self.both.moments.n * (plain / scored).ln() + self.credits[i] > 0.0
        };
        (0..self.pairs.len()).map(is_ranked).collect()
    }

    /// The columns of all the nodes if some are `ranked`, with the numbers first, and their factor.
    fn factor(&self, ranked: &[bool]) -> (Vec<usize>, SkippingFactor) {
        let own = self.pairs.iter().zip(ranked).map(|(pair, &is)| pair[usize::from(is)]);
        let columns = Vec::from_iter(own.chain(self.fixed.iter().copied()));
        let r = &self.both.moments.r.0;
        let entry = |a: usize, b: usize| r[columns[a]][columns[b]] + RIDGE * f64::from(a == b);
        let factor = SkippingFactor::new(columns.len(), entry, 0.0);
        (columns, factor)
    }

    /// The dependence among the nodes in those forms, with their credits.
    fn worth(&self, ranked: &[bool]) -> f64 {
        let (columns, factor) = self.factor(ranked);
        let of_covariates = columns.iter().map(|&j| self.both.left[j].max(RIDGE).ln());
        let credits = self.credits.iter().zip(ranked).filter(|(_, is)| **is).map(|(own, _)| own);
        let log_left = factor.log_determinant(0..columns.len()) + of_covariates.sum::<f64>();
        credits.sum::<f64>() - 0.5 * self.both.moments.n * log_left
    }

    /// Each one's choice, if the others keep those forms.
    fn revised(&self, ranked: &[bool]) -> Vec<bool> {
        let (columns, factor) = self.factor(ranked);
        let left = |(i, precision): (usize, f64)| {
            self.pairs[i].map(|form| {
                let with = Vec::from_iter(columns.iter().map(|&j| self.both.moments.r.0[form][j]));
                let slopes = factor.solve(with.clone());
                1.0 - dot(&with, &slopes) + slopes[i].powi(2) / precision
            })
        };
        let precisions = factor.inverse_diagonal().take(self.pairs.len());
        self.given(&Vec::from_iter(precisions.enumerate().map(left)))
    }

    /// Two neighbours as they are can explain each other well by a few extreme rows. So the `first`
    /// choice is compared with that of ranking all that are not normal, and with a revision of each.
    fn best_together(&self, first: Vec<bool>) -> Vec<bool> {
        let all = Vec::from_iter(self.credits.iter().map(|credit| credit.is_finite()));
        if !all.contains(&true) {
            return first;
        }
        let choices = [self.revised(&all), all, self.revised(&first), first];
        let worths = choices.into_iter().map(|ranked| (self.worth(&ranked), ranked));
        worths.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there are four").1
    }
}
