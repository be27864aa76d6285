//! A sparse network under hidden causes that act on many columns.

pub mod em;
pub mod held_out;
pub mod number;
pub mod problem;
pub mod starts;
pub mod structural;
