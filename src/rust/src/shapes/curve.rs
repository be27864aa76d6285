//! Functions of a family's inputs, which are its covariates' terms and then its parents.

/// A function of one input: a value for each level of a factor, or straight pieces between knots.
#[derive(Debug, Clone, Default)]
pub struct Curve {
    /// The place of its input.
    pub input: usize,
    /// In increasing order. A factor has none.
    pub knots: Vec<f64>,
    /// One for each knot, or each level.
    pub values: Vec<f64>,
    /// Its slopes below the first knot, and above the last.
    pub rates: [f64; 2],
}

/// The piece between two of the `knots` that is nearest to `x`, and how far along it `x` is.
pub fn locate(knots: &[f64], x: f64) -> (usize, f64) {
    if knots.len() < 2 {
        return (0, 0.0);
    }
    let piece = knots.partition_point(|&knot| knot <= x).clamp(1, knots.len() - 1) - 1;
    (piece, (x - knots[piece]) / (knots[piece + 1] - knots[piece]))
}

/// What lies that `way` along a `piece` of some `values`.
pub fn between(values: &[f64], (piece, way): (usize, f64)) -> f64 {
    if way == 0.0 {
        values[piece]
    } else {
        values[piece] + way * (values[piece + 1] - values[piece])
    }
}

impl Curve {
    /// A straight line that is 0 at the `centre`.
    pub fn line(input: usize, centre: f64, slope: f64) -> Self {
        Self { input, knots: vec![centre], values: vec![0.0], rates: [slope; 2] }
    }

    /// Its value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let (Some(&first), Some(&last)) = (self.knots.first(), self.knots.last()) else {
            return self.values[x as usize];
        };
        if x <= first {
            self.values[0] + self.rates[0] * (x - first)
        } else if x >= last {
            self.values[self.values.len() - 1] + self.rates[1] * (x - last)
        } else {
            between(&self.values, locate(&self.knots, x))
        }
    }

    /// The same curve, going on past each end as it does over the outer eighth of its knots, but no
    /// more steeply than its `line`, nor against that. An end is the least sure part of a curve, and
    /// a steep one would make draws and forecasts run away.
    pub fn with_chords(mut self, line: f64) -> Self {
        if let Some(last) = self.knots.len().checked_sub(1).filter(|&last| last > 0) {
            let (reach, knots, values) = (last.div_ceil(8), &self.knots, &self.values);
            let chord = |a: usize, b: usize| (values[b] - values[a]) / (knots[b] - knots[a]);
            let tamed = |rate: f64| rate.max(line.min(0.0)).min(line.max(0.0));
            self.rates = [chord(0, reach), chord(last - reach, last)].map(tamed);
        }
        self
    }

    /// The slope from its first knot to its last.
    pub fn chord(&self) -> f64 {
        let span = |x: &[f64]| x.last().zip(x.first()).map_or(0.0, |(last, first)| last - first);
        span(&self.values) / span(&self.knots)
    }
}

/// A constant, plus sums and products of curves, plus perhaps a curve of a sum.
#[derive(Debug, Clone, Default)]
pub struct Surface {
    /// The constant.
    pub constant: f64,
    /// Each is the product of one curve or two.
    pub terms: Vec<Vec<Curve>>,
    /// The curves that add up to an index, and the curve of that.
    pub index: Option<(Vec<Curve>, Curve)>,
}

impl Surface {
    /// Its value, if each `input` has that value.
    pub fn at(&self, input: &impl Fn(usize) -> f64) -> f64 {
        let of = |curve: &Curve| curve.at(input(curve.input));
        let terms: f64 = self.terms.iter().map(|term| term.iter().map(of).product::<f64>()).sum();
        let index = self.index.as_ref().map(|(inner, outer)| outer.at(inner.iter().map(of).sum()));
        self.constant + terms + index.unwrap_or(0.0)
    }
}
