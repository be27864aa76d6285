//! The families of a fitted network.
//!
//! Every linear family is a regression on one set of moments. With gaps those come from the EM
//! algorithm on all the columns, which is right when values are missing at random. `levels` fits a
//! family again if a factor among its parents has gaps that follow other columns. `auxiliary` and
//! `information` say how precise a family's coefficients are.
//!
//! `augmentation` then fits the tables and logits to rows with gaps, through their `learners`.

mod augmentation;
mod auxiliary;
mod design;
mod filled_row;
mod information;
mod learners;
mod levels;
mod linear;
mod logit_fit;

pub use augmentation::{Augmented, augment};
pub use learners::Pooled;
pub use linear::{Family, LinearFit, fit_to_rows, fit_to_sample};
