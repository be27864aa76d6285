//! For every pair of variables, the least partial correlation given one other: O(p³).

use super::matrix::Matrix;
use super::simd::{Instructions, LANES, Pack, Vector, vectorized};
use crate::work::job::Deadline;
use crate::work::parallel::Threads;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The search for min over c of |r_ab·c|, a few panels a batch.
pub struct LeastPartials {
    /// 1 / √(1 - r²), and 0 on the diagonal.
    gains: Matrix,
    least: Matrix,
    done: usize,
}

impl LeastPartials {
    /// Prepares the search of the correlation matrix `r`.
    pub fn new(r: &Matrix) -> Self {
        let mut gains = r.map(|r| (1.0 - r * r).sqrt().recip());
        gains.set_diagonal(0.0);
        Self { gains, least: Matrix::zeros(r.rows(), r.rows()), done: 0 }
    }

    /// Works on the same `r` until `deadline`, and returns the share done.
    pub fn advance(&mut self, r: &Matrix, deadline: Deadline, threads: Threads) -> f64 {
        let (done, gains) = (AtomicUsize::new(self.done), &self.gains);
        let panels = deadline.limit(self.least.panels_mut().enumerate().skip(self.done));
        threads.for_work(2 * r.rows().pow(3)).for_each(panels, |(index, panel)| {
            vectorized!(|simd| fill_panel(simd, panel, index, r, gains));
            done.fetch_add(1, Relaxed);
        });
        self.done = done.into_inner();
        (self.done as f64 / r.panel_count() as f64).powi(2)
    }

    /// The symmetric matrix of the minima.
    pub fn finish(mut self) -> Matrix {
        self.least.mirror();
        self.least
    }
}

/// Fills the lower tiles of panel `index`.
#[inline(always)]
fn fill_panel<S: Instructions>(simd: S, out: &mut [Pack], index: usize, r: &Matrix, g: &Matrix) {
    for other in 0..=index {
        if S::ROOMY {
            Block::<S, LANES>::new(simd, index, other * LANES, r, g).fill(out);
        } else {
            for first in (0..LANES).step_by(2) {
                Block::<S, 2>::new(simd, index, other * LANES + first, r, g).fill(out);
            }
        }
    }
}

/// The eight variables a of panel `index`, against `COLS` variables b from `first` on.
struct Block<'a, S: Instructions, const COLS: usize> {
    simd: S,
    index: usize,
    first: usize,
    r: &'a Matrix,
    gains: &'a Matrix,
    direct: [Vector<S>; COLS],
    least: [Vector<S>; COLS],
}

impl<'a, S: Instructions, const COLS: usize> Block<'a, S, COLS> {
    #[inline(always)]
    fn new(simd: S, index: usize, first: usize, r: &'a Matrix, gains: &'a Matrix) -> Self {
        let mut direct = [simd.splat(0.0); COLS];
        for (j, direct) in direct.iter_mut().enumerate() {
            *direct = simd.load(&r.panel(index)[first + j]);
        }
        Self { simd, index, first, r, gains, direct, least: [simd.splat(1.0); COLS] }
    }

    #[inline(always)]
    fn fill(mut self, out: &mut [Pack]) {
        let p = self.r.cols();
        let span = |panel: usize| panel * LANES..p.min((panel + 1) * LANES);
        let (b, a) = (span(self.first / LANES), span(self.index));
        for apart in [0..b.start, b.end..a.start.max(b.end), a.end..p] {
            self.lower::<false>(apart);
        }
        self.lower::<true>(a);
        self.lower::<true>(b);
        for (j, least) in self.least.into_iter().enumerate() {
            out[self.first + j] = least.pack();
        }
    }

    /// Takes each c in `given` into the minima. Only an `OVERLAPPING` range can hold a or b itself.
    #[inline(always)]
    fn lower<const OVERLAPPING: bool>(&mut self, given: Range<usize>) {
        let Self { simd, index, first, r, gains, .. } = *self;
        let (other, lane) = (first / LANES, first % LANES / COLS * COLS);
        let of = |panel: usize| {
            r.panel(panel)[given.clone()].iter().zip(&gains.panel(panel)[given.clone()])
        };
        for ((r_ac, g_ac), (r_bc, g_bc)) in of(index).zip(of(other)) {
            for j in 0..COLS {
                let gain = simd.load(g_ac) * simd.splat(g_bc.0[lane + j]);
                let through = simd.splat(r_bc.0[lane + j]);
                let mut size =
                    (self.direct[j].minus_product(simd.load(r_ac), through) * gain).abs();
                if OVERLAPPING {
                    // A gain is 0 where c is a or b, which lifts the size to 1. Any other is at least 1.
                    size = size.max(simd.splat(1.0) - gain);
                }
                self.least[j] = self.least[j].min(size);
            }
        }
    }
}
