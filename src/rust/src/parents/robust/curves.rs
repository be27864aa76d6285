//! The curves of the numeric parents on which scores are regressed.

use super::cells::{Cells, fit};
use crate::data::Variable;
use crate::linalg::{Design, dot};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::{Spline, Step};

/// A constant, a spline and a step in each parent and in the index, and the products of coarser
/// splines in each two parents.
pub struct Curves<'a> {
    splines: Vec<Spline<'a>>,
    steps: Vec<Step<'a>>,
    products: Vec<[Spline<'a>; 2]>,
}

/// The most degrees of freedom of a coarse spline: the square root of a fine one's most.
const COARSE: usize = 5;

impl<'a> Curves<'a> {
    /// Curves with `degrees` degrees of freedom. The steps are where the node's `scores` jump.
    pub fn new(
        parents: &[&'a Ranked],
        index: Option<&'a Ranked>,
        scores: &[Vec<f64>],
        degrees: usize,
    ) -> Self {
        let coarse = |a: usize| Spline::new(parents[a], degrees.isqrt().min(COARSE));
        let pairs = (0..parents.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        Self {
            splines: parents.iter().chain(&index).map(|x| Spline::new(x, degrees)).collect(),
            steps: parents
                .iter()
                .chain(&index)
                .filter_map(|x| Step::steepest(x, scores, degrees))
                .collect(),
            products: pairs.map(|pair| pair.map(coarse)).collect(),
        }
    }
}

impl Design for Curves<'_> {
    fn width(&self) -> usize {
        1 + self.steps.len()
            + self.splines.iter().map(Spline::width).sum::<usize>()
            + self.products.iter().map(|[a, b]| a.width() * b.width()).sum::<usize>()
    }

    #[inline(always)]
    fn fill(&self, row: usize, out: &mut [f64]) {
        let (simple, mut rest) = out.split_at_mut(1 + self.steps.len());
        simple[0] = 1.0;
        simple[1..].iter_mut().zip(&self.steps).for_each(|(x, step)| *x = step.at(row));
        for spline in &self.splines {
            rest = spline.fill(row, rest);
        }
        let mut rest = rest.iter_mut();
        for [a, b] in &self.products {
            let (mut left, mut right) = ([0.0; COARSE], [0.0; COARSE]);
            a.fill(row, &mut left);
            b.fill(row, &mut right);
            for x in &left[..a.width()] {
                right[..b.width()].iter().zip(&mut rest).for_each(|(y, out)| *out = x * y);
            }
        }
    }
}

/// A constant and some columns.
struct Linear(Vec<Vec<f64>>);

impl Design for Linear {
    fn width(&self) -> usize {
        1 + self.0.len()
    }

    #[inline(always)]
    fn fill(&self, row: usize, out: &mut [f64]) {
        out[0] = 1.0;
        out[1..].iter_mut().zip(&self.0).for_each(|(x, column)| *x = column[row]);
    }
}

/// The index: `node`'s least-squares fit on the `parents`, on the raw scale, ranked. Under heavy
/// tails a linear effect is far from additive in the normal scores, and only this can follow it.
/// For a factor it is the fit of the level that the parents explain the most.
pub fn index(
    node: &Variable,
    parents: &[&Ranked],
    quantiles: &Quantiles,
    cells: Option<&Cells>,
) -> Ranked {
    let design = Linear(parents.iter().map(|parent| parent.rescaled()).collect());
    let responses = node.as_numeric().map_or_else(|| node.scores(), |x| vec![x.rescaled()]);
    let fits = fit(&design, &responses, cells).1;
    let spread =
        |fit: &Vec<f64>| dot(fit, fit) - fit.iter().sum::<f64>().powi(2) / fit.len() as f64;
    let best = fits.into_iter().max_by(|a, b| spread(a).total_cmp(&spread(b)));
    quantiles.rank(best.unwrap_or_default())
}
