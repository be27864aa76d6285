//! A search's table and settings, as R lists them.

use super::convert::{answer, discounts_of, to_seed};
use super::fields::Fields;
use super::handle::Handle;
use super::sample::{RTable, covariates_of};
use crate::data::Columns;
use crate::error::{Error, Result};
use crate::search::{Data, Effort, Kind, ProfilePlan, Rules, criterion_named};
use crate::work::background::Watch;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

/// What R's `search_plan()` and `core_plan()` list.
pub struct Plan(Fields);

impl std::ops::Deref for Plan {
    type Target = Fields;

    fn deref(&self) -> &Fields {
        &self.0
    }
}

impl Plan {
    pub fn new(list: List) -> Self {
        Self(Fields(list))
    }

    /// From a matrix with the columns from and to.
    fn arcs(&self, name: &str) -> Vec<(usize, usize)> {
        let ends = self.counts(name);
        ends.iter().zip(&ends[ends.len() / 2..]).map(|(from, to)| (from - 1, to - 1)).collect()
    }

    pub fn rules(&self) -> Rules {
        let p = self.counts("p")[0];
        Rules::new(p, self.counts("limit")[0], &self.arcs("whitelist"), &self.arcs("blacklist"))
    }

    pub fn effort(&self) -> Effort {
        Effort {
            patience: f64::INFINITY,
            restarts: self.counts("restarts")[0],
            exhaustive_work: self.numbers("exhaustive_work")[0],
            allowance: self.numbers("allowance")[0],
            seed: to_seed(&self.numbers("seed")),
            threads: Threads(self.counts("threads")[0]),
            share: 1.0,
        }
    }

    pub fn profile(&self) -> ProfilePlan {
        let (limits, folds) = (self.counts("limits"), self.counts("folds"));
        ProfilePlan { rules: self.rules(), limits, folds, effort: self.effort() }
    }

    pub fn columns(&self) -> Result<Columns> {
        let (values, rows) = (self.field("columns"), self.counts("rows")[0]);
        let basis = covariates_of(&self.numbers("basis"), rows);
        Columns::new(
            &RTable::new(&values, rows),
            &self.counts("levels"),
            self.counts("p")[0],
            basis,
        )
    }

    /// The table. A sample's rows are read only if they are needed.
    fn data(&self, needs_rows: bool) -> Result<Data> {
        let (fit, penalty) = criterion_named(&self.text("score")).ok_or(Error::UnknownSetting)?;
        let kind = match &*self.text("kind") {
            "numbers" => Kind::Numbers(
                Handle::try_from(self.field("sample")).expect("R passes one").sample(),
            ),
            "factors" => Kind::Factors,
            "blocks" => Kind::Blocks,
            _ => return Err(Error::UnknownSetting),
        };
        let (values, rows) = (self.field("columns"), self.counts("rows")[0]);
        let seeks_shapes = self.counts("shapes")[0] == 1;
        let columns = match &kind {
            Kind::Numbers(_) if !needs_rows && !seeks_shapes => Columns::default(),
            Kind::Numbers(sample) => Columns::from_sample(sample, &RTable::new(&values, rows))?,
            _ => self.columns()?,
        };
        let mut discounts = discounts_of(&self.numbers("discounts"));
        discounts.are_given_past = self.numbers("is_dynamic") == [1.0];
        let columns = Columns { discounts, blocks: self.counts("blocks"), ..columns };
        let is_number = self.counts("is_number").into_iter().map(|is| is == 1).collect();
        let has_second_pass = self.counts("passes")[0] == 2;
        Ok(Data {
            columns,
            has_second_pass,
            is_number,
            kind,
            fit,
            penalty,
            seeks_shapes,
            plain: Vec::new(),
            hidden_pairs: Default::default(),
        })
    }

    /// Starts `search` on the table, once its scales are chosen.
    pub fn start<Found: Send + 'static>(
        &self,
        needs_rows: bool,
        search: impl FnOnce(&Data, &Watch) -> Result<Found> + Send + 'static,
        convert: impl FnOnce(Found) -> Result<List> + 'static,
    ) -> Robj {
        answer(|| {
            let transforms = match &*self.text("transform") {
                "auto" => true,
                "none" => false,
                _ => return Err(Error::UnknownSetting),
            };
            let mut data = self.data(needs_rows)?;
            let search = move |watch: &Watch| {
                if transforms {
                    data.choose_scales(watch)?;
                }
                search(&data, watch)
            };
            Handle::new_search(self.effort().threads, search, convert)
        })
    }
}
