//! Holds the engine against sums over every combination of levels, and over a grid of the numbers.

use super::*;
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use crate::work::replicates::{Generator, stream, uniform};

/// Six nodes with up to three parents each, of which at most two are numbers. Effects are within
/// `strength` of 0.
fn random_network(strength: f64, generator: &mut Generator) -> Network {
    let mut nodes: Vec<Node> = Vec::new();
    let mut u = || uniform(generator);
    for j in 0..6 {
        let has_room = nodes.iter().filter(|node| node.levels == 0).count() < 2;
        let levels = if has_room && u() < 0.4 { 0 } else { 2 + usize::from(u() < 0.4) };
        let parents = Vec::from_iter((0..j).filter(|_| u() < 0.5).take(3));
        let sizes = Vec::from_iter(parents.iter().map(|&k| nodes[k].levels));
        let coding = |&size: &usize| if size == 0 { Coding::Number } else { Coding::Levels(size) };
        let codings = Vec::from_iter(sizes.iter().map(coding));
        let width = 1 + codings.iter().map(Coding::width).sum::<usize>();
        let size = if levels == 0 { 1.0 } else { strength };
        let mut function = || Vec::from_iter((0..width).map(|_| size * (2.0 * u() - 1.0)));
        let coefficients = Vec::from_iter((0..levels.max(1)).map(|_| function()));
        let predictor = Predictor { codings, coefficients };
        let family = if levels == 0 {
            Family::Linear(predictor, 0.4 + 0.6 * u())
        } else if sizes.contains(&0) {
            Family::Logit(predictor)
        } else {
            let mut table = Table::new(sizes.clone(), vec![0.01; levels]);
            for cell in 0..sizes.iter().product() {
                let digit =
                    |i: usize| (cell / sizes[..i].iter().product::<usize>() % sizes[i]) as f64;
                let counts = Vec::from_iter((0..levels).map(|_| 100.0 * u().powf(strength)));
                table.add_row((0..sizes.len()).map(digit).collect(), &counts);
            }
            Family::Table(table)
        };
        nodes.push(Node { levels, parents, family, shape: None, limit: Limit::None });
    }
    Network::new(nodes)
}

/// Its values do not come from the network, and so are often unlikely. Node `target` is missing.
fn random_row(network: &Network, target: usize, generator: &mut Generator) -> Row {
    let mut value =
        |(j, node): (usize, &Node)| match (j == target || uniform(generator) < 0.55, node.levels) {
            (true, _) => f64::NAN,
            (_, 0) => 6.0 * uniform(generator) - 3.0,
            (_, levels) => (levels as f64 * uniform(generator)).floor(),
        };
    Row { values: network.nodes.iter().enumerate().map(&mut value).collect(), set: Vec::new() }
}

/// Calls `visit` with every way to fill the gaps from `start` on, and with that way's mass.
fn enumerate(
    network: &Network,
    values: &mut [f64],
    at: (usize, f64),
    visit: &mut impl FnMut(&[f64], f64),
) {
    let (start, width) = at;
    let Some(j) = (start..values.len()).find(|&j| values[j].is_nan()) else {
        return visit(values, width * network.log_joint(0..values.len(), values).exp());
    };
    let levels = network.nodes[j].levels;
    let (first, step, count) = match network.nodes[j].limit {
        Limit::Range(least, most) => (least + (most - least) / 300.0, (most - least) / 150.0, 150),
        _ if levels == 0 => (-11.9, 0.2, 120),
        _ => (0.0, 1.0, levels),
    };
    for i in 0..count {
        values[j] = first + step * i as f64;
        enumerate(network, values, (j + 1, width * step), visit);
    }
    values[j] = f64::NAN;
}

/// The row's density, and the mean and the standard deviation of `of` its filled values.
fn brute_force(network: &Network, row: &Row, of: impl Fn(&[f64]) -> f64) -> [f64; 3] {
    let mut sums = [0.0; 3];
    enumerate(network, &mut row.values.clone(), (0, 1.0), &mut |values, mass| {
        (0..3).for_each(|power| sums[power] += mass * of(values).powi(power as i32));
    });
    let mean = sums[1] / sums[0];
    [sums[0], mean, (sums[2] / sums[0] - mean * mean).max(0.0).sqrt()]
}

fn effort(watch: &Watch, most_cells: f64) -> Effort<'_> {
    Effort { aim: 0.002, enough: 0.002, work: 1e9, most_cells, watch }
}

