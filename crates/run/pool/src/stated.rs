//! Tells a huge number that somebody meant, such as a doping of 1e20, from the error code of the same value.

use crate::{Item, Pool};

/// Below every error code.
pub(crate) const HUGE: f64 = 9e19;

/// A point in the pool's history.
#[derive(Debug, Clone, Copy)]
pub struct Moment(u64);

impl Pool {
    /// Says that `value`, wherever it stands in the items of this name, is no error code. Adding them again undoes it.
    pub fn state(&mut self, name: &str, value: f64) {
        for entry in self.entries.get_mut(name).into_iter().flatten().filter(|_| value.abs() >= HUGE) {
            entry.stated.retain(|&known| known != value as f32);
            entry.stated.push(value as f32);
        }
    }

    /// Undoes [`Self::state`], because an error code of that value has been stored.
    pub fn unstate(&mut self, name: &str, value: f64) {
        for entry in self.entries.get_mut(name).into_iter().flatten() {
            entry.stated.retain(|&known| known != value as f32);
        }
    }

    pub fn may_be_code(&self, name: &str, value: f64) -> bool {
        value.abs() >= HUGE
            && !self.entries.get(name).into_iter().flatten().any(|it| it.stated.contains(&(value as f32)))
    }

    pub fn now(&self) -> Moment {
        Moment(self.clock)
    }

    pub fn was_added_since(&self, name: &str, since: Moment) -> bool {
        self.entries.get(name).into_iter().flatten().any(|entry| entry.added_at > since.0)
    }

    /// Whether a module has been given something that may be an error code since then.
    pub fn has_lent_code(&self, since: Moment) -> bool {
        self.code_lent_at > since.0
    }

    /// The huge scalars that have been added since then.
    pub fn huge_additions(&self, since: Moment) -> Vec<(String, f64)> {
        if self.huge_added_at <= since.0 {
            return Vec::new();
        }
        let entries =
            self.entries.iter().flat_map(|(name, entries)| entries.iter().map(move |it| (name, it)));
        let huge = entries.filter(|(_, entry)| entry.added_at > since.0).filter_map(|(name, entry)| {
            match entry.item()? {
                Item::Scalar(value) if value.to_f64().abs() >= HUGE => Some((name.clone(), value.to_f64())),
                _ => None,
            }
        });
        huge.collect()
    }
}
