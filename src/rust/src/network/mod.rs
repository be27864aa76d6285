//! Weighted directed acyclic graphs: their exact moments, and data drawn from them.

mod graph;
mod simulation;

pub use graph::Network;
pub use simulation::{Curve, Family, Mechanism};
