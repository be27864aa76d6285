//! Checks of what the tests assume: the shape of the dependence, and independent, distinct rows.

mod association;
mod copies;
mod observed;
mod persistence;
mod repeats;
mod serial;
mod shape;
mod units;

pub use association::Associations;
pub use copies::{Relation, related_pairs};
pub use observed::observed_discount;
pub use persistence::{Memory, Persistence};
pub use repeats::Repeats;
pub use serial::SerialDependence;
pub use shape::{Finding, Shape};
pub use units::UnitRows;
