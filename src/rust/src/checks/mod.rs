//! Checks of what the tests assume: the shape of the dependence, and independent, distinct rows.

mod association;
mod repeats;
mod serial;
mod shape;

pub use association::Associations;
pub use repeats::Repeats;
pub use serial::{Persistence, SerialDependence};
pub use shape::{Finding, Shape};
