//! Whether rows are repeated more often than chance and logic would have it.
//!
//! Discrete data repeat rows by chance, but then distinct rows that differ in a single column are
//! at least as common. Each distinct row counts once, since a skip pattern makes a few very frequent.

use crate::data::{Variable, Variables};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use rustc_hash::FxHashMap;
use statrs::function::beta::beta_reg;

/// A numeric column with no more values than this is like a factor.
const FEW_VALUES: usize = 10;

/// Categories whose rows occur this often on average have filled the combinations that they allow.
const SATURATED: usize = 4;

/// The rows that repeat an earlier one.
pub struct Repeats {
    /// Those rows.
    pub copies: Vec<usize>,
    /// The binomial chance of so many repeated rows, among them and the near misses.
    pub p_value: f64,
    /// Whether identical rows stand together, as they do when counts are written out.
    pub are_counts: bool,
}

/// A fingerprint of one cell. A row's is their sum, so that a column can be taken out again.
fn fingerprint(variables: &Variables, column: usize, row: usize) -> u64 {
    let value = match &variables.nodes[column] {
        _ if variables.gaps.present(column).is_some_and(|present| !present[row]) => u64::MAX,
        Variable::Numeric(ranked) => ranked.scores[row].to_bits(),
        Variable::Factor(factor) => u64::from(factor.codes[row]),
    };
    let mixed = |x: u64| SplitMix64::seed_from_u64(x).next_u64();
    mixed(value ^ mixed(column as u64))
}

/// How many of the `distinct` rows differ from another in just one column.
fn near_misses(variables: &Variables, prints: &[u64], distinct: &[usize]) -> usize {
    let mut is_near = vec![false; distinct.len()];
    let mut first_with = FxHashMap::default();
    for column in 0..variables.nodes.len() {
        first_with.clear();
        for (place, &row) in distinct.iter().enumerate() {
            let rest = prints[row].wrapping_sub(fingerprint(variables, column, row));
            let first = *first_with.entry(rest).or_insert(place);
            if first != place {
                (is_near[first], is_near[place]) = (true, true);
            }
        }
    }
    is_near.into_iter().filter(|&is| is).count()
}

/// Whether the rows are mostly copies, in one run each but for a stray one in fifty. A slow series
/// can have such runs too, but a table of counts has a column that changes at many of their ends.
fn are_counts(variables: &Variables, prints: &[u64], distinct: usize) -> bool {
    let ends = Vec::from_iter((1..prints.len()).filter(|&row| prints[row] != prints[row - 1]));
    let changes_often = |column: usize| {
        let cell = |row: usize| fingerprint(variables, column, row);
        4 * ends.iter().filter(|&&row| cell(row) != cell(row - 1)).count() >= ends.len()
    };
    2 * distinct <= prints.len()
        && ends.len() < distinct + distinct / 50
        && (0..variables.nodes.len()).any(changes_often)
}

impl Repeats {
    /// Checks the rows of the nodes in `variables`.
    pub fn new(variables: &Variables) -> Self {
        let (n, nodes) = (variables.rows(), &variables.nodes);
        let finest = nodes.iter().filter_map(Variable::as_numeric).map(|x| x.distinct).max();
        let (finest, none) =
            (finest.unwrap_or(0), Self { copies: Vec::new(), p_value: 1.0, are_counts: false });
        if finest == n {
            return none;
        }
        let whole = |row| {
            (0..nodes.len()).fold(0_u64, |sum, j| sum.wrapping_add(fingerprint(variables, j, row)))
        };
        let (prints, mut counts): (Vec<u64>, FxHashMap<u64, usize>) =
            ((0..n).map(whole).collect(), FxHashMap::default());
        let (distinct, copies): (Vec<usize>, Vec<usize>) = (0..n).partition(|&row| {
            *counts.entry(prints[row]).and_modify(|count| *count += 1).or_insert(1) == 1
        });
        if copies.is_empty() {
            return none;
        }
        let repeated = counts.values().filter(|&&count| count > 1).count();
        // Rows that all occur equally often look like a table that was stacked on itself.
        let is_even = counts.values().all(|&count| count * distinct.len() == n);
        let p_value = if finest <= FEW_VALUES && n >= SATURATED * distinct.len() && !is_even {
            1.0
        } else {
            // If one measurement tells all the distinct rows apart, chance could hardly repeat even that.
            let tells_apart = finest > FEW_VALUES && finest == distinct.len();
            let chance = if tells_apart { (finest as f64).recip() } else { 0.5 };
            beta_reg(
                repeated as f64,
                near_misses(variables, &prints, &distinct) as f64 + 1.0,
                chance,
            )
        };
        Self { p_value, are_counts: are_counts(variables, &prints, distinct.len()), copies }
    }
}
