//! A tree for columns of any kind, on the linear association of their scores.

use crate::data::{Covariates, Variable, Variables};
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, SkippingFactor, dot, gram, subtract_multiple};
use crate::probability::ranks::normal_scores;
use crate::tree::Tree;
use crate::work::background::Watch;

/// An orthonormal basis of one variable's centred and adjusted scores, which are 0 where it is
/// missing. A factor of many levels would take much memory, so vectors are made as they are needed.
struct Span<'a> {
    variable: &'a Variable,
    present: Option<&'a [bool]>,
    covariates: &'a Covariates,
    /// A numeric variable's normal scores, among the rows that have it.
    numbers: Vec<f64>,
    /// The factor of the scores' cross-products.
    products: SkippingFactor,
}

/// The variables' scores, their strengths of association, and the strongest tree.
pub struct Associations<'a> {
    spans: Vec<Span<'a>>,
    /// The root mean square of each pair's canonical correlations. For two numeric columns it is
    /// the correlation of their normal scores, with its sign. For two factors it is Cramér's V.
    pub strengths: Matrix,
    /// The maximum spanning tree on those.
    pub tree: Tree,
}

fn unit(place: usize, length: usize) -> Vec<f64> {
    (0..length).map(|i| f64::from(i == place)).collect()
}

impl<'a> Span<'a> {
    fn new(variables: &'a Variables, node: usize, covariates: &'a Covariates) -> Self {
        let (variable, present) = (&variables.nodes[node], variables.gaps.present(node));
        let mut numbers = variable.as_numeric().map_or(Vec::new(), |x| x.scores.clone());
        if let (Some(x), Some(_)) = (variable.as_numeric(), present) {
            let rows = variables.gaps.rows_with(&[node]);
            let scores =
                normal_scores(&Vec::from_iter(rows.iter().map(|&row| x.values[row as usize])));
            rows.iter()
                .zip(scores)
                .filter(|(_, z)| z.is_finite())
                .for_each(|(&row, z)| numbers[row as usize] = z);
        }
        let products = SkippingFactor::new(0, |_, _| 0.0, 0.0);
        let (span, count) =
            (Self { variable, present, covariates, numbers, products }, variable.score_count());
        let products =
            Vec::from_iter((0..count).map(|u| span.totals(&span.scores(&unit(u, count)))));
        Self { products: SkippingFactor::new(count, |u, v| products[u][v], 1e-6), ..span }
    }

    /// The adjusted sum of the scores with these `weights`.
    fn scores(&self, weights: &[f64]) -> Vec<f64> {
        let of_level = |&code: &u32| weights.get(code as usize).copied().unwrap_or(0.0);
        let raw = match self.variable {
            Variable::Numeric(_) => self.numbers.iter().map(|z| z * weights[0]).collect(),
            Variable::Factor(factor) => factor.codes.iter().map(of_level).collect(),
        };
        self.covariates.residuals(raw, self.present)
    }

    /// The inner product of each score with `x`, which is adjusted in the same rows.
    fn totals(&self, x: &[f64]) -> Vec<f64> {
        let Variable::Factor(factor) = self.variable else { return vec![dot(&self.numbers, x)] };
        let mut totals = vec![0.0; factor.levels];
        factor.codes.iter().zip(x).for_each(|(&code, x)| totals[code as usize] += x);
        totals[..factor.scored_levels()].to_vec()
    }

    /// The vector with these `coordinates` in the basis.
    fn vector(&self, coordinates: Vec<f64>) -> Vec<f64> {
        self.scores(&self.products.backward(coordinates))
    }

    /// The coordinates of the projection of `x`, which is another variable's vector.
    fn coordinates(&self, x: &[f64]) -> Vec<f64> {
        let own = self.present.map(|_| self.covariates.residuals(x.to_vec(), self.present));
        self.products.forward(self.totals(own.as_deref().unwrap_or(x)))
    }

