//! Fits the shapes of families, and carries shapes to R and back as plain lists.

use super::convert::{answer, doubles, indices};
use super::fields::Fields;
use super::handle::Handle;
use super::sample::RTable;
use crate::data::Table;
use crate::error::{Result, probe_memory};
use crate::shapes::{
    Block, Curve, Design, Fitted, Ladder, Law, Prices, Shape, Surface, Variable, fit_factor,
    fit_number, looks_plain,
};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;
use std::sync::Arc;

/// A family with fewer complete rows than this gets no shape.
const LEAST_ROWS: usize = 10;

fn curve_list(curve: &Curve) -> Result<List> {
    Ok(list!(
        input = curve.input as f64 + 1.0,
        knots = doubles(curve.knots.clone())?,
        values = doubles(curve.values.clone())?,
        rates = doubles(curve.rates)?
    ))
}

pub fn curve_of(list: Robj) -> Curve {
    let fields = Fields::from(list);
    let rates = fields.numbers("rates");
    Curve {
        input: fields.places("input")[0],
        knots: fields.numbers("knots"),
        values: fields.numbers("values"),
        rates: [rates[0], rates[1]],
    }
}

fn list_of<T>(items: &[T], convert: impl Fn(&T) -> Result<List>) -> Result<List> {
    Ok(List::from_values(items.iter().map(convert).collect::<Result<Vec<_>>>()?))
}

/// An index has its `inner` curves and one `outer` curve. Without one, both lists are empty.
fn surface_list(surface: &Surface) -> Result<List> {
    let (inner, outer) = match &surface.index {
        Some((inner, outer)) => (&inner[..], std::slice::from_ref(outer)),
        None => (&[][..], &[][..]),
    };
    Ok(list!(
        constant = surface.constant,
        terms = list_of(&surface.terms, |term| list_of(term, curve_list))?,
        inner = list_of(inner, curve_list)?,
        outer = list_of(outer, curve_list)?
    ))
}

fn surface_of(list: Robj) -> Surface {
    let fields = Fields::from(list);
    let curves = |list: Robj| Fields::from(list).0.values().map(curve_of).collect::<Vec<_>>();
    Surface {
        constant: fields.numbers("constant")[0],
        terms: fields.items("terms").into_iter().map(curves).collect(),
        index: curves(fields.field("outer")).pop().map(|own| (curves(fields.field("inner")), own)),
    }
}

fn shape_list(shape: &Shape) -> Result<List> {
    let none = Ladder::default();
    let (law, ladder) = match &shape.law {
        Law::Normal => ("normal", &none),
        Law::Noise(ladder) => ("noise", ladder),
        Law::Link(ladder) => ("link", ladder),
    };
    Ok(list!(
        means = list_of(&shape.means, surface_list)?,
        log_spread = surface_list(&shape.log_spread)?,
        law = law,
        values = doubles(ladder.values.clone())?,
        latents = doubles(ladder.latents.clone())?,
        atoms = doubles(ladder.atoms.clone())?
    ))
}

pub fn shape_of(list: Robj) -> Shape {
    let fields = Fields::from(list);
    let [values, latents, atoms] = ["values", "latents", "atoms"].map(|name| fields.numbers(name));
    let ladder = Ladder { values, latents, atoms };
    Shape {
        means: fields.items("means").into_iter().map(surface_of).collect(),
        log_spread: surface_of(fields.field("log_spread")),
        law: match fields.text("law").as_str() {
            "noise" => Law::Noise(ladder),
            "link" => Law::Link(ladder),
            _ => Law::Normal,
        },
    }
}

/// A family's parents are numbered from 1 here. Its `products` have two to each.
fn fitted_list(fitted: &Option<Fitted>) -> Result<List> {
    let Some(fitted) = fitted else { return Ok(list!()) };
    let (mut curved, mut products) = (Vec::new(), Vec::new());
    for block in &fitted.extras {
        match *block {
            Block::Tier(node, _) if !curved.contains(&(node - 1)) => curved.push(node - 1),
            Block::Product(a, b) => products.extend([a - 1, b - 1]),
            _ => {}
        }
    }
    Ok(list!(
        shape = shape_list(&fitted.shape)?,
        curved = indices(curved)?,
        products = indices(products)?,
        size = fitted.size as f64,
        log_likelihood = fitted.log_likelihood,
        deviances = doubles(fitted.deviances.clone())?,
        trends = doubles(fitted.trends.clone())?
    ))
}

/// The columns that families are fitted to, as R's `run_shapes()` lists them.
struct Rows {
    columns: Vec<Vec<f64>>,
    levels: Vec<usize>,
    /// For a ranked number, its values as they were. For any other column, none.
    plain: Vec<Vec<f64>>,
    given: Vec<Vec<f64>>,
}

