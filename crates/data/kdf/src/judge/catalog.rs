//! A lot's parameters, each with the limits that are in force.

use std::collections::HashMap;

use super::Criteria;
use crate::limits::{Limit, Pair};
use crate::{Name, number};

/// An id under one set of limits. Wafers with different limits for an id give it several of these.
#[derive(Debug, Clone)]
pub struct Parameter {
    pub id: String,
    /// The id's number, from 0: first the limits file's records, then other ids as they appear.
    pub number: usize,
    /// Its place among all of a lot's parameters.
    pub index: usize,
    pub limit: Option<Limit>,
    pub criteria: Option<Criteria>,
    /// The spec limits.
    pub low: Option<f64>,
    pub high: Option<f64>,
}

impl Parameter {
    pub fn units(&self) -> &str {
        self.limit.as_ref().map_or("", |limit| &limit.units)
    }
}

#[derive(Default)]
pub(super) struct Catalog {
    pub parameters: Vec<Parameter>,
    /// Whether each parameter has had a result.
    pub is_logged: Vec<bool>,
    /// Each id's number, and its parameters.
    variants: HashMap<String, (usize, Vec<usize>)>,
    in_force: HashMap<String, usize>,
    /// What came after each parameter last time. Sites repeat one order, so this saves most lookups.
    successors: Vec<Option<usize>>,
    previous: usize,
}

impl Catalog {
    /// Judges by `limits` from now on.
    pub fn put_in_force(&mut self, limits: &[Limit]) {
        self.in_force.clear();
        self.successors.fill(None);
        limits.iter().for_each(|limit| _ = self.index_of(&limit.id, Some(limit)));
    }

    fn index_of(&mut self, id: &str, limit: Option<&Limit>) -> usize {
        if let Some(&index) = self.in_force.get(id) {
            return index;
        }
        let (count, criteria) = (self.variants.len(), limit.map(Limit::criteria));
        let (number, variants) = self.variants.entry(id.to_owned()).or_insert((count, Vec::new()));
        let known = variants.iter().copied().find(|&index| self.parameters[index].criteria == criteria);
        let index = known.unwrap_or(self.parameters.len());
        if known.is_none() {
            let spec = limit.map(|limit| limit.bounds(Pair::Spec));
            let (low, high) = spec.map_or((None, None), |spec| (spec.low(), spec.high()));
            let (low, high, limit) = (low.map(number::widen), high.map(number::widen), limit.cloned());
            self.parameters.push(Parameter {
                id: id.to_owned(),
                number: *number,
                index,
                limit,
                criteria,
                low,
                high,
            });
            variants.push(index);
            self.successors.push(None);
            self.is_logged.push(false);
        }
        self.in_force.insert(id.to_owned(), index);
        index
    }

    #[inline]
    pub fn get(&mut self, id: Name) -> &Parameter {
        let guess = self.successors.get(self.previous).copied().flatten();
        self.previous = guess.filter(|&next| id.is(&self.parameters[next].id)).unwrap_or_else(|| {
            let index = self.index_of(&id.text(), None);
            (self.successors[self.previous], self.is_logged[index]) = (Some(index), true);
            index
        });
        &self.parameters[self.previous]
    }

    /// Logged ids that have no limits, each with the id of a limit that differs from it only in case.
    pub fn near_misses(&self) -> Vec<(&str, &str)> {
        let limited = self.parameters.iter().filter(|parameter| parameter.limit.is_some());
        let limited: HashMap<_, _> =
            limited.map(|parameter| (parameter.id.to_lowercase(), &*parameter.id)).collect();
        let unlimited = self.parameters.iter().filter(|it| it.limit.is_none() && self.is_logged[it.index]);
        let twins = unlimited.filter_map(|it| Some((&*it.id, *limited.get(&it.id.to_lowercase())?)));
        twins.filter(|(id, twin)| id != twin).collect()
    }
}
