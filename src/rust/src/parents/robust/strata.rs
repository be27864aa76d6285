//! The rows that share their levels of some factors.

use crate::data::Variable;

/// Up to this many strata, empty ones cost less than renumbering.
const FEW: usize = 256;

/// A partition of the rows. Some strata may be empty.
#[derive(Clone)]
pub struct Strata {
    /// Each row's stratum.
    pub labels: Vec<u32>,
    /// The number of strata.
    pub count: usize,
}

impl Strata {
    /// The strata of `rows` rows, by the factors among `variables`.
    pub fn new(rows: usize, variables: &[&Variable]) -> Self {
        let whole = Self { labels: vec![0; rows], count: 1 };
        variables.iter().fold(whole, |strata, variable| strata.split_by(variable))
    }

    /// These strata split further, if `variable` is a factor.
    pub fn split_by(mut self, variable: &Variable) -> Self {
        let Some(factor) = variable.as_factor() else { return self };
        let rows = self.labels.iter_mut().zip(&factor.codes);
        if self.count * factor.levels <= FEW {
            rows.for_each(|(label, code)| *label = *label * factor.levels as u32 + code);
            self.count *= factor.levels;
            return self;
        }
        let (mut names, mut count) = (vec![None; self.count * factor.levels], 0);
        for (label, &code) in rows {
            *label =
                *names[*label as usize * factor.levels + code as usize].get_or_insert_with(|| {
                    count += 1;
                    count - 1
                });
        }
        Self { count: count as usize, ..self }
    }

    /// The rows of each stratum.
    pub fn rows(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.count];
        self.labels.iter().enumerate().for_each(|(row, &label)| rows[label as usize].push(row));
        rows
    }
}
