//! Running work: on threads, in batches that R can interrupt, and from seeded random streams.
//! `cost` says what it takes.

pub mod background;
pub mod cost;
pub mod job;
pub mod memo;
pub mod monte_carlo;
pub mod parallel;
pub mod replicates;