#[test]
fn marginals_and_likelihoods_are_those_of_brute_force() {
    let (watch, mut sampled) = (Watch::new(Threads::ONE), 0);
    for case in 0..90 {
        let generator = &mut stream(1, case);
        let (network, target) = (random_network([1.0, 2.0, 4.0][case % 3], generator), case % 6);
        let row = random_row(&network, target, generator);
        // Every fifth case has no room for exact sums.
        let effort = effort(&watch, if case % 5 == 0 { 4.0 } else { 1e6 });
        let (found, quality) = marginal(&network, (&row, target), effort, generator).unwrap();
        let tolerance = if quality.is_sampled { 0.01 } else { 1e-5 };
        sampled += usize::from(quality.is_sampled);
        match found {
            Marginal::Factor(found) => {
                let expected = brute_force(&network, &row, |x| f64::from(x[target] == 1.0))[1];
                assert!((found[1] - expected).abs() < tolerance, "case {case}");
            }
            Marginal::Number(found) => {
                let [_, mean, sd] = brute_force(&network, &row, |x| x[target]);
                let is_grid = found.parts.iter().all(|part| part.sd == 0.0);
                let tolerance = if is_grid { f64::max(tolerance, 2e-3) } else { tolerance };
                assert!((found.whole().mean - mean).abs() < tolerance * sd, "case {case}");
                assert!((found.whole().sd - sd).abs() < 2.0 * tolerance * sd, "case {case}");
            }
        }
        let effort = Effort { work: 2e7, ..effort };
        let (found, quality) = log_likelihood(&network, &row, effort, generator).unwrap();
        let expected = brute_force(&network, &row, |_| 0.0)[0].ln();
        assert!((found - expected).abs() < 1e-3 + 6.0 * quality.error, "case {case}");
    }
    assert!((20..70).contains(&sampled));
}

#[test]
fn draws_within_limits_have_the_means_of_brute_force() {
    let watch = Watch::new(Threads::ONE);
    for case in 0..24 {
        let generator = &mut stream(2, case);
        let (mut network, target) = (random_network(3.0, generator), case % 6);
        let row = random_row(&network, target, generator);
        network.nodes[target].limit = match network.nodes[target].levels {
            0 => Limit::Range(2.0, 5.0),
            levels => Limit::Levels((0..levels).map(|level| level > 0).collect()),
        };
        let (rows, _) = draws(&network, (&row, 4000), effort(&watch, 1e6), generator).unwrap();
        assert!(rows.chunks(6).all(|values| network.allows(target, values[target])));
        for j in (0..6).filter(|&j| row.lacks(j)) {
            let [_, mean, sd] = brute_force(&network, &row, |x| x[j]);
            let found = rows.chunks(6).map(|values| values[j]).sum::<f64>() / 4000.0;
            assert!((found - mean).abs() < 0.08 * sd + 0.002, "case {case}");
        }
    }
}

#[test]
fn an_exact_fill_is_the_highest_point() {
    let watch = Watch::new(Threads::ONE);
    for case in 0..60 {
        let generator = &mut stream(3, case);
        let network = random_network(2.0, generator);
        let row = random_row(&network, case % 6, generator);
        let effort = Effort { aim: 0.05, ..effort(&watch, 1e6) };
        let filled = fill(&network, (&row, &[false; 6]), effort, generator).unwrap();
        assert!((0..6).all(|j| filled.values[j] == row.values[j] || row.lacks(j)));
        let height = network.log_joint(0..6, &filled.values);
        assert!(height.is_finite());
        if !filled.quality.is_sampled {
            enumerate(&network, &mut row.values.clone(), (0, 1.0), &mut |values, _| {
                assert!(network.log_joint(0..6, values) <= height + 1e-9, "case {case}");
            });
        }
    }
}

#[test]
fn chains_that_dwell_near_the_target_agree_with_exact_sums_within_their_error() {
    // A ladder of factors, each with a noisy reading. With four cells it must be sampled.
    let flips = |stay: f64, parents: Vec<usize>| {
        let mut table = Table::new(vec![2; parents.len()], vec![0.5; 2]);
        for cell in 0..1_usize << parents.len() {
            let ones = f64::from(cell.count_ones()) / parents.len().max(1) as f64;
            let chance = 1.0 - stay + (2.0 * stay - 1.0) * ones;
            let combination = (0..parents.len()).map(|i| (cell >> i & 1) as f64).collect();
            table.add_row(combination, &[1e3 * (1.0 - chance), 1e3 * chance]);
        }
        Node { levels: 2, parents, family: Family::Table(table), shape: None, limit: Limit::None }
    };
    let hidden = (0..80_usize).map(|j| flips(0.9, (j.saturating_sub(2)..j).collect()));
    let network = Network::new(hidden.chain((0..80).map(|j| flips(0.7, vec![j]))).collect());
    let (generator, watch) = (&mut stream(4, 0), Watch::new(Threads::ONE));
    let readings = Vec::from_iter((0..80).map(|_| uniform(generator).round()));
    let row = Row { values: [vec![f64::NAN; 80], readings].concat(), set: Vec::new() };
    let [exact, sampled] = [1e6, 4.0].map(|cells| {
        match marginal(&network, (&row, 40), effort(&watch, cells), generator).unwrap() {
            (Marginal::Factor(found), quality) => (found[1], quality),
            _ => unreachable!("the target is a factor"),
        }
    });
    assert!(!exact.1.is_sampled && sampled.1.is_sampled);
    assert!((exact.0 - sampled.0).abs() < 4.0 * sampled.1.error && sampled.1.error < 0.02);
}
