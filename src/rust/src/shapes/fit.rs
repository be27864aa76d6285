//! Judges a family on its rows, and makes its shape.

use super::curve::Surface;
use super::design::{Block, Design};
use super::index::Index;
use super::link::Steps;
use super::noise::Noise;
use super::shape::{Law, Shape};
use super::terms::{Prices, Terms};
use crate::data::standardize;
use crate::error::Result;
use crate::probability::logit::{LogitRows, PRIOR_SD};
use crate::work::background::Watch;

/// A parent is moved between the values that it has in this many pairs of rows, to find its trend.
const TREND_ROWS: usize = 300;

/// The best family of a number, as the score has it.
pub struct Judged<'a> {
    design: &'a Design,
    node: usize,
    terms: Terms<'a>,
    index: Option<Index>,
    noise: Noise,
    /// The log-likelihood that its mean gains over the covariates alone, less its price.
    pub of_mean: f64,
}

/// That of a `node` with these `parents`.
pub fn judge<'a>(design: &'a Design, node: usize, parents: &[usize], prices: Prices) -> Judged<'a> {
    let terms = Terms::chosen(design, node, parents, prices);
    let additive = terms.net_gain();
    let lines = Terms::lines(design, node, parents);
    let index = (parents.len() > 1).then(|| Index::new(design, &lines, prices));
    let net = |index: &Index| lines.gain() + index.gain - index.price;
    let index = index.flatten().filter(|index| net(index) > additive);
    let of_mean = index.as_ref().map_or(additive, net);
    let residuals = index.as_ref().map_or_else(|| terms.residuals(), |own| own.residuals.clone());
    let noise = Noise::new(design, (node, parents), residuals, prices);
    let terms = if index.is_some() { lines } else { terms };
    Judged { design, node, terms, index, noise, of_mean }
}

impl Judged<'_> {
    /// What it gains in all, over the covariates alone and normal noise.
    pub fn gain(&self) -> f64 {
        self.of_mean + self.noise.gain
    }

    /// Whether it is a line with normal noise after all.
    fn is_plain(&self) -> bool {
        self.index.is_none() && self.terms.extras().next().is_none() && self.noise.gain == 0.0
    }

    /// Its shape, in the child's own units.
    pub fn shape(&self, parents: &[usize]) -> Shape {
        let Self { design, terms, noise, .. } = self;
        let units = standardize(&mut design.variable(self.node).values.clone());
        let in_units = |weights: &[f64]| Vec::from_iter(weights.iter().map(|x| x * units.scale));
        let mut mean = match &self.index {
            None => design.surface(parents, &terms.blocks, &in_units(&terms.weights())),
            Some(index) => {
                let (given, own) = index.weights.split_at(design.width(Block::Given));
                let sum = design.surface(parents, &terms.blocks[1..], own);
                let mut outer = index.curve.clone();
                outer.knots.iter_mut().for_each(|knot| *knot -= sum.constant);
                outer.values = in_units(&outer.values);
                let inner = sum.terms.into_iter().flatten().collect();
                let of_covariates = design.surface(parents, &[Block::Given], &in_units(given));
                Surface { index: Some((inner, outer.with_chords(units.scale))), ..of_covariates }
            }
        };
        mean.constant += units.mean;
        let (sd, ladder) = noise.law();
        let n = design.rows as f64;
        let unbiased = (n / (n - 1.0 - terms.width() as f64).max(1.0)).sqrt();
        let mut log_spread = design.surface(parents, &noise.spread.0, &noise.spread.1);
        log_spread.constant += (sd.max(1e-9) * unbiased * units.scale).ln();
        Shape { means: vec![mean], log_spread, law: ladder.map_or(Law::Normal, Law::Noise) }
    }
}

/// A fitted family, with what is reported of it.
pub struct Fitted {
    /// Its distribution.
    pub shape: Shape,
    /// Its curves and products. A curve of the parents' sum is a curve of each.
    pub extras: Vec<Block>,
    /// Its parameters, beyond those of lines and normal noise.
    pub size: usize,
    /// That of its rows.
    pub log_likelihood: f64,
    /// For each parent: the deviance that the mean loses without it.
    pub deviances: Vec<f64>,
    /// For each parent: how far the mean rises with it everywhere, from -1 to 1.
    pub trends: Vec<f64>,
}

impl Fitted {
    fn new(
        design: &Design,
        (node, parents): (usize, &[usize]),
        prices: Prices,
        shape: Shape,
        extras: Vec<Block>,
        size: usize,
    ) -> Self {
        let gain = |parents: &[usize]| Terms::chosen(design, node, parents, prices).gain();
        let whole = gain(parents);
        let without = |i: usize| gain(&[&parents[..i], &parents[i + 1..]].concat());
        let rows = design.variable(node).values.iter().enumerate();
        Self {
            log_likelihood: rows
                .map(|(row, &x)| shape.log_density(x, &design.inputs(parents, row)))
                .sum(),
            deviances: (0..parents.len()).map(|i| 2.0 * (whole - without(i)).max(0.0)).collect(),
            trends: parents.iter().map(|&parent| trend(design, parents, parent, &shape)).collect(),
            shape,
            extras,
            size,
        }
    }
}

