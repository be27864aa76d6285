//! Dense linear algebra. Every large kernel sits here, and no vector type leaves this module.
//!
//! nalgebra's factorisations are unblocked, faer would take the cold build past
//! three minutes, and R's BLAS is slow wherever R uses the reference one. So the
//! products and the Cholesky factorisation are written here, on one register
//! tile, and nalgebra does most of the eigendecomposition. Each sum runs in one
//! fixed order, so no result depends on the number of threads.

mod by_count;
mod cholesky;
mod eigen;
mod fisher;
mod frontier;
mod gathered;
mod indicators;
mod labels;
mod lanczos;
mod least_partials;
mod least_squares;
mod loading;
mod matrix;
mod partial;
mod product;
mod simd;
mod skipping;
mod softmax;
mod subsets;
mod symmetric;
mod tile;

pub use by_count::{ByCount, plus};
pub use cholesky::{
    factor, invert_factor, log_determinant, regression_at, ridged_inverse, solve_upper,
};
pub use eigen::{Eigen, eigenvalues};
pub use fisher::{fisher_transform, weighted_spread};
pub use frontier::Frontier;
pub use gathered::{Gathered, rows_where};
pub use indicators::{HEAVIEST, Indicators};
pub use labels::{append_digits, label_counts, sort_by_label};
pub use lanczos::{Eigenpair, top_eigenpair};
pub use least_partials::LeastPartials;
pub use least_squares::{Design, Regression};
pub use loading::{Source, deviations};
pub use matrix::Matrix;
pub use partial::{Conditioned, Correlations, precision_of};
pub use product::{
    Shape, add_product, dot, extend_basis, gram, largest_size, multiply, product, quadratic_form,
    quadratic_forms, subtract_multiple, sum, sum_of_present,
};
pub use simd::instruction_set;
pub use skipping::SkippingFactor;
pub use softmax::{BATCH, Normalisers, sums_by_label};
pub use subsets::{SubsetMinima, extend_by_one_member, lower_to_sums};
pub use symmetric::{Entry, off_diagonal_sums, symmetric_sum};
