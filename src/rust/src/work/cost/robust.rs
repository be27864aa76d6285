//! What the robust evidence costs, by the kinds of column and their levels.

/// What decides the time.
pub struct Workload {
    /// The number of rows.
    pub rows: usize,
    /// Each node's levels, or 0 for a numeric one.
    pub nodes: Vec<usize>,
    /// The same for the covariates.
    pub covariates: Vec<usize>,
    /// The degrees of freedom that a curve gets in so many rows.
    pub degrees: fn(usize) -> usize,
}

fn scores(levels: usize) -> f64 {
    if levels > 2 { levels as f64 } else { 1.0 }
}

impl Workload {
    /// For one set of `k` parents of `node`, averaged over the kinds that those can have.
    pub fn of_set(&self, node: usize, k: usize) -> f64 {
        let (p, n) = (self.nodes.len() as f64, self.rows as f64);
        let factors = Vec::from_iter(self.nodes.iter().filter(|&&l| l > 0).map(|&l| l as f64));
        let share = factors.len() as f64 / p;
        let typical = factors.iter().sum::<f64>().max(1.0) / (factors.len() as f64).max(1.0);
        let other = self.nodes.iter().map(|&levels| scores(levels)).sum::<f64>() / p;
        let own = scores(self.nodes[node]);
        let given_numbers = self.covariates.iter().filter(|&&levels| levels == 0).count();
        let given_strata: f64 =
            self.covariates.iter().map(|&levels| levels.max(1) as f64).product();
        let with_numbers = |numbers: usize| {
            let strata = (given_strata * typical.powi((k - numbers) as i32)).min(0.5 * n);
            let (m, curved) = (n / strata, (numbers + given_numbers) as f64);
            let pairs = strata * own.min(m) * other.min(m);
            let counted = 1000.0 + 4.0 * n + 20.0 * (pairs + own * other + strata * (own + other));
            let d = (self.degrees)(m as usize) as f64;
            let width =
                1.0 + d * (curved + f64::from(curved > 1.0)) + 0.35 * d * curved * (curved - 1.0);
            let ranking = if strata > 1.0 { 150.0 } else { 0.0 };
            let per_row = ranking
                + 8.0 * width
                + 10.0 * (own + 3.0 * other)
                + 10.0 * own * other * (1.0 + curved);
            let regressed = n * per_row + strata * (3000.0 + 500.0 * other + 0.1 * width.powi(3));
            let counts = if curved == 0.0 && self.nodes[node] > 0 { share } else { 0.0 };
            counts * counted + (1.0 - counts) * regressed
        };
        let chance = |numbers: usize| {
            statrs::function::factorial::binomial(k as u64, numbers as u64)
                * (1.0 - share).powi(numbers as i32)
                * share.powi((k - numbers) as i32)
        };
        (0..=k).map(|numbers| chance(numbers) * with_numbers(numbers)).sum()
    }
}
