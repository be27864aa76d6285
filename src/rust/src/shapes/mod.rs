//! Families that are not linear and normal: curves, products, and noise of any shape.
//!
//! Each `variable` has one basis, whose columns are tables on its knots. A `design` holds those of
//! some rows, and `terms` chooses a family's from their cross-products. `index` and `noise` then
//! judge it on the rows. `fit` makes a [`Shape`] of that, with a `link` if the values are tied. The
//! score, the folds, the fitted network and the engine all read those same tables.
//!
//! `screen` says where in a table any of this is worth trying.

mod candidate;
mod curve;
mod design;
mod fit;
mod index;
mod ladder;
mod link;
mod noise;
mod screen;
mod shape;
mod terms;
#[cfg(test)]
mod tests;
mod variable;

pub use curve::{Curve, Surface};
pub use design::{Block, Design};
pub use fit::{Fitted, Judged, fit_factor, fit_number, judge};
pub use ladder::{Ladder, log_between};
pub use screen::{Findings, excess_of_sum, hidden_pairs, looks_plain, project, screen};
pub use shape::{Law, Shape, normal_grid};
pub use terms::{Prices, Terms};
pub use variable::Variable;