    /// The vectors of the basis, with zeros for scores that are redundant.
    fn basis(&self) -> impl Iterator<Item = Vec<f64>> {
        let count = self.variable.score_count();
        (0..count).map(move |u| self.vector(unit(u, count)))
    }
}

impl<'a> Associations<'a> {
    /// Measures the nodes of `variables`, after adjusting for `covariates`.
    pub fn new(
        variables: &'a Variables,
        covariates: &'a Covariates,
        watch: &Watch,
    ) -> Result<Self> {
        let (n, p) = (variables.rows(), variables.nodes.len());
        probe_memory(p * (3 * n + 2 * p))?;
        let span = |node: usize| watch.check().map(|()| Span::new(variables, node, covariates));
        let spans: Vec<Span> = (0..p).map(span).collect::<Result<_>>()?;
        let has_several = |node: &usize| variables.nodes[*node].score_count() > 1;
        let (mut singles, mut strengths) = (Matrix::zeros(p, n), Matrix::zeros(p, p));
        for node in (0..p).filter(|node| !has_several(node)) {
            let vector = spans[node].vector(vec![1.0]);
            vector.into_iter().enumerate().for_each(|(row, x)| singles[(node, row)] = x);
        }
        gram(&mut strengths, &singles);
        for b in 0..p {
            let partners =
                Vec::from_iter((0..p).filter(has_several).filter(|&a| a < b || !has_several(&b)));
            for vector in spans[b].basis().take_while(|_| !partners.is_empty()) {
                watch.check()?;
                for &a in &partners {
                    let pairs = spans[a].products.rank().min(spans[b].products.rank()).max(1);
                    let r = spans[a].coordinates(&vector);
                    strengths[(a, b)] =
                        strengths[(a, b)].hypot((dot(&r, &r) / pairs as f64).sqrt());
                    strengths[(b, a)] = strengths[(a, b)];
                }
            }
        }
        let strength = |a: usize, b: usize| {
            let is_signed = [a, b].iter().all(|&node| variables.nodes[node].as_numeric().is_some());
            let r = (strengths[(a, b)] * lost_to_gaps(spans[a].present, spans[b].present, n))
                .clamp(-1.0, 1.0);
            if a == b {
                1.0
            } else if is_signed {
                r
            } else {
                r.abs()
            }
        };
        let strengths = Matrix::from_fn(p, p, strength);
        Ok(Self { spans, tree: Tree::chow_liu(&strengths), strengths })
    }

    /// The number of all the nodes' scores.
    pub fn score_count(&self) -> usize {
        self.spans.iter().map(|span| span.variable.score_count()).sum()
    }

    /// Whether each row has `node`, unless all do.
    pub fn present(&self, node: usize) -> Option<&[bool]> {
        self.spans[node].present
    }

    /// `node`'s scores, each of length 1 or 0, less what the node `given` explains unless that is itself.
    pub fn residuals(&self, node: usize, given: usize) -> impl Iterator<Item = Vec<f64>> {
        let (parent, present) = (&self.spans[given], self.present(node));
        self.spans[node].basis().map(move |mut score| {
            if given != node {
                let fitted = parent.vector(parent.coordinates(&score));
                subtract_multiple(&mut score, 1.0, &fitted);
            }
            let missing = score.iter_mut().zip(present.unwrap_or(&[])).filter(|(_, is)| !**is);
            missing.for_each(|(x, _)| *x = 0.0);
            score
        })
    }
}

/// The factor by which zeros in the gaps have shrunk a correlation.
fn lost_to_gaps(a: Option<&[bool]>, b: Option<&[bool]>, n: usize) -> f64 {
    let count = |x: Option<&[bool]>| x.map_or(n, |x| x.iter().filter(|&&is| is).count());
    let shared = match (a, b) {
        (Some(a), Some(b)) => a.iter().zip(b).filter(|&(a, b)| a & b).count(),
        _ => count(a).min(count(b)),
    };
    (count(a) as f64 * count(b) as f64).sqrt() / shared.max(1) as f64
}
