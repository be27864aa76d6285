//! What the arcs between blocks cost.
//!
//! An arc costs its parameters. That price assumes that a correlation is about normal and rests on
//! every row, so it is raised for rare values, for gaps and for related rows. Equivalent graphs still
//! cost the same.

use crate::linalg::Matrix;
use crate::moments::Covariance;
use crate::search::Penalty;

/// Rare values that are expected to meet in fewer rows than this raise the price, as they make
/// a chi-squared test unsafe.
const FEW_MEETINGS: f64 = 5.0;

/// A parameter costs no less than it does in this many rows, however few a pair shares.
const FEW_ROWS: f64 = 30.0;

/// What even a free arc costs, so that a tie goes to the smaller family.
const TIE: f64 = 1e-6;

/// The prices in one table.
pub struct Penalties {
    /// Of an arc between each two nodes.
    pairs: Matrix,
    /// With gaps: the sample size over the rows that each two nodes share, and at least 1.
    scarcities: Option<Matrix>,
}

/// The gain that chance gives no more often than it gives normal columns a gain of `price`, if the
/// columns' rare values are expected to meet in that many rows. This is Bernstein's inequality.
pub fn price_with_rare_values(price: f64, meetings: f64) -> f64 {
    0.5 * ((2.0 * price).sqrt() + price / (3.0 * meetings.sqrt())).powi(2)
}

/// Those of a correlation's Fisher transform. A gain grows in proportion to them.
fn degrees_of_freedom(rows: f64) -> f64 {
    (rows - 3.0).max(1.0)
}

impl Penalties {
    /// For blocks of these `widths`.
    pub fn new(covariance: &Covariance, widths: &[usize], penalty: Penalty) -> Self {
        let Covariance { coding, moments, shared, discounts, .. } = covariance;
        let (n, p) = (moments.n, widths.len());
        let arc = penalty.of_arc(p);
        let pairs = Matrix::from_fn(p, p, |a, b| {
            let all = shared.as_ref().map_or(n, |shared| shared[(a, b)]);
            let rows = all / discounts.of(a, b);
            let parameter = penalty.of_parameter(rows.max(n.min(FEW_ROWS)));
            let usual = parameter * (widths[a] * widths[b]) as f64 + arc + TIE;
            // For two rare indicators this is n times the product of their shares.
            let meetings = rows / (coding.blocks[a].kurtosis * coding.blocks[b].kurtosis);
            let price = match meetings < FEW_MEETINGS {
                true => usual.max(price_with_rare_values(parameter + arc, meetings)),
                false => usual,
            };
            price * (degrees_of_freedom(all) / degrees_of_freedom(rows))
        });
        let scarcities =
            shared.as_ref().map(|shared| shared.map(|rows| (n / rows.max(1.0)).max(1.0)));
        Self { pairs, scarcities }
    }

    /// The price of all the arcs from `parents` to `node`.
    ///
    /// Gains count every row. So with gaps a set of nodes costs the prices of all its pairs times
    /// its largest scarcity, which judges it as if it had only the rows that inform it.
    /// A family costs what the child adds to the set of its parents.
    pub fn of_family(&self, node: usize, parents: &[usize]) -> f64 {
        let own: f64 = parents.iter().map(|&parent| self.pairs[(node, parent)]).sum();
        let Some(scarcities) = &self.scarcities else { return own };
        let among =
            || (0..parents.len()).flat_map(|a| (0..a).map(move |b| (parents[a], parents[b])));
        let before = among().map(|pair| scarcities[pair]).fold(1.0, f64::max);
        let after = parents.iter().map(|&parent| scarcities[(node, parent)]).fold(before, f64::max);
        after * own + (after - before) * among().map(|pair| self.pairs[pair]).sum::<f64>()
    }

    /// The least that `parent` can add to the price of a family of `node`.
    pub fn least(&self, node: usize, parent: usize) -> f64 {
        self.pairs[(node, parent)]
    }
}
