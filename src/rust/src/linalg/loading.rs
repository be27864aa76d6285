//! Filling a matrix from data.

use super::matrix::{Matrix, pack, unpack};
use super::simd::{Instructions, LANES, Pack, vectorized};
use crate::work::parallel::Threads;

/// Vectors of equal length, read by index.
pub trait Source: Sync {
    /// Vector `index`. It may pass through `buffer`.
    fn read<'a>(&'a self, index: usize, buffer: &'a mut Vec<f64>) -> &'a [f64];
}

/// How values lie about an origin.
pub struct Deviations {
    /// Their sum, which is not finite if a value is not.
    pub sum: f64,
    /// The largest in size.
    pub largest: f64,
}

/// The deviations of `values` from `origin`.
pub fn deviations(values: &[f64], origin: f64) -> Deviations {
    let chunks = values.chunks_exact(LANES);
    let mut last = Pack([origin; LANES]);
    last.0[..chunks.remainder().len()].copy_from_slice(chunks.remainder());
    vectorized!(|simd| {
        let mut sum = simd.load(&last) - simd.splat(origin);
        let mut largest = sum.abs();
        for chunk in chunks {
            let deviation =
                simd.load(&Pack(std::array::from_fn(|i| chunk[i]))) - simd.splat(origin);
            sum = sum + deviation;
            largest = largest.max(deviation.abs());
        }
        let largest = largest.pack().0.into_iter().fold(0.0, f64::max);
        Deviations { sum: sum.pack().sum(), largest }
    })
}

/// Writes `rows` of equal length into `panel`, as `(x - shift) * factor`.
/// Rows past the matrix's last are empty, with a factor of zero.
fn interleave(panel: &mut [Pack], rows: [&[f64]; LANES], shifts: &Pack, factors: &Pack) {
    let (panel, padding) = panel.split_at_mut(rows[0].len());
    padding.fill(Pack::ZERO);
    let rows = rows.map(|row| if row.is_empty() { rows[0] } else { row });
    vectorized!(|simd| {
        let [a, b, c, d, e, f, g, h] = rows.map(|row| &row[..panel.len()]);
        let (shifts, factors) = (simd.load(shifts), simd.load(factors));
        for (k, x) in panel.iter_mut().enumerate() {
            let column = simd.load(&Pack([a[k], b[k], c[k], d[k], e[k], f[k], g[k], h[k]]));
            *x = ((column - shifts) * factors).pack();
        }
    });
}

impl Matrix {
    /// Sets the rows to `values`, which holds them end to end.
    pub fn set_rows(&mut self, values: &[f64]) {
        let length = self.cols();
        for (panel, group) in self.panels_mut().zip(values.chunks(LANES * length)) {
            let (mut rows, mut factors) = ([&[][..]; LANES], Pack::ZERO);
            for (lane, row) in group.chunks(length).enumerate() {
                (rows[lane], factors.0[lane]) = (row, 1.0);
            }
            interleave(panel, rows, &Pack::ZERO, &factors);
        }
    }

    /// Sets row `i` to `(source[i] - shifts[i]) * factors[i]`. Short rows are padded with zeros.
    pub fn set_rows_scaled(
        &mut self,
        source: &impl Source,
        shifts: &[f64],
        factors: &[f64],
        threads: Threads,
    ) {
        let (count, shifts, factors) = (self.rows(), pack(shifts), pack(factors));
        threads.for_work(32 * count * self.cols()).for_each_with(
            self.panels_mut().enumerate(),
            <[Vec<f64>; LANES]>::default,
            |buffers, (index, panel)| {
                let mut rows = [&[][..]; LANES];
                for ((i, row), buffer) in (index * LANES..count).zip(&mut rows).zip(buffers) {
                    *row = source.read(i, buffer);
                }
                interleave(panel, rows, &shifts[index], &factors[index]);
            },
        );
    }

    /// Sets the columns to the `chosen` ones of `source`, less the mean of each row,
    /// and leaves those in `means`.
    pub fn set_centered_columns(&mut self, source: &Self, chosen: &[usize], means: &mut [f64]) {
        vectorized!(|simd| {
            for (index, (panel, means)) in
                self.panels_mut().zip(means.chunks_mut(LANES)).enumerate()
            {
                // Measuring from the first column leaves a constant row at exactly zero.
                let source = source.panel(index);
                let (origin, mut sum) = (simd.load(&source[chosen[0]]), simd.splat(0.0));
                for (x, &column) in panel.iter_mut().zip(chosen) {
                    let deviation = simd.load(&source[column]) - origin;
                    sum = sum + deviation;
                    *x = deviation.pack();
                }
                let shift = sum * simd.splat((chosen.len() as f64).recip());
                for x in &mut panel[..chosen.len()] {
                    *x = (simd.load(x) - shift).pack();
                }
                means.copy_from_slice(&unpack(&[(origin + shift).pack()])[..means.len()]);
            }
        });
    }
}
