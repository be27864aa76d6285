//! The score of a second pass, under the families' true likelihoods.
//!
//! A factor gets the multinomial logit. A node near any sign of curves or products is *bent*: its
//! parents may then be curves or interact, and a number's noise may take any shape. Any other number
//! keeps its linear model. All this reads the rows, so a node's parents come only from its neighbours
//! in the moral graph of the first pass, and from those that the screen has found.

use super::wilks::BlockScore;
use crate::data::Discounts;
use crate::error::{Result, probe_memory};
use crate::linalg::{SkippingFactor, dot};
use crate::moments::Covariance;
use crate::probability::logit::{Logit, LogitRows, PRIOR_SD};
use crate::search::bends::moral_neighbours;
use crate::search::score::{Economy, Score, toggled};
use crate::shapes::{Design, Findings, Prices, Shape, Terms, fit_factor, judge};
use crate::tree::Tree;
use crate::work::background::Watch;
use crate::work::cost::search as cost;
use crate::work::memo::Memo;
use crate::work::parallel::Threads;
use std::sync::Arc;

/// A fit is close enough once a step would gain less than this.
const TOLERANCE: f64 = 0.05;

/// A factor keeps the linear score if one fit of its first family would cost more than this.
const DEAREST_FIT: f64 = 1e8;

/// The logit's gain from one more parent is guessed as this many times the linear score's. It errs
/// on the high side, since the search fits a family before it moves there.
const OPTIMISM: f64 = 1.3;

/// No fitted curve is exact, and in enough rows its misfit buys false arcs. So for each row an arc
/// costs this share of the larger of its ends' bends, but no more than the second figure.
const MISFIT: (f64, f64) = (0.1, 0.01);

/// A logit, and the factor of its information.
type Fitted = Arc<(Logit, SkippingFactor)>;

/// A term for each of a node's candidates that is not yet a parent.
type Guesses = Arc<[f64]>;

/// The score of some complete rows.
pub struct LikelihoodScore {
    linear: BlockScore,
    /// Each node's possible parents, in increasing order.
    candidates: Vec<Vec<usize>>,
    /// For a node that has a logit: each row's class, and the number of classes.
    classes: Vec<Option<(Vec<u32>, usize)>>,
    /// Each node's terms, if it may be the parent of such a node.
    terms: Vec<Vec<Vec<f64>>>,
    covariates: Vec<Vec<f64>>,
    fits: Memo<(usize, Vec<usize>), Fitted>,
    design: Design,
    /// For a node that is bent: its prices.
    prices: Vec<Option<Prices>>,
    /// For each node: the least that misfit adds to the price of its arcs.
    misfits: Vec<f64>,
    discounts: Discounts,
    gains: Memo<(usize, Vec<usize>), f64>,
    guesses: Memo<(usize, Vec<usize>), Guesses>,
}

