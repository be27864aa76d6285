//! Refits one family to each round's filled rows, and pools a table's or a logit's fits by Rubin's
//! rule.

use super::design::Design;
use super::filled_row::FilledRow;
use super::logit_fit::LogitFit;
use crate::error::Result;
use crate::inference::{Family, Node, Table};
use crate::work::background::Watch;
use crate::work::cost::inference::logit_step;
use crate::work::replicates::Generator;
use rand_distr::{Distribution, Gamma};

/// A family's fit over many rounds.
pub struct Pooled {
    /// A table's mean counts, row by row. A logit's mean coefficients, for each level but the
    /// first.
    pub estimates: Vec<f64>,
    /// For each cell of a table: the share of its information that the gaps leave. For a logit: the
    /// covariance matrix of its coefficients.
    pub precision: Vec<f64>,
    /// The parents' levels in each row of a table.
    pub combinations: Vec<Vec<f64>>,
    /// The largest error that comes of taking so few rounds, as a share of a standard error.
    pub noise: f64,
}

/// Sums over a block of rounds. A table's lists grow as combinations turn up, so they hold what a
/// cell has beyond a row with no counts.
#[derive(Default, Clone)]
struct Sums {
    rounds: f64,
    counts: Vec<f64>,
    estimates: Vec<f64>,
    /// Of the estimates' squares, or for a logit of their products.
    squares: Vec<f64>,
    /// Of each fit's own variances or covariances.
    variances: Vec<f64>,
    /// Of the squared change in each estimate from the round before.
    steps: Vec<f64>,
    last: Vec<f64>,
}

impl Sums {
    fn add_estimates(&mut self, estimates: Vec<f64>) {
        self.last.resize(estimates.len(), 0.0);
        add_to(&mut self.steps, estimates.iter().zip(&self.last).map(|(a, b)| (a - b).powi(2)));
        add_to(&mut self.estimates, estimates.iter().copied());
        self.last = estimates;
    }
}

/// Only a row of a table with this many counts can keep the rounds going.
const LEAST_COUNT: f64 = 30.0;

fn add_to(sums: &mut Vec<f64>, terms: impl IntoIterator<Item = f64>) {
    for (i, term) in terms.into_iter().enumerate() {
        sums.resize(sums.len().max(i + 1), 0.0);
        sums[i] += term;
    }
}

/// The mean and the variance of a level's probability under Dirichlet `weights`.
fn beta_moments(weights: &[f64], level: usize) -> (f64, f64) {
    let total: f64 = weights.iter().sum();
    let share = weights[level] / total;
    (share, share * (1.0 - share) / (total + 1.0))
}

/// A family that is being fitted.
pub struct Learner {
    /// The place of its node.
    pub child: usize,
    /// That node, with the parameters that were last drawn.
    pub node: Node,
    /// The last two blocks.
    blocks: [Sums; 2],
    /// A logit's last fit, in standardised terms.
    mode: Vec<f64>,
}

impl Learner {
    /// Starts from the `node` in the place `child`.
    pub fn new(child: usize, node: &Node) -> Self {
        Self { child, node: node.clone(), blocks: Default::default(), mode: Vec::new() }
    }

    /// The work of one round in so many `rows`.
    pub fn cost(&self, rows: usize) -> f64 {
        let Node { levels, parents, family, .. } = &self.node;
        let reading = 5.0 * (rows * (1 + parents.len())) as f64;
        match family {
            Family::Logit(own) => {
                reading + 3.0 * logit_step(rows, (levels - 1) * own.coefficients[0].len(), *levels)
            }
            Family::Table(table) => reading + 100.0 * table.logs.len() as f64,
            Family::Linear(own, _) => reading + logit_step(rows, own.coefficients[0].len(), 1),
            Family::Given => 0.0,
        }
    }

    /// Forgets the block before the last.
    pub fn start_block(&mut self) {
        let next = Sums { last: self.blocks[1].last.clone(), ..Sums::default() };
        self.blocks = [std::mem::take(&mut self.blocks[1]), next];
    }

