//! Questions to a fitted network: what do a row's values say of its gaps?
//!
//! A row's gaps fall into groups that are independent given its values (`group`). Within a group
//! the missing numbers are jointly normal given the factors, and are integrated out (`numbers`).
//! That leaves functions of the missing factors, which are summed out (`factors`). Together those
//! give the `posterior`. It is exact unless a logit has a missing numeric parent, a number is known
//! only to lie in a range, or the sums would take too much memory. Otherwise it proposes draws,
//! which are weighted (`sampling`) or start Markov chains (`chain`).
//!
//! `marginal`, `filling`, `likelihood` and `draws` answer the four questions that are asked.

mod chain;
mod draws;
mod factors;
mod filling;
mod group;
mod likelihood;
mod lone;
mod many;
mod marginal;
mod mixture;
mod model;
mod numbers;
mod order;
mod posterior;
mod sampling;
#[cfg(test)]
mod tests;

pub use chain::Chain;
pub use draws::draws;
pub use filling::fill;
pub use group::{Group, Row};
pub use likelihood::{is_absurd, log_likelihood};
pub use many::marginals;
pub use marginal::{Marginal, marginal};
pub use mixture::{Mixture, Part};
pub use model::{Coding, Family, Limit, Network, Node, Predictor, Table};
pub use posterior::Posterior;
pub use sampling::{Effort, Quality};
