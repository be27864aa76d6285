//! A sparse network under hidden causes that act on many columns.

pub mod em;
pub mod starts;
