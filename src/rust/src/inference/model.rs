//! A network as the engine reads it. A row is a slice with a value for each node, in which a factor
//! has the number of its level, from 0.

use crate::probability::distributions::{log_normal_density, log_sum, normal_quantile, pick};
use crate::shapes::{Ladder, Shape};
use rustc_hash::FxHashMap;

/// Nodes that each come after their parents.
#[derive(Clone)]
pub struct Network {
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The children of each.
    pub children: Vec<Vec<usize>>,
}

/// A number or a factor, with its distribution.
#[derive(Clone)]
pub struct Node {
    /// 0 for a number.
    pub levels: usize,
    /// The nodes that its family reads.
    pub parents: Vec<usize>,
    /// Its distribution given those or, if it has a shape, the nearest linear one.
    pub family: Family,
    /// Its distribution, if that is not linear. The family then only proposes draws.
    pub shape: Option<Shape>,
    /// What is known of it in the rows where it is missing.
    pub limit: Limit,
}

impl Node {
    /// The ladder of its values, if some are atoms.
    pub fn link(&self) -> Option<&Ladder> {
        self.shape.as_ref()?.link()
    }

    /// What its shape reads of each parent, among the `values`.
    pub fn inputs<'a>(&'a self, values: &'a [f64]) -> impl Fn(usize) -> f64 + 'a {
        move |place: usize| {
            let value = values[self.parents[place]];
            match &self.family {
                Family::Linear(predictor, _) | Family::Logit(predictor) => {
                    match &predictor.codings[place] {
                        Coding::Scores(scores) => scores[value as usize],
                        _ => value,
                    }
                }
                _ => value,
            }
        }
    }
}

/// A node's distribution given its parents.
#[derive(Clone)]
pub enum Family {
    /// It has none, since every row holds its value. A covariate is such a node.
    Given,
    /// A factor whose parents are all factors.
    Table(Table),
    /// A normal number, with its mean and its standard deviation.
    Linear(Predictor, f64),
    /// A factor, with a predictor for each level.
    Logit(Predictor),
}

/// Evidence that does not fix a value.
#[derive(Clone, PartialEq)]
pub enum Limit {
    /// There is none.
    None,
    /// Whether each level is allowed.
    Levels(Vec<bool>),
    /// The least and the greatest value.
    Range(f64, f64),
}

/// How a parent enters a regression.
#[derive(Clone)]
pub enum Coding {
    /// As the number that it is.
    Number,
    /// As the score of its level.
    Scores(Vec<f64>),
    /// As an indicator of each of so many levels, with the first level's last.
    Levels(usize),
}

impl Coding {
    /// The number of its terms.
    pub fn width(&self) -> usize {
        if let Self::Levels(levels) = self { *levels } else { 1 }
    }

    /// The one term that is not 0 at `value`, and that term's value.
    pub fn term(&self, value: f64) -> (usize, f64) {
        match self {
            Self::Number => (0, value),
            Self::Scores(scores) => (0, scores[value as usize]),
            Self::Levels(levels) => ((value as usize).checked_sub(1).unwrap_or(levels - 1), 1.0),
        }
    }
}

/// Linear functions of the parents, with no interactions.
#[derive(Clone)]
pub struct Predictor {
    /// One for each parent.
    pub codings: Vec<Coding>,
    /// For each function: its constant, and then the coefficient of each term.
    pub coefficients: Vec<Vec<f64>>,
}

impl Predictor {
    /// The function numbered `which`, at the `parents`' values.
    pub fn at(&self, which: usize, parents: &[usize], values: &[f64]) -> f64 {
        let coefficients = &self.coefficients[which];
        let (mut total, mut start) = (coefficients[0], 1);
        for (coding, &parent) in self.codings.iter().zip(parents) {
            let (term, x) = coding.term(values[parent]);
            total += coefficients[start + term] * x;
            start += coding.width();
        }
        total
    }

    /// What the parent in that `place` adds to the first function, at `value`.
    pub fn effect(&self, place: usize, value: f64) -> f64 {
        let start: usize = self.codings[..place].iter().map(Coding::width).sum();
        let (term, x) = self.codings[place].term(value);
        self.coefficients[0][1 + start + term] * x
    }
}