impl LikelihoodScore {
    /// For the `rows` behind `covariance` and its `linear` score, near the graph of `first`.
    pub fn new(
        linear: BlockScore,
        covariance: &Covariance,
        (rows, design): (&[usize], Design),
        first: &[Vec<usize>],
        found: &Findings,
    ) -> Result<Self> {
        let (coding, mut near) = (&covariance.coding, moral_neighbours(first));
        for node in 0..first.len() {
            let pairs = found.pairs[node].iter().flat_map(|&(a, b)| [a, b]);
            for other in pairs.chain(found.curves[node].iter().copied()) {
                near[node].insert(other);
                near[other].insert(node);
            }
        }
        let candidates = Vec::from_iter(near.into_iter().map(Vec::from_iter));
        let prices_of = |node: usize| {
            let is_bent = candidates[node].iter().chain([&node]).any(|&j| found.bends[j] > 0.0);
            let discounts = candidates[node].iter().map(|&j| covariance.discounts.of(node, j));
            let prices = Prices::new(rows.len(), first.len(), discounts.fold(1.0, f64::max));
            (is_bent && !covariance.columns(node).is_empty()).then_some(prices)
        };
        let prices = (0..first.len()).map(prices_of).collect();
        let misfit = |bend: &f64| rows.len() as f64 * (MISFIT.0 * bend).min(MISFIT.1);
        let misfits = found.bends.iter().map(misfit).collect();
        let (blocks, nodes) = (&coding.blocks, 0..first.len());
        let of_child = |node: usize| {
            let count = blocks[node].span.len() + 1;
            let width: usize = first[node].iter().map(|&j| blocks[j].span.len()).sum();
            let is_quick = cost::logit(rows.len(), count, coding.given + width + 1) <= DEAREST_FIT;
            let is_factor = blocks[node].values.as_factor().is_some() && count > 1;
            (is_factor && is_quick).then(|| (blocks[node].classes(rows), count))
        };
        let classes = Vec::from_iter(nodes.clone().map(of_child));
        let is_read = |&node: &usize| candidates[node].iter().any(|&j| classes[j].is_some());
        probe_memory(
            rows.len()
                * nodes.clone().filter(is_read).map(|j| blocks[j].span.len() + 1).sum::<usize>(),
        )?;
        let terms =
            nodes.map(|j| if is_read(&j) { blocks[j].terms(rows) } else { Vec::new() }).collect();
        let covariates = coding.covariate_terms(rows);
        let (fits, gains) = (Memo::default(), Memo::default());
        Ok(Self {
            linear,
            candidates,
            classes,
            terms,
            covariates,
            fits,
            design,
            prices,
            misfits,
            discounts: covariance.discounts.clone(),
            gains,
            guesses: Memo::default(),
        })
    }

    /// Whether any node is bent.
    pub fn is_bent(&self) -> bool {
        self.prices.iter().any(Option::is_some)
    }

    /// The prices of a number that is bent.
    fn number_prices(&self, node: usize) -> Option<Prices> {
        self.prices[node].filter(|_| !self.design.variable(node).is_factor())
    }

    /// The shape of a family and the mean log density of its rows, unless it is predicted as a line
    /// or a plain logit. All the families of a bent number have one, so that they can be compared.
    pub fn shape(
        &self,
        node: usize,
        parents: &[usize],
        watch: &Watch,
    ) -> Result<Option<(Shape, f64)>> {
        if let Some(prices) = self.number_prices(node) {
            let judged = judge(&self.design, node, parents, prices);
            return Ok(Some((
                judged.shape(parents),
                judged.gain() / self.design.rows as f64 - 1.5,
            )));
        }
        let levels = self.design.variable(node).levels();
        let fit = |prices| fit_factor(&self.design, (node, levels), parents, prices, watch);
        // Pooled levels would not be those that the plain logit predicts.
        let is_whole = self.classes[node].as_ref().is_some_and(|own| own.1 == levels);
        let fitted = self.prices[node].filter(|_| is_whole).map(fit).transpose()?.flatten();
        Ok(fitted.map(|own| (own.shape, own.log_likelihood / self.design.rows as f64)))
    }

    /// What a bent number's family gains. One that is ranked may gain more as it was, since skewed
    /// noise alone gets a column ranked, and that bends its lines. One that is tied is judged by its
    /// scores, or any curve would gain from following its margin.
    fn number_gain(&self, node: usize, parents: &[usize], prices: Prices) -> f64 {
        let (design, other) = (&self.design, self.nodes() + node);
        if design.variable(node).is_tied {
            let scores = if design.variable(node).is_ranked { node } else { other };
            return judge(design, scores, parents, prices).gain();
        }
        let gain = judge(design, node, parents, prices).gain();
        let Some(log_stretch) = design.variable(node).log_stretch.filter(|_| !parents.is_empty())
        else {
            return gain;
        };
        let log_left = |j: usize| Terms::lines(design, j, &[]).log_left();
        let of_covariates = 0.5 * design.rows as f64 * (log_left(node) - log_left(other));
        gain.max(judge(design, other, parents, prices).gain() + of_covariates - log_stretch)
    }

