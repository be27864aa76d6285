//! The log determinants of sets of blocks, in a table where some blocks are wide.
//!
//! Nearly all the work is to eliminate a set's wide blocks, and a search meets the same few sets of
//! those again and again. So that is done once for each, and what it leaves of the narrow blocks is
//! remembered.

use crate::linalg::{Correlations, Matrix, SkippingFactor, dot, factor};
use crate::work::memo::Memo;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// A wide block has at least this many columns.
const LEAST_WIDTH: usize = 6;

/// Every elimination carries all the narrow columns along, so there may be only this many of them
/// for each column of a wide block.
const NARROW_A_COLUMN: usize = 4;

/// What is left once some wide blocks are eliminated.
struct Eliminated {
    /// Their log determinant.
    volume: f64,
    /// The lower triangle of the narrow columns' covariances given them, by rows.
    narrow: Vec<Vec<f64>>,
}

/// The eliminations of one correlation matrix.
pub struct WideBlocks {
    /// For each node, the places of its columns among the `narrow` ones, unless it is wide.
    places: Vec<Option<Vec<usize>>>,
    narrow: Vec<usize>,
    eliminated: Memo<Vec<usize>, Option<Arc<Eliminated>>>,
}

impl WideBlocks {
    /// For nodes with these `columns`. `None` if no block is wide.
    pub fn new(columns: &[Vec<usize>]) -> Option<Self> {
        let widths = || columns.iter().map(Vec::len);
        let narrower = |width: usize| widths().filter(|&other| other < width).sum::<usize>();
        let is_wide =
            |&width: &usize| width >= LEAST_WIDTH && narrower(width) <= NARROW_A_COLUMN * width;
        let (least, mut narrow) = (widths().filter(is_wide).min()?, Vec::new());
        let place = |own: &Vec<usize>| {
            (own.len() < least).then(|| {
                narrow.extend(own);
                Vec::from_iter(narrow.len() - own.len()..narrow.len())
            })
        };
        let places = columns.iter().map(place).collect();
        Some(Self { places, narrow, eliminated: Memo::default() })
    }

    /// The log determinant of the `columns` of the `nodes` in `r`, which are in increasing order.
    /// `None` if rounding leaves it no factor.
    pub fn volume(&self, r: &Correlations, columns: &[Vec<usize>], nodes: &[usize]) -> Option<f64> {
        let wide = Vec::from_iter(nodes.iter().copied().filter(|&j| self.places[j].is_none()));
        let found = self.eliminated.get(&wide).unwrap_or_else(|| {
            let given = Vec::from_iter(wide.iter().flat_map(|&j| &columns[j]).copied());
            self.eliminated.insert(wide, self.eliminate(r, &given), self.narrow.len().pow(2) / 2)
        })?;
        let rest = Vec::from_iter(nodes.iter().flat_map(|&j| &self.places[j]).flatten().copied());
        let among = SkippingFactor::new(rest.len(), |a, b| found.narrow[rest[a]][rest[b]], 0.0);
        Some(found.volume + among.log_determinant(0..rest.len()))
    }

    fn eliminate(&self, r: &Correlations, given: &[usize]) -> Option<Arc<Eliminated>> {
        let (all, count) = ([given, &self.narrow].concat(), given.len());
        let mut root = Matrix::lower_of(&r.0, &all);
        // The narrow columns are wanted only for their rows of the factor, left of their own part.
        (count..all.len()).for_each(|j| root[(j, j)] += 1.0);
        factor(&mut root, 0.0, Threads::ONE).ok()?;
        let parts = Vec::from_iter((count..all.len()).map(|j| root.row(j)[..count].to_vec()));
        let left =
            |a: usize, b: usize| r.0[self.narrow[a]][self.narrow[b]] - dot(&parts[a], &parts[b]);
        Some(Arc::new(Eliminated {
            volume: -2.0 * (0..count).map(|j| root[(j, j)].ln()).sum::<f64>(),
            narrow: (0..parts.len()).map(|a| (0..=a).map(|b| left(a, b)).collect()).collect(),
        }))
    }
}