fn columns_of(fields: &Fields, name: &str) -> Result<Vec<Vec<f64>>> {
    let (values, rows) = (fields.field(name), fields.counts("rows")[0]);
    let table = RTable::new(&values, rows);
    probe_memory(rows * table.shape().1)?;
    Ok((0..table.shape().1).map(|j| table.values(j)).collect())
}

/// Each family's child, and then its parents.
fn families_of(fields: &Fields) -> Vec<Vec<usize>> {
    let members = |own: Robj| own.as_real_vector().expect("R passes doubles");
    let places = |own: Robj| members(own).into_iter().map(|j| j as usize - 1).collect();
    fields.items("families").into_iter().map(places).collect()
}

impl Rows {
    fn complete(&self, members: &[usize]) -> Vec<usize> {
        let has_all = |&row: &usize| members.iter().all(|&j| !self.columns[j][row].is_nan());
        (0..self.columns[members[0]].len()).filter(has_all).collect()
    }

    /// The design of the `members` in the rows that have them all. They are its nodes, in order.
    fn design(self: &Arc<Self>, members: &[usize]) -> Design {
        let (rows, all, members) = (self.complete(members), self.clone(), members.to_vec());
        let given = self.given.iter().map(|x| rows.iter().map(|&row| x[row]).collect()).collect();
        Design::new(rows.len(), given, members.len(), move |node| {
            let j = members[node];
            let own = |x: &[f64]| Vec::from_iter(rows.iter().map(|&row| x[row]));
            let plain = (!all.plain[j].is_empty()).then(|| own(&all.plain[j]));
            match all.levels[j] {
                0 => Variable::number(own(&all.columns[j]), plain.as_deref()),
                levels => {
                    let codes = rows.iter().map(|&row| all.columns[j][row] as usize - 1);
                    Variable::factor(codes, levels, 1)
                }
            }
        })
    }
}

// For each of the `families` of numbers, 1 if a glance shows no need for a shape.
#[extendr]
fn rs_plain_families(question: List) -> Robj {
    let question = Fields(question);
    answer(|| {
        let (columns, given) = (columns_of(&question, "columns")?, columns_of(&question, "given")?);
        let all = Rows { columns, given, levels: Vec::new(), plain: Vec::new() };
        let is_plain = |members: &Vec<usize>| {
            let rows = all.complete(members);
            let own = |x: &Vec<f64>| Vec::from_iter(rows.iter().map(|&row| x[row]));
            let parents = members[1..].iter().map(|&j| &all.columns[j]);
            let inputs = Vec::from_iter(all.given.iter().chain(parents).map(own));
            let inputs = Vec::from_iter(inputs.iter().map(Vec::as_slice));
            f64::from(looks_plain(&own(&all.columns[members[0]]), &inputs, members.len() - 1))
        };
        doubles(families_of(&question).iter().map(is_plain))
    })
}

// The shape of each of the `families`, or an empty list if it needs none.
#[extendr]
fn rs_shapes_job(question: List) -> Robj {
    let question = Fields(question);
    answer(|| {
        let plain = question.items("plain").into_iter();
        let all = Arc::new(Rows {
            columns: columns_of(&question, "columns")?,
            given: columns_of(&question, "given")?,
            levels: question.counts("levels"),
            plain: plain.map(|own| own.as_real_vector().unwrap_or_default()).collect(),
        });
        let (families, discounts) = (families_of(&question), question.numbers("discounts"));
        let nodes = question.counts("nodes")[0];
        let fit_all = move |watch: &Watch| {
            let fit = |i: usize| {
                watch.check()?;
                watch.credit((families.len() as f64).recip());
                let (members, design) = (&families[i], all.design(&families[i]));
                if design.rows < LEAST_ROWS {
                    return Ok(None);
                }
                let prices = Prices::new(design.rows, nodes, discounts[i]);
                let parents = Vec::from_iter(1..members.len());
                match all.levels[members[0]] {
                    0 => Ok(fit_number(&design, 0, &parents, prices)),
                    levels => fit_factor(&design, (0, levels), &parents, prices, watch),
                }
            };
            watch.threads.map(families.len(), fit).into_iter().collect::<Result<Vec<_>>>()
        };
        let threads = Threads(question.counts("threads")[0]);
        Handle::new_search(threads, fit_all, |fits| Ok(list!(fits = list_of(&fits, fitted_list)?)))
    })
}

extendr_module! {
    mod shapes;
    fn rs_plain_families;
    fn rs_shapes_job;
}
