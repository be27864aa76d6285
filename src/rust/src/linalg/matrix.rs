//! The storage that the kernels work on.

use super::simd::{Instructions, LANES, Pack, vectorized};
use nalgebra::DMatrix;
use std::ops::{Index, IndexMut};

/// A dense matrix stored as panels of eight rows, each panel column by column.
///
/// In this layout both operands of `A Bᵀ` are read in memory order, so no kernel
/// has to repack them. Rows and columns are padded with zeros to a multiple of eight.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    rows: usize,
    cols: usize,
    stride: usize,
    data: Vec<Pack>,
}

/// `values` in packs, padded with zeros.
pub fn pack(values: &[f64]) -> Vec<Pack> {
    values.chunks(LANES).map(Pack::padded).collect()
}

/// Packs as plain doubles, padding included.
#[inline(always)]
pub fn unpack(packs: &[Pack]) -> &[f64] {
    bytemuck::cast_slice(packs)
}

/// The same, to be written to.
#[inline(always)]
pub fn unpack_mut(packs: &mut [Pack]) -> &mut [f64] {
    bytemuck::cast_slice_mut(packs)
}

/// `count` packs of zeros. Touching fresh memory page by page costs as much
/// as a factorisation at p = 1,000, so Linux is asked for huge pages.
fn zeroed(count: usize) -> Vec<Pack> {
    let mut packs: Vec<Pack> = Vec::with_capacity(count);
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" {
            fn madvise(start: *mut Pack, bytes: usize, advice: i32) -> i32;
        }
        const HUGE_PAGE: usize = 2 << 20;
        const MADV_HUGEPAGE: i32 = 14;
        let skip = packs.as_ptr().align_offset(HUGE_PAGE);
        let bytes = count.saturating_sub(skip) * size_of::<Pack>() / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies inside the allocation, and the advice changes no contents.
            unsafe { madvise(packs.as_mut_ptr().add(skip), bytes, MADV_HUGEPAGE) };
        }
    }
    packs.resize(count, Pack::ZERO);
    packs
}

