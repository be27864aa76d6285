//! A tree of curves, fitted to the columns' normal scores, from which ranks can be drawn.

use super::filling::LEAST_SHARED;
use super::spanning::Tree;
use crate::data::Covariates;
use crate::linalg::{Design, Matrix, Regression, dot, sum};
use crate::probability::ranks::{Quantiles, Ranked};
use crate::probability::splines::{Spline, Step, degrees_for};
use crate::work::parallel::Threads;
use crate::work::replicates::Generator;
use rand::{Rng, RngExt};
use std::ops::Range;

/// One column, ranked among the rows that have it.
pub struct Scored {
    rows: Vec<usize>,
    ranked: Ranked,
    /// Each row's standardised normal score, or NaN.
    pub scores: Vec<f64>,
    /// Those that are not NaN, in increasing order.
    pub sorted: Vec<f64>,
}

impl Scored {
    /// Ranks `values`, in which NaN is a gap.
    pub fn new(values: &[f64]) -> Self {
        let rows = Vec::from_iter((0..values.len()).filter(|&i| !values[i].is_nan()));
        let ranked = Quantiles::new(rows.len()).rank(rows.iter().map(|&i| values[i]).collect());
        let (own, mut scores) = (ranked.standard_scores(), vec![f64::NAN; values.len()]);
        rows.iter().zip(&own).for_each(|(&row, &score)| scores[row] = score);
        Self { sorted: ranked.order.iter().map(|&i| own[i]).collect(), rows, ranked, scores }
    }

    /// Whether some row lacks it.
    pub fn has_gaps(&self) -> bool {
        self.rows.len() < self.scores.len()
    }
}

/// A constant, a spline in one variable, perhaps a step, and the covariates' effects.
#[derive(Clone, Copy)]
struct Curve<'a> {
    spline: &'a Spline<'a>,
    step: Option<&'a Step<'a>>,
    effects: &'a Covariates,
    /// For each case: its place among the variable's values, and its row of the table.
    cases: &'a [(usize, usize)],
}

impl Design for Curve<'_> {
    fn width(&self) -> usize {
        self.spline.width() + 2 + self.effects.rank()
    }

    #[inline(always)]
    fn fill(&self, case: usize, out: &mut [f64]) {
        let (place, row) = self.cases[case];
        let rest = self.spline.fill(place, out);
        rest[..2].copy_from_slice(&[1.0, self.step.map_or(0.0, |step| step.at(place))]);
        rest[2..].iter_mut().zip(&self.effects.0).for_each(|(x, effect)| *x = effect[row]);
    }
}

fn degrees_of_curve(rows: usize) -> usize {
    (degrees_for(rows) - 1).max(1)
}

/// How a child's scores are drawn from its parent's ranks.
struct Link {
    parent: usize,
    child: usize,
    /// For each rank of the parent: the curve there, and the residuals that may be added to it.
    curve: Vec<(f64, Range<usize>)>,
    /// In the order of the parent's values.
    residuals: Vec<f64>,
    /// What the covariates add in each row.
    shifts: Vec<f64>,
}

/// For each place in the order of `x`, the places whose residuals may stand in for its own.
fn donors(x: &Ranked) -> Vec<Range<usize>> {
    // Tied rows have no order, so they share their donors, and a window takes all or none.
    let n = x.order.len();
    let mut runs: Vec<Range<usize>> = Vec::with_capacity(n);
    for tied in x.ties() {
        runs.extend(std::iter::repeat_n(runs.len()..runs.len() + tied.len(), tied.len()));
    }
    let window = (n as f64).sqrt().ceil() as usize;
    let nearest = |run: &Range<usize>| {
        let first = ((run.start + run.end).saturating_sub(window) / 2).min(n - window);
        runs[first].start..runs[first + window - 1].end
    };
    runs.iter().map(nearest).collect()
}