/// Up to this many combinations of the parents have a place each in a table's index.
const LONGEST_INDEX: u128 = 1 << 14;

/// A row of probabilities for each combination of the parents that is known. Row 0 serves the rest.
#[derive(Clone)]
pub struct Table {
    /// The log probability of each level, row by row.
    pub logs: Vec<f64>,
    /// The count of each, likewise.
    counts: Vec<f64>,
    /// The parents' levels in each row after the first.
    pub combinations: Vec<Vec<f64>>,
    /// The prior's weight on each level.
    pub prior: Vec<f64>,
    parent_levels: Vec<usize>,
    index: Vec<u32>,
    sparse_index: FxHashMap<u128, usize>,
}

impl Table {
    /// A table that has only the `prior`, for parents with so many levels.
    pub fn new(parent_levels: Vec<usize>, prior: Vec<f64>) -> Self {
        let size = parent_levels.iter().fold(1, |size: u128, &l| size.saturating_mul(l as u128));
        let total: f64 = prior.iter().sum();
        Self {
            logs: prior.iter().map(|weight| (weight / total).ln()).collect(),
            counts: vec![0.0; prior.len()],
            combinations: Vec::new(),
            prior,
            parent_levels,
            index: vec![0; if size <= LONGEST_INDEX { size as usize } else { 0 }],
            sparse_index: FxHashMap::default(),
        }
    }

    fn key(&self, codes: impl Iterator<Item = f64>) -> u128 {
        let digits = codes.zip(&self.parent_levels);
        digits.fold(0, |key, (code, &l)| key.wrapping_mul(l as u128).wrapping_add(code as u64 as _))
    }

    /// The row for the `parents`' values.
    pub fn row(&self, parents: &[usize], values: &[f64]) -> usize {
        let key = self.key(parents.iter().map(|&parent| values[parent]));
        match self.index.is_empty() {
            true => self.sparse_index.get(&key).copied().unwrap_or(0),
            false => self.index[key as usize] as usize,
        }
    }

    /// Adds a row for a `combination` that has these `counts`, and gives its number.
    pub fn add_row(&mut self, combination: Vec<f64>, counts: &[f64]) -> usize {
        let (key, row) = (self.key(combination.iter().copied()), self.combinations.len() + 1);
        match self.index.is_empty() {
            true => drop(self.sparse_index.insert(key, row)),
            false => self.index[key as usize] = row as u32,
        }
        self.combinations.push(combination);
        let (rows, strength) = (counts.iter().sum::<f64>(), self.prior.iter().sum::<f64>());
        for (count, weight) in counts.iter().zip(&self.prior) {
            self.logs.push(((count + weight) / (rows + strength)).ln());
        }
        self.counts.extend(counts);
        row
    }

    /// Whether no fitted row has these `known` levels of the parents and then of the node, although
    /// many would if they were independent. A level that is not known is NaN.
    fn rules_out(&self, known: impl Iterator<Item = f64> + Clone) -> bool {
        let levels = self.prior.len();
        let cells = self.counts.iter().enumerate().skip(levels).filter(|cell| *cell.1 > 0.0);
        let level = |cell: usize, member: usize| {
            self.combinations[cell / levels - 1]
                .get(member)
                .copied()
                .unwrap_or((cell % levels) as f64)
        };
        let known = known.enumerate().filter(|(_, value)| !value.is_nan());
        let has_all = |&(cell, _): &(usize, &f64)| known.clone().all(|(k, x)| level(cell, k) == x);
        // A fit to gaps leaves fractions of a row in such cells.
        let mut seen = 0.0;
        let is_seen = cells.clone().filter(has_all).any(|(_, count)| {
            seen += count;
            seen >= 0.5
        });
        let rows = || self.counts.iter().sum::<f64>();
        let share = |(member, value): (usize, f64)| {
            let own = cells.clone().filter(|&(cell, _)| level(cell, member) == value);
            own.map(|(_, count)| count).sum::<f64>() / rows()
        };
        !is_seen && rows() * known.map(share).product::<f64>() >= TELLING_COUNT
    }
}

/// Levels that never occur together are ruled out if independence would give them this many rows.
const TELLING_COUNT: f64 = 10.0;

