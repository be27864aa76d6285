//! Picking rows, and sums of products over the rows picked.

use super::simd::{Instructions, LANES, Pack, vectorized};

/// Those of `rows` that are `wanted`. It takes no branch on that, which data would defeat.
pub fn rows_where(mut rows: Vec<u32>, wanted: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut kept = 0;
    for i in 0..rows.len() {
        rows[kept] = rows[i];
        kept += usize::from(wanted(rows[i] as usize));
    }
    rows.truncate(kept);
    rows
}

/// Some rows of a column.
#[derive(Default)]
pub struct Gathered(Vec<Pack>);

impl Gathered {
    /// `column` in `rows`.
    pub fn new(column: &[f64], rows: &[u32]) -> Self {
        let mut packs = vec![Pack::ZERO; rows.len().div_ceil(LANES)];
        let places: &mut [f64] = bytemuck::cast_slice_mut(&mut packs);
        places.iter_mut().zip(rows).for_each(|(x, &row)| *x = column[row as usize]);
        Self(packs)
    }

    /// Σ ab.
    pub fn dot(&self, other: &Self) -> f64 {
        vectorized!(|simd| {
            let mut sum = simd.splat(0.0);
            for (a, b) in self.0.iter().zip(&other.0) {
                sum = sum.plus_product(simd.load(a), simd.load(b));
            }
            sum.pack().sum()
        })
    }

    /// Σ ab, Σ b² and Σ a²b².
    pub fn products(&self, other: &Self) -> [f64; 3] {
        vectorized!(|simd| {
            let [mut ab, mut bb, mut aabb] = [simd.splat(0.0); 3];
            for (a, b) in self.0.iter().zip(&other.0) {
                let (product, b) = (simd.load(a) * simd.load(b), simd.load(b));
                (ab, bb, aabb) =
                    (ab + product, bb.plus_product(b, b), aabb.plus_product(product, product));
            }
            [ab.pack().sum(), bb.pack().sum(), aabb.pack().sum()]
        })
    }
}
