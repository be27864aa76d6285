//! What rows are worth when they come in units, such as a subject's visits. Their order is ignored.

use super::association::Associations;
use crate::error::{Result, probe_memory};
use crate::linalg::{Matrix, dot};
use crate::work::background::Watch;
use std::ops::Range;

/// A sum of squares below this is rounding.
const NOTHING: f64 = 1e-12;

/// The rows, unit by unit.
pub struct UnitRows {
    rows: Vec<usize>,
    /// Each unit's places in `rows`.
    spans: Vec<Range<usize>>,
}

/// A column's scores or residuals, with the rows of a unit together. They are 0 where it is missing.
struct Scores {
    vectors: Vec<Vec<f64>>,
    /// The rows that each unit has.
    sizes: Vec<f64>,
}

impl Scores {
    /// The size of an average row's unit.
    fn mean_size(&self) -> f64 {
        dot(&self.sizes, &self.sizes) / self.sizes.iter().sum::<f64>().max(1.0)
    }
}

impl UnitRows {
    /// From each row's unit.
    pub fn new(units: &[usize]) -> Self {
        let mut rows = Vec::from_iter(0..units.len());
        rows.sort_by_key(|&row| units[row]);
        let mut end = 0;
        let span = |unit: &[usize]| {
            end += unit.len();
            end - unit.len()..end
        };
        let spans = rows.chunk_by(|&a, &b| units[a] == units[b]).map(span).collect();
        Self { rows, spans }
    }

    fn scores(&self, associations: &Associations, node: usize, given: usize) -> Scores {
        let by_unit = |x: Vec<f64>| self.rows.iter().map(|&row| x[row]).collect();
        let has = |row: &&usize| associations.present(node).is_none_or(|is| is[**row]);
        let size = |span: &Range<usize>| self.rows[span.clone()].iter().filter(has).count() as f64;
        Scores {
            vectors: associations.residuals(node, given).map(by_unit).collect(),
            sizes: self.spans.iter().map(size).collect(),
        }
    }

    /// ρ √(m - 1), so that Moulton's factor for two columns is 1 plus the product of theirs. ρ is the
    /// intraclass correlation, by the analysis of variance, and m the mean size.
    fn likeness(&self, scores: &Scores) -> f64 {
        let Scores { vectors, sizes } = scores;
        let units = || self.spans.iter().zip(sizes).filter(|&(_, &size)| size > 0.0);
        let of_means = |x: &Vec<f64>| -> f64 {
            units().map(|(span, size)| x[span.clone()].iter().sum::<f64>().powi(2) / size).sum()
        };
        let between: f64 = vectors.iter().map(of_means).sum();
        let total: f64 = vectors.iter().map(|x| dot(x, x)).sum();
        let (n, count) = (sizes.iter().sum::<f64>(), units().count() as f64);
        if total < NOTHING || count == n {
            return 0.0;
        }
        let m = scores.mean_size();
        if count < 2.0 {
            return (m - 1.0).sqrt();
        }
        let (between, within) = (between / (count - 1.0), (total - between) / (n - count));
        let rho = (between - within) / (between + ((n - m) / (count - 1.0) - 1.0) * within);
        rho.clamp(0.0, 1.0) * (m - 1.0).sqrt()
    }

    /// The variance of two columns' sum of products as the units show it, over what it would be in
    /// independent normal rows. It is at most what it would be if a unit's rows were all the same.
    fn observed_discount(&self, a: &Scores, b: &Scores) -> f64 {
        let (n, count) = (self.rows.len() as f64, self.spans.len() as f64);
        let (mut by_unit, mut normal) = (0.0, 0.0);
        for (x, y) in a.vectors.iter().flat_map(|x| b.vectors.iter().map(move |y| (x, y))) {
            let total = dot(x, y);
            let excess = |span: &Range<usize>| {
                dot(&x[span.clone()], &y[span.clone()]) - total * span.len() as f64 / n
            };
            by_unit += self.spans.iter().map(|span| excess(span).powi(2)).sum::<f64>();
            normal += dot(x, x) * dot(y, y) + total * total;
        }
        let most = a.mean_size().max(b.mean_size());
        if normal < NOTHING {
            1.0
        } else {
            (by_unit * count / (count - 1.0) * n / normal).min(most)
        }
    }

    /// Each pair's discount: the largest of Moulton's factor and the ones observed. Moulton's is the
    /// steadier, but it misses units that have their own slopes, or that drift.
    ///
    /// A column counts as it is, and less what each neighbour in the tree explains. But in a series
    /// it counts only for what its `past` leaves: its previous value, or itself if it has none.
    pub fn discounts(
        &self,
        associations: &Associations,
        past: Option<&[usize]>,
        watch: &Watch,
    ) -> Result<Matrix> {
        let (tree, p) = (&associations.tree, associations.tree.order.len());
        probe_memory(3 * self.rows.len() * associations.score_count() + p * p)?;
        let scores =
            |a: usize, given: usize| watch.check().map(|()| self.scores(associations, a, given));
        let itself = Vec::from_iter(0..p);
        let givens = past.map_or(vec![&itself[..], &tree.parent[..]], |past| vec![past]);
        let view = |given: &[usize]| (0..p).map(|a| scores(a, given[a])).collect();
        let views: Vec<Vec<Scores>> = givens.into_iter().map(view).collect::<Result<_>>()?;
        let of_node = |a: usize| views.iter().map(|all| self.likeness(&all[a])).fold(0.0, f64::max);
        let mut likeness = Vec::from_iter((0..p).map(of_node));
        if past.is_none() {
            for (parent, child) in tree.edges() {
                likeness[parent] = likeness[parent].max(self.likeness(&scores(parent, child)?));
            }
        }
        let mut pairs = Matrix::from_fn(p, p, |a, b| 1.0 + likeness[a] * likeness[b]);
        for (a, b) in (0..p).flat_map(|a| (0..a).map(move |b| (a, b))) {
            watch.check()?;
            let observed = views.iter().map(|all| self.observed_discount(&all[a], &all[b]));
            pairs[(a, b)] = observed.fold(pairs[(a, b)], f64::max);
            pairs[(b, a)] = pairs[(a, b)];
        }
        Ok(pairs)
    }
}
