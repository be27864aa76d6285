//! The sign-flip test of a graph, which disregards what the misfit of its curves could explain.
//!
//! Siblings share any error in their parent's curve. Where edges are strong that error outweighs
//! the noise, and in few rows no test can tell it from a missing arc. So this test takes the columns
//! on a smooth `scale`, and fits each `family` with `curves`, along the graph or along the trees from
//! `skeleton`. In `test`, residuals count for less the more of them such an error could make up.

mod curves;
mod family;
mod scale;
mod skeleton;
mod test;

pub use skeleton::Graph;
pub use test::{FlipTest, Flipped};
