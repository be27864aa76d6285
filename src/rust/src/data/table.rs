//! Numeric columns that are read in place, never copied whole.

use std::ops::Range;

/// One column, in the type that it is stored in.
#[derive(Debug, Clone, Copy)]
pub enum Column<'a> {
    /// Doubles; NaN is missing.
    Real(&'a [f64]),
    /// Integers; `i32::MIN` is missing, as in R.
    Integer(&'a [i32]),
}

/// Columns of equal length.
pub trait Table: Sync {
    /// The numbers of rows and of columns.
    fn shape(&self) -> (usize, usize);

    /// Column `j`.
    fn column(&self, j: usize) -> Column<'_>;

    /// A copy of column `j`, as doubles.
    fn values(&self, j: usize) -> Vec<f64> {
        self.column(j).read(0..self.shape().0, &mut Vec::new()).to_vec()
    }

    /// Such a copy of every column.
    fn columns(&self) -> Vec<Vec<f64>> {
        (0..self.shape().1).map(|j| self.values(j)).collect()
    }

    /// The extent of column `j`, apart from its gaps.
    fn range(&self, j: usize) -> Extent {
        let mut buffer = Vec::new();
        let values = self.column(j).read(0..self.shape().0, &mut buffer);
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for &x in values {
            (least, most) = (if x < least { x } else { least }, if x > most { x } else { most });
        }
        Extent { least, most, is_whole: values.iter().all(|&x| x == x.trunc() || x.is_nan()) }
    }
}

/// Where a column's values lie.
pub struct Extent {
    /// The least of them.
    pub least: f64,
    /// The greatest.
    pub most: f64,
    /// Whether all are whole numbers.
    pub is_whole: bool,
}

impl Table for Vec<Vec<f64>> {
    fn shape(&self) -> (usize, usize) {
        (self[0].len(), self.len())
    }

    fn column(&self, j: usize) -> Column<'_> {
        Column::Real(&self[j])
    }
}

impl Table for &dyn Table {
    fn shape(&self) -> (usize, usize) {
        (**self).shape()
    }

    fn column(&self, j: usize) -> Column<'_> {
        (**self).column(j)
    }
}

impl<'a> Column<'a> {
    /// The values in `rows` as doubles. Only integers pass through `buffer`.
    pub fn read<'b>(self, rows: Range<usize>, buffer: &'b mut Vec<f64>) -> &'b [f64]
    where
        'a: 'b,
    {
        match self {
            Self::Real(values) => &values[rows],
            Self::Integer(values) => {
                buffer.clear();
                let widen = |&x: &i32| if x == i32::MIN { f64::NAN } else { f64::from(x) };
                buffer.extend(values[rows].iter().map(widen));
                buffer
            }
        }
    }
}
