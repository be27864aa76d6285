//! Whether rows are repeated more often than chance would have it.
//!
//! Discrete data repeat rows by chance, but then rows that differ in a single column are at least
//! as common. Copies that outnumber those near misses come from somewhere else.

use crate::data::{Variable, Variables};
use statrs::function::beta::beta_reg;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The rows that repeat an earlier one.
pub struct Repeats {
    /// Those rows.
    pub copies: Vec<usize>,
    /// The binomial chance of so many copies, among the copies and the near misses.
    pub p_value: f64,
}

/// A fingerprint of one cell. A row's is their sum, so that a column can be taken out again.
fn fingerprint(variable: &Variable, column: usize, row: usize) -> u64 {
    let value = match variable {
        Variable::Numeric(ranked) => ranked.scores[row].to_bits(),
        Variable::Factor(factor) => u64::from(factor.codes[row]),
    };
    let mut hasher = DefaultHasher::new();
    (column, value).hash(&mut hasher);
    hasher.finish()
}

impl Repeats {
    /// Checks the rows of the nodes in `variables`.
    pub fn new(variables: &Variables) -> Self {
        let (n, nodes) = (variables.rows(), &variables.nodes);
        let finest = nodes.iter().filter_map(Variable::as_numeric).map(|x| x.distinct).max();
        let none = Self { copies: Vec::new(), p_value: 1.0 };
        if finest == Some(n) {
            return none;
        }
        let cell = |column: usize, row: usize| fingerprint(&nodes[column], column, row);
        let whole =
            |row: usize| (0..nodes.len()).fold(0_u64, |sum, j| sum.wrapping_add(cell(j, row)));
        let (prints, mut seen): (Vec<u64>, _) = ((0..n).map(whole).collect(), HashSet::new());
        let copies: Vec<usize> = (0..n).filter(|&row| !seen.insert(prints[row])).collect();
        if copies.is_empty() {
            return none;
        }
        let mut nearly_repeated = vec![false; n];
        for column in 0..nodes.len() {
            // For the rows that agree in all other columns: one of them, and whether any differs.
            let mut agreeing: HashMap<u64, (u64, bool)> = HashMap::new();
            let rest: Vec<u64> =
                (0..n).map(|row| prints[row].wrapping_sub(cell(column, row))).collect();
            for (&rest, &print) in rest.iter().zip(&prints) {
                let (first, differs) = agreeing.entry(rest).or_insert((print, false));
                *differs |= *first != print;
            }
            nearly_repeated
                .iter_mut()
                .zip(&rest)
                .for_each(|(near, rest)| *near |= agreeing[rest].1);
        }
        let near_misses = nearly_repeated.iter().filter(|&&near| near).count();
        // If one column tells all the distinct rows apart, chance could hardly repeat even that.
        let chance = if finest == Some(seen.len()) { (seen.len() as f64).recip() } else { 0.5 };
        Self { p_value: beta_reg(copies.len() as f64, near_misses as f64 + 1.0, chance), copies }
    }
}