impl Link {
    /// Fits the rows that have both columns. If those are too few, the curve is flat.
    fn new((parent, child): (usize, usize), columns: &[Scored], effects: &Covariates) -> Self {
        let (from, to, n) = (&columns[parent], &columns[child], columns[parent].scores.len());
        let shared = Vec::from_iter(to.rows.iter().copied().filter(|&i| !from.scores[i].is_nan()));
        let is_flat = shared.len() < LEAST_SHARED.min(n);
        let rows = if is_flat { &to.rows } else { &shared };
        let values = rows.iter().map(|&i| if is_flat { 0.0 } else { from.scores[i] }).collect();
        let (m, x) = (rows.len(), Quantiles::new(rows.len()).rank(values));
        let y = [Vec::from_iter(rows.iter().map(|&i| to.scores[i]))];

        let degrees = degrees_of_curve(m);
        let (spline, step) = (Spline::new(&x, degrees), Step::steepest(&x, &y, degrees));
        let cases = Vec::from_iter(rows.iter().copied().enumerate());
        let design = Curve { spline: &spline, step: step.as_ref(), effects, cases: &cases };
        let regression = Regression::new(&design, &y);
        let predict = |cases: &[(usize, usize)]| {
            regression.fitted(&Curve { cases, ..design }, cases.len()).remove(0)
        };
        // The curve is read in the first row, and each row's shift is measured from that one.
        let along = predict(&Vec::from_iter(x.order.iter().map(|&place| (place, 0))));
        let across = predict(&Vec::from_iter((0..n).map(|row| (0, row))));
        let (fitted, donors) = (predict(&cases), donors(&x));
        let unshrunk = (m as f64 / m.saturating_sub(effects.rank()).max(1) as f64).sqrt();
        // The covariates' basis differs in its last digits from one machine to the next. Left in,
        // those would break the ties among drawn values, and a seed would not fix the result.
        let settled = |x: f64| if effects.rank() > 0 { (x * 1e7).round() / 1e7 } else { x };
        let at_rank = |rank: usize| {
            let score = from.sorted[rank * from.sorted.len() / n];
            let place = x.order.partition_point(|&i| x.values[i] < score).min(m - 1);
            (settled(along[place]), donors[place].clone())
        };
        Self {
            parent,
            child,
            curve: (0..n).map(at_rank).collect(),
            residuals: x.order.iter().map(|&i| settled(unshrunk * (y[0][i] - fitted[i]))).collect(),
            shifts: across.iter().map(|shift| settled(shift - across[0])).collect(),
        }
    }
}

/// The share of each response's variance that a spline in `x` explains, in the rows that have both.
fn explained_shares(x: &Scored, responses: &[Vec<f64>], effects: &Covariates) -> Vec<f64> {
    let n = x.scores.len();
    let spline = Spline::new(&x.ranked, degrees_of_curve(n));
    // A share of fewer rows is larger by chance.
    let chance = |rows: usize| {
        let terms = spline.width() + effects.rank();
        terms as f64 / rows.saturating_sub(terms + 1).max(1) as f64
    };
    let in_cases = |cases: &[(usize, usize)], which: &[usize]| {
        if cases.len() < LEAST_SHARED.min(n) {
            return vec![0.0; which.len()];
        }
        let design = Curve { spline: &spline, step: None, effects, cases };
        let of = |&j: &usize| Vec::from_iter(cases.iter().map(|&(_, row)| responses[j][row]));
        let ys = Vec::from_iter(which.iter().map(of));
        let share = |(fit, y): (&Vec<f64>, &Vec<f64>)| {
            let of_mean = sum(y).powi(2) / y.len() as f64;
            let share = (dot(fit, fit) - of_mean) / (dot(y, y) - of_mean).max(1e-9);
            (share - (1.0 - share) * (chance(y.len()) - chance(n))).max(0.0)
        };
        let fitted = Regression::new(&design, &ys).fitted(&design, cases.len());
        fitted.iter().zip(&ys).map(share).collect()
    };
    // Responses with gaps of their own are fitted one by one, and the others together.
    let cases = Vec::from_iter(x.rows.iter().copied().enumerate());
    let (gappy, whole): (Vec<usize>, Vec<usize>) =
        (0..responses.len()).partition(|&j| x.rows.iter().any(|&i| responses[j][i].is_nan()));
    let mut shares = vec![0.0; responses.len()];
    for batch in gappy.chunks(1).chain(whole.chunks(responses.len())) {
        let has = |&(_, row): &(usize, usize)| !responses[batch[0]][row].is_nan();
        let found = in_cases(&Vec::from_iter(cases.iter().copied().filter(has)), batch);
        batch.iter().zip(found).for_each(|(&j, share)| shares[j] = share);
    }
    shares
}

/// The tree whose curves fit the best.
pub struct CurveTree {
    /// What it was fitted to.
    pub columns: Vec<Scored>,
    root: usize,
    links: Vec<Link>,
}

/// A drawn value, a random number to break ties, and the row.
type Drawn = (f64, u32, u32);

/// For each column, each row's rank from 0.
pub struct Ranks {
    of_columns: Vec<Vec<usize>>,
    drawn: Vec<Drawn>,
}

impl Ranks {
    /// Ranks what has been drawn, as column `j`.
    fn settle(&mut self, j: usize) {
        self.drawn.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (rank, (_, _, row)) in self.drawn.drain(..).enumerate() {
            self.of_columns[j][row as usize] = rank;
        }
    }
}

impl CurveTree {
    /// Weighs each pair by the larger share of variance that a spline in one explains of the other.
    /// Every curve is shifted by the covariates in `effects`.
    pub fn new(columns: Vec<Scored>, effects: &Covariates, threads: Threads) -> Self {
        let (p, n) = (columns.len(), columns[0].scores.len());
        let adjusted = |x: &Scored| match effects.rank() {
            0 => x.scores.clone(),
            _ => effects.standard_residuals(x.scores.clone()),
        };
        let responses = Vec::from_iter(columns.iter().map(adjusted));
        let threads = threads.for_work(p * p * n * 40);
        let shares = threads.map(p, |a| explained_shares(&columns[a], &responses, effects));
        let tree =
            Tree::chow_liu(&Matrix::from_fn(p, p, |a, b| shares[a][b].max(shares[b][a]).sqrt()));
        let links = tree.edges().map(|edge| Link::new(edge, &columns, effects)).collect();
        Self { columns, root: tree.order[0], links }
    }

