//! Each column's curves, how well they fit the other columns, and the tree that follows.

use super::curves::{ROUNDING, Span, best_step, degrees_in, smooth_terms};
use crate::data::Covariates;
use crate::linalg::{Matrix, dot};
use crate::tree::Tree;

/// The log-likelihood that a curve pays for each degree of freedom beyond a line's.
const DEGREE_PRICE: f64 = 0.75;

/// A column as a parent.
pub struct Parent {
    /// Its spline, and any indicator of its least value.
    pub smooth: Vec<Vec<f64>>,
    /// Its step, if one pays.
    pub step: Option<Vec<f64>>,
    /// The log-likelihood that each column would gain as its child, by a line or by the curves.
    gains: Vec<f64>,
}

impl Parent {
    /// Column `a` of the `columns`, given the `covariates`.
    pub fn new(a: usize, columns: &[Vec<f64>], covariates: &Covariates) -> Self {
        let x = &columns[a];
        let smooth = smooth_terms(x, degrees_in(x.iter().filter(|x| !x.is_nan()).count()));
        let span_with = |y: &[f64]| {
            let mut span = Span::new(&[x, y], covariates);
            let given = span.directions.len();
            span.extend([x].into_iter().chain(&smooth));
            (span, given)
        };
        // Only a column with gaps of its own needs a span of its own.
        let whole = span_with(x);
        let own = Vec::from_iter(columns.iter().map(|y| {
            x.iter().zip(y).any(|(x, y)| !x.is_nan() && y.is_nan()).then(|| span_with(y))
        }));
        let span_of = |b: usize| own[b].as_ref().unwrap_or(&whole);
        let residuals =
            Vec::from_iter(columns.iter().enumerate().map(|(b, y)| span_of(b).0.residuals(y)));
        let step = best_step(x, &whole.0, &residuals);
        let new_to = |span: &Span| step.as_ref().map(|step| span.residuals(step));
        let step_in_whole = new_to(&whole.0);

        let gain = |b: usize| {
            let ((span, given), e) = (span_of(b), &residuals[b]);
            let (rows, mut width) = (span.rows() as f64, (span.directions.len() - given) as f64);
            if rows < (span.directions.len() + 3) as f64 || width == 0.0 {
                return 0.0;
            }
            let y = Vec::from_iter(columns[b].iter().map(|&y| if y.is_nan() { 0.0 } else { y }));
            let parts =
                Vec::from_iter(span.directions[*given..].iter().map(|q| dot(q, &y).powi(2)));
            let mut left = dot(e, e);
            let total = (left + parts.iter().sum::<f64>()).max(ROUNDING);
            let own_step = own[b].as_ref().and_then(|(span, _)| new_to(span));
            if let Some(step) = own_step.as_ref().or(step_in_whole.as_ref()) {
                left -= dot(step, e).powi(2) / dot(step, step).max(1e-6);
                width += 1.0;
            }
            let gain = |left: f64| -0.5 * rows * (left / total).max(ROUNDING).ln();
            let further = DEGREE_PRICE * (width - 1.0) * rows / (rows - *given as f64 - width);
            // A pair with fewer rows is weighed as if it had them all.
            gain(total - parts[0]).max(gain(left) - further).max(0.0) * x.len() as f64 / rows
        };
        let gains = (0..columns.len()).map(|b| if b == a { 0.0 } else { gain(b) }).collect();
        Self { smooth, step, gains }
    }
}

/// A directed acyclic graph.
pub struct Graph {
    /// Each node's parents.
    pub parents: Vec<Vec<usize>>,
    /// The nodes, parents first.
    pub order: Vec<usize>,
}

impl Graph {
    fn of_tree(order: Vec<usize>, parent: impl Fn(usize) -> usize) -> Self {
        let own = |j: usize| if j == order[0] { Vec::new() } else { vec![parent(j)] };
        Self { parents: (0..order.len()).map(own).collect(), order }
    }
}

/// The spanning tree of the best fits, and the star about its root. Among very many siblings, chance
/// makes some fit each other better than they fit their parent, and only the star is then right.
pub fn likely_trees(columns: &[Parent]) -> Vec<Graph> {
    let p = columns.len();
    let weight = |a: usize, b: usize| columns[a].gains[b].max(columns[b].gains[a]).sqrt();
    let tree = Tree::chow_liu(&Matrix::from_fn(p, p, weight));
    let star = Graph::of_tree(tree.order.clone(), |_| tree.order[0]);
    vec![Graph::of_tree(tree.order.clone(), |j| tree.parent[j]), star]
}
