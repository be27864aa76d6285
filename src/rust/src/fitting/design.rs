//! The model matrix of a family in one round's filled rows.

use crate::inference::Predictor;
use crate::linalg::{SkippingFactor, dot, subtract_multiple, sum};
use crate::work::replicates::Generator;
use nalgebra::{DMatrix, DVector};
use rand_distr::{ChiSquared, Distribution, StandardNormal};

/// A regression's rows, with its terms standardised.
pub struct Design {
    /// The terms that vary, centred.
    pub terms: Vec<Vec<f64>>,
    /// The node's own values.
    pub outcomes: Vec<f64>,
    /// Takes one level's coefficients from these terms to the predictor's.
    pub to_units: DMatrix<f64>,
}

impl Design {
    /// From the `rows`, for the family of `child`.
    pub fn new(
        predictor: &Predictor,
        (child, parents): (usize, &[usize]),
        rows: &[&[f64]],
    ) -> Self {
        let (mut terms, mut units, mut start) = (Vec::new(), Vec::new(), 1);
        for (coding, &parent) in predictor.codings.iter().zip(parents) {
            let mut columns = vec![vec![0.0; rows.len()]; coding.width()];
            for (i, values) in rows.iter().enumerate() {
                let (term, x) = coding.term(values[parent]);
                columns[term][i] = x;
            }
            // One indicator of two says all, and the other would halve the prior's pull.
            columns.truncate(if coding.width() == 2 { 1 } else { coding.width() });
            for (term, mut column) in columns.into_iter().enumerate() {
                let centre = column.iter().sum::<f64>() / rows.len() as f64;
                let spread = column.iter().fold(0.0, |most: f64, x| most.max((x - centre).abs()));
                if spread > 1e-14 * centre.abs() {
                    column.iter_mut().for_each(|x| *x = (*x - centre) / spread);
                    terms.push(column);
                    units.push((start + term, centre, spread));
                }
            }
            start += coding.width();
        }
        let mut to_units = DMatrix::zeros(start, 1 + terms.len());
        to_units[(0, 0)] = 1.0;
        for (i, (term, centre, spread)) in units.into_iter().enumerate() {
            (to_units[(0, 1 + i)], to_units[(term, 1 + i)]) = (-centre / spread, 1.0 / spread);
        }
        Self { terms, outcomes: rows.iter().map(|values| values[child]).collect(), to_units }
    }

    /// A linear model's coefficients and standard deviation, drawn from their posterior under a
    /// flat prior. There are none if the rows leave too little for that.
    pub fn draw_linear(&self, generator: &mut Generator) -> Option<(Vec<f64>, f64)> {
        let (terms, rows) = (&self.terms, self.outcomes.len() as f64);
        let factor = SkippingFactor::new(terms.len(), |i, j| dot(&terms[i], &terms[j]), 0.0);
        let mean = sum(&self.outcomes) / rows;
        let mut residuals = Vec::from_iter(self.outcomes.iter().map(|y| y - mean));
        let slopes = factor.solve(terms.iter().map(|x| dot(x, &residuals)).collect());
        slopes.iter().zip(terms).for_each(|(&b, x)| subtract_multiple(&mut residuals, b, x));
        let df = Some(rows - 1.0 - factor.rank() as f64).filter(|&df| df >= 5.0)?;
        let sd = (dot(&residuals, &residuals) / ChiSquared::new(df).ok()?.sample(generator)).sqrt();
        let mut normal = || -> f64 { StandardNormal.sample(generator) };
        let constant = mean + sd * normal() / rows.sqrt();
        let noise = factor.backward(terms.iter().map(|_| normal()).collect());
        let slopes = slopes.iter().zip(noise).map(|(b, z)| b + sd * z);
        let drawn = &self.to_units
            * DVector::from_iterator(1 + terms.len(), [constant].into_iter().chain(slopes));
        sd.is_normal().then(|| (drawn.as_slice().to_vec(), sd))
    }
}
