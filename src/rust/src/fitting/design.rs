//! The model matrix of a family in one round's filled rows.

use crate::inference::Predictor;
use crate::linalg::{SkippingFactor, sum};
use crate::work::replicates::Generator;
use nalgebra::{DMatrix, DVector};
use rand_distr::{ChiSquared, Distribution, StandardNormal};

/// A term that varies. It is standardised as (x - `centre`) / `spread`.
struct Term {
    /// Its place among the predictor's terms, after the constant.
    place: usize,
    centre: f64,
    spread: f64,
}

/// A regression's rows. Each parent has one term in a row that is not 0, and only that is kept.
pub struct Design {
    /// For each parent and each row: the place of that term, and its value. A number is centred.
    cells: Vec<Vec<(usize, f64)>>,
    terms: Vec<Term>,
    /// The node's own values.
    pub outcomes: Vec<f64>,
    /// Takes one level's coefficients from the standardised terms to the predictor's.
    pub to_units: DMatrix<f64>,
}

impl Design {
    /// From the `rows`, for the family of `child`.
    pub fn new(
        predictor: &Predictor,
        (child, parents): (usize, &[usize]),
        rows: &[&[f64]],
    ) -> Self {
        let (mut cells, mut terms, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        let n = rows.len() as f64;
        for (coding, &parent) in predictor.codings.iter().zip(parents) {
            let start = origins.len();
            let mut own = Vec::from_iter(rows.iter().map(|values| coding.term(values[parent])));
            let mut totals = vec![0.0; coding.width()];
            own.iter().for_each(|&(term, x)| totals[term] += x);
            if let [total] = totals[..] {
                let centre = total / n;
                own.iter_mut().for_each(|cell| cell.1 -= centre);
                let spread = own.iter().fold(0.0, |most: f64, cell| most.max(cell.1.abs()));
                let varies = spread > 1e-14 * centre.abs();
                terms.extend(varies.then_some(Term { place: start, centre: 0.0, spread }));
                origins.push(centre);
            } else {
                // One indicator of two says all, and the other would halve the prior's pull.
                let counts = &totals[..if totals.len() == 2 { 1 } else { totals.len() }];
                for (place, &count) in (start..).zip(counts).filter(|(_, c)| 0.0 < **c && **c < n) {
                    terms.push(Term { place, centre: count / n, spread: count.max(n - count) / n });
                }
                origins.resize(start + totals.len(), 0.0);
            }
            own.iter_mut().for_each(|cell| cell.0 += start);
            cells.push(own);
        }
        let mut to_units = DMatrix::zeros(1 + origins.len(), 1 + terms.len());
        to_units[(0, 0)] = 1.0;
        for (i, &Term { place, centre, spread }) in terms.iter().enumerate() {
            to_units[(0, 1 + i)] = -(origins[place] + centre) / spread;
            to_units[(1 + place, 1 + i)] = 1.0 / spread;
        }
        Self { cells, terms, outcomes: rows.iter().map(|values| values[child]).collect(), to_units }
    }

    /// The number of the predictor's terms, less the constant.
    fn width(&self) -> usize {
        self.to_units.nrows() - 1
    }

    /// The standardised terms, each in all the rows.
    pub fn columns(&self) -> Vec<Vec<f64>> {
        let mut all = vec![vec![0.0; self.outcomes.len()]; self.width()];
        for own in &self.cells {
            own.iter().enumerate().for_each(|(row, &(place, x))| all[place][row] = x);
        }
        let column =
            |term: &Term| all[term.place].iter().map(|x| (x - term.centre) / term.spread).collect();
        self.terms.iter().map(column).collect()
    }

    /// The factor of the standardised terms' products.
    fn factor(&self) -> SkippingFactor {
        let (width, n) = (self.width(), self.outcomes.len() as f64);
        let mut sums = vec![0.0; width * width];
        for (parent, own) in self.cells.iter().enumerate() {
            for other in &self.cells[..=parent] {
                own.iter().zip(other).for_each(|(a, b)| sums[a.0 * width + b.0] += a.1 * b.1);
            }
        }
        let entry = |i: usize, j: usize| {
            let (a, b) = (&self.terms[i], &self.terms[j]);
            (sums[a.place * width + b.place] - n * a.centre * b.centre) / (a.spread * b.spread)
        };
        SkippingFactor::new(self.terms.len(), entry, 0.0)
    }

    /// The products of the standardised terms with `y`, whose mean is 0.
    fn products(&self, y: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.width()];
        for own in &self.cells {
            own.iter().zip(y).for_each(|(&(place, x), y)| sums[place] += x * y);
        }
        self.terms.iter().map(|term| sums[term.place] / term.spread).collect()
    }