    /// The term of a family if its parents explained nothing.
    fn unfitted(&self, node: usize, parents: &[usize]) -> f64 {
        let misfit = |&parent: &usize| self.misfits[node].max(self.misfits[parent]);
        let more = |parent: &usize| misfit(parent) + self.inherited_price(node, *parent, parents);
        self.linear.unfitted(node, parents) - parents.iter().map(more).sum::<f64>()
    }

    /// What a family's other `parents` leave of its `node` has their memory. So an arc from one
    /// `parent` costs this much more, as if it had its largest discount with any of them. In a
    /// dynamic network, earlier values take that memory away instead.
    fn inherited_price(&self, node: usize, parent: usize, parents: &[usize]) -> f64 {
        if self.discounts.is_none() || self.discounts.are_given_past {
            return 0.0;
        }
        let own = self.discounts.of(node, parent);
        let others = parents.iter().filter(|&&other| other != parent);
        let largest = others.map(|&other| self.discounts.of(other, parent)).fold(own, f64::max);
        let price = self.linear.unfitted(node, &[]) - self.linear.unfitted(node, &[parent]);
        price * (largest / own - 1.0)
    }

    /// What the linear score gains from the `parents`.
    fn linear_gain(&self, node: usize, parents: &[usize]) -> f64 {
        self.linear.family(node, parents) - self.linear.unfitted(node, parents)
    }

    /// What a bent node's curves and products gain beyond their prices, by cross-products alone.
    fn rough_gain(&self, node: usize, parents: &[usize]) -> f64 {
        match self.prices[node].filter(|_| self.linear.supports(node, parents)) {
            Some(prices) => Terms::chosen(&self.design, node, parents, prices).net_gain(),
            None => self.linear_gain(node, parents),
        }
    }

    /// What a bent node's logit gains from curves and products, beyond their prices.
    fn gain_beyond(
        &self,
        node: usize,
        parents: &[usize],
        lines: &Logit,
        watch: &Watch,
    ) -> Result<f64> {
        let Some(prices) = self.prices[node] else { return Ok(0.0) };
        let terms = Terms::chosen(&self.design, node, parents, prices);
        let extras = Vec::from_iter(terms.extras().map(|block| self.design.centred(block)));
        if extras.is_empty() {
            return Ok(0.0);
        }
        let mut rows = self.rows(node, parents).expect("only a logit has lines");
        let width = 1 + rows.terms.len();
        rows.terms.extend(extras.iter().flat_map(|own| &own.columns).map(Vec::as_slice));
        let zeros = vec![0.0; 1 + rows.terms.len() - width];
        let start = lines.coefficients.chunks(width).flat_map(|own| [own, &zeros].concat());
        let (curved, _) = rows.fit(PRIOR_SD, start.collect(), TOLERANCE, watch)?;
        Ok((curved.log_likelihood - lines.log_likelihood - terms.price).max(0.0))
    }

