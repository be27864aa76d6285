//! A statistic's null distribution by resampling a tree of curves, for small or wide samples.
//!
//! A draw has the gaps of the data, and they are filled in the same way. What a linear fill does
//! to a curved tree is therefore part of the null distribution.

use super::curves::{CurveTree, Ranks, Scored};
use super::deviance::Refit;
use super::filling::{Filling, Start};
use super::residuals::{allowance_for_misplaced_edges, excess_correlation};
use crate::data::{Covariates, Sample};
use crate::error::{Error, Result, probe_memory};
use crate::work::background::Watch;
use crate::work::monte_carlo::{Experiment, at_least};
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, stream};

/// The rounds of a fill. Few will do, since the data and the draws get the same.
const ROUNDS: usize = 2;

/// The statistic of data with gaps is the median over this many fills.
const FILLS: usize = 5;

/// What is measured on the normal scores.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    /// The Chow-Liu tree's deviance. It needs more rows than columns.
    Deviance,
    /// The squared correlation of the residuals along that tree, beyond chance.
    Residuals,
}

/// How to resample.
#[derive(Debug, Clone, Copy)]
pub struct Resampling {
    /// What is measured.
    pub statistic: Statistic,
    /// The rows count for `1 / discount` of their number. Only a deviance takes one.
    pub discount: f64,
    /// The data's gaps are filled this many times as often as usual.
    pub care: usize,
    /// The seed of the data's own fills.
    pub seed: u64,
}

/// Draws normal scores down the tree whose curves fit the best, and refits the Chow-Liu tree.
pub struct CurveBootstrap {
    tree: CurveTree,
    filling: Option<Filling>,
    given: Covariates,
    statistic: Statistic,
    /// The statistic of the data's normal scores.
    pub observed: f64,
}

/// Buffers for one draw.
pub struct Scratch {
    ranks: Ranks,
    columns: Vec<f64>,
    refit: Refit,
}

/// What `covariates` leave of the `columns`.
fn adjusted(
    columns: Vec<Vec<f64>>,
    covariates: Covariates,
    threads: Threads,
) -> Result<Vec<Vec<f64>>> {
    if covariates.rank() == 0 {
        Ok(columns)
    } else if columns.iter().flatten().any(|x| x.is_nan()) {
        Ok(columns.into_iter().map(|x| covariates.standard_residuals(x)).collect())
    } else {
        let sample = Sample::from_table(&columns, covariates, threads)?;
        let rows = sample.rows()?;
        Ok((0..columns.len()).map(|j| rows.raw_column(j)).collect())
    }
}

impl CurveBootstrap {
    /// Fits the tree to `columns`, which vary, and in which NaN is a gap.
    ///
    /// The effects of `covariates` are taken out before ranking, since they add to the values.
    /// `given` spans those and any factors that the columns are tested given. A factor is a node,
    /// which acts before any curve below it, so it shifts the curves themselves.
    pub fn new(
        columns: Vec<Vec<f64>>,
        covariates: Covariates,
        given: Covariates,
        how: Resampling,
        threads: Threads,
    ) -> Result<Self> {
        let (n, p) = (columns[0].len(), columns.len());
        probe_memory((8 * threads.0 + 10) * (n + p) * p)?;
        let has_factors = given.rank() > covariates.rank();
        let columns = adjusted(columns, covariates, threads)?;
        let scored = Vec::from_iter(columns.iter().map(|x| Scored::new(x)));
        let scores = Vec::from_iter(scored.iter().map(|x| x.scores.clone()));
        let has_gaps = scored.iter().any(Scored::has_gaps);
        if how.statistic == Statistic::Deviance && !has_gaps {
            // A sample of the scores names any columns whose ranks are collinear.
            Sample::from_table(&scores, given.clone(), threads).map_err(|error| match error {
                Error::Collinear(set) => Error::CollinearRanks(set),
                other => other,
            })?;
        }
        let effects = if has_factors { &given } else { &Covariates::default() };
        let mut null = Self {
            tree: CurveTree::new(scored, effects, threads),
            filling: has_gaps.then(|| Filling::new(&scores, given.clone())),
            given,
            statistic: how.statistic,
            observed: 0.0,
        };
        // The data's gaps may follow their values. The draws' do not, so those need no careful start.
        let start = match has_gaps {
            true => Start::new(&scores, &null.given, &Watch::new(threads))?,
            false => None,
        };
        let mut scratch = null.scratch();
        let fills = if has_gaps { FILLS * how.care } else { 1 };
        // The draws take the streams from 0 up.
        let mut values = Vec::from_iter((0..fills).map(|fill| {
            scratch.columns = scores.concat();
            null.measure(start.as_ref(), &mut stream(how.seed, usize::MAX - fill), &mut scratch)
        }));
        values.sort_by(f64::total_cmp);
        null.observed = values[values.len() / 2] / how.discount;
        match null.observed.is_finite() {
            true => Ok(null),
            false => Err(Error::CollinearRanks((0..p).collect())),
        }
    }

