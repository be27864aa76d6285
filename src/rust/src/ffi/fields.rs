//! A named list from R, whose fields have the types that the core expects.

use extendr_api::prelude::*;

/// Such a list.
pub struct Fields(pub List);

impl Fields {
    pub fn field(&self, name: &str) -> Robj {
        self.0.iter().find(|(own, _)| *own == name).expect("R passes every field").1
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.field(name).as_real_vector().expect("R passes doubles")
    }

    pub fn counts(&self, name: &str) -> Vec<usize> {
        self.numbers(name).into_iter().map(|x| x as usize).collect()
    }

    /// R's indices, counted from zero.
    pub fn places(&self, name: &str) -> Vec<usize> {
        self.numbers(name).into_iter().map(|x| x as usize - 1).collect()
    }

    pub fn text(&self, name: &str) -> String {
        self.field(name).as_str().expect("R passes a string").to_owned()
    }

    /// The items of a field that is a list.
    pub fn items(&self, name: &str) -> Vec<Robj> {
        self.field(name).as_list().expect("R passes a list").values().collect()
    }
}

impl From<Robj> for Fields {
    fn from(list: Robj) -> Self {
        Self(list.as_list().expect("R passes a list"))
    }
}