    /// The rows of a family, if its child has a logit.
    fn rows(&self, node: usize, parents: &[usize]) -> Option<LogitRows<'_>> {
        let (classes, count) = self.classes[node].as_ref()?;
        let terms = self.covariates.iter().chain(parents.iter().flat_map(|&j| &self.terms[j]));
        Some(LogitRows { terms: terms.map(Vec::as_slice).collect(), classes, count: *count })
    }

    /// Its fit, which starts from that without the last parent.
    fn fit(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Fitted> {
        let key = (node, parents.to_vec());
        if let Some(fit) = self.fits.get(&key) {
            return Ok(fit);
        }
        let rows = self.rows(node, parents).expect("only a logit is fitted");
        let start = match parents.split_last() {
            None => rows.without_slopes(),
            Some((&last, others)) => {
                let (smaller, zeros) =
                    (self.fit(node, others, watch)?, vec![0.0; self.terms[last].len()]);
                let classes = smaller.0.coefficients.chunks(1 + rows.terms.len() - zeros.len());
                classes.flat_map(|own| [own, &zeros].concat()).collect()
            }
        };
        let fit = rows.fit(PRIOR_SD, start, TOLERANCE, watch)?;
        let size = fit.0.coefficients.len().pow(2);
        Ok(self.fits.insert(key, Arc::new(fit), size))
    }

    /// What that fit would lose without each parent, by Wald's statistic.
    fn logit_losses(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let (fit, information) = &*self.fit(node, parents, watch)?;
        let (covariance, mut end) = (information.inverse(), 1 + self.covariates.len());
        let width = end + parents.iter().map(|&j| self.terms[j].len()).sum::<usize>();
        let loss = |&parent: &usize| {
            let own = end..end + self.terms[parent].len();
            end = own.end;
            let places =
                Vec::from_iter((0..covariance.len()).filter(|j| own.contains(&(j % width))));
            let among =
                SkippingFactor::new(places.len(), |a, b| covariance[places[a]][places[b]], 0.0);
            let z = among.forward(places.iter().map(|&j| fit.coefficients[j]).collect());
            0.5 * dot(&z, &z)
        };
        Ok(parents.iter().map(loss).collect())
    }

    fn fit_cost(&self, node: usize, parents: &[usize]) -> f64 {
        let of_shape =
            self.prices[node].map_or(0.0, |_| cost::shape(self.design.rows, parents.len()));
        let of_logit = |x: LogitRows| cost::logit(x.classes.len(), x.count, 2 + x.terms.len());
        of_shape + self.rows(node, parents).map_or(0.0, of_logit)
    }

    /// Whether the family is a logit with parents, and is small enough to be fitted.
    fn has_fit(&self, node: usize, parents: &[usize]) -> bool {
        self.classes[node].is_some()
            && !parents.is_empty()
            && self.linear.supports(node, parents)
            && self.fit_cost(node, parents) <= 10.0 * DEAREST_FIT
    }

    /// About what a descent from the graph of `parents` costs.
    pub fn descent_cost(&self, parents: &[Vec<usize>]) -> f64 {
        30.0 * parents.iter().enumerate().map(|(node, own)| self.fit_cost(node, own)).sum::<f64>()
    }

    /// The log-likelihood that the `parents` gain, less the prices of any shape.
    fn gain(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<f64> {
        let key = (node, parents.to_vec());
        if let Some(gain) = self.gains.get(&key) {
            return Ok(gain);
        }
        let gain = match self.number_prices(node) {
            _ if !self.linear.supports(node, parents) => 0.0,
            Some(prices) => self.number_gain(node, parents, prices),
            None if self.classes[node].is_none() => self.linear_gain(node, parents),
            None if !self.has_fit(node, parents) => 0.0,
            None => {
                let [with, without] =
                    [self.fit(node, parents, watch)?, self.fit(node, &[], watch)?];
                with.0.log_likelihood - without.0.log_likelihood
                    + self.gain_beyond(node, parents, &with.0, watch)?
            }
        };
        Ok(self.gains.insert(key, gain, 1))
    }

    fn term(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<f64> {
        Ok(self.unfitted(node, parents) + self.gain(node, parents, watch)?)
    }

    /// A guess at the term with each other candidate as one more parent.
    fn guessed_additions(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Guesses> {
        let key = (node, parents.to_vec());
        if let Some(known) = self.guesses.get(&key) {
            return Ok(known);
        }
        let (own, linear) = (self.gain(node, parents, watch)?, self.linear_gain(node, parents));
        let mut terms = self.prices[node]
            .map(|prices| (Terms::chosen(&self.design, node, parents, prices), prices));
        let guess = |&other: &usize| {
            let more = toggled(parents, other);
            let added = match &mut terms {
                Some((terms, prices)) => terms.gain_from(other, parents, *prices),
                None => self.linear_gain(node, &more) - linear,
            };
            self.unfitted(node, &more) + own + OPTIMISM * added
        };
        let others = self.candidates[node].iter().filter(|other| !parents.contains(other));
        Ok(self.guesses.insert(key, others.map(guess).collect(), self.candidates[node].len()))
    }

    /// Whether a family of `node` is so dear that its neighbours' terms are guessed.
    fn is_guessed(&self, node: usize) -> bool {
        self.classes[node].is_some() || self.number_prices(node).is_some()
    }
}

impl Score for LikelihoodScore {
    fn economy(&self) -> Economy {
        Economy { deepest_loss: 30.0, has_guesses: true, ..Economy::PLAIN }
    }

    fn nodes(&self) -> usize {
        self.candidates.len()
    }

    fn family(&self, node: usize, parents: &[usize]) -> f64 {
        self.term(node, parents, &Watch::new(Threads::ONE)).expect("nobody stops this watch")
    }

    fn additions(
        &self,
        node: usize,
        parents: &[usize],
        floor: f64,
        watch: &Watch,
    ) -> Result<Vec<(usize, f64)>> {
        let others = self.candidates[node].iter().filter(|other| !parents.contains(other));
        let terms = if floor.is_finite() && self.is_guessed(node) {
            self.guessed_additions(node, parents, watch)?
        } else {
            let term = |&other: &usize| self.term(node, &toggled(parents, other), watch);
            others.clone().map(term).collect::<Result<_>>()?
        };
        Ok(others.copied().zip(terms.iter().copied()).filter(|own| own.1 > floor).collect())
    }

    fn guessed_family(&self, node: usize, parents: &[usize], more: &[usize]) -> f64 {
        let added = self.rough_gain(node, more) - self.rough_gain(node, parents);
        self.family(node, parents) - self.unfitted(node, parents)
            + self.unfitted(node, more)
            + OPTIMISM * added
    }

    // A parent costs a bent node no more than it does as a line, or with the other terms fixed.
    fn guessed_removals(&self, node: usize, parents: &[usize], watch: &Watch) -> Result<Vec<f64>> {
        let is_fitted = self.has_fit(node, parents) || self.number_prices(node).is_some();
        if !is_fitted || parents.len() < 2 || !self.linear.supports(node, parents) {
            return Ok(self.removals(node, parents));
        }
        let others = |i: usize| toggled(parents, parents[i]);
        let mut losses = match self.has_fit(node, parents) {
            true => self.logit_losses(node, parents, watch)?,
            false => {
                let whole = self.linear_gain(node, parents);
                (0..parents.len()).map(|i| whole - self.linear_gain(node, &others(i))).collect()
            }
        };
        if let Some(prices) = self.prices[node] {
            let terms = Terms::chosen(&self.design, node, parents, prices);
            for (loss, &parent) in losses.iter_mut().zip(parents) {
                *loss = loss.min(terms.loss_without(parent, prices));
            }
        }
        let gain = self.gain(node, parents, watch)?;
        let without = |i: usize| self.unfitted(node, &others(i)) + gain - losses[i] / OPTIMISM;
        Ok((0..parents.len()).map(without).collect())
    }

    fn spanning_tree(&self, _: &Watch) -> Result<Option<Tree>> {
        Ok(None)
    }

    fn additions_cost(&self, node: usize, parents: &[usize]) -> f64 {
        let others = self.candidates[node].iter().filter(|other| !parents.contains(other));
        let Some(prices) = self.prices[node] else {
            return self.fit_cost(node, parents) + 3000.0 * others.count() as f64;
        };
        let terms = Terms::chosen(&self.design, node, parents, prices);
        let curved = self.classes[node].as_ref().filter(|_| terms.extras().next().is_some());
        self.fit_cost(node, parents)
            + curved.map_or(0.0, |own| cost::logit(self.design.rows, own.1, 1 + terms.width()))
            + others.map(|&other| terms.cost_of_gain(other, parents)).sum::<f64>()
    }

    fn families_cost(&self, max_parents: usize) -> f64 {
        let of_node = |(node, candidates): (usize, &Vec<usize>)| {
            let typical = &candidates[..(candidates.len() / 2).min(max_parents)];
            (candidates.len(), self.fit_cost(node, typical) + 3000.0)
        };
        cost::restricted_families(
            &Vec::from_iter(self.candidates.iter().enumerate().map(of_node)),
            max_parents,
        )
    }
}
