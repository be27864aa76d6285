//! Dense linear algebra: every large kernel sits behind this module.
//!
//! nalgebra's factorisations are unblocked, faer would take the cold build past
//! three minutes, and R's BLAS is slow wherever R uses the reference one. So the
//! products and the Cholesky factorisation are written here, on one register
//! tile, and nalgebra supplies the full eigendecomposition. Each sum runs in one
//! fixed order, so no result depends on the number of threads.

mod cholesky;
mod eigen;
mod lanczos;
mod matrix;
mod product;
pub(crate) mod simd;
mod tile;

pub use cholesky::{factor, invert_factor, log_determinant, regression_at, solve_upper};
pub use eigen::{Eigen, eigenvalues};
pub use lanczos::{Eigenpair, top_eigenpair};
pub use matrix::{Matrix, interleave, pack, unpack};
pub use product::{Shape, add_product, dot, multiply, product, quadratic_forms, times_vector};
