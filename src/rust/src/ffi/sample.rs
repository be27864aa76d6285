//! R's matrices and data frames, read where they lie.

use super::convert::{answer, indices};
use super::handle::{Handle, Held};
use crate::data::{Column, Covariates, Sample, Table, Variables};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::ffi::c_void;
use std::sync::Arc;

// extendr asks for writable pointers, which makes R copy a vector that it shares.
unsafe extern "C" {
    fn REAL_RO(x: *mut c_void) -> *const f64;
    fn INTEGER_RO(x: *mut c_void) -> *const i32;
}

struct RTable {
    /// Keeps alive, and unchanged, the memory that `columns` points to.
    _owner: Robj,
    rows: usize,
    columns: Vec<Column<'static>>,
}

// SAFETY: worker threads only read `columns`. `_owner` is made and dropped on
// R's thread, as every thread that borrows the table ends before the call returns.
unsafe impl Send for RTable {}
unsafe impl Sync for RTable {}

/// The integer or double vector `values`, cut into columns of `rows` values.
///
/// # Safety
/// The columns must not outlive `values`.
unsafe fn columns_of(values: &Robj, rows: usize) -> Vec<Column<'static>> {
    use std::slice::from_raw_parts;
    assert!(rows > 0 && !values.is_empty() && values.len() % rows == 0);
    if values.rtype() == Rtype::Integers {
        let all = unsafe { from_raw_parts(INTEGER_RO(values.get().cast()), values.len()) };
        all.chunks(rows).map(Column::Integer).collect()
    } else {
        assert!(values.is_real());
        let all = unsafe { from_raw_parts(REAL_RO(values.get().cast()), values.len()) };
        all.chunks(rows).map(Column::Real).collect()
    }
}

impl RTable {
    /// From a matrix, or a list of columns.
    fn new(data: Robj, rows: usize) -> Self {
        // SAFETY: the table owns `data`, and lends its columns for its own lifetime only.
        let columns = match data.as_list() {
            Some(list) => {
                list.values().flat_map(|column| unsafe { columns_of(&column, rows) }).collect()
            }
            None => unsafe { columns_of(&data, rows) },
        };
        Self { _owner: data, rows, columns }
    }
}

impl Table for RTable {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns.len())
    }

    fn column(&self, j: usize) -> Column<'_> {
        self.columns[j]
    }
}

/// From the orthonormal columns of a matrix with `rows` rows.
pub fn covariates_of(basis: &[f64], rows: usize) -> Covariates {
    Covariates(basis.chunks(rows).map(<[f64]>::to_vec).collect())
}

#[extendr]
fn rs_sample_from_rows(data: Robj, n: usize, basis: &[f64], threads: usize) -> Robj {
    let (table, covariates) = (Arc::new(RTable::new(data, n)), covariates_of(basis, n));
    answer(|| Sample::from_table(table, covariates, Threads(threads)).map(Held::new_sample))
}

#[extendr]
fn rs_variables(data: Robj, n: usize, levels: &[i32], p: usize, threads: usize) -> Robj {
    let levels: Vec<usize> = levels.iter().map(|&count| count as usize).collect();
    let table = RTable::new(data, n);
    answer(|| Variables::new(&table, &levels, p, Threads(threads)).map(Held::new_variables))
}

// Where to look for columns with a constant sum.
#[extendr]
fn rs_sum_suspects(sample: Handle) -> Robj {
    let sample = sample.sample();
    answer(|| {
        Ok(list!(
            share = sample.variance_of_sum(),
            columns = indices(sample.nearly_constant_sum())?
        ))
    })
}

#[extendr]
fn rs_sample_from_covariance(data: Robj, p: usize, n: f64, threads: usize) -> Robj {
    answer(|| {
        Sample::from_covariance(&RTable::new(data, p), n, Threads(threads)).map(Held::new_sample)
    })
}

extendr_module! {
    mod sample;
    fn rs_sample_from_rows;
    fn rs_variables;
    fn rs_sum_suspects;
    fn rs_sample_from_covariance;
}
