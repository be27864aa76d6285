//! A logit's fit to one round's filled rows, in the units of its predictor.

use super::design::Design;
use crate::error::Result;
use crate::linalg::SkippingFactor;
use crate::probability::logit::{LogitRows, PRIOR_SD};
use crate::work::background::Watch;
use crate::work::replicates::Generator;
use nalgebra::{DMatrix, DVector};
use rand_distr::{Distribution, StandardNormal};

/// The mode of the posterior, and the normal distribution that approximates it there.
pub struct LogitFit {
    /// The coefficients of the standardised terms, for each level but the first.
    pub mode: Vec<f64>,
    /// The same for the predictor's terms.
    pub estimates: DVector<f64>,
    /// Their covariance matrix.
    pub covariance: DMatrix<f64>,
    information: SkippingFactor,
    to_units: DMatrix<f64>,
}

/// `to_units` applied to each level's part of `values`, which are whole columns of all the levels.
fn in_units(to_units: &DMatrix<f64>, values: &[f64]) -> Vec<f64> {
    let width = to_units.ncols();
    (to_units * DMatrix::from_column_slice(width, values.len() / width, values)).as_slice().to_vec()
}

impl LogitFit {
    /// For a node of so many `levels`. It starts from the `last` mode, if that had the same terms.
    pub fn new(design: Design, levels: usize, last: &[f64], watch: &Watch) -> Result<Self> {
        let columns = design.columns();
        let terms = columns.iter().map(Vec::as_slice).collect();
        let classes = Vec::from_iter(design.outcomes.iter().map(|&level| level as u32));
        let (rows, to_units) =
            (LogitRows { terms, classes: &classes, count: levels }, design.to_units);
        let (size, own_size) = ((levels - 1) * to_units.ncols(), (levels - 1) * to_units.nrows());
        let start = if last.len() == size { last.to_vec() } else { rows.without_slopes() };
        let (fit, information) = rows.fit(PRIOR_SD, start, 1e-2, watch)?;
        let half = in_units(&to_units, &information.whole_inverse());
        let half = DMatrix::from_vec(own_size, size, half).transpose();
        Ok(Self {
            estimates: DVector::from_vec(in_units(&to_units, &fit.coefficients)),
            covariance: DMatrix::from_vec(own_size, own_size, in_units(&to_units, half.as_slice())),
            mode: fit.coefficients,
            information,
            to_units,
        })
    }

    /// Each level's coefficients, drawn from that distribution. Those of the first are 0.
    pub fn draw(&self, generator: &mut Generator) -> Vec<Vec<f64>> {
        let noise = self.mode.iter().map(|_| StandardNormal.sample(generator)).collect();
        let noise = in_units(&self.to_units, &self.information.backward(noise));
        let (drawn, width) = (&self.estimates + DVector::from_vec(noise), self.to_units.nrows());
        let others = drawn.as_slice().chunks(width).map(<[f64]>::to_vec);
        [vec![0.0; width]].into_iter().chain(others).collect()
    }
}