/// A number is absurd this many standard deviations from its mean.
const ABSURD_RESIDUAL: f64 = 10.0;

impl Network {
    /// From `nodes` that each come after their parents.
    pub fn new(nodes: Vec<Node>) -> Self {
        let mut children = vec![Vec::new(); nodes.len()];
        for (child, node) in nodes.iter().enumerate() {
            node.parents.iter().for_each(|&parent| children[parent].push(child));
        }
        Self { nodes, children }
    }

    /// Node `j` and its parents.
    pub fn members(&self, j: usize) -> impl Iterator<Item = usize> + Clone {
        self.nodes[j].parents.iter().copied().chain([j])
    }

    /// The log density of node `j` given its parents, at the `values`. It ignores any limit.
    pub fn log_density(&self, j: usize, values: &[f64]) -> f64 {
        let node @ Node { levels, parents, family, .. } = &self.nodes[j];
        if let Some(shape) = &node.shape {
            return shape.log_density(values[j], &node.inputs(values));
        }
        match family {
            Family::Given => 0.0,
            Family::Table(table) => {
                table.logs[table.row(parents, values) * levels + values[j] as usize]
            }
            Family::Linear(mean, sd) => {
                log_normal_density((values[j] - mean.at(0, parents, values)) / sd) - sd.ln()
            }
            Family::Logit(predictor) => {
                let eta = |level: usize| predictor.at(level, parents, values);
                eta(values[j] as usize) - log_sum((0..*levels).map(eta))
            }
        }
    }

    /// Whether the limit of node `j` allows that `value`.
    pub fn allows(&self, j: usize, value: f64) -> bool {
        match &self.nodes[j].limit {
            Limit::None => true,
            Limit::Levels(allowed) => allowed[value as usize],
            Limit::Range(least, most) => (*least..=*most).contains(&value),
        }
    }

    /// The log density of these `families` together, which is -∞ outside their nodes' limits.
    pub fn log_joint(&self, families: impl IntoIterator<Item = usize>, values: &[f64]) -> f64 {
        let of = |j: usize| match self.allows(j, values[j]) {
            true => self.log_density(j, values),
            false => f64::NEG_INFINITY,
        };
        families.into_iter().map(of).sum()
    }

    /// The quantile of node `j` at `u`, given its parents' `values`.
    pub fn quantile(&self, j: usize, values: &[f64], u: f64) -> f64 {
        let node @ Node { levels, parents, family, .. } = &self.nodes[j];
        if let Some(shape) = &node.shape {
            return shape.quantile(u, &node.inputs(values));
        }
        match family {
            Family::Given => values[j],
            Family::Table(table) => {
                pick(&table.logs[table.row(parents, values) * levels..][..*levels], u).0 as f64
            }
            Family::Linear(mean, sd) => mean.at(0, parents, values) + sd * normal_quantile(u),
            Family::Logit(predictor) => {
                let etas = Vec::from_iter((0..*levels).map(|l| predictor.at(l, parents, values)));
                pick(&etas, u).0 as f64
            }
        }
    }

    /// Whether the family of node `j` all but rules out the `values`, some of which may be NaN.
    pub fn rules_out(&self, j: usize, values: &[f64]) -> bool {
        let Node { levels, parents, family, .. } = &self.nodes[j];
        let known = self.members(j).map(|k| values[k]);
        let is_whole = !known.clone().any(f64::is_nan);
        match family {
            Family::Table(table) => {
                let count =
                    || table.counts[table.row(parents, values) * levels + values[j] as usize];
                !(is_whole && count() >= 0.5) && table.rules_out(known)
            }
            Family::Given => false,
            _ if !is_whole => false,
            Family::Linear(_, sd) if self.nodes[j].shape.is_some() => {
                self.log_density(j, values) + sd.ln() < -0.5 * ABSURD_RESIDUAL.powi(2)
            }
            Family::Linear(mean, sd) => {
                (values[j] - mean.at(0, parents, values)).abs() > ABSURD_RESIDUAL * sd
            }
            Family::Logit(_) => self.log_density(j, values) < -0.5 * ABSURD_RESIDUAL.powi(2),
        }
    }
}