    /// Those of the `rows` that count for this family.
    fn own_rows<'a>(&self, rows: &'a [FilledRow]) -> Vec<&'a [f64]> {
        rows.iter().map(|row| &row.values[..]).filter(|x| !x[self.child].is_nan()).collect()
    }

    /// The fit to the `rows`, if the family is a logit. It is most of a round's work, and draws
    /// nothing, so the families can do it side by side.
    pub fn fit_logit(&self, rows: &[FilledRow], watch: &Watch) -> Result<Option<LogitFit>> {
        let Node { levels, parents, family: Family::Logit(predictor), .. } = &self.node else {
            return Ok(None);
        };
        let design = Design::new(predictor, (self.child, parents), &self.own_rows(rows));
        LogitFit::new(design, *levels, &self.mode, watch).map(Some)
    }

    /// Adds the fit to the `rows` to the sums, and draws parameters about it. A `logit` has been
    /// fitted already.
    pub fn learn(
        &mut self,
        rows: &[FilledRow],
        logit: Option<LogitFit>,
        generator: &mut Generator,
    ) {
        let (child, rows) = (self.child, self.own_rows(rows));
        let (Node { parents, family, .. }, sums) = (&mut self.node, &mut self.blocks[1]);
        sums.rounds += 1.0;
        match family {
            Family::Table(table) => {
                let counts = count_rows(table, (child, parents), rows.into_iter());
                learn_table(table, &counts, sums, generator);
            }
            Family::Logit(predictor) => {
                let fit = logit.expect("a logit has been fitted");
                predictor.coefficients = fit.draw(generator);
                sums.add_estimates(fit.estimates.as_slice().to_vec());
                add_to(
                    &mut sums.squares,
                    (&fit.estimates * fit.estimates.transpose()).iter().copied(),
                );
                add_to(&mut sums.variances, fit.covariance.iter().copied());
                self.mode = fit.mode;
            }
            Family::Linear(predictor, sd) => {
                let design = Design::new(predictor, (child, parents), &rows);
                if let Some(drawn) = design.draw_linear(generator) {
                    (predictor.coefficients[0], *sd) = drawn;
                }
            }
            Family::Given => {}
        }
    }

    /// The fit over the last two blocks.
    pub fn pooled(&self) -> Pooled {
        let rounds = self.blocks[0].rounds + self.blocks[1].rounds;
        let mean = |field: fn(&Sums) -> &Vec<f64>| {
            let mut means = Vec::new();
            for block in &self.blocks {
                add_to(&mut means, field(block).iter().map(|sum| sum / rounds));
            }
            means
        };
        let (estimates, squares) = (mean(|s| &s.estimates), mean(|s| &s.squares));
        let (size, within) = (estimates.len(), mean(|s| &s.variances));
        let steps = mean(|s| &s.steps);
        // Rounds with the correlation ρ count for (1 - ρ) / (1 + ρ) each, and their squared steps
        // have the mean 2 (1 - ρ) times the variance between them.
        let noise = |i: usize, within: f64, between: f64| {
            let slowness = (4.0 * between / steps[i] - 1.0).clamp(1.0, rounds);
            (between / (within + between) * slowness / rounds).sqrt()
        };
        let Family::Table(table) = &self.node.family else {
            let between = |i: usize| squares[i] - estimates[i / size] * estimates[i % size];
            let precision = (0..size * size).map(|i| within[i] + between(i)).collect();
            let noises =
                (0..size).map(|i| noise(i, within[i * (size + 1)], between(i * (size + 1))));
            let noise = noises.fold(0.0, f64::max);
            return Pooled { estimates, precision, combinations: Vec::new(), noise };
        };
        let (levels, counts) = (table.prior.len(), mean(|s| &s.counts));
        let within = |i: usize| within[i] + beta_moments(&table.prior, i % levels).1;
        let between = |i: usize| (squares[i] - estimates[i].powi(2)).max(0.0);
        let is_common =
            |&i: &usize| counts[i - i % levels..][..levels].iter().sum::<f64>() >= LEAST_COUNT;
        Pooled {
            noise: (0..size)
                .filter(is_common)
                .map(|i| noise(i, within(i), between(i)))
                .fold(0.0, f64::max),
            precision: (0..size).map(|i| within(i) / (within(i) + between(i))).collect(),
            combinations: table.combinations.clone(),
            estimates: counts,
        }
    }
}

/// The counts of the `rows` in each row of the `table` after the first. It gains any that it lacks.
fn count_rows<'a>(
    table: &mut Table,
    (child, parents): (usize, &[usize]),
    rows: impl Iterator<Item = &'a [f64]>,
) -> Vec<f64> {
    let levels = table.prior.len();
    let mut counts = vec![0.0; table.logs.len() - levels];
    for values in rows {
        let mut row = table.row(parents, values);
        if row == 0 {
            row = table.add_row(parents.iter().map(|&j| values[j]).collect(), &vec![0.0; levels]);
            counts.resize(row * levels, 0.0);
        }
        counts[(row - 1) * levels + values[child] as usize] += 1.0;
    }
    counts
}

fn learn_table(table: &mut Table, counts: &[f64], sums: &mut Sums, generator: &mut Generator) {
    let levels = table.prior.len();
    let mut moments = Vec::with_capacity(counts.len());
    for (own, logs) in counts.chunks(levels).zip(table.logs[levels..].chunks_mut(levels)) {
        let weights = Vec::from_iter(own.iter().zip(&table.prior).map(|(count, a)| count + a));
        for level in 0..levels {
            let [fit, empty] = [&weights, &table.prior].map(|weights| beta_moments(weights, level));
            moments.push((fit.0 - empty.0, fit.1 - empty.1));
        }
        let mut draw =
            |&weight: &f64| Gamma::new(weight, 1.0).map_or(0.0, |own| own.sample(generator));
        // The floor keeps a cell with no rows from becoming impossible.
        let drawn = Vec::from_iter(weights.iter().map(|weight| draw(weight).max(1e-12)));
        let total: f64 = drawn.iter().sum();
        logs.iter_mut().zip(drawn).for_each(|(log, drawn)| *log = (drawn / total).ln());
    }
    add_to(&mut sums.counts, counts.iter().copied());
    sums.add_estimates(moments.iter().map(|own| own.0).collect());
    add_to(&mut sums.squares, moments.iter().map(|own| own.0 * own.0));
    add_to(&mut sums.variances, moments.iter().map(|own| own.1));
}