    /// Room for a draw. A root without gaps keeps its observed ranks.
    pub fn ranks(&self) -> Ranks {
        let (root, n) = (&self.columns[self.root], self.columns[0].scores.len());
        let mut of_columns = vec![vec![0; n]; self.columns.len()];
        if !root.has_gaps() {
            of_columns[self.root] = root.ranked.places();
        }
        Ranks { of_columns, drawn: Vec::with_capacity(n) }
    }

    /// Draws a table into `out`, its columns end to end. Each has the scores and the gaps of the
    /// observed column.
    pub fn draw(&self, generator: &mut Generator, ranks: &mut Ranks, out: &mut [f64]) {
        let Scored { scores, sorted, .. } = &self.columns[self.root];
        if self.columns[self.root].has_gaps() {
            for (&score, row) in scores.iter().zip(0..) {
                let donor = sorted[generator.random_range(0..sorted.len())];
                let value = if score.is_nan() { donor } else { score };
                ranks.drawn.push((value, generator.next_u32(), row));
            }
            ranks.settle(self.root);
        }
        for Link { parent, child, curve, residuals, shifts } in &self.links {
            for ((&rank, shift), row) in ranks.of_columns[*parent].iter().zip(shifts).zip(0..) {
                let (fitted, donors) = &curve[rank];
                let value = fitted + shift + residuals[generator.random_range(donors.clone())];
                ranks.drawn.push((value, generator.next_u32(), row));
            }
            ranks.settle(*child);
        }
        let mut order = vec![0; scores.len()];
        let columns = self.columns.iter().zip(&ranks.of_columns);
        for ((column, ranks), out) in columns.zip(out.chunks_mut(scores.len())) {
            ranks.iter().enumerate().for_each(|(row, &rank)| order[rank] = row);
            out.fill(f64::NAN);
            let present = order.iter().filter(|&&row| !column.scores[row].is_nan());
            present.zip(&column.sorted).for_each(|(&row, &score)| out[row] = score);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{network_data, noise};
    use crate::work::replicates::stream;

    fn draw_from(columns: &[Vec<f64>], effects: &Covariates) -> (CurveTree, Vec<Vec<f64>>) {
        let scored = columns.iter().map(|x| Scored::new(x)).collect();
        let tree = CurveTree::new(scored, effects, Threads::ONE);
        let mut out = columns.concat();
        tree.draw(&mut stream(1, 0), &mut tree.ranks(), &mut out);
        (tree, out.chunks(columns[0].len()).map(<[_]>::to_vec).collect())
    }

    #[test]
    fn a_draw_keeps_each_columns_scores_and_gaps() {
        let mut data = network_data(40, 6, 2, 1);
        data[3].iter_mut().for_each(|x| *x = x.round());
        // The first two columns share no row.
        data[0][..20].fill(f64::NAN);
        data[1][20..].fill(f64::NAN);
        data[3][7] = f64::NAN;
        let (tree, drawn) = draw_from(&data, &Covariates::default());
        for ((mut drawn, given), scored) in drawn.into_iter().zip(data).zip(tree.columns) {
            assert!(drawn.iter().zip(given).all(|(x, y)| x.is_nan() == y.is_nan()));
            drawn.retain(|x| !x.is_nan());
            drawn.sort_by(f64::total_cmp);
            assert_eq!(drawn, scored.sorted);
        }
    }

    #[test]
    fn a_draw_keeps_a_parabola_through_gaps_and_a_covariates_shift() {
        let (n, noise) = (4000, noise(2, 4000, 4));
        let group = Vec::from_iter((0..n).map(|i| if i < n / 2 { -1.0 } else { 1.0 }));
        let mut x = noise.row(0);
        let y = Vec::from_iter((0..n).map(|i| x[i] * x[i] + 0.3 * (noise[(1, i)] + group[i])));
        (0..n).step_by(4).for_each(|i| x[i] = f64::NAN);
        let effects = Covariates(vec![group.iter().map(|g| g / (n as f64).sqrt()).collect()]);
        let (tree, drawn) = draw_from(&[x, y], &effects);
        let moments = |x: &[f64], y: &[f64]| {
            let bend: f64 = (0..n).filter(|i| i % 4 > 0).map(|i| x[i] * x[i] * y[i]).sum();
            [bend / n as f64, dot(&group, y) / n as f64]
        };
        let observed = moments(&tree.columns[0].scores, &tree.columns[1].scores);
        for (found, expected) in moments(&drawn[0], &drawn[1]).into_iter().zip(observed) {
            assert!(expected > 0.2 && (found / expected - 1.0).abs() < 0.25, "{found} {expected}");
        }
    }
}