/// The mean change as `parent` rises, over the mean size of that change.
fn trend(design: &Design, parents: &[usize], parent: usize, shape: &Shape) -> f64 {
    let (place, values) = (design.input(parents, parent), &design.variable(parent).values);
    let (mut rise, mut size) = (0.0, 0.0);
    for step in 0..TREND_ROWS {
        let row = step * design.rows / TREND_ROWS;
        let (inputs, other) =
            (design.inputs(parents, row), values[(7919 * step + 1) % design.rows]);
        let at = |x: f64| {
            let input = |k: usize| if k == place { x } else { inputs(k) };
            shape.means[shape.means.len() - 1].at(&input)
        };
        let change = at(other.max(values[row])) - at(other.min(values[row]));
        (rise, size) = (rise + change, size + change.abs());
    }
    rise / size
}

/// The family of a number, unless it is a line with normal noise.
pub fn fit_number(
    design: &Design,
    node: usize,
    parents: &[usize],
    prices: Prices,
) -> Option<Fitted> {
    if design.width(Block::Tier(node, 0)) == 0 {
        return None;
    }
    let (values, family) = (&design.variable(node).values, (node, parents));
    let width = |blocks: &[Block]| blocks.iter().map(|&block| design.width(block)).sum::<usize>();
    if let Some(steps) = Steps::new(values) {
        let options =
            [Terms::lines(design, node, parents), Terms::chosen(design, node, parents, prices)];
        let count = 1 + usize::from(options[1].price > 0.0);
        let fits = options.into_iter().take(count).map(|terms| (steps.fit(values, &terms), terms));
        let net = |own: &(super::link::Link, Terms)| own.0.log_likelihood - own.1.price;
        let (link, terms) = fits.max_by(|a, b| net(a).total_cmp(&net(b)))?;
        let extras = Vec::from_iter(terms.extras());
        let size = width(&extras) + link.ladder.values.len().saturating_sub(4);
        let shape = Shape {
            means: vec![design.surface(parents, &terms.blocks, &link.weights)],
            log_spread: Surface { constant: link.sd.ln(), ..Surface::default() },
            law: Law::Link(link.ladder),
        };
        return Some(Fitted::new(design, family, prices, shape, extras, size));
    }
    let judged = Some(judge(design, node, parents, prices)).filter(|own| !own.is_plain())?;
    let mut extras = Vec::from_iter(judged.terms.extras());
    let size = width(&extras)
        + judged.index.as_ref().map_or(0, |index| index.size)
        + judged.noise.spread.1.len()
        + 4 * usize::from(judged.noise.has_law);
    if judged.index.is_some() {
        extras.extend(parents.iter().map(|&parent| Block::Tier(parent, 1)));
    }
    Some(Fitted::new(design, family, prices, judged.shape(parents), extras, size))
}

/// The logit of a factor with so many `levels`, unless its parents are best as lines.
pub fn fit_factor(
    design: &Design,
    (node, levels): (usize, usize),
    parents: &[usize],
    prices: Prices,
    watch: &Watch,
) -> Result<Option<Fitted>> {
    if design.width(Block::Tier(node, 0)) == 0 {
        return Ok(None);
    }
    let terms = Terms::chosen(design, node, parents, prices);
    let extras = Vec::from_iter(terms.extras());
    if extras.is_empty() {
        return Ok(None);
    }
    let classes = Vec::from_iter(design.variable(node).values.iter().map(|&code| code as u32));
    let centred = Vec::from_iter(terms.blocks.iter().map(|&block| design.centred(block)));
    let fit = |blocks: usize| {
        let columns = centred[..blocks].iter().flat_map(|own| &own.columns).map(Vec::as_slice);
        let rows = LogitRows { terms: columns.collect(), classes: &classes, count: levels };
        rows.fit(PRIOR_SD, rows.without_slopes(), 1e-3, watch).map(|(fit, _)| fit)
    };
    let (lines, curved) = (fit(1 + parents.len())?, fit(centred.len())?);
    if curved.log_likelihood - lines.log_likelihood <= terms.price {
        return Ok(None);
    }
    let of_level = |weights: &[f64]| {
        let surface = design.surface(parents, &terms.blocks, &weights[1..]);
        Surface { constant: surface.constant + weights[0], ..surface }
    };
    let others = curved.coefficients.chunks(1 + terms.width()).map(of_level);
    let means = [Surface::default()].into_iter().chain(others).collect();
    let size = (levels - 1) * extras.iter().map(|&block| design.width(block)).sum::<usize>();
    let shape = Shape { means, ..Shape::default() };
    Ok(Some(Fitted::new(design, (node, parents), prices, shape, extras, size)))
}