impl Matrix {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        let stride = cols.max(1).next_multiple_of(LANES);
        Self { rows, cols, stride, data: zeroed(rows.div_ceil(LANES) * stride) }
    }

    /// The matrix with `entry(i, j)` in row `i` and column `j`.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut matrix = Self::zeros(rows, cols);
        for (top, panel) in (0..).step_by(LANES).zip(matrix.panels_mut()) {
            for (j, pack) in panel[..cols].iter_mut().enumerate() {
                for (i, x) in (top..rows).zip(&mut pack.0) {
                    *x = entry(i, j);
                }
            }
        }
        matrix
    }

    /// The matrix of the first `cols` entries of each of the `rows`.
    pub fn from_rows(rows: &[&[f64]], cols: usize) -> Self {
        let mut matrix = Self::zeros(rows.len(), cols);
        for (own, panel) in rows.chunks(LANES).zip(matrix.panels_mut()) {
            for (i, row) in own.iter().enumerate() {
                panel.iter_mut().zip(&row[..cols]).for_each(|(pack, &x)| pack.0[i] = x);
            }
        }
        matrix
    }

    /// The rows and columns of a `symmetric` matrix that are in these `places`. Only the tiles on
    /// and below the diagonal are filled.
    pub fn lower_of(symmetric: &[Vec<f64>], places: &[usize]) -> Self {
        let mut matrix = Self::zeros(places.len(), places.len());
        for (index, (panel, rows)) in matrix.panels_mut().zip(places.chunks(LANES)).enumerate() {
            for (lane, &row) in rows.iter().enumerate() {
                let entries = places.iter().take((index + 1) * LANES).map(|&j| symmetric[row][j]);
                panel.iter_mut().zip(entries).for_each(|(pack, entry)| pack.0[lane] = entry);
            }
        }
        matrix
    }

    /// The matrix with `f` applied to every entry.
    pub fn map(&self, f: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(self.rows, self.cols, |i, j| f(self[(i, j)]))
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)])
    }

    /// A copy in nalgebra's layout.
    pub fn to_nalgebra(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.rows, self.cols, |i, j| self[(i, j)])
    }

    /// The number of rows.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline(always)]
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// Packs in a panel: the columns and their padding.
    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// The number of panels.
    #[inline(always)]
    pub(super) fn panel_count(&self) -> usize {
        self.rows.div_ceil(LANES)
    }

    /// Rows `8 * index..8 * index + 8`, one pack a column.
    #[inline(always)]
    pub(super) fn panel(&self, index: usize) -> &[Pack] {
        &self.data[index * self.stride..][..self.stride]
    }

    /// All panels, top to bottom.
    #[inline(always)]
    pub(super) fn panels_mut(&mut self) -> std::slice::ChunksExactMut<'_, Pack> {
        self.data.chunks_exact_mut(self.stride)
    }

    /// All panels, end to end.
    #[inline(always)]
    pub(super) fn packs(&self) -> &[Pack] {
        &self.data
    }

    /// All panels, end to end. The padding must stay zero.
    #[inline(always)]
    pub(super) fn packs_mut(&mut self) -> &mut [Pack] {
        &mut self.data
    }

    /// Becomes a copy of `other`, which has the same shape.
    pub fn copy_from(&mut self, other: &Self) {
        self.data.copy_from_slice(&other.data);
    }

    /// All entries, in an order that only [`Self::place`] knows.
    pub fn entries(&self) -> &[f64] {
        unpack(self.packs())
    }

    /// Where an entry stands among the [`Self::entries`] of any matrix of this shape.
    pub fn place(&self, (i, j): (usize, usize)) -> usize {
        (i / LANES * self.stride() + j) * LANES + i % LANES
    }

    /// Sets the entries of row `i` in `columns` to `entry(column)`.
    #[inline]
    pub fn set_in_row(&mut self, i: usize, columns: &[usize], entry: impl Fn(usize) -> f64) {
        let panel = &mut self.data[i / LANES * self.stride..][..self.stride];
        columns.iter().for_each(|&j| panel[j].0[i % LANES] = entry(j));
    }

    /// Sets column `j` to `values`.
    pub fn set_column(&mut self, j: usize, values: &[f64]) {
        for (panel, values) in self.panels_mut().zip(values.chunks(LANES)) {
            panel[j].0[..values.len()].copy_from_slice(values);
        }
    }

    /// A copy of row `i`.
    pub fn row(&self, i: usize) -> Vec<f64> {
        (0..self.cols).map(|j| self[(i, j)]).collect()
    }

    /// A copy of the diagonal.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.rows).map(|i| self[(i, i)]).collect()
    }

    /// Sets every diagonal entry to `value`.
    pub fn set_diagonal(&mut self, value: f64) {
        (0..self.rows).for_each(|i| self[(i, i)] = value);
    }

    /// The sum of squares of each row.
    pub fn row_squares(&self) -> Vec<f64> {
        self.row_dots(self)
    }

    /// The inner product of each row with the same row of `other`.
    pub fn row_dots(&self, other: &Self) -> Vec<f64> {
        let mut sums = vec![Pack::ZERO; self.panel_count()];
        row_dots(self, other, &mut sums);
        unpack(&sums)[..self.rows].to_vec()
    }

    /// Copies the lower triangle of a square matrix onto the upper.
    pub fn mirror(&mut self) {
        let stride = self.stride;
        for row in 0..self.panel_count() {
            for col in 0..=row {
                let (from, to) = (row * stride + col * LANES, col * stride + row * LANES);
                let mut tile = [Pack::ZERO; LANES];
                tile.copy_from_slice(&self.data[from..from + LANES]);
                for (j, pack) in self.data[to..to + LANES].iter_mut().enumerate() {
                    for (i, x) in pack.0.iter_mut().enumerate() {
                        *x = if col < row || i < j { tile[i].0[j] } else { tile[j].0[i] };
                    }
                }
            }
        }
    }

    /// Scales a square matrix with a positive diagonal to a unit diagonal.
    pub fn normalize(&mut self) {
        let scales: Vec<f64> = (0..self.rows).map(|i| self[(i, i)].sqrt().recip()).collect();
        scale_both_sides(self, &scales);
        self.set_diagonal(1.0);
    }
}

fn row_dots(a: &Matrix, b: &Matrix, sums: &mut [Pack]) {
    vectorized!(|simd| {
        for (index, sum) in sums.iter_mut().enumerate() {
            let mut total = simd.splat(0.0);
            for (x, y) in a.panel(index).iter().zip(b.panel(index)) {
                total = total.plus_product(simd.load(x), simd.load(y));
            }
            *sum = total.pack();
        }
    })
}

fn scale_both_sides(matrix: &mut Matrix, scales: &[f64]) {
    vectorized!(|simd| {
        for (panel, row_scales) in matrix.panels_mut().zip(scales.chunks(LANES)) {
            let row_scales = &Pack::padded(row_scales);
            for (x, &scale) in panel.iter_mut().zip(scales) {
                // The scales are multiplied first, which keeps a symmetric matrix symmetric.
                *x = (simd.load(x) * (simd.load(row_scales) * simd.splat(scale))).pack();
            }
        }
    })
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.data[i / LANES * self.stride + j].0[i % LANES]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.data[i / LANES * self.stride + j].0[i % LANES]
    }
}
