use super::*;
use crate::probability::distributions::normal_quantile;
use crate::work::replicates::{stream, uniform};

const ROWS: usize = 2000;

fn normals(seed: u64) -> Vec<f64> {
    let mut generator = stream(seed, 0);
    (0..ROWS).map(|_| normal_quantile(uniform(&mut generator))).collect()
}

/// The family of a child that this `law` makes from two parents and some noise.
fn fitted(law: impl Fn(f64, f64, f64) -> f64) -> Option<Fitted> {
    let [a, b, noise] = [1, 2, 3].map(normals);
    let columns = [(0..ROWS).map(|i| law(a[i], b[i], noise[i])).collect(), a, b];
    let design =
        Design::new(ROWS, Vec::new(), 3, move |j| Variable::number(columns[j].clone(), None));
    fit_number(&design, 0, &[1, 2], Prices::new(ROWS, 3, 1.0))
}

#[test]
fn a_line_with_normal_noise_gets_no_shape() {
    assert!(fitted(|a, b, noise| a - 2.0 * b + noise).is_none());
}

#[test]
fn the_mean_follows_curves_products_and_a_curve_of_the_sum() {
    let means: [fn(f64, f64) -> f64; 3] = [|a, b| a * a + b, |a, b| a * b, |a, b| (a + b).tanh()];
    for mean in means {
        let shape = fitted(|a, b, noise| mean(a, b) + 0.2 * noise).unwrap().shape;
        for point in [[-1.0, 1.5], [0.0, 0.0], [1.2, 0.7]] {
            let found = shape.means[0].at(&|input| point[input]);
            assert!((found - mean(point[0], point[1])).abs() < 0.08, "{found} at {point:?}");
        }
    }
}

#[test]
fn every_law_has_a_density_that_adds_up_to_one_and_agrees_with_its_quantiles() {
    let laws: [fn(f64, f64, f64) -> f64; 3] = [
        |a, _, noise| a + (0.5 * noise).exp(),
        |a, _, noise| noise * (0.4 * a).exp(),
        |a, b, noise| (a + b + noise).clamp(-1.0, 1.0).powi(3),
    ];
    for (i, law) in laws.into_iter().enumerate() {
        let (shape, input) = (fitted(law).unwrap().shape, |_| 0.1);
        // An outer atom's cell has no outer end, so only the middle of that law can be summed.
        let tail = if i == 2 { 0.35 } else { 0.01 };
        let [low, high] = [tail, 1.0 - tail].map(|u| shape.quantile(u, &input));
        let step = (high - low) / 2e4;
        let at = |k: u32| shape.log_density(low + step * (f64::from(k) + 0.5), &input).exp();
        let mass = step * (0..20_000).map(at).sum::<f64>();
        assert!((mass - (1.0 - 2.0 * tail)).abs() < 0.01, "{mass} under law {i}");
    }
}

#[test]
fn a_candidate_offers_what_the_family_gains_by_taking_it() {
    use super::{candidate::Candidate, design::Block, terms::Terms};
    let [a, b, noise] = [1, 2, 3].map(normals);
    let law = |i: usize| a[i].abs() + a[i] * b[i] + (2.0 * b[i]).sin() + noise[i];
    let columns = [(0..ROWS).map(law).collect(), a, b];
    let design =
        Design::new(ROWS, Vec::new(), 3, move |j| Variable::number(columns[j].clone(), None));
    let (mut terms, free) =
        (Terms::lines(&design, 0, &[1, 2]), Prices { parameter: 0.0, term: 0.0 });
    let mut candidate = Candidate::new(&terms, (1..4).map(|tier| Block::Tier(1, tier)).collect());
    // The family grows between the offers.
    for (end, other) in [(1, Block::Product(1, 2)), (3, Block::Tier(2, 1))] {
        terms.push(other);
        let (before, (offered, count)) = (terms.gain(), candidate.best(&terms, end, free));
        candidate.take(&terms, count).iter().for_each(|&block| terms.push(block));
        assert!(offered > 0.0 && (terms.gain() - before - offered).abs() < 1e-6);
    }
}
