//! R's matrices and data frames, read where they lie.

use super::convert::{answer, counts, indices};
use super::handle::Handle;
use crate::data::{Column, Covariates, Sample, Table, Variables};
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::ffi::c_void;

// extendr asks for writable pointers, which makes R copy a vector that it shares.
unsafe extern "C" {
    fn REAL_RO(x: *mut c_void) -> *const f64;
    fn INTEGER_RO(x: *mut c_void) -> *const i32;
}

/// Columns in R's memory. A wrapper object may swap its buffer as soon as R code runs, even while
/// it is protected. So this borrows an argument of the call, and no handle or job can hold it.
pub struct RTable<'call> {
    rows: usize,
    columns: Vec<Column<'call>>,
}

/// The integer or double vector `values`, cut into columns of `rows` values.
///
/// # Safety
/// `values` must stay alive, and no R code may run, while the columns are in use.
unsafe fn columns_of<'call>(values: &Robj, rows: usize) -> Vec<Column<'call>> {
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

impl<'call> RTable<'call> {
    /// From a matrix, or a list of columns and matrices. Read it before making any R value.
    pub fn new(data: &'call Robj, rows: usize) -> Self {
        let parts = data.as_list().map_or(vec![data.clone()], |list| list.values().collect());
        // SAFETY: `data` holds every part, and only Rust runs until the call makes its result.
        let columns = parts.iter().flat_map(|part| unsafe { columns_of(part, rows) }).collect();
        Self { rows, columns }
    }
}

impl Table for RTable<'_> {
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
fn rs_sample_from_rows(
    data: Robj,
    n: usize,
    basis: &[f64],
    keep_rows: bool,
    threads: usize,
) -> Robj {
    answer(|| {
        let table = RTable::new(&data, n);
        let sample = Sample::from_table(&table, covariates_of(basis, n), Threads(threads))?;
        Ok(Handle::new_sample(if keep_rows { sample.with_rows(&table)? } else { sample }))
    })
}

#[extendr]
fn rs_variables(data: Robj, n: usize, levels: &[i32], p: usize, threads: usize) -> Robj {
    let levels = counts(levels);
    let table = RTable::new(&data, n);
    answer(|| Variables::new(&table, &levels, p, Threads(threads)).map(Handle::new_variables))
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
        Sample::from_covariance(&RTable::new(&data, p), n, Threads(threads)).map(Handle::new_sample)
    })
}

extendr_module! {
    mod sample;
    fn rs_sample_from_rows;
    fn rs_variables;
    fn rs_sum_suspects;
    fn rs_sample_from_covariance;
}