    /// The sum of the squares of `y`, less its fit with these `slopes`.
    fn squares_left(&self, mut y: Vec<f64>, slopes: &[f64]) -> f64 {
        let (mut by_place, mut offset) = (vec![0.0; self.width()], 0.0);
        for (term, slope) in self.terms.iter().zip(slopes) {
            by_place[term.place] = slope / term.spread;
            offset += slope * term.centre / term.spread;
        }
        for own in &self.cells {
            own.iter().zip(&mut y).for_each(|(&(place, x), y)| *y -= by_place[place] * x);
        }
        y.iter().map(|y| (y + offset).powi(2)).sum()
    }

    /// A linear model's coefficients and standard deviation, drawn from their posterior under a
    /// flat prior. There are none if the rows leave too little for that.
    pub fn draw_linear(&self, generator: &mut Generator) -> Option<(Vec<f64>, f64)> {
        let (terms, rows, factor) = (&self.terms, self.outcomes.len() as f64, self.factor());
        let mean = sum(&self.outcomes) / rows;
        let centred = Vec::from_iter(self.outcomes.iter().map(|y| y - mean));
        let slopes = factor.solve(self.products(&centred));
        let squares = self.squares_left(centred, &slopes);
        let df = Some(rows - 1.0 - factor.rank() as f64).filter(|&df| df >= 5.0)?;
        let sd = (squares / ChiSquared::new(df).ok()?.sample(generator)).sqrt();
        let mut normal = || -> f64 { StandardNormal.sample(generator) };
        let constant = mean + sd * normal() / rows.sqrt();
        let noise = factor.backward(terms.iter().map(|_| normal()).collect());
        let slopes = slopes.iter().zip(noise).map(|(b, z)| b + sd * z);
        let drawn = &self.to_units
            * DVector::from_iterator(1 + terms.len(), [constant].into_iter().chain(slopes));
        sd.is_normal().then(|| (drawn.as_slice().to_vec(), sd))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inference::Coding;
    use crate::linalg::dot;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_sums_over_the_cells_are_those_over_the_whole_columns() {
        // A number far from 0, factors of two levels and of five with one absent, and the child.
        let x = noise(60, 4, 1);
        let level = |value: f64, levels: f64| (100.0 * value.abs()).floor() % levels;
        let row =
            |i| vec![1e6 + x[(i, 0)], level(x[(i, 1)], 2.0), level(x[(i, 2)], 4.0), x[(i, 3)]];
        let rows = Vec::from_iter((0..60).map(row));
        let codings = vec![Coding::Number, Coding::Levels(2), Coding::Levels(5)];
        let predictor = Predictor { codings, coefficients: vec![vec![0.0; 9]] };
        let slices = Vec::from_iter(rows.iter().map(Vec::as_slice));
        let design = Design::new(&predictor, (3, &[0, 1, 2]), &slices);
        let columns = design.columns();
        assert_eq!(columns.len(), 6);
        let mean = sum(&design.outcomes) / 60.0;
        let y = Vec::from_iter(design.outcomes.iter().map(|y| y - mean));
        let plain = SkippingFactor::new(6, |i, j| dot(&columns[i], &columns[j]), 0.0);
        let expected = plain.solve(columns.iter().map(|x| dot(x, &y)).collect());
        let slopes = design.factor().solve(design.products(&y));
        slopes.iter().zip(&expected).for_each(|(&a, &b)| assert_close(a, b, 1e-7));
        let fit = |i: usize| slopes.iter().zip(&columns).map(|(b, x)| b * x[i]).sum::<f64>();
        let squares = (0..60).map(|i| (y[i] - fit(i)).powi(2)).sum();
        assert_close(design.squares_left(y.clone(), &slopes), squares, 1e-10);
        // The same fit, in the predictor's own terms.
        let own = &design.to_units * DVector::from_vec([vec![0.0], slopes.clone()].concat());
        let fitted = Predictor { coefficients: vec![own.as_slice().to_vec()], ..predictor };
        (0..60).for_each(|i| assert!((fitted.at(0, &[0, 1, 2], &rows[i]) - fit(i)).abs() < 1e-7));
    }
}