    fn shape(&self) -> (usize, usize) {
        (self.tree.columns[0].scores.len(), self.tree.columns.len())
    }

    /// The statistic of the scores in `scratch`, once they are filled and adjusted.
    fn measure(
        &self,
        start: Option<&Start>,
        generator: &mut Generator,
        scratch: &mut Scratch,
    ) -> f64 {
        let (Scratch { columns, refit, .. }, n) = (scratch, self.shape().0);
        match &self.filling {
            Some(filling) => {
                filling.fill(columns, start, ROUNDS, generator);
                *columns = filling.residuals(columns);
            }
            None => columns.chunks_mut(n).for_each(|column| self.given.remove_from(column)),
        }
        match self.statistic {
            Statistic::Deviance => (n - self.given.rank()) as f64 * refit.discrepancy(columns),
            Statistic::Residuals => excess_correlation(columns, n),
        }
    }
}

impl Experiment for CurveBootstrap {
    type Scratch = Scratch;
    type Draw = f64;
    const STOPS_EARLY: bool = true;

    fn scratch(&self) -> Scratch {
        let (n, p) = self.shape();
        Scratch { ranks: self.tree.ranks(), columns: vec![0.0; n * p], refit: Refit::new(n, p) }
    }

    fn work(&self) -> usize {
        let (n, p) = self.shape();
        p * n * (p + 500) + self.filling.as_ref().map_or(0, |filling| filling.work(ROUNDS))
    }

    fn draw(&self, generator: &mut Generator, scratch: &mut Scratch) -> f64 {
        self.tree.draw(generator, &mut scratch.ranks, &mut scratch.columns);
        self.measure(None, generator, scratch)
    }

    fn reaches(&self, draw: &f64) -> bool {
        let (n, p) = self.shape();
        let allowance = match self.statistic {
            Statistic::Deviance => 0.0,
            Statistic::Residuals => allowance_for_misplaced_edges(n - self.given.rank(), p),
        };
        at_least(*draw + allowance, self.observed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::probability::ranks::normal_scores;
    use crate::testing::{assert_close, network_data, sample_of};
    use crate::tree::discrepancy;

    const PLAIN: Resampling =
        Resampling { statistic: Statistic::Deviance, discount: 1.0, care: 1, seed: 1 };

    fn null_of(columns: &[Vec<f64>]) -> CurveBootstrap {
        CurveBootstrap::new(
            columns.to_vec(),
            Covariates::default(),
            Covariates::default(),
            PLAIN,
            Threads::ONE,
        )
        .unwrap()
    }

    #[test]
    fn the_data_and_each_draw_give_the_deviance_of_their_scores() {
        let mut data = network_data(40, 6, 2, 1);
        data[3].iter_mut().for_each(|x| *x = x.round());
        let deviance = |columns| 40.0 * discrepancy(&sample_of(columns)).unwrap();
        let null = null_of(&data);
        let scores = data.iter().map(|x| normal_scores(x)).collect();
        assert_close(null.observed, deviance(scores), 1e-10);
        let mut scratch = null.scratch();
        for i in 0..20 {
            let drawn = null.draw(&mut stream(1, i), &mut scratch);
            let columns = scratch.columns.chunks(40).map(<[_]>::to_vec).collect();
            assert_close(drawn, deviance(columns), 1e-10);
        }
    }

    #[test]
    fn one_gap_barely_changes_the_deviance() {
        let mut data = network_data(200, 6, 2, 1);
        let complete = null_of(&data).observed;
        data[2][9] = f64::NAN;
        assert!((null_of(&data).observed / complete - 1.0).abs() < 0.05);
    }
}
