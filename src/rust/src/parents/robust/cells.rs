//! Regression for rows that share their parents' values, and so share their row of the design.

use crate::data::{Factor, Strata};
use crate::linalg::{Design, Regression};
use crate::probability::ranks::Ranked;

/// A parent with more values than this leaves too few rows alike to be worth finding them.
const FEW_VALUES: usize = 32;

/// The sets of rows that agree in every parent.
pub struct Cells {
    labels: Vec<u32>,
    /// For each cell: one of its rows, and the square root of their number.
    members: Vec<(usize, f64)>,
}

/// A design with one row for each cell, weighted by its size.
struct Weighted<'a, D>(&'a D, &'a Cells);

impl<D: Design> Design for Weighted<'_, D> {
    fn width(&self) -> usize {
        self.0.width()
    }

    #[inline(always)]
    fn fill(&self, cell: usize, out: &mut [f64]) {
        let (row, weight) = self.1.members[cell];
        self.0.fill(row, out);
        out.iter_mut().for_each(|x| *x *= weight);
    }
}

impl Cells {
    /// Those of `parents`, if each has few values.
    pub fn new(rows: usize, parents: &[&Ranked]) -> Option<Self> {
        let as_factor = |x: &&Ranked| {
            (x.distinct <= FEW_VALUES).then(|| {
                let mut codes = vec![0; rows];
                for (code, tied) in (0..).zip(x.ties()) {
                    tied.iter().for_each(|&row| codes[row] = code);
                }
                Factor { codes, levels: x.distinct }
            })
        };
        let strata = Strata::new(rows, &parents.iter().map(as_factor).collect::<Option<Vec<_>>>()?);
        let (mut labels, mut members) = (vec![0; rows], Vec::new());
        for alike in strata.groups().iter().filter(|rows| !rows.is_empty()) {
            alike.iter().for_each(|&row| labels[row as usize] = members.len() as u32);
            members.push((alike[0] as usize, (alike.len() as f64).sqrt()));
        }
        Some(Self { labels, members })
    }
}

fn fit_rows(design: &impl Design, responses: &[Vec<f64>]) -> (usize, Vec<Vec<f64>>) {
    let regression = Regression::new(design, responses);
    (regression.rank, regression.fitted(design, responses[0].len()))
}

/// The rank of `design`, and the fitted values of each of `responses`.
pub fn fit(
    design: &impl Design,
    responses: &[Vec<f64>],
    cells: Option<&Cells>,
) -> (usize, Vec<Vec<f64>>) {
    let Some(cells @ Cells { labels, members }) = cells else {
        return fit_rows(design, responses);
    };
    let unweighted = |mut values: Vec<f64>| {
        values.iter_mut().zip(members).for_each(|(x, (_, weight))| *x /= weight);
        values
    };
    let totals = |response: &Vec<f64>| {
        let mut totals = vec![0.0; members.len()];
        labels.iter().zip(response).for_each(|(&cell, y)| totals[cell as usize] += y);
        unweighted(totals)
    };
    let (rank, fitted) =
        fit_rows(&Weighted(design, cells), &Vec::from_iter(responses.iter().map(totals)));
    let by_row = |fitted: Vec<f64>| labels.iter().map(|&cell| fitted[cell as usize]).collect();
    (rank, fitted.into_iter().map(unweighted).map(by_row).collect())
}
