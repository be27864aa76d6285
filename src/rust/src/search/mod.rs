//! The network with the best score, and what a limit on its parents costs.
//!
//! Each search is written once, for any [`Score`]. `best` solves forests, and small problems
//! exhaustively. Elsewhere `restarts` drives the local search of `order`, which walks `neighbourhoods`.

mod bends;
mod best;
mod criterion;
mod equivalence;
mod graph;
mod keeping;
mod logit_scales;
mod merge;
mod missed;
mod model;
mod neighbourhoods;
mod order;
mod ordered;
mod passes;
mod path;
mod prediction;
mod profile;
mod restarts;
mod rules;
mod scales;
mod score;
mod scores;
mod stability;

pub use best::best_network;
pub use criterion::{Fit, Penalty, criterion_named};
pub use equivalence::{Class, arcs_of};
pub use graph::{Graph, Work};
pub use missed::{Missed, missed_shares};
pub use model::{Data, Kind, Model};
pub use ordered::suit_scores;
pub use passes::Passes;
pub use path::next_limit;
pub use profile::{Prices, Profile, ProfilePlan, map_folds};
pub use restarts::Effort;
pub use rules::Rules;
pub use score::Score;
pub use scores::STRENGTHS;
pub use stability::count_arcs;
